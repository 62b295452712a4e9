"""Traffic lights for the tail as a whole: multinomial and Acerbi-Szekely."""

from dataclasses import replace
from typing import Any

from numpy.typing import ArrayLike
from scipy import special

from tailcheck.backtests.acerbi_szekely import shortfall_test
from tailcheck.backtests.multinomial import degrees_of_freedom, multinomial_null, multinomial_test
from tailcheck.checks import check_choice, check_count, check_levels
from tailcheck.regulation.basel import AMBER, RED, zone_and_multiplier
from tailcheck.result import Result

ZONE_RULES = ("finite-sample", "chi-squared")
_DRAWS = 199_999  # twenty of them beyond the edge of the red zone
_NEAR_RED = 0.005  # a p-value this small is worth that many draws


def _lit(result: Result, schedule: str, amber: float) -> Result:
    named = replace(result, test=f"{result.test}_light")
    if result.p_value is None:
        return named
    zone, multiplier = zone_and_multiplier(result.p_value, schedule, amber)
    return replace(named, zone=str(zone), multiplier=float(multiplier))


def multinomial_traffic_light(
    counts: ArrayLike,
    levels: ArrayLike,
    *,
    statistic: str = "nass",
    zones: str = "finite-sample",
    schedule: str = "frtb",
    amber: float = AMBER,
    seed: int = 0,
) -> Result:
    """A multinomial test with its zone and multiplier: amber at p <= 5%, red at p <= 0.01%.

    Args:
        zones: ``"finite-sample"`` zones stop a correct model no more often than they say.
            ``"chi-squared"`` ones, as published, turn red many times too often.
        amber: The p-value at which amber starts.
    """
    check_choice("zones", zones, ZONE_RULES)
    result = multinomial_test(counts, levels, statistic=statistic, simulations=_DRAWS, seed=seed)
    if zones == "chi-squared":
        result = result.found_asymptotically(
            result.statistic, result.asymptotic_p, **result.details
        )
    return _lit(result, schedule, amber)


def multinomial_zone_limits(
    n: int, levels: ArrayLike, statistic: str = "nass", zones: str = "finite-sample"
) -> tuple[float, float]:
    """The values of the statistic above which the light is amber, and red."""
    check_choice("zones", zones, ZONE_RULES)
    n, levels = check_count("n", n), check_levels(levels)
    if zones == "chi-squared":
        amber, red = special.chdtri(degrees_of_freedom(n, levels, statistic), [AMBER, RED])
        return float(amber), float(red)
    null = multinomial_null(n, levels, statistic, _DRAWS)
    return null.critical_value(AMBER), null.critical_value(RED)


def shortfall_traffic_light(
    losses: ArrayLike,
    var: ArrayLike,
    es: ArrayLike,
    level: float = 0.975,
    *,
    schedule: str = "frtb",
    amber: float = AMBER,
    **options: Any,
) -> Result:
    """An Acerbi-Szekely test with its zone and multiplier; ``options`` go to ``shortfall_test``."""
    result = shortfall_test(losses, var, es, level, **options)
    if result.rejects(_NEAR_RED) and "simulations" not in options:
        result = shortfall_test(losses, var, es, level, simulations=_DRAWS, **options)
    return _lit(result, schedule, amber)
