"""Fitting GARCH(1,1) and ARCH(1) models with a constant mean."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tailcheck.checks import Array, InputError, as_numbers, check_choice
from tailcheck.fitting.garch_likelihood import fit_windows
from tailcheck.fitting.windows import check_windows


@dataclass(frozen=True)
class GarchFit:
    """``x = mu + sigma * z``, with ``sigma**2 = omega + alpha * e**2 + beta * sigma**2`` lagged.

    ``nu`` is the degrees of freedom of the unit-variance t innovations, ``None`` for normal ones.
    ``converged`` is false if the optimiser stopped short of a maximum.
    """

    mu: float
    omega: float
    alpha: float
    beta: float
    nu: float | None
    loglik: float
    converged: bool


def fit_garch(
    x: ArrayLike,
    innovations: str = "normal",
    *,
    dynamics: str = "garch",
    max_persistence: float = 1.0,
    start: str = "presample",
) -> GarchFit:
    """Fit a GARCH(1,1) model by maximum likelihood. The fit does not depend on the unit of ``x``.

    Args:
        x: Losses or returns, oldest first; at least 30.
        innovations: ``"normal"`` or ``"t"`` (2.05 to 500 degrees of freedom).
        dynamics: ``"garch"``, or ``"arch"`` to hold ``beta`` at 0.
        max_persistence: The limit on ``alpha + beta``.
        start: ``"presample"`` sets the variance and squared residual of the day before the sample
            to the mean squared residual; ``"first"`` sets the first day's variance to it.
    """
    values = as_numbers("x", x)
    fits, _ = fit_rolling(values, len(values), 1, innovations, dynamics, max_persistence, start)
    mu, omega, alpha, beta, nu, loglik, converged = fits[0].tolist()
    return GarchFit(mu, omega, alpha, beta, nu if nu < np.inf else None, loglik, bool(converged))


def fit_rolling(
    losses: Array,
    window: int,
    step: int,
    innovations: str,
    dynamics: str = "garch",
    max_persistence: float = 1.0,
    start: str = "presample",
) -> tuple[Array, Array]:
    """Check the arguments, then return what ``fit_windows`` does."""
    check_choice("innovations", innovations, ("normal", "t"))
    check_choice("dynamics", dynamics, ("garch", "arch"))
    check_choice("start", start, ("presample", "first"))
    if not 0 < max_persistence <= 1:
        raise InputError(f"max_persistence must be above 0 and at most 1, not {max_persistence}")
    check_windows(losses, window, step)
    return fit_windows(
        np.array(losses, dtype=float),
        window,
        step,
        innovations == "t",
        dynamics == "garch",
        float(max_persistence),
        start == "presample",
    )
