"""Rolling GARCH-t on the S&P 500 since 1990, window 500, every 10 days, warm starts, one thread."""

import time
import warnings

import numpy as np
from arch import arch_model
from arch.univariate import GARCH, StudentsT

from benchmarks.measure import best_seconds
from replication.market.prices import closes, log_returns
from tailcheck.checks import Array
from tailcheck.fitting.garch import fit_rolling
from tailcheck.fitting.windows import windows


def _by_arch(sample: Array, mu: float, omega: float, alpha: float, beta: float, nu: float) -> float:
    """arch's own log-likelihood, started as ours is, at the mean squared residual."""
    residuals, process = sample - mu, GARCH()
    start, bounds = float(np.mean(residuals**2)), process.variance_bounds(residuals)
    parameters, variances = np.array([omega, alpha, beta]), np.empty(len(sample))
    process.compute_variance(parameters, residuals, variances, start, bounds)
    return float(StudentsT().loglikelihood([nu], residuals, variances))


def run() -> None:
    """Print the time a fit of both fitters, and how their likelihoods compare."""
    losses = -100 * log_returns(closes("sp500")).loc["1990":].to_numpy()
    samples = windows(losses, 500, 10)
    ours = best_seconds(lambda: fit_rolling(losses, 500, 10, "t"))
    previous, reached, started = None, [], time.perf_counter()
    with warnings.catch_warnings(action="ignore"):
        for sample in samples:
            model = arch_model(sample, dist="t", rescale=False)
            fit = model.fit(
                disp="off", starting_values=previous, backcast=sample.var(), show_warning=False
            )
            previous = fit.params.to_numpy()
            reached.append(previous)
    theirs = time.perf_counter() - started
    pairs = zip(samples, fit_rolling(losses, 500, 10, "t")[0][:, :5], reached, strict=True)
    gain = np.array([_by_arch(x, *mine) - _by_arch(x, *other) for x, mine, other in pairs])
    print(
        f"  {len(samples)} fits: tailcheck {1e3 * ours / len(samples):.3f} ms each, "
        f"arch {1e3 * theirs / len(samples):.1f} ms; ratio {theirs / ours:.0f}"
    )
    print(f"  log-likelihood, ours less arch's: from {gain.min():.4f} to {gain.max():.4f}")
