"""Newton's method for many concave two-parameter likelihoods at once."""

from collections.abc import Callable

import numpy as np

from tailcheck.checks import Array

# The value, the gradient (a, b) and the Hessian (aa, ab, bb), each with one entry a row.
Derivatives = tuple[Array, Array, Array, Array, Array, Array]


def ascend(likelihood: Callable[[Array, Array, Array], Derivatives], data: Array) -> Array:
    """The most that each row's ``likelihood(data, a, b)`` gains over its value at (0, 1).

    A step that loses, or leaves the domain and gives NaN, is halved.
    """
    a, b, length = np.zeros(len(data)), np.ones(len(data)), np.ones(len(data))
    with np.errstate(all="ignore"):
        state = np.array(likelihood(data, a, b))
        start, rows = state[0].copy(), np.arange(len(data))
        for _ in range(300):
            _, ga, gb, aa, ab, bb = state[:, rows]
            determinant = aa * bb - ab**2
            da, db = (ab * gb - bb * ga) / determinant, (ab * ga - aa * gb) / determinant
            going = length[rows] * (ga * da + gb * db) > 1e-11
            rows, da, db = rows[going], da[going], db[going]
            if not len(rows):
                break
            to_a, to_b = a[rows] + length[rows] * da, b[rows] + length[rows] * db
            trial = np.array(likelihood(data[rows], to_a, to_b))
            better = trial[0] > state[0, rows]
            moved = rows[better]
            a[moved], b[moved], state[:, moved] = to_a[better], to_b[better], trial[:, better]
            length[rows] = np.where(better, 1, length[rows] / 2)
    return state[0] - start
