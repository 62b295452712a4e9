import hashlib
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from tailcheck.cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch, desk):
    monkeypatch.chdir(tmp_path)
    for name, factor in (("timid", 0.5), ("bold", 2)):
        desk(250, factor).to_csv(f"{name}.csv", index=False)

    def call(*arguments):
        return main([str(each) for each in arguments]), *capsys.readouterr()

    return call


def test_the_status_is_1_only_on_request(run):
    assert run("run", "bold.csv")[0] == 0
    assert run("run", "bold.csv", "--fail-on", "red")[0] == 1
    assert run("run", "timid.csv", "--fail-on", "amber")[0] == 0


def test_amber_fails_on_amber_and_not_on_red(run):
    pd.DataFrame({"loss": np.where(np.arange(250) % 50, 0.5, 2), "var_99": 1}).to_csv(
        "five.csv", index=False
    )
    assert [run("run", "five.csv", "--fail-on", zone)[0] for zone in ("amber", "red")] == [1, 0]


def test_all_outputs_at_once(run, tmp_path):
    status, out, _ = run(
        "run", "--json", "bold.csv", "--csv", "r.csv", "--html", "r.html", "--seed", "5"
    )
    checksum = hashlib.sha256((tmp_path / "bold.csv").read_bytes()).hexdigest()
    document = json.loads(out)
    assert (
        status == 0
        and document["input"]["sha256"] == checksum
        and document["settings"]["seed"] == 5
    )
    assert len(pd.read_csv("r.csv")) == len(document["results"])
    assert checksum in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["bad.csv"], "bad.csv, row 2, column 'pnl'"),
        (["absent.csv"], "cannot be read"),
        (["."], "cannot be read"),
        (["bold.csv", "--csv", "bold.csv"], "also the input"),
        (["bold.csv", "--csv", "no/r.csv"], "folder does not exist"),
        (["bold.csv", "--csv", "--json"], "only one output"),
        (["bold.csv", "--period", "week"], "year, quarter, month"),
        (["bold.csv", "--pnl", "nope"], "no single column"),
        (["bold.csv", "--var", "var_99=0.01"], "not a confidence level"),
        (["bold.csv", "--seed", "-1"], "seed"),
        (["bold.csv", "--encoding", "nope"], "no encoding"),
    ],
)
def test_bad_input_exits_2_and_leaves_an_earlier_output_whole(run, tmp_path, arguments, cause):
    (tmp_path / "bad.csv").write_text("date,pnl,var_99\n2024-01-01,oops,1\n")
    (earlier := tmp_path / "r.html").write_text("earlier")
    status, out, err = run("run", *arguments, "--html", "r.html")
    assert (status, out, earlier.read_text()) == (2, "", "earlier") and cause in err


@pytest.mark.parametrize("name", ["f.csv", "f.tsv", "f.xlsx", "f.parquet"])
def test_run_reads_what_forecast_writes(run, garch_losses, name):
    prices = pd.Series(
        np.exp(-garch_losses[:200].cumsum() / 100), pd.bdate_range("2020", periods=200)
    )
    prices.to_csv("prices.csv", header=["Close"], index_label="Date")
    assert (
        run(
            "forecast",
            "prices.csv",
            "--model",
            "hs",
            "--model",
            "normal",
            "--window",
            100,
            "-o",
            name,
        )[0]
        == 0
    )
    document = json.loads(run("run", name, "--json")[1])
    losses = pd.Series(garch_losses[1:200])
    expected = (losses > losses.rolling(100).quantile(0.99).shift()).sum()
    row = next(
        r
        for r in document["results"]
        if (r["model"], r["test"], r["level"]) == ("hs", "kupiec", 0.99)
    )
    assert (row["n"], row["exceptions"], document["notices"]) == (99, expected, [])
    assert len(document["rankings"][0]["models"]) == 2


def test_too_few_prices_name_the_window(run):
    status, _, err = run("forecast", "bold.csv")
    assert status == 2 and "--window" in err


def test_the_esback_forecasts(run, outside):
    path = outside("reference/esback_risk_forecasts.csv")
    _, out, err = run(
        "run", path, "--return", "r", "--var", "q", "--es", "e", "--level", "0.975", "--json"
    )
    row = next(each for each in json.loads(out)["results"] if each["test"] == "kupiec")
    assert (row["exceptions"], row["n"]) == (155, 4527) and "negative quantiles" in err


def test_standard_input(desk):
    data = desk(40).to_csv(index=False).encode("utf-16")
    out = subprocess.check_output(
        [sys.executable, "-m", "tailcheck", "run", "-", "--json"], input=data
    )
    assert json.loads(out)["results"][0]["n"] == 40
