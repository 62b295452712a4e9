"""Distributions read off a sample: historical simulation, with or without a Pareto tail."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from tailcheck.checks import Array
from tailcheck.distributions.base import Distribution


@dataclass(frozen=True, eq=False)
class Empirical(Distribution):
    """The distribution of a sample, or of one sample a day (the last axis is the sample).

    VaR interpolates linearly between order statistics (R's type 7). ES is the mean of the worst
    ``1 - level`` of the sample, the borderline loss counting in part. The cdf is the share of the
    sample at or below a value, so a PIT can be exactly 0 or 1.

    Args:
        rows: Which sample serves each day, where several days share one.
    """

    values: Any
    rows: Any = field(default=..., kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        usable = np.ndim(self.values) > 0 and np.size(self.values) and np.isfinite(self.values)
        self._require("values", usable, "a non-empty sample of finite numbers")

    def __str__(self) -> str:
        return "empirical"

    @cached_property
    def _worst_first(self) -> Array:
        return np.sort(np.asarray(self.values, dtype=float), axis=-1)[..., ::-1]

    def _cdf(self, z: Array) -> Array:
        size = self._worst_first.shape[-1]
        return np.count_nonzero(self._worst_first[self.rows] <= z[..., None], axis=-1) / size

    def _isf(self, tail: Any) -> Array:
        last = self._worst_first.shape[-1] - 1
        position = np.round(tail * last, 9)
        upper = np.floor(position).astype(int)
        high, low = self._ranked(upper), self._ranked(np.minimum(upper + 1, last))
        return high + (position - upper) * (low - high)

    def _ranked(self, rank: Array) -> Array:
        samples: tuple[Array, ...] = np.indices(self._worst_first.shape[:-1], sparse=True)
        return self._worst_first[(*(axis[self.rows] for axis in samples), rank)]

    def _es(self, tail: float) -> Array:
        share = tail * self._worst_first.shape[-1]
        weights = np.minimum(share - np.arange(np.ceil(share)), 1) / share
        worst = self._worst_first[..., : len(weights)][self.rows]
        # Averaging the excesses keeps ES at or above the borderline loss to the last bit.
        return worst[..., -1] + (worst - worst[..., -1:]) @ weights


@dataclass(frozen=True, eq=False)
class ParetoTail(Empirical):
    """A sample whose top ``share`` is replaced by a generalised Pareto distribution.

    Args:
        threshold: Where the Pareto tail starts.
        share: The probability beyond the threshold.
        shape: The Pareto shape, usually written xi; below 1.
        spread: The Pareto scale, usually written beta.
    """

    threshold: Any
    share: float
    shape: Any
    spread: Any

    def __str__(self) -> str:
        return "Pareto-tailed"

    def _cdf(self, z: Array) -> Array:
        excess = np.maximum(z - self.threshold, 0) / self.spread
        inside = self.shape * excess > -1
        survival = inside / special.inv_boxcox(np.where(inside, excess, 0), self.shape)
        body = np.minimum(super()._cdf(z), 1 - self.share)
        return np.where(excess > 0, 1 - self.share * survival, body)

    def _isf(self, tail: Any) -> Array:
        pareto = self.threshold + self.spread * special.boxcox(self.share / tail, self.shape)
        body = np.minimum(super()._isf(tail), self.threshold)
        return np.where(tail <= self.share, pareto, body)

    def _es(self, tail: float) -> Array:
        self._require("the level of ES", tail <= self.share, f"at least {1 - self.share:.4g}")
        return (self._isf(tail) + self.spread - self.shape * self.threshold) / (1 - self.shape)
