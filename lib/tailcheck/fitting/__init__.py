"""Compiled maximum likelihood: GARCH, the t and skewed t, and Pareto tails."""

from contextlib import suppress
from pathlib import Path


def _drop_stale_machine_code() -> None:
    """Numba watches only a function's own file, but the likelihoods inline ``newton.py``."""
    folder = Path(__file__).parent
    with suppress(OSError):
        changed = (folder / "newton.py").stat().st_mtime
        for index in folder.glob("__pycache__/*.nbi"):
            if index.stat().st_mtime < changed:
                index.unlink()


_drop_stale_machine_code()
