"""What the rows of a series are: days, weeks, months or quarters."""

import re

import numpy as np
import pandas as pd

_LONGER = ((80, "quarter"), (25, "month"), (5, "week"))  # and the fewest days between their rows


def day_name(day: object) -> str:
    """A date, or the number of a day, as text."""
    return f"{day:%Y-%m-%d}" if isinstance(day, pd.Timestamp) else f"day {day}"


def unit_of(dates: pd.Index | pd.Series) -> str:
    """``day``, ``week``, ``month`` or ``quarter``, by the usual step between the dates."""
    if dates.dtype.kind != "M" or len(distinct := np.unique(dates.to_numpy())) < 4:
        return "day"
    step = np.median(np.diff(distinct) / np.timedelta64(1, "D"))
    return next((unit for least, unit in _LONGER if step >= least), "day")


def in_units(text: str, unit: str) -> str:
    """The library's own words, with ``unit`` wherever they speak of a row as a day.

    The tests take bare numbers and so always say "day". What the rules call "one-day" stays so.
    """
    if unit == "day":
        return text
    text = re.sub(r"(?<!one-)\b[dD]ay(?=s?\b)", lambda x: _like(x[0], unit), text)
    return re.sub(r"\b[dD]aily\b", lambda x: _like(x[0], f"{unit}ly"), text)


def _like(word: str, other: str) -> str:
    return other if word.islower() else other.title()


def span_text(dates: pd.Index | pd.Series, unit: str | None = None) -> str:
    """How many distinct dates there are, and the first and last."""
    count, unit = dates.nunique(), unit or unit_of(dates)
    return (
        f"{count:,} {unit}{'s' * (count != 1)}, {day_name(dates.min())} to {day_name(dates.max())}"
    )
