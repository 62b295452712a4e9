"""Running one chapter through papermill, and keeping only what is the same on every run."""

import os
import time
from collections.abc import Mapping
from typing import Any

import nbformat
import papermill

from replication.book import BuildError
from replication.book.chapters import Chapter
from tailcheck.files import write_atomically

# Progress bars go to the terminal, not into the outputs.
_KERNEL_OPTIONS = ["--IPKernelApp.capture_fd_output=False", "--log-level=CRITICAL"]


def join_streams(outputs: list[Any]) -> None:
    """Merge neighbouring pieces of printed text, which a kernel splits by timing."""
    for i in range(len(outputs) - 1, 0, -1):
        earlier, later = outputs[i - 1 : i + 1]
        if earlier.output_type == later.output_type == "stream" and earlier.name == later.name:
            earlier.text += outputs.pop(i).text


def execute(
    chapter: Chapter, parameters: Mapping[str, Any], environment: Mapping[str, str]
) -> float:
    """Replace a chapter's outputs, unless a cell fails. Returns the seconds taken."""
    started = time.monotonic()
    os.environ.update(environment)
    try:
        notebook = papermill.execute_notebook(
            chapter.path,
            None,
            dict(parameters) or None,
            kernel_name="python3",
            cwd=chapter.path.parent,
            progress_bar=False,
            extra_arguments=list(_KERNEL_OPTIONS),
        )
    except papermill.PapermillExecutionError as error:
        raise BuildError(
            f"{chapter.name} failed in this cell:\n\n{error.source}\n\n"
            f"{error.ename}: {error.evalue}"
        ) from None
    notebook.metadata = chapter.notebook.metadata
    for cell in notebook.cells:
        join_streams(cell.get("outputs", []))
        for key in ("papermill", "execution"):
            cell.metadata.pop(key, None)
        if not cell.metadata.get("tags"):
            cell.metadata.pop("tags", None)
    write_atomically(chapter.path, nbformat.writes(notebook) + "\n")
    return time.monotonic() - started
