"""Acerbi and Szekely's tests of Expected Shortfall. A negative statistic means understated risk."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from tailcheck.backtests.null import Null
from tailcheck.backtests.ranked_shortfall import RankedShortfall
from tailcheck.backtests.shortfall import (
    check_reference,
    matching_reference,
    reference_tail,
    shortfall_result,
)
from tailcheck.checks import Array, InputError, check_choice, check_count, check_level
from tailcheck.distributions.base import Distribution
from tailcheck.result import Result
from tailcheck.simulation.tails import Tail

# Each statistic takes (losses, var, es, level, n). Days without an exception add nothing to its
# sums, so they may be left out of ``losses`` when VaR and ES are constant; ``n`` counts them all.


def z1_statistic(losses: Array, var: Array, es: Array, level: float, n: int) -> Array:
    """One minus the mean of loss / ES on exception days; NaN if there are none."""
    hits = losses > var
    with np.errstate(invalid="ignore"):
        return 1 - np.sum(np.where(hits, losses / es, 0), axis=-1) / np.sum(hits, axis=-1)


def z2_statistic(losses: Array, var: Array, es: Array, level: float, n: int) -> Array:
    """One minus the sum of loss / ES on exception days, over the expected number of them."""
    return 1 - np.sum(np.where(losses > var, losses / es, 0), axis=-1) / (n * (1 - level))


def ridge_statistic(losses: Array, var: Array, es: Array, level: float, n: int) -> Array:
    """One minus the mean ratio to ES of its realised value, VaR + (loss - VaR)+ / (1 - level)."""
    excess = np.sum(np.maximum(losses - var, 0) / es, axis=-1) / (n * (1 - level))
    return 1 - np.mean(np.atleast_1d(var / es), axis=-1) - excess


STATISTICS: dict[str, Callable[[Array, Array, Array, float, int], Array]] = {
    "z1": z1_statistic,
    "z2": z2_statistic,
    "ridge": ridge_statistic,
}
_ALTERNATIVES = {
    "z1": "exceptions are larger than ES",
    "z2": "exceptions are too many or too large",
    "ridge": "ES is too low",
}


def _simulate(
    test: str,
    n: int,
    level: float,
    model: tuple[Tail, Array, Array],
    simulations: int,
    seed: int,
    under: str,
) -> Null:
    tail, var, es = model

    def draw(rng: np.random.Generator, paths: int) -> Array:
        return -STATISTICS[test](tail.losses(rng, paths, n), var, es, level, n)

    width = n if tail.daily else 2 * n * (1 - level)
    return Null.simulated(draw, simulations, seed, width, note=f" under {under}")


@lru_cache(maxsize=64)
def reference_null(
    test: str, n: int, level: float, reference: Distribution, simulations: int, seed: int
) -> Null:
    """The null distribution of minus a statistic, if every forecast is a scaled ``reference``."""
    model = reference_tail(reference, level)
    return _simulate(test, n, level, model, simulations, seed, f"a {reference} reference")


def shortfall_test(
    losses: ArrayLike,
    var: ArrayLike,
    es: ArrayLike,
    level: float = 0.975,
    *,
    statistic: str = "z2",
    forecast: Distribution | None = None,
    reference: Distribution | None = None,
    simulations: int = 9_999,
    seed: int = 0,
) -> Result:
    """Test ES forecasts, one-sidedly, against understated risk.

    The p-value for the other side is ``p_too_cautious`` in ``details``.

    Args:
        statistic: ``"z1"`` judges the size of exceptions alone; ``"z2"`` their number and size
            together; ``"ridge"`` is the minimally biased test, the least moved by errors in VaR.
        forecast: The distributions that ``var`` and ``es`` came from. The p-value is simulated
            under them.
        reference: Without ``forecast``, the shape to simulate under, such as ``Normal()`` or
            ``StudentT(3)``. By default it is the normal or t whose ratio of VaR to ES is nearest
            that of the forecasts. The result's ``method`` names it.
    """
    check_choice("statistic", statistic, STATISTICS)
    result, loss, limit, shortfall = shortfall_result(
        statistic, losses, var, es, level, _ALTERNATIVES[statistic]
    )
    if result.reason:
        return result
    if statistic == "z1" and not result.exceptions:
        return result.unsupported("there are no exceptions")
    n = len(loss)
    if forecast is None:
        shape = check_reference(reference or matching_reference(limit, shortfall, level))
        null = reference_null(statistic, n, level, shape, simulations, seed)
    else:
        own = forecast.var(level)
        if reference or np.size(own) not in (1, n) or not np.allclose(own, limit, 1e-6, 0):
            raise InputError("forecast must have the given VaR on each day, and no reference too")
        model = (Tail(forecast, 1 - level), own, forecast.es(level))
        null = _simulate(statistic, n, level, model, simulations, seed, "the forecasts")
    value = STATISTICS[statistic](loss, limit, shortfall, level, n)
    # Under any forecast, no outcome is more cautious than having no exception at all.
    p_value = null.p_value(-value) if result.exceptions else 1
    cautious = max(null.lower_p_value(-float(value)), level**n)
    return result.found(value, p_value, null.method, p_too_cautious=cautious)


def critical_value(
    statistic: str,
    n: int,
    reference: Distribution,
    significance: float = 0.05,
    level: float = 0.975,
    *,
    simulations: int = 199_999,
    seed: int = 0,
) -> float:
    """The value of ``"z1"``, ``"z2"``, ``"z3"`` or ``"ridge"`` below which a model is rejected."""
    check_choice("statistic", statistic, [*STATISTICS, "z3"])
    n, level, reference = check_count("n", n), check_level(level), check_reference(reference)
    if not 10 / simulations <= significance < 1:
        raise InputError(
            f"significance must be below 1 and at least 10 / {simulations} simulations"
        )
    if statistic == "z3":
        null = RankedShortfall(reference, n, level).null(simulations, seed)
    else:
        null = reference_null(statistic, n, level, reference, simulations, seed)
    return -null.critical_value(significance)
