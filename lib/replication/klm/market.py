"""The paper's backtest on market data: four forecasters, eight levels, period by period."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd

from replication.compare import Comparison
from replication.market.prices import span
from replication.tolerance import DAYS, POOLED_DAYS, reach
from replication.tones import light
from tailcheck import cell_counts, forecast, tail_levels
from tailcheck.backtests.binomial import binomial_p_value
from tailcheck.backtests.multinomial import multinomial_p_value
from tailcheck.checks import Array
from tailcheck.columns import column_name

LEVELS = tail_levels(8)
WINDOW = 500
# The start-up and the cap that bring the GARCH rows nearest to print.
_GARCH = {"start": "first", "max_persistence": 0.999}
FORECASTERS: dict[str, dict[str, Any]] = {
    "HS": {"model": "hs"},
    "GARCH.norm": {"model": "garch-normal", **_GARCH},
    "GARCH.t": {"model": "garch-t", **_GARCH},
    "GARCH.HS": {"model": "garch-hs", **_GARCH},
}
TOLERANCE = (
    f"Rows that rest on an optimiser or on other prices than the paper's are allowed {DAYS} days "
    f"in a count ({POOLED_DAYS} in a pooled row), and in a p-value what {DAYS} days can change."
)
INVALID = "The source's p-value is P(X > B); the valid one is P(X >= B)."
_OPTIMISER = "The source does not state its optimiser; no more exact cause is established."


def roll(
    losses: pd.Series, first: int, last: int, forecasters: Mapping[str, Any] = FORECASTERS
) -> dict[str, pd.DataFrame]:
    """Each forecaster's forecasts for the calendar years from ``first`` to ``last``."""
    days = span(losses, first, last, WINDOW)
    return {
        name: forecast(days, window=WINDOW, refit=10, levels=(*LEVELS, 0.99), **options)
        for name, options in forecasters.items()
    }


def tail_counts(frame: pd.DataFrame) -> tuple[int, Array]:
    """The exceptions at 99%, and the counts in the cells of the eight levels."""
    limits = frame[[column_name("var", level) for level in LEVELS]]
    return int((frame["loss"] > frame["var_99"]).sum()), cell_counts(frame["loss"], limits)


def _cells(frame: pd.DataFrame, slack: int) -> list[dict[str, Any]]:
    (count, cells), n = tail_counts(frame), len(frame)
    nass = partial(multinomial_p_value, levels=LEVELS, statistic="nass")
    printed_p = partial(binomial_p_value, n=n, level=0.99, exclude_observed=True)
    shift = max(abs(printed_p(count + step) - printed_p(count)) for step in (-DAYS, DAYS))
    valid = {"corrected": binomial_p_value(count, n, 0.99), "correction": INVALID}
    counted = {"B": count} | {f"O{j}": each for j, each in enumerate(cells)}
    return [
        {"column": "n", "value": n},
        {"column": "pB", "value": printed_p(count), "tolerance": shift * bool(slack), **valid},
        {"column": "pM", "value": nass(cells), "tolerance": reach(nass, cells) * bool(slack)},
        *({"column": name, "value": each, "tolerance": slack} for name, each in counted.items()),
    ]


def by_period(
    forecasts: Mapping[str, pd.DataFrame], years: int, exact: Sequence[str] = ("HS",)
) -> pd.DataFrame:
    """The cells of the paper's table, in periods of ``years`` and pooled.

    Args:
        exact: The forecasters that are allowed no tolerance.
    """
    rows = []
    for name, frame in forecasts.items():
        starts = range(frame.index[0].year, frame.index[-1].year, years)
        periods = {f"{y}-{y + years - 1}": frame.loc[str(y) : str(y + years - 1)] for y in starts}
        for period, days in (periods | {"All": frame}).items():
            slack = 0 if name in exact else POOLED_DAYS if period == "All" else DAYS
            keys = {"forecaster": name, "period": period, "cause": _OPTIMISER}
            rows += [keys | cell for cell in _cells(days, slack)]
    return pd.DataFrame(rows)


def p_value_light(cell: Any) -> str:
    """The traffic light of a cell that holds a p-value."""
    return light(cell.value) if cell.column in ("pB", "pM") else ""


def agreement(comparison: Comparison) -> pd.DataFrame:
    """By forecaster: the summed gap from the printed cell counts, and the lights that agree.

    Print has two decimals, too few to tell amber from red, so the printed lights are worked out
    from the printed counts.
    """
    cells = comparison.cells.astype({"published": float})
    names = [f"O{j}" for j in range(len(LEVELS) + 1)]

    def lights(wide: pd.DataFrame) -> pd.DataFrame:
        p_b = binomial_p_value(wide["B"], wide["n"], 0.99, exclude_observed=True)
        p_m = multinomial_p_value(wide[names].to_numpy(), LEVELS, "nass")
        return pd.DataFrame({"pB": p_b, "pM": p_m}, wide.index).map(light)

    wide = cells.pivot(index=["forecaster", "period"], columns="column")
    ours, theirs = wide["value"].astype(float), wide["published"].astype(float)
    same = lights(ours) == lights(theirs)
    gap = (ours - theirs)[names].abs().drop("All", level="period")
    columns = {
        "Summed gap in cell counts": gap.sum(axis=1),
        "Lights that agree": same.sum(axis=1),
        "Lights": same.count(axis=1),
    }
    totals = pd.DataFrame(columns).groupby("forecaster").sum().astype(int)
    return totals.loc[cells["forecaster"].unique()]
