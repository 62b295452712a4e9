"""The prices that ship with the project."""

import numpy as np
import pandas as pd

from replication.paths import MARKET


def closes(name: str) -> pd.Series:
    """The daily closes of ``sp500``, ``djia``, ``russell2000`` or ``vix``."""
    return pd.read_csv(MARKET / f"{name}.csv", index_col="date", parse_dates=True)["close"]


def log_returns(prices: pd.Series | pd.DataFrame) -> pd.Series | pd.DataFrame:
    """Log-returns between the dates on which every series has a price."""
    return np.log(prices.dropna()).diff().iloc[1:]


def span(losses: pd.Series, first: int, last: int, window: int) -> pd.Series:
    """The losses of some calendar years, with the ``window`` days before them."""
    start = int(losses.index.searchsorted(pd.Timestamp(first, 1, 1)))
    if start < window:
        raise ValueError(f"only {start} days come before {first}; the window needs {window}")
    return losses.iloc[start - window :].loc[: str(last)]
