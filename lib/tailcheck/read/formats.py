"""Finding the table in a text file, a workbook, a Parquet file or a DataFrame."""

import csv
import hashlib
import io
import re
import warnings
import zipfile
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from tailcheck.checks import InputError
from tailcheck.read.headers import recognised
from tailcheck.read.options import ReadOptions
from tailcheck.read.source import MOST_BYTES, MOST_ROWS, TOO_LARGE, as_utf8, load
from tailcheck.read.table import Table, quoted

Source: TypeAlias = str | Path | pd.DataFrame
_HEAD = 60  # rows in which the header is looked for
_MOST_COLUMNS = 2_000
_UNIT = re.compile(r"[(\[]?(in )?(|-|%|[$€£¥]|[A-Z]{3})( ?(k|m|mn|bn|'?000s?))?[)\]]?")
_FOOTER = re.compile(r"(grand )?totals?\b|sum\b|source\b|notes?\b|generated\b|end of\b|#", re.I)


def open_table(source: Source, options: ReadOptions) -> Table:
    """The table in a source, whose format is told from its content."""
    if isinstance(source, pd.DataFrame):
        return _from_frame("the frame", source)
    if not isinstance(source, str | Path):
        raise InputError(f"give a DataFrame or a path, not a {type(source).__name__}")
    name, data = load(source)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name} is an old or encrypted Excel file; save it as xlsx or CSV")
    reader = {b"PK\x03\x04": _from_workbook, b"PAR1": _from_parquet}.get(data[:4], _from_text)
    table = reader(name, data, options)
    table.checksum = hashlib.sha256(data).hexdigest()
    return table


def _from_frame(name: str, frame: pd.DataFrame) -> Table:
    if len(frame) > MOST_ROWS:
        raise InputError(f"{name}: {TOO_LARGE}")
    headers, columns = [str(each) for each in frame.columns], [c for _, c in frame.items()]
    for level, title in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        if title not in frame.columns and (title or not pd.api.types.is_numeric_dtype(values)):
            headers.insert(level, str(title or ""))
            columns.insert(level, values)
    cells = pd.DataFrame({i: column.array for i, column in enumerate(columns)})
    table = Table(name, headers, cells.set_axis(pd.RangeIndex(1, len(cells) + 1)))
    if cells.empty:
        table.fail("there are no rows of data")
    return table


def _from_parquet(name: str, data: bytes, _: ReadOptions) -> Table:
    import pyarrow
    from pyarrow import parquet

    try:
        file = parquet.ParquetFile(pyarrow.BufferReader(data))
        facts = file.metadata
        size = sum(facts.row_group(i).total_byte_size for i in range(facts.num_row_groups))
        if facts.num_rows > MOST_ROWS or size > MOST_BYTES:
            raise InputError(f"{name}: {TOO_LARGE}")
        return _from_frame(name, file.read().to_pandas())
    except (pyarrow.ArrowException, OSError) as error:
        raise InputError(f"{name} is a damaged Parquet file ({error})") from None


def _header_row(rows: Sequence[Sequence[str]], options: ReadOptions) -> tuple[tuple[int, int], int]:
    """How much the likeliest row looks like a header, and which row it is."""

    def likeness(row: Sequence[str]) -> tuple[int, int]:
        filled = [cell for cell in row[:_MOST_COLUMNS] if cell.strip()]
        return len(recognised(filled, options)), len(filled)

    scores = [likeness(row) for row in rows] or [(0, 0)]
    return max(scores), scores.index(max(scores))


