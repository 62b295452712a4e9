"""Dates in their usual spellings. A time of day is dropped."""

import datetime as dt
import re
from collections.abc import Sequence
from contextlib import suppress

import pandas as pd

from tailcheck.read.table import Table

_ORDERS = ("dmy", "mdy", "ymd")
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_TIME = r"[ t_,]+\d{1,2}:\d\d.*$"
_WEEKDAY = r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b|(?<=\d)(st|nd|rd|th)\b"
_EXCEL_DAYS = (15_000, 80_000)  # 1941 to 2119
_EXCEL_EPOCH = pd.Timestamp("1899-12-30")


def read_dates(table: Table, column: int, order: str | None) -> pd.Series:
    """A column as dates; or as whole numbers, if it only counts the days."""
    cells = table.cells[column]
    if pd.api.types.is_datetime64_any_dtype(cells):
        table.refuse(cells.isna(), column, "the date is missing")
        return cells.dt.tz_localize(None).dt.normalize()
    text = table.text(column)
    table.refuse(text == "", column, "the date is missing")
    codes, spellings = pd.factorize(text)

    def spread(values: Sequence[object] | pd.Index) -> pd.Series:
        return pd.Series(pd.Index(values).take(codes), text.index)

    if spellings.str.fullmatch(r"\d{1,7}(\.\d+)?").all():
        numbers = pd.Index(spellings.astype(float).astype(int))
        if not _EXCEL_DAYS[0] < numbers.min() <= numbers.max() < _EXCEL_DAYS[1]:
            return spread(numbers)
        table.notices.append(f"Column {table.title(column)} was read as Excel's day numbers.")
        return spread(_EXCEL_EPOCH + pd.to_timedelta(numbers, unit="D"))

    parts = [_parts(spelling) for spelling in spellings]
    readings = {
        each: pd.DatetimeIndex([_date(part, each) for part in parts])
        for each in ([order] if order else _ORDERS)
    }
    fewest = min(dates.isna().sum() for dates in readings.values())
    best = {each: dates for each, dates in readings.items() if dates.isna().sum() == fewest}
    table.refuse(spread(next(iter(best.values())).isna()), column, "{} is not a date")
    # Taking a two-digit day for the year scatters a daily series over decades.
    best = {each: dates for each, dates in best.items() if _dense(dates)} or best
    first, *others = best.values()
    if "dmy" not in best or not spellings.str.match(r"\d\d?\.\d\d?\.\d{4}").all():
        for other in others:
            fault = f"{{}} can be read as {' or '.join(best)}; set --date-order"
            table.refuse(spread(first != other), column, fault)
    return spread(first)


def _dense(dates: pd.DatetimeIndex) -> bool:
    return (dates.max() - dates.min()).days <= 3 * len(dates) + 366


def _parts(spelling: str) -> list[str]:
    bare = re.sub(_WEEKDAY, " ", re.sub(_TIME, "", spelling[:80].lower()))
    if compact := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)(\.0)?", bare):
        return list(compact.groups()[:3])
    return re.findall(r"[0-9]+|[a-z]+", bare)


def _date(parts: list[str], order: str) -> dt.date | None:
    """The date if the parts are in this order. A full year or a month's name overrides it."""
    if len(parts) != 3:
        return None
    if len(parts[0]) == 4 and parts[0].isdigit():
        order = "ymd"
    elif parts[0].isalpha():
        order = "mdy"
    elif parts[1].isalpha() and (order == "mdy" or len(parts[2]) == 4):
        order = "dmy"
    day, month, year = (parts[order.index(letter)] for letter in "dmy")
    with suppress(ValueError):
        number = _MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month)
        full = int(year) + (len(year) == 2) * (2000 if int(year) < 69 else 1900)
        if 1700 < full < 2200 and len(day) <= 2:
            return dt.date(full, number, int(day))
    return None
