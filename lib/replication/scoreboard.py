"""The verdicts of the whole book, read back from the results files."""

import pandas as pd

from replication.book.chapters import chapters
from replication.compare import VERDICTS, published, published_tables
from replication.paths import results_folder

SOURCES = {"klm": "Paper", "lok": "Slides", "thesis": "Thesis"}


def results(name: str) -> pd.DataFrame:
    """A results file, such as ``klm_t3`` or ``studies/asymmetry``."""
    return pd.read_csv(results_folder() / f"{name}.csv")


def verdicts() -> pd.DataFrame:
    """One row a printed cell: its ``table``, ``verdict``, ``cause`` and any ``z``.

    Raises an error if a printed cell has no verdict.
    """
    found = []
    for table in published_tables():
        printed = published(table).rename(columns={"value": "published"})
        path = results_folder() / f"{table}.csv"
        cells = printed.merge(pd.read_csv(path, dtype=str, keep_default_na=False), how="left")
        if len(cells) != len(printed) or not cells["verdict"].isin(VERDICTS).all():
            raise ValueError(f"{table} has a printed cell without exactly one verdict")
        if (path := path.parent / "differences" / path.name).exists():
            cells = cells.merge(pd.read_csv(path, dtype=str), how="left")
        found.append(cells.reindex(columns=["verdict", "cause", "z"]).assign(table=table))
    return pd.concat(found, ignore_index=True).astype({"z": float})


def title(table: str) -> str:
    """Such as ``Paper, Table 7``."""
    source, number = table.split("_t")
    return f"{SOURCES[source]}, Table {number}"


def places() -> dict[str, tuple[str, str]]:
    """For each printed table, the title of the chapter that shows it and the link to it there."""
    shown = {name: chapter for chapter in chapters() for name in chapter.tables}
    anchors = {table: table.replace("_", "-") for table in published_tables()}
    return {
        table: (shown[anchor].title, f"{shown[anchor].name}.html#{anchor}")
        for table, anchor in anchors.items()
    }
