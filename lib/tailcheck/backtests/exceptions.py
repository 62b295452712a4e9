"""From losses and VaR to exceptions and cell counts."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tailcheck.checks import Array, aligned, check_count, check_level, refuse


def exceptions(losses: ArrayLike, var: ArrayLike) -> Array | pd.Series:
    """Whether each day's loss exceeded the VaR forecast for that day."""
    loss, limit = aligned(losses=losses, var=var)
    hits = loss > limit
    return pd.Series(hits, losses.index) if isinstance(losses, pd.Series) else hits


def tail_levels(count: int, level: float = 0.975) -> tuple[float, ...]:
    """``count`` levels that cut the tail beyond ``level`` into equally likely cells."""
    steps = np.arange(check_count("count", count)) / count
    return tuple(np.round(check_level(level) + steps * (1 - level), 12).tolist())


def count_cells(values: Array, limits: ArrayLike) -> Array:
    """Days by the number of limits exceeded. The first axis of ``limits`` is the level."""
    beyond = np.stack([np.sum(values > limit, axis=-1) for limit in np.asarray(limits)], axis=-1)
    return -np.diff(beyond, prepend=values.shape[-1], append=0)


def cell_counts(losses: ArrayLike, var: ArrayLike) -> Array:
    """The number of days on which 0, 1, ..., N of the VaR levels were breached.

    Args:
        losses: One loss a day, or one PIT value a day.
        var: One column a level, lowest level first; or N numbers that hold on every day, which
            for PIT values are the levels themselves.
    """
    if isinstance(var, pd.DataFrame):
        columns = [column for _, column in var.items()]
    else:
        columns = list(np.atleast_1d(var).T)
    named = {f"var column {i + 1}": column for i, column in enumerate(columns)}
    loss, *limits = aligned(losses=losses, **named)
    falling = np.any(np.diff(limits, axis=0) < 0, axis=0)
    refuse("var", losses, falling, "falls as the level rises")
    return count_cells(loss, limits)
