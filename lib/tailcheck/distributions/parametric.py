"""The normal, Student t and skewed t distributions."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from tailcheck.checks import Array
from tailcheck.distributions.base import Continuous


@dataclass(frozen=True)
class Normal(Continuous):
    """The normal distribution with mean ``loc`` and standard deviation ``scale``."""

    def __str__(self) -> str:
        return "normal"

    def _pdf(self, z: Array) -> Array:
        return np.exp(-0.5 * z**2) / np.sqrt(2 * np.pi)

    def _cdf(self, z: Array) -> Array:
        return special.ndtr(z)

    def _isf(self, tail: Any) -> Array:
        return -special.ndtri(tail)

    def _partial_mean(self, z: Array) -> Array:
        return self._pdf(z)

    def _draw(self, rng: np.random.Generator, size: int | tuple[int, ...]) -> Array:
        return rng.standard_normal(size)


def _t_pdf(df: Any, t: Any) -> Array:
    return np.exp(-(df + 1) / 2 * np.log1p(t**2 / df) - special.betaln(df / 2, 0.5)) / np.sqrt(df)


def _t_partial_mean(df: Any, t: Any) -> Array:
    return _t_pdf(df, t) * (df + t**2) / (df - 1)


@dataclass(frozen=True)
class SkewedT(Continuous):
    """The skewed t of Fernández and Steel.

    Args:
        df: Degrees of freedom.
        gamma: The right half of a t is stretched by ``gamma`` and the left half shrunk by it, so
            a value above 1 makes large losses likelier than large gains.
        standardised: If true, the distribution is standardised after skewing, so that ``loc`` and
            ``scale`` are its mean and standard deviation. If false they are its mode and the
            scale of the textbook t.
    """

    df: Any
    gamma: Any
    standardised: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        least, moment = (2, "variance") if self.standardised else (1, "ES")
        valid = np.isfinite(self.df) & np.greater(self.df, least)
        self._require("df", valid, f"finite and above {least}, for the {moment} to exist")
        self._require("gamma", np.isfinite(self.gamma) & np.greater(self.gamma, 0), "positive")

    def __str__(self) -> str:
        return "skewed t"

    @cached_property
    def _raw_mean(self) -> Any:
        return 2 * _t_partial_mean(self.df, 0.0) * (self.gamma - 1 / self.gamma)

    @cached_property
    def _shift_and_spread(self) -> tuple[Any, Any]:
        if not self.standardised:
            return 0.0, 1.0
        second = self.df / (self.df - 2) * (self.gamma**2 + self.gamma**-2.0 - 1)
        return self._raw_mean, np.sqrt(second - self._raw_mean**2)

    def _half(self, right: Any) -> tuple[Array, Array]:
        """The stretch of the right or left half, and twice its probability."""
        stretch = np.where(right, self.gamma, 1 / self.gamma)
        return stretch, 2 * stretch**2 / (1 + stretch**2)

    def _unfold(self, z: Array) -> tuple[Array, Array, Array]:
        """The textbook t variate behind ``z``, with the stretch and weight of its half."""
        shift, spread = self._shift_and_spread
        raw = shift + spread * z
        stretch, weight = self._half(raw > 0)
        return raw / stretch, stretch, weight

    def _pdf(self, z: Array) -> Array:
        t, stretch, weight = self._unfold(z)
        return weight / stretch * _t_pdf(self.df, t) * self._shift_and_spread[1]

    def _cdf(self, z: Array) -> Array:
        t, _, weight = self._unfold(z)
        beyond = weight * special.stdtr(self.df, -np.abs(t))
        return np.where(t > 0, 1 - beyond, beyond)[()]

    def _isf(self, tail: Any) -> Array:
        right = tail < self.gamma**2 / (1 + self.gamma**2)
        stretch, weight = self._half(right)
        t = special.stdtrit(self.df, np.where(right, tail, 1 - tail) / weight)
        shift, spread = self._shift_and_spread
        return (stretch * np.where(right, -t, t) - shift) / spread

    def _partial_mean(self, z: Array) -> Array:
        t, stretch, weight = self._unfold(z)
        raw = weight * stretch * _t_partial_mean(self.df, t) + np.where(t > 0, 0, self._raw_mean)
        shift, spread = self._shift_and_spread
        return (raw - shift * (1 - self._cdf(z))) / spread

    def _draw(self, rng: np.random.Generator, size: int | tuple[int, ...]) -> Array:
        raw = rng.standard_t(self.df, size)
        if np.any(self.gamma != 1):
            right = rng.random(size) < self.gamma**2 / (1 + self.gamma**2)
            raw = np.abs(raw) * np.where(right, self.gamma, -1 / self.gamma)
        shift, spread = self._shift_and_spread
        return (raw - shift) / spread


@dataclass(frozen=True)
class StudentT(SkewedT):
    """Student's t with ``df`` degrees of freedom.

    ``scale`` is the standard deviation, unless ``standardised=False`` asks for the textbook t,
    whose variance is ``scale**2 * df / (df - 2)``.
    """

    gamma: Any = field(default=1.0, init=False, repr=False)

    def __str__(self) -> str:
        return f"t({self.df:g})" if np.ndim(self.df) == 0 else "t"
