"""Refusing a file that lacks its outcomes or its forecasts, with the likeliest way on."""

import re
from typing import NoReturn

import numpy as np

from tailcheck.checks import InputError
from tailcheck.read.headers import words_of
from tailcheck.read.measures import quantiles
from tailcheck.read.price_columns import called_prices
from tailcheck.read.roles import Columns
from tailcheck.read.table import listed

_VOLATILITY = r"\b(sigma|volatility|sd|std\w*|standard deviation)\b"
_VAR_TO_MEDIAN_MOVE = 4  # near that of daily returns at 97.5% or 99%


class NoForecastsError(InputError):
    """The file has prices or outcomes alone, from which forecasts could be made."""


def refuse_without_outcome(columns: Columns, whose: str, forecast: int | None) -> NoReturn:
    """``forecast`` is a column of VaR or ES, if one was found."""
    table, swinging = columns.table, columns.swinging()
    prices = [each.column for each in called_prices(columns)]
    if not swinging:
        prices = prices or [i for i in columns.unnamed_numbers() if columns.profile(i).like_prices]
    if prices and forecast is None:
        _refuse_to_start(columns, "no VaR or PIT was found, only what look like prices")
    if prices and forecast is not None and not swinging:
        fault = f"no P&L was found{whose}, but {listed(map(table.title, prices))} may hold prices"
        advice = (
            "name them with --price to test VaR against log-returns, and add --percent if VaR is "
            "in per cent, or --differences if it is a fall in the price"
        )
        flags = [word for i in prices for word in ("--price", table.handle(i))]
        table.fail(f"{fault}; {advice}", *flags, *_unit_flag(columns, prices[0], forecast))
    flags = [word for i in swinging[:1] for word in ("--pnl", table.handle(i))]
    advice = f"name it with --pnl, --return or --loss, or give its file too ({columns.listing})"
    table.fail(f"no P&L was found{whose}; {advice}", *flags)


def _unit_flag(columns: Columns, price: int, forecast: int) -> tuple[str, ...]:
    """The flag, if any, under which the price's moves are nearest the size that suits the VaR."""
    prices = columns.profile(price).values.dropna()
    if prices.min() <= 0:
        return ("--differences",)
    logarithmic = np.log(prices).diff().abs().median()
    moves = {(): logarithmic, ("--percent",): 100 * logarithmic}
    moves["--differences",] = prices.diff().abs().median()
    suited = columns.profile(forecast).values.abs().median() / _VAR_TO_MEDIAN_MOVE
    return min(moves, key=lambda flag: abs(moves[flag] - suited) / (moves[flag] + suited or 1))


def refuse_without_forecast(columns: Columns, outcome: int) -> NoReturn:
    """``outcome`` is the column of P&L."""
    table, size = columns.table, columns.profile(outcome).values.abs().mean()
    likely = [each.column for each in quantiles(columns, with_level=False)]
    likely = [i for i in likely if size < columns.profile(i).values.abs().mean() < 20 * size]
    if likely:
        flags = [word for i in likely[:8] for word in ("--var", table.handle(i))]
        table.fail(f"no VaR or PIT was found; {_name_one(columns)}", *flags)
    for column in columns.unnamed_numbers():
        if re.search(_VOLATILITY, words_of(table.headers[column])):
            table.fail(
                f"{table.title(column)} is a volatility, which gives no VaR without the model's "
                "distribution; add a column var_99, which for a normal model is 2.326 times it, "
                "less the mean return. From rugarch, save this instead: "
                'write.csv(as.data.frame(roll, which = "VaR"), "var.csv")'
            )
    _refuse_to_start(columns, "no VaR or PIT was found")


def _name_one(columns: Columns) -> str:
    return f"name one with --var or --pit, or breaches with --breach ({columns.listing})"


def _refuse_to_start(columns: Columns, fault: str) -> NoReturn:
    others = "give the file of forecasts too, or make some with `tailcheck forecast`"
    raise NoForecastsError(f"{columns.table.name}: {fault}; {_name_one(columns)}, {others}")
