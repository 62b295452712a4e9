"""From a table to forecasts in the standard form."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tailcheck.columns import levels_of
from tailcheck.read.consistency import Checker
from tailcheck.read.dates import read_dates
from tailcheck.read.formats import Source, open_table
from tailcheck.read.headers import OUTCOMES, Columns
from tailcheck.read.numbers import read_numbers
from tailcheck.read.options import ReadOptions

KEYS = ("desk", "model")


@dataclass(frozen=True)
class Forecasts:
    """Forecasts that have been read and checked.

    Attributes:
        frame: The standard columns, with ``loss`` for the outcome, by desk and model and then
            oldest first. A cell is NaN only if ``missing`` says what to do about it.
        name: The file's name.
        checksum: The SHA-256 of the file's bytes; for a DataFrame, ``None``.
        notices: What was recognised, changed or found suspicious.
        missing: ``"drop"``, ``"exception"`` or ``None``.
    """

    frame: pd.DataFrame
    name: str
    checksum: str | None
    notices: tuple[str, ...]
    missing: str | None


def read_forecasts(source: Source, **options: Any) -> Forecasts:
    """Read a forecast file or DataFrame; ``options`` are those of ``ReadOptions``."""
    chosen = ReadOptions(**options)
    table = open_table(source, chosen)
    columns = Columns(table, chosen)
    outcome, hypothetical = columns.one(*OUTCOMES), columns.column("hypothetical")
    if not outcome and hypothetical is not None:
        outcome, hypothetical = ("pnl", hypothetical), None
    places = columns.measures()
    optional = {"loss": outcome and outcome[1], "hypothetical": hypothetical}
    optional |= {name: columns.column(name) for name in ("pit", *KEYS)} | {"date": columns.date()}
    places |= {name: column for name, column in optional.items() if column is not None}
    if not outcome and (levels_of("var", places) or "pit" not in places):
        table.fail(f"no P&L was found; name it with --pnl, --return or --loss ({columns.listing})")
    if not levels_of("var", places) and "pit" not in places:
        table.fail(f"no VaR or PIT was found; name one with --var or --pit ({columns.listing})")
    columns.note_unused()

    frame = pd.DataFrame(index=table.cells.index)
    if "date" in places:
        frame["date"] = read_dates(table, places["date"], chosen.date_order)
    for key in (key for key in KEYS if key in places):
        names = table.text(places[key]).str.replace("\u00a0", " ")
        if (names == "").all():
            del places[key]
            continue
        table.refuse(names == "", places[key], f"the {key} has no name")
        frame[key] = pd.Categorical(names, names.unique())
    numeric = {name: column for name, column in places.items() if name not in ("date", *KEYS)}
    numbers = read_numbers(table, numeric.values(), chosen.decimal)
    sign = 1 if outcome and outcome[0] == "loss" else -1
    for name, column in numeric.items():
        frame[name] = numbers[column] * (sign if name in ("loss", "hypothetical") else 1) + 0.0

    keys = [key for key in KEYS if key in places]
    series = frame.groupby(keys).ngroup() if keys else pd.Series(0, frame.index)
    if "date" not in places:
        frame.insert(0, "date", series.groupby(series).cumcount() + 1)
        table.notices.append("There are no dates, so the rows were taken to run oldest first.")
    frame = frame.iloc[np.lexsort((frame["date"], series))]
    Checker(table, frame, series[frame.index], places).run(chosen)
    notices = tuple(table.notices)
    return Forecasts(
        frame.reset_index(drop=True), table.name, table.checksum, notices, chosen.missing
    )
