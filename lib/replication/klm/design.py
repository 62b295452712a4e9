"""What the simulations of the paper, and of Lok's slides, have in common."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from replication.tones import power_tone, size_tone
from tailcheck import Normal, SkewedT, StudentT, tail_levels
from tailcheck.backtests.exceptions import count_cells
from tailcheck.backtests.multinomial import cell_probabilities, multinomial_p_value
from tailcheck.checks import Array
from tailcheck.distributions import Distribution, Empirical

TRUTHS = {"normal": Normal(), "t5": StudentT(5), "t3": StudentT(3), "st3": SkewedT(3, 1.2)}
SIGNIFICANCE = 0.05


def coverage(truth: Distribution, levels: Any, model: Distribution = TRUTHS["normal"]) -> Array:
    """The true probability of a loss below each of a model's VaRs."""
    return truth.cdf(model.isf(1 - np.asarray(levels)))


def draw_counts(
    rng: np.random.Generator, size: int, n: int, truth: Distribution, n_levels: int
) -> Array:
    """Cell counts of a normal model, drawn directly from their multinomial distribution."""
    return rng.multinomial(n, cell_probabilities(coverage(truth, tail_levels(n_levels))), size)


def forecast_counts(forecasts: Distribution, losses: Array, n_levels: int = 8) -> Array:
    """Cell counts of a series of forecasts."""
    levels = tail_levels(n_levels)
    if type(forecasts) is Empirical:  # its interpolated VaR is not the inverse of its cdf
        return count_cells(losses, [forecasts.var(level) for level in levels])
    return count_cells(forecasts.cdf(losses), levels)


def rejects(counts: Array, statistic: str, n_levels: int) -> Array:
    """Whether the chi-squared test on ``n_levels`` rejects; finer counts are merged to suit."""
    tail = counts[..., 1:].reshape(*counts.shape[:-1], n_levels, -1).sum(axis=-1)
    merged = np.concatenate([counts[..., :1], tail], axis=-1)
    return multinomial_p_value(merged, tail_levels(n_levels), statistic) <= SIGNIFICANCE


def count_rejections(counts: Array, statistics: Sequence[str], n_levels: Sequence[int]) -> Array:
    """Rejections summed over the first axis, with the statistic and N as two new last axes."""
    totals = [[rejects(counts, s, n).sum(axis=0) for n in n_levels] for s in statistics]
    return np.moveaxis(np.array(totals), (0, 1), (-2, -1))


def size_or_power(cell: Any) -> str:
    """The colour of a rejection rate of the normal model: a size if the truth is normal."""
    return (size_tone if cell.dist == "normal" else power_tone)(cell.value)