def _from_text(name: str, raw: bytes, options: ReadOptions) -> Table:
    data, notices = as_utf8(name, raw, options.encoding)
    if data.count(b"\n") > MOST_ROWS:
        raise InputError(f"{name}: {TOO_LARGE}")
    lines = data[: 2**20].decode(errors="ignore").split("\n")[:_HEAD]
    try:
        split = {
            mark: [
                next(csv.reader([line], delimiter=mark, skipinitialspace=True)) for line in lines
            ]
            for mark in ",;\t|"
        }
    except csv.Error:
        raise InputError(f"{name} does not look like a table: a line is too long") from None
    found = {mark: _header_row(rows, options) for mark, rows in split.items()}
    mark = max(found, key=lambda each: found[each][0])
    start = found[mark][1]
    width = max(len(row) for row in split[mark][start:])
    if not found[mark][0][1] or width > _MOST_COLUMNS:
        raise InputError(f"{name} is empty" if not width else f"{name} does not look like a table")
    stream = io.BytesIO(data)
    stream.seek(sum(len(line.encode()) + 1 for line in lines[:start]))
    try:
        cells = pd.concat(
            pd.read_csv(
                stream,
                sep=mark,
                names=range(width),
                dtype="string[pyarrow]",
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                chunksize=100_000,
            )
        )
    except pd.errors.ParserError as error:
        line = re.search(r"(line|row) (\d+)", str(error))
        row = f", row {start + int(line[2]) + (line[1] == 'row')}" if line else ""
        fault = "a quotation is never closed" if "EOF" in str(error) else "it has too many cells"
        raise InputError(f"{name}{row}: {fault}") from None
    table = _under_header(name, cells, start + 1, notices)
    table.delimiter = mark
    return table


def _from_workbook(name: str, data: bytes, options: ReadOptions) -> Table:
    import openpyxl

    def as_text(row: Sequence[Any]) -> list[str]:
        return ["" if cell is None else str(cell) for cell in row[:_MOST_COLUMNS]]

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MOST_BYTES:
                raise InputError(f"{name}: {TOO_LARGE}")
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {sheet.title: sheet for sheet in book.worksheets}
            if options.sheet is not None and options.sheet not in sheets:
                raise InputError(
                    f"{name} has no such sheet; it has {', '.join(map(quoted, sheets))}"
                )
            found = {}
            for title in sheets if options.sheet is None else [options.sheet]:
                sheets[title].reset_dimensions()
                head = [as_text(row) for row in islice(sheets[title].values, _HEAD)]
                found[title] = _header_row(head, options)
            title = max(found, key=lambda each: found[each][0][0])
            start = found[title][1]
            rows = [as_text(row) for row in islice(sheets[title].values, start, None)]
    except InputError:
        raise
    except Exception as error:  # openpyxl has no one error for a damaged file
        raise InputError(f"{name} is not a readable xlsx workbook ({error})") from None
    if sum(score[0] >= max(found[title][0][0] - 1, 2) for score, _ in found.values()) > 1:
        raise InputError(
            f"{name} has data on several sheets; choose one of "
            f"{', '.join(map(quoted, found))} with --sheet"
        )
    notices = [f"The sheet {quoted(title)} was read."] if len(found) > 1 else []
    return _under_header(name, pd.DataFrame(rows, dtype="string[pyarrow]"), start + 1, notices)


def _under_header(name: str, grid: pd.DataFrame, first_row: int, notices: list[str]) -> Table:
    """The rows under the grid's first, less empty ones, a row of units and a footer."""
    if len(grid) < 2:
        raise InputError(f"{name}: there are no rows of data")
    grid = grid.fillna("").apply(lambda column: column.str.strip())
    grid.index = pd.RangeIndex(first_row, first_row + len(grid))
    headers, cells = grid.iloc[0].tolist(), grid.iloc[1:]
    cells = cells[(cells != "").any(axis=1)]
    # yfinance spreads its header over three rows: Price, Ticker and Date.
    if cells[0].iloc[:2].tolist() == ["Ticker", "Date"]:
        headers[0], cells = "Date", cells.iloc[2:]
    if len(cells) > 1 and all(_UNIT.fullmatch(cell) for cell in cells.iloc[0]):
        notices.append(f"Row {cells.index[0]} gives units and was left out.")
        cells = cells.iloc[1:]
    while len(cells) and _is_footer(cells.iloc[-1].tolist()):
        notices.append(f"Row {cells.index[-1]} is a footer and was left out.")
        cells = cells.iloc[:-1]
    table = Table(name, headers, cells, notices=notices)
    if cells.empty:
        table.fail("there are no rows of data")
    last = max((i for i, header in enumerate(headers) if header), default=len(headers))
    for column in range(last + 1, len(headers)):
        table.refuse(cells[column] != "", column, "{} has no header; is a number split in two?")
    return table


def _is_footer(row: list[str]) -> bool:
    """A total or a note. A desk called "Total" is told apart by its date."""
    filled = [cell for cell in row if cell]
    dated = any(re.search(r"\d[-/.]\w+[-/.]\d|^\d{8}$", cell) for cell in filled[1:])
    return bool(_FOOTER.match(filled[0])) and not dated
