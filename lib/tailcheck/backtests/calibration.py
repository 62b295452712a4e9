"""Nolde and Ziegel's test that VaR and ES are jointly calibrated."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from tailcheck.backtests.null import Null
from tailcheck.backtests.shortfall import (
    check_reference,
    matching_reference,
    reference_tail,
    shortfall_result,
)
from tailcheck.checks import Array
from tailcheck.distributions.base import Distribution
from tailcheck.result import Result


def calibration_statistic(
    losses: Array, var: Array, es: Array, level: float, n: int, scale: Array
) -> Array:
    """The Wald statistic of the two identification functions, the second divided by ``scale``.

    With constant forecasts, days without an exception may be left out; ``n`` counts them all.
    """
    rate, absent = 1 - level, n - losses.shape[-1]
    quiet = (rate, np.mean((var - es) / scale))
    first = rate - (losses > var)
    second = (var - es + np.maximum(losses - var, 0) / rate) / scale
    a, b = (v.sum(axis=-1) + absent * q for v, q in zip((first, second), quiet, strict=True))
    aa = np.vecdot(first, first) + absent * quiet[0] ** 2
    ab = np.vecdot(first, second) + absent * quiet[0] * quiet[1]
    bb = np.vecdot(second, second) + absent * quiet[1] ** 2
    # The second function adds only what the first does not explain, which may be nothing.
    rest = bb - ab**2 / aa
    return a**2 / aa + (b - a * ab / aa) ** 2 / np.where(rest > 1e-10 * bb, rest, np.inf)


@lru_cache(maxsize=32)
def _null(n: int, level: float, reference: Distribution, simulations: int, seed: int) -> Null:
    tail, var, es = reference_tail(reference, level)

    def draw(rng: np.random.Generator, paths: int) -> Array:
        return calibration_statistic(tail.losses(rng, paths, n), var, es, level, n, es)

    note = f" under a {reference} reference"
    return Null.simulated(draw, simulations, seed, 4 * n * (1 - level), note=note)


def calibration_test(
    losses: ArrayLike,
    var: ArrayLike,
    es: ArrayLike,
    level: float = 0.975,
    *,
    reference: Distribution | None = None,
    simulations: int = 9_999,
    seed: int = 0,
) -> Result:
    """Nolde and Ziegel's two-sided calibration test of the pair (VaR, ES).

    The ES identification function is divided by the day's ES, so that calm and wild days weigh
    alike and the null can be simulated under a ``reference``, as in ``shortfall_test``. Their
    "simple" test, which does not divide, is in ``details`` with its chi-squared p-value.
    """
    result, loss, limit, shortfall = shortfall_result(
        "calibration", losses, var, es, level, "VaR or ES is wrong on average"
    )
    if result.reason:
        return result
    value, simple = (
        calibration_statistic(loss, limit, shortfall, level, len(loss), scale)
        for scale in (shortfall, shortfall.mean())
    )
    shape = check_reference(reference or matching_reference(limit, shortfall, level))
    null = _null(len(loss), level, shape, simulations, seed)
    return result.found(
        value,
        null.p_value(value),
        null.method,
        special.chdtrc(2, value),
        simple_statistic=float(simple),
        simple_p=float(special.chdtrc(2, simple)),
    )
