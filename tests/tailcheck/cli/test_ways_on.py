"""A file with half of what a test needs is refused, and the advice given then works."""

import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tailcheck as tc
from tailcheck.cli import main

DAYS = pd.bdate_range("2021-01-04", periods=301, name="Date")
GAINS = pd.DataFrame(0.01 * np.random.default_rng(0).standard_normal((301, 2)), DAYS, ["A", "B"])
PRICES = 2500 * np.exp(GAINS.cumsum())
VAR = pd.Series(0.018 + 0.002 * np.sin(np.arange(301) / 9), DAYS)


@pytest.fixture
def follow(capsys, tmp_path, monkeypatch):
    """Runs a command, and then each one that a refusal suggests; gives the last one's output."""
    monkeypatch.chdir(tmp_path)

    def run(command, refusals=0):
        first, _, second = command.partition(" | tailcheck ")
        status, (out, err) = main(shlex.split(first)), capsys.readouterr()
        assert status == (2 if refusals else 0), err
        if second:
            Path("piped.csv").write_text(out)
            return run(second.removesuffix("-") + "piped.csv")
        if refusals and "Try: tailcheck " in err:
            return run(err.partition("Try: tailcheck ")[2].strip(), refusals - 1)
        return err if refusals else out

    return run


def counts(report):
    lights = (row for row in json.loads(report)["results"] if row["test"] == "traffic_light")
    return {row["desk"]: (row["exceptions"], row["n"]) for row in lights}


def expected(ticker, first=1):
    return int((-GAINS[ticker] > VAR)[first:].sum()), 301 - first


@pytest.mark.parametrize("files", ["p.csv v.csv", "v.csv p.csv", "v.csv --seed 1 p.csv"])
@pytest.mark.parametrize("name", ["Adj Close", "Kurs"])
def test_prices_in_one_file_and_var_in_another(follow, files, name):
    PRICES["A"].rename(name)[::-1].to_csv("p.csv")
    VAR.rename("VaR 99%")[50:].to_csv("v.csv")
    assert counts(follow(f"run {files} --json", 1)) == {None: expected("A", 50)}


@pytest.mark.parametrize(("scale", "flag"), [(1, ""), (100, "per cent"), (None, "the falls in")])
def test_the_suggestion_suits_the_unit_of_the_var(follow, scale, flag):
    var = VAR * scale if scale else -np.expm1(-VAR) * PRICES["A"].shift().bfill()
    pd.DataFrame({"Open": PRICES["B"], "Close": PRICES["A"], "var_99": var}).to_csv("f.csv")
    report = follow("run f.csv --json", 1)
    assert counts(report) == {None: expected("A")}
    assert flag in report and "second price" in report and "different units" not in report


@pytest.mark.parametrize("files", ["prices.csv risk.csv", "risk.csv prices.csv"])
def test_both_files_may_have_a_column_for_each_ticker(follow, files):
    PRICES.to_csv("prices.csv")
    pd.DataFrame({"A": VAR, "B": VAR}).to_csv("risk.csv")
    for flags, refusals in (("", 1), ("--price A --price B", 0)):
        report = follow(f"run {files} --level 0.99 --json {flags}", refusals)
        assert counts(report) == {"A": expected("A"), "B": expected("B")}


def test_no_return_spans_two_desks():
    parts = [pd.DataFrame({"desk": x, "close": PRICES[x], "var_99": VAR}) for x in "AB"]
    mixed = pd.concat(parts).reset_index().sample(frac=1, random_state=0)
    found = tc.read_forecasts(mixed, price="close").frame.pivot(index="date", columns="desk")
    assert np.allclose(found["loss"][["A", "B"]], -GAINS[1:])


def test_a_pnl_in_the_file_is_used_before_its_prices():
    frame = pd.DataFrame({"pnl": GAINS["B"], "close": PRICES["A"], "var_99": VAR})
    found = tc.read_forecasts(frame, price="close")
    assert np.allclose(found.frame["loss"], -GAINS["B"]) and "not used" in found.notices[0]
    found = tc.read_forecasts(frame, price="close", ignore="pnl")
    assert np.allclose(found.frame["loss"], -GAINS["A"][1:])


def test_a_price_that_is_not_there_is_refused_with_the_columns_that_are():
    with pytest.raises(tc.InputError, match=r"--price is not there.*'Date', 'A', 'B'"):
        tc.read_forecasts([PRICES, VAR.to_frame("var_99")], price=["A", "C"])


def test_a_negative_price_is_tested_in_differences(follow):
    pd.DataFrame({"price": 100 * GAINS["A"].cumsum(), "var_99": 100 * VAR}).to_csv("f.csv")
    for flags in ("", "--price price"):
        assert counts(follow(f"run f.csv --json {flags}", 1)) == {None: expected("A")}


def test_a_portfolio_in_per_cent():
    plain, percent = (tc.read_losses(PRICES, weights="equal", percent=x)[0] for x in (False, True))
    assert np.allclose(percent, 100 * plain)


@pytest.mark.parametrize(("column", "flags"), [("Close", ""), ("Return", ""), ("r", "--return r")])
def test_a_file_without_forecasts_is_sent_to_make_some(follow, garch_losses, column, flags):
    values = np.exp(-garch_losses.cumsum() / 100) if column == "Close" else -garch_losses
    pd.Series(values, pd.bdate_range("2020", periods=700), name=column).to_csv("my data.csv")
    assert "garch-t" in follow(f"run 'my data.csv' {flags}", 1)


def test_a_table_of_volatilities_is_told_how_to_become_one_of_var(follow):
    density = {"Mu": 0.0003, "Sigma": VAR / 2.326, "Skew": 0, "Shape": 0, "Shape(GIG)": 0}
    table = pd.DataFrame(density | {"Realized": GAINS["A"]}).rename_axis("")
    table.to_csv("f.csv")
    advice = follow("run f.csv", 1)
    assert 'which = "VaR"' in advice and "var_99, which for a normal model is 2.326" in advice
    table.assign(var_99=2.326 * table["Sigma"] - table["Mu"]).to_csv("f.csv")
    assert counts(follow("run f.csv --json"))[None][0] == (-GAINS["A"] > VAR - 0.0003).sum()


def test_a_third_file_or_an_unknown_flag_is_still_refused(capsys):
    for words in (["a.csv", "--json", "b.csv", "c.csv"], ["a.csv", "--nope"]):
        with pytest.raises(SystemExit, match="2"):
            main(["run", *words])
        assert "unrecognized arguments" in capsys.readouterr().err
