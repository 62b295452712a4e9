"""Drawing exceptions alone. At 97.5% that is a fortieth of the work of drawing every day."""

import numpy as np

from tailcheck.checks import Array
from tailcheck.distributions.base import Distribution

_DEEPEST = 24.0  # draws go as deep as exp(-24) of the tail


def _slots(counts: Array) -> Array:
    """One row a path, true in as many leading places as it has exceptions."""
    return np.arange(max(counts.max(), 1)) < counts[:, None]


def exception_days(
    rng: np.random.Generator, paths: int, n: int, rate: float
) -> tuple[Array, Array]:
    """The path and the day of every exception in independent paths, in order."""
    total = paths * n
    return np.divmod(np.sort(rng.choice(total, rng.binomial(total, rate), replace=False)), n)


def padded_days(rng: np.random.Generator, paths: int, n: int, rate: float) -> Array:
    """One row of exception days a path, counted from 0 and padded with -1."""
    path, day = exception_days(rng, paths, n, rate)
    slots = _slots(np.bincount(path, minlength=paths))
    days = np.full(slots.shape, -1)
    days[slots] = day
    return days


def days_given_count(rng: np.random.Generator, paths: int, n: int, count: int) -> Array:
    """One row a path of ``count`` different days in order, every choice equally likely."""
    gaps = rng.multinomial(n - count, rng.dirichlet(np.ones(count + 1), paths))
    return np.cumsum(gaps[:, :-1] + 1, axis=1) - 1


def tail_pits(rng: np.random.Generator, paths: int, n: int, level: float) -> Array:
    """The uniform PIT values above ``level`` in paths of ``n`` days, padded with 0."""
    slots = _slots(rng.binomial(n, 1 - level, paths))
    pit = np.zeros(slots.shape)
    pit[slots] = rng.uniform(level, 1, np.count_nonzero(slots))
    return pit


class Tail:
    """The top ``share`` of a distribution, tabulated so that a draw is a table look-up."""

    def __init__(self, distribution: Distribution, share: float) -> None:
        self.share = share
        self.daily = np.ndim(distribution.isf(0.5)) > 0
        points = 512 if self.daily else 8192
        self._density = points / _DEEPEST
        depths = np.arange(points + 2)[:, None] / self._density
        self._table = distribution.isf(max(share, 1e-100) * np.exp(-depths))

    def losses(self, rng: np.random.Generator, paths: int, n: int) -> Array:
        """One row a path of its losses in the tail; ``-inf`` stands for any smaller loss.

        For a series of daily forecasts a row has all ``n`` days. Otherwise the order does not
        matter, and a row is only as long as the most exceptions in any path.
        """
        if self.daily:
            path, day = exception_days(rng, paths, n, self.share)
            losses = np.full((paths, n), -np.inf)
            losses[path, day] = self._draw(rng, len(day), day)
            return losses
        slots = _slots(rng.binomial(n, self.share, paths))
        losses = np.full(slots.shape, -np.inf)
        losses[slots] = self._draw(rng, int(np.count_nonzero(slots)), 0)
        return losses

    def _draw(self, rng: np.random.Generator, size: int, day: Array | int) -> Array:
        place = np.minimum(rng.standard_exponential(size), _DEEPEST) * self._density
        row = place.astype(np.intp)
        below = self._table[row, day]
        return below + (place - row) * (self._table[row + 1, day] - below)
