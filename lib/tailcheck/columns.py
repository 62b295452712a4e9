"""The names of the VaR and ES columns of a forecast file."""

import re
from collections.abc import Iterable


def percent(level: float) -> str:
    """A level as it is written in a name: 0.975 is ``97.5``."""
    return f"{100 * level:.10g}"


def column_name(measure: str, level: float) -> str:
    """For example ``es_97.5``."""
    return f"{measure}_{percent(level)}"


def levels_of(measure: str, names: Iterable[object]) -> tuple[float, ...]:
    """The levels, rising, at which ``names`` has ``measure``."""
    found = (re.fullmatch(rf"{measure}_(\d+(?:\.\d+)?)", str(name)) for name in names)
    return tuple(sorted(round(float(match[1]) / 100, 12) for match in found if match))
