"""Charts of when and how often VaR was breached."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike
from scipy import stats

from tailcheck.backtests.multinomial import cell_probabilities
from tailcheck.checks import aligned, check_levels
from tailcheck.columns import percent
from tailcheck.plots.style import BLUE, GREY, INK, PALE, SKY, VERMILION, ZONE_COLOURS
from tailcheck.regulation.basel import YEAR, rolling_traffic_light, zone_limits


def days_of(series: ArrayLike) -> pd.Index:
    """The horizontal axis for a series: its index, or else the day's number."""
    return series.index if isinstance(series, pd.Series) else pd.RangeIndex(np.size(series))


def backtesting_chart(
    ax: Axes, losses: ArrayLike, var: ArrayLike, level: float, es: ArrayLike | None = None
) -> None:
    """Daily losses under their VaR, and ES if given, with each exception marked."""
    loss, limit = aligned(losses=losses, var=var)
    days, hits = days_of(losses), loss > limit
    ax.plot(days, loss, color=PALE, lw=0.6, ls="-", label="Loss")
    if es is not None:
        shortfall = aligned(losses=losses, es=es)[1]
        ax.plot(days, shortfall, color=INK, lw=0.6, ls=":", label=f"{percent(level)}% ES")
    ax.plot(days, limit, color=BLUE, lw=0.9, ls="-", label=f"{percent(level)}% VaR")
    label = f"Exceptions: {hits.sum():,} ({len(loss) * (1 - level):,.1f} expected)"
    ax.plot(days[hits], loss[hits], color=VERMILION, ls="", marker="x", ms=3.5, label=label)
    ax.set_ylabel("Loss")
    ax.margins(x=0.005)
    ax.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=4, borderpad=0, columnspacing=1)


def rolling_light_chart(
    ax: Axes, exceptions: ArrayLike, level: float = 0.99, window: int = YEAR
) -> None:
    """The number of exceptions in the trailing window, over the named zones."""
    counts = rolling_traffic_light(exceptions, level, window=window)["exceptions"]
    amber, red = zone_limits(window, level)
    edges = (-0.5, amber - 0.5, red - 0.5, max(counts.max() + 1, 1.35 * red))
    for (zone, colour), low, high in zip(ZONE_COLOURS.items(), edges, edges[1:], strict=False):
        ax.axhspan(low, high, color=colour, lw=0, alpha=0.7)
        ax.text(1.005, (low + high) / 2, zone, transform=ax.get_yaxis_transform(), va="center")
    marker = "o" if len(counts) == 1 else ""
    ax.plot(counts.index, counts, color=INK, lw=1.1, ls="-", drawstyle="steps-post", marker=marker)
    ax.set(ylim=(edges[0], edges[-1]), ylabel=f"Exceptions in\n{window} days")
    ax.yaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    ax.margins(x=0.005)
    ax.grid(False)


def cell_chart(ax: Axes, counts: ArrayLike, levels: ArrayLike) -> None:
    """The days in each tail cell, beside the central 95% range for a correct model."""
    cells, checked = np.asarray(counts), check_levels(levels)
    chance, place = cell_probabilities(checked)[1:], np.arange(len(checked))
    low, high = stats.binom.interval(0.95, cells.sum(), chance)
    ax.bar(place, cells[1:], color=SKY, label="Observed")
    ax.vlines(place, low, high, color=GREY, lw=1.2)
    ax.plot(place, cells.sum() * chance, color=INK, ls="", marker="o", label="Expected, 95% range")
    ax.set_xticks(place, [f"{100 * level:.4g}" for level in checked])
    ax.set(xlabel="Highest VaR level breached, %", ylabel="Days")
    ax.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    ax.grid(False, axis="x")
