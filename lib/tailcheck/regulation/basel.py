"""The Basel traffic light, which counts VaR exceptions."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from tailcheck.backtests.binomial import binomial_test
from tailcheck.checks import Array, InputError, as_hits, check_choice, check_count, check_level
from tailcheck.result import Result

YEAR = 250
ZONES = ("green", "amber", "red")
AMBER, RED = 0.05, 0.0001

# The multiplier for 0 to 10 exceptions of the 99% VaR in 250 days.
MULTIPLIERS = {
    "frtb": (1.5,) * 5 + (1.7, 1.76, 1.83, 1.88, 1.92, 2.0),
    "1996": (3.0,) * 5 + (3.4, 3.5, 3.65, 3.75, 3.85, 4.0),
}
# The chance that a correct model has more than 0 to 10 exceptions in those 250 days.
STEP_TAILS = stats.binom.sf(np.arange(11), YEAR, 0.01)


def zone_and_multiplier(
    tail: ArrayLike, schedule: str = "frtb", amber: float = AMBER
) -> tuple[Array, Array]:
    """Read tail probabilities off the Basel table.

    The zone is amber at or below ``amber`` and red at or below 0.01%. Within amber, the multiplier
    is that of the largest Basel count whose tail is no smaller.
    """
    check_choice("schedule", schedule, MULTIPLIERS)
    limits = np.array([amber, *STEP_TAILS[6:10], RED]) * (1 + 1e-9)
    steps = np.sum(np.asarray(tail)[..., None] <= limits, axis=-1)
    return np.array(ZONES)[(steps + 4) // 5], np.array(MULTIPLIERS[schedule])[4 + steps]


def _count_tail(count: ArrayLike, n: int, level: float) -> Array:
    """One minus Basel's cumulative probability. No exception at all is green in any sample."""
    return np.where(np.asarray(count) > 0, stats.binom.sf(count, n, 1 - level), 1)


def traffic_light(
    count: int, n: int = YEAR, level: float = 0.99, *, schedule: str = "frtb"
) -> Result:
    """The zone and multiplier for ``count`` exceptions in ``n`` days.

    The statistic is the cumulative probability that defines the zones: amber from 95%, red from
    99.99%. The rules set multipliers only for 250 days at 99%; any other count takes that of the
    Basel count with the same cumulative probability.

    Args:
        schedule: ``"frtb"`` (1.5 to 2) or ``"1996"`` (3 to 4).
    """
    result = binomial_test(count, n, level)
    zone, multiplier = zone_and_multiplier(_count_tail(count, n, level), schedule)
    return replace(
        result,
        test="traffic_light",
        statistic=float(stats.binom.cdf(count, n, 1 - level)),
        zone=str(zone),
        multiplier=float(multiplier),
    )


def zone_limits(n: int = YEAR, level: float = 0.99) -> tuple[int, int]:
    """The number of exceptions at which the amber zone starts, and the red."""
    tails = _count_tail(np.arange(check_count("n", n) + 1), n, check_level(level))
    return int(np.argmax(tails <= AMBER)), int(np.argmax(tails <= RED))


def rolling_traffic_light(
    exceptions: ArrayLike, level: float = 0.99, *, window: int = YEAR, schedule: str = "frtb"
) -> pd.DataFrame:
    """The ``exceptions``, ``zone`` and ``multiplier`` of the window that ends on each day."""
    hits, window = as_hits(exceptions), check_count("window", window)
    if len(hits) < window:
        raise InputError(f"a rolling light over {window} days needs that many; got {len(hits)}")
    counts = np.convolve(hits, np.ones(window, dtype=int), "valid")
    tails = _count_tail(np.arange(window + 1), window, check_level(level))
    zones, multipliers = zone_and_multiplier(tails, schedule)
    index = exceptions.index if isinstance(exceptions, pd.Series) else pd.RangeIndex(len(hits))
    columns = {"exceptions": counts, "zone": zones[counts], "multiplier": multipliers[counts]}
    return pd.DataFrame(columns, index[window - 1 :])
