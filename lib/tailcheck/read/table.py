"""The cells of a file under their headers, and how to point at one."""

from dataclasses import dataclass, field
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from tailcheck.checks import InputError


def quoted(text: object) -> str:
    """A user's text, short and safe to print."""
    words = str(text)
    return repr(words if len(words) <= 60 else words[:57] + "...")


@dataclass
class Table:
    """A table as it was found.

    Attributes:
        name: The file's name, for messages.
        headers: The name of each column.
        cells: Columns numbered from 0, and rows indexed as a spreadsheet would number them.
        delimiter: That of a text file.
        notices: What was recognised or changed so far.
    """

    name: str
    headers: list[str]
    cells: pd.DataFrame
    delimiter: str | None = None
    checksum: str | None = None
    notices: list[str] = field(default_factory=list)

    def fail(self, fault: str) -> NoReturn:
        """Refuse the file as a whole."""
        raise InputError(f"{self.name}: {fault}")

    def refuse(self, bad: pd.Series, column: int, fault: str) -> None:
        """Refuse the file at the first bad row, if there is one. ``{}`` stands for the cell."""
        if not bad.any():
            return
        rows = bad.index[np.asarray(bad)]
        cell: Any = self.cells[column].get(rows.min(), "")
        more = f" ({len(rows):,} rows are affected)" if len(rows) > 1 else ""
        place = f"row {rows.min()}, column {self.title(column)}"
        raise InputError(f"{self.name}, {place}: {fault.replace('{}', quoted(cell), 1)}{more}")

    def title(self, column: int) -> str:
        """A column's name, or its number if it has none."""
        return quoted(self.headers[column]) if self.headers[column] else str(column + 1)

    def text(self, column: int) -> pd.Series:
        """A column as trimmed text; an empty cell is an empty string."""
        return self.cells[column].astype("string[pyarrow]").fillna("").str.strip()
