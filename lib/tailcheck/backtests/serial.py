"""Tests that normal scores are independent. Given a ``level``, each uses the tail alone."""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal, special

from tailcheck.backtests.binomial import normal_p_value
from tailcheck.backtests.pit import LARGE_SAMPLE, gaussian_null, judge_scores, pit_result
from tailcheck.checks import Array, check_count
from tailcheck.result import Result

_NULL = "normal scores are independent"
_MOVING_AVERAGES = np.linspace(-0.8, 0.8, 9)


def portmanteau(centred: Array, lags: int, adjusted: bool = False) -> Array:
    """n times the sum of squared autocorrelations; ``adjusted`` averages over n - lag pairs."""
    n, squares = centred.shape[-1], np.maximum(np.vecdot(centred, centred), 1e-300)
    total = np.zeros(squares.shape)
    for lag in range(1, lags + 1):
        correlation = np.vecdot(centred[..., lag:], centred[..., :-lag]) / squares
        total += (correlation * (n / (n - lag) if adjusted else 1)) ** 2
    return n * total


def box_pierce_statistic(z: Array, lags: int, squared: bool) -> Array:
    """Box and Pierce's Q of the scores or of their squares."""
    series = z**2 if squared else z
    return portmanteau(series - series.mean(axis=-1, keepdims=True), lags)


def box_pierce_test(
    pit: ArrayLike,
    level: float | None = None,
    *,
    lags: int = 10,
    squared: bool = False,
    simulations: int = 1_999,
    seed: int = 0,
) -> Result:
    """The Box-Pierce test of the normal scores, on at most a quarter as many lags as values.

    With ``squared`` it tests their squares, and so detects volatility that the model missed.
    """
    name, subject = ("box_pierce_squared", "their squares") if squared else ("box_pierce", "they")
    result, u = pit_result(name, pit, level, _NULL, f"{subject} are autocorrelated", 8)
    lags = min(check_count("lags", lags), len(u) // 4)
    tail = partial(special.chdtrc, lags)
    judged = judge_scores(result, u, box_pierce_statistic, tail, simulations, seed, lags, squared)
    return replace(judged, details={"lags": lags})


def _arma(z: Array) -> Array:
    centred = z - z.mean(axis=-1, keepdims=True)
    best = np.zeros(z.shape[:-1])
    for theta in _MOVING_AVERAGES:
        past = signal.lfilter([0, 1], [1, -theta], centred)
        explained = np.vecdot(centred, past) ** 2 / np.maximum(np.vecdot(past, past), 1e-300)
        best = np.maximum(best, explained)
    return z.shape[-1] * best / np.vecdot(centred, centred)


def arma_test(
    pit: ArrayLike, level: float | None = None, *, simulations: int = 1_999, seed: int = 0
) -> Result:
    """Test white noise against an ARMA(1,1), in the manner of Andrews and Ploberger.

    Under the null the two ARMA roots cancel and neither is identified, so the t ratios of a fitted
    model mean nothing. The statistic is instead the largest n R² over moving-average roots from
    -0.8 to 0.8. Its null distribution is simulated, on at most 500 values, by when it has settled.
    """
    result, u = pit_result("arma", pit, level, _NULL, "they follow an ARMA(1,1)", 8)
    if result.reason:
        return result
    value = _arma(special.ndtri(u))
    null = gaussian_null(_arma, min(len(u), LARGE_SAMPLE), simulations, seed)
    return result.found(value, null.p_value(value), null.method)


def _bds_of_series(z: Array) -> float:
    """statsmodels' statistic, which is ten times too slow there to simulate its null."""
    n, reach = len(z), 1.5 * z.std(ddof=1)
    order = np.sort(z)
    ranks = np.searchsorted(order, z).astype(np.int32)
    low = np.searchsorted(order, z - reach, "right").astype(np.int32)
    high = np.searchsorted(order, z + reach).astype(np.int32)
    near = (ranks >= low[:, None]) & (ranks < high[:, None])
    others = (high - low - 1).astype(float)
    pairs = others.sum() / (n * (n - 1))
    triples = np.sum(others * (others - 1)) / (n * (n - 1) * (n - 2))
    later_pairs = (others.sum() - 2 * others[0]) / ((n - 1) * (n - 2))
    joint = (np.count_nonzero(near[1:, 1:] & near[:-1, :-1]) - (n - 1)) / ((n - 1) * (n - 2))
    return np.sqrt(n - 1) * (joint - later_pairs**2) / (2 * abs(triples - pairs**2))


def _bds(z: Array) -> Array:
    with np.errstate(all="ignore"):
        return np.apply_along_axis(_bds_of_series, -1, z)


def _absolute_bds(z: Array) -> Array:
    return np.abs(_bds(z))


def bds_test(
    pit: ArrayLike,
    level: float | None = None,
    *,
    latest: int = 1_000,
    simulations: int = 1_999,
    seed: int = 0,
) -> Result:
    """The BDS test in two dimensions, at a distance of 1.5 standard deviations.

    Its time and memory grow with the square of the sample, so it uses the ``latest`` values. Below
    1,000 values the null is simulated, at the sample size rounded down to a multiple of 50, or 500.
    """
    result, u = pit_result("bds", pit, level, _NULL, "they depend on each other in some way", 100)
    if result.reason:
        return result
    z = special.ndtri(u[-check_count("latest", latest, 100) :])
    value = _bds(z)
    if not np.isfinite(value):
        return result.unsupported("the PIT values vary too little")
    asymptotic = normal_p_value(value, "two-sided")
    if len(z) >= 2 * LARGE_SAMPLE:
        return result.found_asymptotically(value, asymptotic, values_used=len(z))
    null = gaussian_null(_absolute_bds, min(len(z) // 50 * 50, LARGE_SAMPLE), simulations, seed)
    p_value = null.p_value(abs(value))
    return result.found(value, p_value, null.method, asymptotic, values_used=len(z))
