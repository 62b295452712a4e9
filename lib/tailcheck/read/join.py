"""One table from two: outcomes in one file and forecasts in another, matched by date."""

import pandas as pd

from tailcheck.checks import InputError
from tailcheck.read.headers import OUTCOMES
from tailcheck.read.keys import DATE_TWICE, KEYS, key_columns, key_rows
from tailcheck.read.measures import names_outcome, picks, quantiles
from tailcheck.read.options import ReadOptions
from tailcheck.read.roles import Columns, side_by_side
from tailcheck.read.table import Table
from tailcheck.spacing import day_name


class _Side:
    """One file, with the date, desk and model of each row."""

    def __init__(self, columns: Columns) -> None:
        self.table, self.columns, self.places = columns.table, columns, key_columns(columns)
        if "date" not in self.places:
            self.table.fail("it has no dates to be joined on; add them, or name them with --date")
        keys = key_rows(self.table, self.places, columns.options)
        self.keys = keys.astype({key: "string[pyarrow]" for key in KEYS if key in keys})
        self.table.refuse(self.keys.duplicated(), self.places["date"], DATE_TWICE)

    def likeness_to_forecasts(self) -> tuple[int, ...]:
        """By its columns' names, then by their cells, then by its own name."""
        return (
            bool(picks(self.columns, "var", "pit")),
            not names_outcome(self.columns),
            not self.columns.swinging(),
            not self.columns.guesses("price"),
            -self.table.likeness_to_prices,
        )


def _hints(results: _Side, forecasts: _Side) -> tuple[dict[int, str], dict[int, str]]:
    """In such files a column is named after its asset or its model, and the file gives its role."""
    role = results.table.role
    named = [i for each in OUTCOMES for i in results.columns.named[each]]
    first = dict.fromkeys(named, "outcome")
    if role in OUTCOMES and not names_outcome(results.columns):
        first = dict.fromkeys(results.columns.swinging(), f"outcome:{role}")
    columns = forecasts.columns
    if picks(columns, "var", "pit", "breach") or quantiles(columns, with_level=True):
        return first, dict.fromkeys(columns.named["var"], "var")
    return first, {each.column: "var" for each in quantiles(columns, with_level=False)}


def _matched(results: _Side, forecasts: _Side) -> pd.DataFrame:
    """The keys of each joined row, and its row in each file, within the days that both span."""
    left, right = (
        side.keys.assign(**{name: side.keys.index})
        for side, name in ((results, "left"), (forecasts, "right"))
    )
    if left["date"].dtype.kind != right["date"].dtype.kind:
        results.table.fail("one file has dates and the other only day numbers; give both dates")
    series = [key for key in KEYS if key in left or key in right]

    def spread(keys: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
        """Repeat a file's rows for each desk or model that only the other file tells apart."""
        shared = [key for key in series if key in keys and key in other]
        if all(key in keys for key in series):
            return keys
        names = other[[key for key in series if key in other]].drop_duplicates()
        return keys.merge(names, on=shared) if shared else keys.merge(names, how="cross")

    rows = spread(right, left).merge(spread(left, right), how="outer", on=["date", *series])
    rows = rows.sort_values(["right", "left"], ignore_index=True)
    both = rows["date"].where(rows["left"].notna() & rows["right"].notna())
    by_series = both.groupby([rows[key] for key in series] or (lambda _: 0))
    return rows[rows["date"].between(by_series.transform("min"), by_series.transform("max"))]


def _unmatched(side: _Side, used: pd.Series, other: Table, why: str) -> list[str]:
    days = side.keys["date"][~side.keys.index.isin(used)]
    if days.empty:
        return []
    span = " to ".join(dict.fromkeys(day_name(each) for each in (days.min(), days.max())))
    return [
        f"Rows of {side.table.name} with no match in {other.name}: {len(days):,} ({span}), {why}."
    ]


def joined(first: Table, second: Table, options: ReadOptions) -> Table:
    """The two tables side by side. A day that one lacks, between days that both have, is a gap."""
    sides = [_Side(columns) for columns in side_by_side([first, second], options)]
    results, forecasts = sorted(sides, key=_Side.likeness_to_forecasts)
    rows = _matched(results, forecasts)
    name = f"{first.name} with {second.name}"
    if rows.empty:
        spans = [
            f"{day_name(x.keys['date'].min())} to {day_name(x.keys['date'].max())}" for x in sides
        ]
        fault = f"no row matches, as they run {' and '.join(spans)}"
        raise InputError(f"{name}: {fault}; check their dates, desks and --date-order")
    rows = rows.set_axis(pd.RangeIndex(1, len(rows) + 1))
    table = Table(name, [], pd.DataFrame(index=rows.index))
    table.delimiter = next(
        (x.delimiter for x in (first, second) if x.delimiter not in (",", None)), None
    )
    table.checksum = " ".join(filter(None, (first.checksum, second.checksum))) or None
    hints = dict(zip((results, forecasts), _hints(results, forecasts), strict=True))
    cells: list[pd.Series] = []
    placed: set[str] = set()
    for side, other in (sides, sides[::-1]):
        own, offset = rows["left" if side is results else "right"], len(cells)
        keys = {column: key for key, column in side.places.items()}
        for column, header in enumerate(side.table.headers):
            key = keys.get(column)
            cells.append(
                rows[key] if key else side.table.cells[column].reindex(own).set_axis(rows.index)
            )
            table.headers.append(header)
            table.origins[offset + column] = side.table.name, own
            if column in side.table.aside or key in placed:
                table.aside.add(offset + column)
                table.headers[-1] = ""
            elif hint := key or hints[side].get(column):
                table.hints[offset + column] = hint
        placed.update(side.places)
        table.aliases |= {offset + column: parts for column, parts in side.table.aliases.items()}
        table.notices += [f"{side.table.name}: {notice}" for notice in side.table.notices]
        paired = own[rows["left"].notna() & rows["right"].notna()]
        outside = side.keys.index.difference(own)
        table.notices += _unmatched(
            side, own, other.table, "left out as beyond the span they share"
        )
        table.notices += _unmatched(
            side, pd.Series([*paired, *outside]), other.table, "taken as gaps"
        )
    table.cells = pd.concat(cells, axis=1, keys=range(len(cells)))
    return table
