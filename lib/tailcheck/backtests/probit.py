"""The probit-normal likelihood ratio of cell counts.

Under the alternative a loss stays below the VaR at level u with probability
``Phi(a + b * Phi^-1(u))``. In (a, b) the log-likelihood is concave, so its maximum is unique.
"""

from functools import partial

import numpy as np
from scipy import special

from tailcheck.backtests.ascent import Derivatives, ascend
from tailcheck.checks import Array
from tailcheck.distributions.parametric import Normal


def probit_statistic(counts: Array, levels: tuple[float, ...]) -> Array:
    """Twice the log-likelihood ratio, for two levels or more. The last axis is the cell."""
    flat = np.reshape(counts, (-1, len(levels) + 1)).astype(float)
    cells, back = np.unique(flat, axis=0, return_inverse=True)
    expected = np.outer(cells.sum(axis=1), np.diff(levels, prepend=0.0, append=1.0))
    gain = special.rel_entr(cells, expected).sum(axis=1)
    inside = ~_peaks_on_boundary(cells > 0)
    gain[inside] = ascend(partial(_likelihood, special.ndtri(levels)), cells[inside])
    return 2 * np.maximum(gain, 0)[back.ravel()].reshape(np.shape(counts)[:-1])


def _peaks_on_boundary(occupied: Array) -> Array:
    """Whether the supremum is reached only in the limit, where the fit is perfect.

    As b grows the family can put all its mass on two neighbouring cells; as b shrinks, on the
    two end cells.
    """
    last = occupied.shape[1] - 1
    span = last - occupied[:, ::-1].argmax(axis=1) - occupied.argmax(axis=1)
    return (span <= 1) | ~occupied[:, 1:-1].any(axis=1)


def _likelihood(cuts: Array, counts: Array, a: Array, b: Array) -> Derivatives:
    def by_cell(at_cuts: Array, first: float = 0.0, last: float = 0.0) -> Array:
        return np.diff(at_cuts, prepend=first, append=last)

    z = a[:, None] + b[:, None] * cuts
    # Each cell's probability is a difference of whichever tail is small, to keep its digits.
    upper = np.append(z, np.ones((len(z), 1)), axis=1) > 0
    p = np.where(upper, -by_cell(special.ndtr(-z), first=1), by_cell(special.ndtr(z), last=1))
    p = np.where(counts > 0, p, 1)
    density = Normal().pdf(z)
    da, db, bend = by_cell(density) / p, by_cell(density * cuts) / p, -z * density
    terms = (
        np.where(b[:, None] > 0, np.log(p), np.nan),
        da,
        db,
        by_cell(bend) / p - da * da,
        by_cell(bend * cuts) / p - da * db,
        by_cell(bend * cuts**2) / p - db * db,
    )
    value, ga, gb, aa, ab, bb = (np.sum(counts * term, axis=1) for term in terms)
    return value, ga, gb, aa, ab, bb
