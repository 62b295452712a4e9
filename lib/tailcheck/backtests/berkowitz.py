"""Tests that normal scores are standard normal.

Given a ``level``, the moment tests and the full likelihood ratio use the tail beyond it alone.
"""

from functools import lru_cache, partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats

from tailcheck.backtests.ascent import Derivatives, ascend
from tailcheck.backtests.null import Null
from tailcheck.backtests.pit import judge_scores, pit_result, tested_pit
from tailcheck.checks import Array, check_level
from tailcheck.distributions.parametric import Normal
from tailcheck.result import Result
from tailcheck.simulation.tails import tail_pits


def mean_test(pit: ArrayLike, level: float | None = None) -> Result:
    """The t test that the normal scores have mean 0."""
    result, u = pit_result("mean", pit, level, "normal scores have mean 0", "they do not", 3)
    if result.reason:
        return result
    z = special.ndtri(u)
    value, p_value = stats.ttest_1samp(z, 0)
    return result.found(value, p_value, "exact", mean=float(z.mean()))


def variance_test(pit: ArrayLike, level: float | None = None) -> Result:
    """The two-sided chi-squared test that the normal scores have variance 1."""
    null = "normal scores have variance 1"
    result, u = pit_result("variance", pit, level, null, "they do not", 3)
    if result.reason:
        return result
    df, variance = len(u) - 1, float(special.ndtri(u).var(ddof=1))
    value = df * variance
    p_value = 2 * min(special.chdtr(df, value), special.chdtrc(df, value))
    return result.found(value, p_value, "exact", variance=variance)


def _jarque_bera(z: Array) -> Array:
    return stats.jarque_bera(z, axis=-1).statistic


def jarque_bera_test(
    pit: ArrayLike, level: float | None = None, *, simulations: int = 1_999, seed: int = 0
) -> Result:
    """Jarque and Bera's test of the skewness and kurtosis of the normal scores."""
    null = "normal scores have skewness 0 and kurtosis 3"
    result, u = pit_result("jarque_bera", pit, level, null, "they do not", 4)
    return judge_scores(result, u, _jarque_bera, partial(special.chdtrc, 2), simulations, seed)


def berkowitz_statistic(z: Array) -> Array:
    """The likelihood ratio of a Gaussian AR(1) against independent standard normals."""
    n, centred = z.shape[-1], z - z.mean(axis=-1, keepdims=True)
    first, last = centred[..., :1], centred[..., -1:]
    squares = np.sum(centred**2, axis=-1, keepdims=True)
    products = np.sum(centred[..., 1:] * centred[..., :-1], axis=-1, keepdims=True)
    # With the mean and variance profiled out, a shrinking grid finds the autocorrelation.
    best, reach = np.zeros_like(first), 1.0
    for _ in range(7):
        rho = np.clip(best + reach * np.linspace(-1, 1, 17), -0.9999, 0.9999)
        residual = squares - 2 * rho * products + rho**2 * (squares - first**2 - last**2)
        residual -= (1 - rho) * (rho * (first + last)) ** 2 / (n - (n - 2) * rho)
        profile = np.log1p(-(rho**2)) - n * np.log(np.maximum(residual, 1e-300) / n) - n
        best = np.take_along_axis(rho, profile.argmax(axis=-1, keepdims=True), axis=-1)
        reach /= 8
    return np.maximum(profile.max(axis=-1) + np.sum(z**2, axis=-1), 0)


def berkowitz_test(
    pit: ArrayLike, level: float | None = None, *, simulations: int = 1_999, seed: int = 0
) -> Result:
    """Berkowitz's joint test of the mean, variance and autocorrelation of the normal scores."""
    null = "normal scores are independent and standard normal"
    alternative = "their mean, variance or autocorrelation is wrong"
    result, u = pit_result("berkowitz", pit, level, null, alternative, 5)
    tail = partial(special.chdtrc, 3)
    return judge_scores(result, u, berkowitz_statistic, tail, simulations, seed)


def _censored_likelihood(cut: float, data: Array, a: Array, b: Array) -> Derivatives:
    """``a + b * z`` is standard normal, and ``z`` is seen only above the cut."""
    below, above, total, squares = data.T
    edge = a + b * cut
    log_below = special.log_ndtr(edge)
    hazard = np.exp(np.log(Normal().pdf(0)) - edge**2 / 2 - log_below)
    bend = -below * hazard * (edge + hazard)
    quadratic = above * a**2 + 2 * a * b * total + b**2 * squares
    return (
        below * log_below + above * np.log(b) - quadratic / 2,
        below * hazard - above * a - b * total,
        below * hazard * cut + above / b - a * total - b * squares,
        bend - above,
        bend * cut - total,
        bend * cut**2 - above / b**2 - squares,
    )


def censored_statistic(pit: Array, level: float, n: int | None = None) -> Array:
    """The likelihood ratio of a normal censored at ``level``; ``n`` if low PITs are left out."""
    n, beyond = n or pit.shape[-1], pit > level
    z = np.zeros(pit.shape)
    z[beyond] = special.ndtri(pit[beyond])
    above = beyond.sum(axis=-1)
    data = np.stack([n - above, above, z.sum(axis=-1), np.sum(z**2, axis=-1)], axis=-1)
    # With no exception the fit runs off to a model that never has one.
    gain = np.full(above.shape, -n * np.log(level))
    gain[above > 0] = ascend(partial(_censored_likelihood, special.ndtri(level)), data[above > 0])
    return 2 * gain


@lru_cache(maxsize=16)
def _censored_null(n: int, level: float, simulations: int, seed: int) -> Null:
    def draw(rng: np.random.Generator, paths: int) -> Array:
        return censored_statistic(tail_pits(rng, paths, n, level), level, n)

    return Null.simulated(draw, simulations, seed, 2 * n * (1 - level))


def berkowitz_censored_test(
    pit: ArrayLike, level: float = 0.975, *, simulations: int = 9_999, seed: int = 0
) -> Result:
    """Berkowitz's tail test, which sees how many losses pass VaR and how far, and nothing else."""
    u, level = tested_pit(pit), check_level(level)
    result = Result(
        test="berkowitz_censored",
        null="normal scores are standard normal beyond VaR",
        alternative="the tail fits a normal with another mean or variance",
        n=len(u),
        level=level,
        exceptions=int(np.sum(u > level)),
    )
    if u.min() > level and np.ptp(u) < 1e-12:
        return result.unsupported("every day is an exception of the same size")
    value = censored_statistic(u, level)
    null = _censored_null(len(u), level, simulations, seed)
    return result.found(value, null.p_value(value), null.method, special.chdtrc(2, value))
