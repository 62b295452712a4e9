"""One call on 2,500 days. Ours gives a finite-sample p-value, from a cached null."""

import numpy as np
import vartests
from arch.univariate import backtest

import tailcheck as tc
from benchmarks.measure import best_seconds


def run() -> None:
    """Print the time of each test beside a peer's."""
    losses = np.random.default_rng(0).standard_normal(2500)
    var = np.full(2500, tc.Normal().var(0.99))
    hits = losses > var
    pairs = {
        "Kupiec, arch": (
            lambda: tc.kupiec_test(hits, 0.99),
            lambda: backtest.kupiec_pof(-losses, var, 0.01),
        ),
        "Conditional coverage, arch": (
            lambda: tc.conditional_coverage_test(hits, 0.99),
            lambda: backtest.christoffersen_conditional_coverage(-losses, var, 0.01),
        ),
        "Duration, vartests": (
            lambda: tc.duration_test(hits),
            lambda: vartests.duration_test(hits.astype(int)),
        ),
    }
    for name, calls in pairs.items():
        ours, theirs = (1e3 * best_seconds(call, 30) for call in calls)
        print(f"  {name}: tailcheck {ours:.2f} ms, peer {theirs:.2f} ms; ratio {theirs / ours:.1f}")
