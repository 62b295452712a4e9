"""Which past days each forecast may see, and when the model is refitted."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tailcheck.checks import Array
from tailcheck.distributions.base import Distribution


@dataclass(frozen=True)
class Schedule:
    """The past that the forecasts are made from.

    Attributes:
        past: Every loss but the last, which no forecast may see.
        window: The days that a fit uses; the first forecast is for the day after them.
        refit: The days between estimates of a model's parameters.
        refresh: The days between updates of an empirical distribution.
        fits: GARCH fits already made, which models that share a volatility filter reuse.
    """

    past: Array
    window: int
    refit: int
    refresh: int
    fits: dict[Any, Any] = field(default_factory=dict)

    @property
    def days(self) -> Array:
        """The forecast days, counted from 0."""
        return np.arange(len(self.past) - self.window + 1)

    def daily(self, by_fit: Array) -> Array:
        """Values of each fit, repeated for the days that it serves."""
        return by_fit[self.days // self.refit]


@dataclass(frozen=True)
class Prediction:
    """The forecast distribution of each day, and whether the fit behind it converged."""

    distribution: Distribution
    converged: Array | bool = True
