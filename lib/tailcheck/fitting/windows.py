"""The windows that a model is fitted to."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tailcheck.checks import Array, InputError

SHORTEST = 30


def windows(values: Array, window: int, step: int = 1) -> Array:
    """Every ``step``-th run of ``window`` values along the last axis, as a view."""
    return sliding_window_view(values, window, axis=-1)[..., ::step, :]


def check_windows(values: Array, window: int, step: int) -> None:
    """Refuse windows that are too short or too flat to fit a model to."""
    if window < SHORTEST:
        raise InputError(f"{window} values are too few to fit a model: give at least {SHORTEST}")
    runs = windows(values, window, step)
    flat = np.ptp(runs, axis=-1) <= 1e-12 * np.abs(runs[:, 0])
    if flat.any():
        first = step * int(np.argmax(flat))
        raise InputError(
            f"values {first + 1} to {first + window} are constant, so no model can be fitted"
        )
