"""Rolling GARCH-t on the S&P 500 since 1990, window 500, every 10 days, warm starts, one thread."""

import time
import warnings

import numpy as np
from arch import arch_model

from benchmarks.measure import best_seconds
from replication.market.prices import closes, log_returns
from tailcheck.fitting.garch import fit_rolling
from tailcheck.fitting.windows import windows


def run() -> None:
    """Print the time a fit of both fitters, and how their likelihoods compare."""
    losses = -100 * log_returns(closes("sp500")).loc["1990":].to_numpy()
    samples = windows(losses, 500, 10)
    ours = best_seconds(lambda: fit_rolling(losses, 500, 10, "t"))
    previous, reached, started = None, [], time.perf_counter()
    with warnings.catch_warnings(action="ignore"):
        for sample in samples:
            model = arch_model(sample, dist="t", rescale=False)
            fit = model.fit(
                disp="off", starting_values=previous, backcast=sample.var(), show_warning=False
            )
            previous = fit.params.to_numpy()
            reached.append(fit.loglikelihood)
    theirs = time.perf_counter() - started
    gain = fit_rolling(losses, 500, 10, "t")[0][:, 5] - np.array(reached)
    print(
        f"  {len(samples)} fits: tailcheck {1e3 * ours / len(samples):.3f} ms each, "
        f"arch {1e3 * theirs / len(samples):.1f} ms; ratio {theirs / ours:.0f}"
    )
    print(f"  log-likelihood, ours less arch's: from {gain.min():.4f} to {gain.max():.4f}")
