import numpy as np
import pandas as pd
import pytest

import tailcheck as tc

LAYOUTS = {
    "Yahoo": "Date,Open,Close,Adj Close,Volume\n2024-01-15,1,7,1000,5\n2024-01-17,1,7,1100,5\n",
    "yfinance": "Price,Close,High\nTicker,^X,^X\nDate,,\n2024-01-15,1000,1\n2024-01-17,1100,1\n",
    "FRED": "DATE,VIXCLS\n2024-01-15,1000\n2024-01-16,.\n2024-01-17,1100\n",
    "Investing": '"Date","Price","Vol.","Change %"\n'
    '"17-01-2024","1,100.00","4M","1%"\n"15-01-2024","1,000.00","1B","2%"\n',
}


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_each_vendors_layout(tmp_path, text):
    (path := tmp_path / "prices.csv").write_text(text)
    losses, notices = tc.read_losses(path)
    assert losses.to_dict() == pytest.approx({pd.Timestamp("2024-01-17"): -np.log(1.1)})
    assert any("left out: 1" in notice for notice in notices) == ("VIXCLS" in text)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("yahoo_classic_GSPC", {"usecols": [0, 5]}),
        ("yfinance_multirow_GSPC", {"usecols": [0, 1], "skiprows": [1, 2]}),
        ("fred_VIXCLS", {"na_values": "."}),
        ("investing_FTSE", {"usecols": [0, 1], "thousands": ",", "dayfirst": True}),
    ],
)
def test_real_exports(outside, name, options):
    path = outside(f"exports/{name}.csv")
    prices = (
        pd.read_csv(path, index_col=0, parse_dates=True, **options).iloc[:, 0].dropna().sort_index()
    )
    losses, _ = tc.read_losses(path)
    assert losses.index.tolist() == prices.index[1:].tolist()
    assert losses.to_numpy() == pytest.approx(-np.diff(np.log(prices)))


def test_returns_are_taken_as_they_are():
    losses, _ = tc.read_losses(pd.DataFrame({"return": [0.01, -0.02]}))
    assert losses.tolist() == [-0.01, 0.02]


@pytest.mark.parametrize(
    ("columns", "fault"),
    [
        ({"close": [1, 0]}, "row 2.*not positive"),
        ({"a": [1], "b": [2]}, "--price"),
        ({"date": ["2024-01-01"] * 2, "close": [1, 2]}, "twice"),
    ],
)
def test_bad_prices_are_refused(columns, fault):
    with pytest.raises(tc.InputError, match=fault):
        tc.read_losses(pd.DataFrame(columns))
