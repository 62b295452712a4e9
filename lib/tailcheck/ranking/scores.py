"""Daily scores of VaR and ES forecasts, on arrays whose last axis is time. Lower is better.

Only ``pinball`` and ``fissler_ziegel`` are consistent: no forecast beats the true one on average.
The others can be gamed and are here because validators meet them.
"""

import numpy as np
from numpy.typing import ArrayLike

from tailcheck.checks import Array, InputError, aligned, check_level


def _arrays(**series: ArrayLike) -> list[Array]:
    """Checked series for one desk; stacks of replications pass as they are."""
    if any(np.ndim(each) > 1 for each in series.values()):
        return [np.asarray(each) for each in series.values()]
    return aligned(**series)


def _require_positive(name: str, values: Array, score: str) -> None:
    if np.any(values <= 0):
        raise InputError(f"the {score} score divides by {name}, which must be positive every day")


def pinball(losses: ArrayLike, var: ArrayLike, level: float) -> Array:
    """The quantile score, which the true VaR minimises."""
    loss, limit = _arrays(losses=losses, var=var)
    return ((loss > limit) - (1 - check_level(level))) * (loss - limit)


def fissler_ziegel(losses: ArrayLike, var: ArrayLike, es: ArrayLike, level: float) -> Array:
    """The joint score of VaR and ES whose differences are free of units (known as FZ0)."""
    loss, limit, shortfall = _arrays(losses=losses, var=var, es=es)
    _require_positive("ES", shortfall, "Fissler-Ziegel")
    realised = limit + np.maximum(loss - limit, 0) / (1 - check_level(level))
    return realised / shortfall + np.log(shortfall) - 1


def lopez_binary(losses: ArrayLike, var: ArrayLike) -> Array:
    """1 for an exception. Its benchmark is ``1 - level``."""
    loss, limit = _arrays(losses=losses, var=var)
    return (loss > limit).astype(float)


def lopez_size(losses: ArrayLike, var: ArrayLike) -> Array:
    """1 plus the squared excess, for an exception. It depends on the unit of money."""
    loss, limit = _arrays(losses=losses, var=var)
    return (loss > limit) * (1 + (loss - limit) ** 2)


def blanco_ihle(losses: ArrayLike, var: ArrayLike) -> Array:
    """The excess as a share of VaR, for an exception. Its benchmark is ``(ES - VaR) / VaR``."""
    loss, limit = _arrays(losses=losses, var=var)
    _require_positive("VaR", limit, "Blanco-Ihle")
    return np.maximum(loss - limit, 0) / limit


def tail_loss(losses: ArrayLike, var: ArrayLike) -> Array:
    """The loss itself, for an exception. Its benchmark is the ES."""
    loss, limit = _arrays(losses=losses, var=var)
    return (loss > limit) * loss


def quadratic_score(daily: ArrayLike, benchmark: ArrayLike) -> Array:
    """Twice the mean squared gap from a benchmark; of ``lopez_binary``, Lopez's QPS."""
    scores, target = _arrays(daily=daily, benchmark=benchmark)
    return 2 * np.mean((scores - target) ** 2, axis=-1)
