"""Charts of the whole forecast distribution."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike
from scipy import special, stats

from tailcheck.backtests.pit import normal_scores
from tailcheck.checks import as_numbers, as_pit
from tailcheck.distributions.parametric import Normal
from tailcheck.plots.exceptions import days_of
from tailcheck.plots.style import BLUE, INK, PALE, SKY


def loss_histogram(ax: Axes, losses: ArrayLike, bins: int = 60) -> None:
    """The losses beside a normal of the same mean and variance, on a log scale for the tails."""
    values = as_numbers("losses", losses)
    counts, edges = np.histogram(values, bins)
    ax.stairs(counts, edges, fill=True, color=SKY, label="Losses")
    if values.std() > 0:
        normal = Normal(loc=values.mean(), scale=values.std())
        expected = len(values) * np.diff(normal.cdf(edges))
        ax.plot((edges[1:] + edges[:-1]) / 2, expected, color=INK, lw=1, ls="--", label="Normal")
    ax.set(yscale="log", ylim=(0.5, 2 * counts.max()), xlabel="Loss", ylabel="Days")
    ax.legend()


def pit_histogram(ax: Axes, pit: ArrayLike, bins: int = 20) -> None:
    """The PIT values, with the range that holds 95% of a correct model's bars."""
    u = as_pit(pit)
    ax.stairs(*np.histogram(u, bins, (0, 1)), fill=True, color=SKY)
    ax.axhline(len(u) / bins, color=INK, lw=1, ls="-")
    for edge in stats.binom.interval(0.95, len(u), 1 / bins):
        ax.axhline(edge, color=INK, lw=0.8, ls=":")
    ax.set(xlim=(0, 1), xlabel="PIT (1 is the worst loss)", ylabel="Days")


def qq_plot(ax: Axes, pit: ArrayLike) -> None:
    """The normal scores against normal quantiles, within a pointwise 95% band."""
    z = np.sort(normal_scores(pit))
    n = len(z)
    # Every point in the tails, and a thinned middle, where they would only overprint.
    from_end = np.unique(np.geomspace(1, (n + 1) / 2, 150).astype(int))
    rank = np.union1d(from_end, n + 1 - from_end)
    expected = special.ndtri((rank - 0.5) / n)
    low, high = special.ndtri(stats.beta.interval(0.95, rank, n + 1 - rank))
    ax.fill_between(expected, low, high, color=PALE, lw=0, alpha=0.7)
    ax.plot(expected, expected, color=INK, lw=0.8, ls="--")
    ax.plot(expected, z[rank - 1], color=BLUE, ls="", marker="o", ms=2)
    ax.set(xlabel="Normal quantile", ylabel="Normal score")


def pit_series(ax: Axes, pit: ArrayLike) -> None:
    """The normal scores in time order; a correct model leaves an even band within about 2."""
    ax.plot(days_of(pit), normal_scores(pit), color=BLUE, ls="", marker=".", ms=1.5)
    for edge in special.ndtri([0.025, 0.975]):
        ax.axhline(edge, color=INK, lw=0.8, ls=":")
    ax.set_ylabel("Normal score")
    ax.margins(x=0.005)
