"""How often the chi-squared multinomial tests reject a model of independent losses."""

from functools import partial
from typing import Any

import numpy as np

from replication.compare import rate
from tailcheck import Distribution, multinomial_power, simulate
from tailcheck.backtests.multinomial import Levels, cell_probabilities, multinomial_p_value
from tailcheck.checks import Array

MOST_LEVELS_ENUMERATED = 4


def coverage(truth: Distribution, model: Distribution, levels: Any) -> Array:
    """The true probability of a loss below each of a model's VaRs."""
    return truth.cdf(model.isf(1 - np.asarray(levels)))


def multinomial_rate(
    statistic: str,
    n: int,
    levels: Levels,
    below: Array,
    *,
    replications: int,
    source_replications: int,
    seed: int,
    significance: float = 0.05,
    unit: float = 100,
) -> dict[str, Any]:
    """The ``rate`` of rejection, given the ``coverage`` of the levels; exact where feasible."""
    if statistic != "probit" and len(levels) <= MOST_LEVELS_ENUMERATED:
        share = multinomial_power(n, levels, statistic, below, significance)
        return rate(share, np.inf, source_replications, unit)
    experiment = partial(_rejections, statistic, n, levels, below, significance)
    count = simulate(experiment, replications, seed=seed, batch=10_000, label=statistic)
    return rate(float(count) / replications, replications, source_replications, unit)


def _rejections(
    statistic: str,
    n: int,
    levels: Levels,
    below: Array,
    significance: float,
    rng: np.random.Generator,
    size: int,
) -> Array:
    counts = rng.multinomial(n, cell_probabilities(below), size)
    return (multinomial_p_value(counts, levels, statistic) <= significance).sum(axis=0)
