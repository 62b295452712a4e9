"""The tolerance for counts that depend on an unstated optimiser or alignment.

A loss that lies a hair from a VaR can fall on either side of it. The book allows two such days in
a period and five in a pooled row, and allows a statistic what two such days can do to it.
"""

from collections.abc import Callable

import numpy as np

from tailcheck.checks import Array

DAYS, POOLED_DAYS = 2, 5


def reach(function: Callable[[Array], Array], counts: Array) -> float:
    """The most that ``function`` changes when two days each move to a neighbouring cell."""
    steps = np.diff(np.eye(len(counts), dtype=int), axis=0)
    moves = np.vstack([steps, -steps, np.zeros_like(counts)])
    moved = (counts + moves[:, None] + moves).reshape(-1, len(counts))
    return float(np.abs(function(moved[(moved >= 0).all(axis=1)]) - function(counts)).max())
