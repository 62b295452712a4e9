"""Wide files, two files, breaches alone, and guesses that must yield to the user."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import tailcheck as tc
from tailcheck.read.headers import label_of, level_in

DAYS = pd.bdate_range("2021-01-04", periods=120)
GAINS = np.random.default_rng(0).standard_normal((3, 120)).round(3)


def read(**columns):
    options = columns.pop("options", {})
    return tc.read_forecasts(pd.DataFrame({"date": DAYS, **columns}), **options)


def series(found):
    """For each desk and model, its first row's figures."""
    keys = [key for key in ("desk", "model") if key in found.frame]
    first = found.frame.drop_duplicates(keys).set_index(keys).drop(columns="date")
    return {name: row.dropna().to_dict() for name, row in first.iterrows()}


@settings(phases=[Phase.generate])  # shrinking a whole backtest takes minutes
@given(
    seed=st.integers(0, 2**16),
    desks=st.sampled_from([[""], ["Rates", "FX"], ["EUR", "USD", "EUR long"]]),
    models=st.sampled_from([[""], ["HS", "EWMA"], ["GARCH", "GARCH-t", "model1"]]),
    pattern=st.sampled_from(
        ["{who} {what} {level}%", "{what}_{level}_{who}", "{who}_{what}{level}"]
    ),
    date=st.sampled_from(["", "Дата", "Holding_End", "日付", "Index", "VaR date"])
    | st.text(st.characters(categories=["Lo"]), min_size=1, max_size=6),
    step=st.sampled_from([1, -1]),
)
def test_long_and_wide_in_either_order_give_the_same_results(
    tmp_path_factory, seed, desks, models, pattern, date, step
):
    rng, wide, long = np.random.default_rng(seed), {date: DAYS[:60]}, []
    for desk in desks:
        wide[f"{desk} P&L"] = pnl = rng.standard_t(5, 60).round(3)
        for model in models:
            var = rng.uniform(1.5, 2.5, 60).round(3)
            own = {("VaR", 97.5): var, ("VaR", 99): var + 0.5, ("ES", 97.5): var + 0.75}
            own = {key: each.round(3) for key, each in own.items()}
            for (what, level), values in own.items():
                wide[pattern.format(who=f"{desk} {model}".strip(), what=what, level=level)] = values
            standard = {f"{what.lower()}_{level}": each for (what, level), each in own.items()}
            names = {"date": DAYS[:60], "desk": desk, "model": model, "pnl": pnl}
            long.append(pd.DataFrame(names | standard))
    path = tmp_path_factory.mktemp("wide") / "wide.csv"
    pd.DataFrame(wide)[::step].to_csv(path, index=False)
    ours, theirs = (tc.backtest(each, diagnostics=False) for each in (path, pd.concat(long)))
    assert ours.rows() == theirs.rows()
    assert ours.register().to_dict() == theirs.register().to_dict()
    assert [x.table.to_dict() for x in ours.rankings] == [
        x.table.to_dict() for x in theirs.rankings
    ]


@pytest.mark.parametrize(
    ("header", "level", "label"),
    [
        ("var975", 0.975, ""),
        ("VaR_97_5", 0.975, ""),
        ("99.5% VaR", 0.995, ""),
        ("VaR 1%", 0.99, ""),
        ("var_0.025", 0.975, ""),
        ("VaR 10d 99", 0.99, ""),
        ("VaR .99", 0.99, ""),
        ("VaR.97.5", 0.975, ""),
        ("1-day VaR 99% (USD)", 0.99, ""),
        ("var_80", 0.8, ""),
        ("alpha(1%)", 0.99, ""),
        ("Normal95", 0.95, "Normal"),
        ("NormalES975", 0.975, "Normal"),
        ("HS250_99", 0.99, "HS250"),
        ("EWMA94 VaR 99", 0.99, "EWMA94"),
        ("GARCH(1,1) VaR 99%", 0.99, "GARCH(1,1)"),
        ("VaR_model1_95", 0.95, "model1"),
        ("VaR_95_2", 0.95, "2"),
        ("VaR_spec1", None, "spec1"),
        ("VaR model 5", None, "model 5"),
        ("VaR_HS60", None, "HS60"),
        ("VaR 10-day", None, ""),
    ],
)
def test_what_a_header_says(header, level, label):
    found = level_in(header)
    assert (found and found.value, label_of(header, True)) == (level, label)


@pytest.mark.parametrize("header", ["VaR_spec1", "VaR_1", "VaR5", "VaR_EWMA95"])
def test_digits_never_override_the_users_level(header):
    assert "var_97.5" in read(pnl=GAINS[0], **{header: 2.0}, options={"level": 0.975}).frame


def test_a_plain_level_stands_and_the_unused_option_is_reported():
    found = read(pnl=GAINS[0], var_99=2.3, options={"level": 0.95})
    assert "var_99" in found.frame and "--level 0.95 was not used" in found.notices[0]


def test_a_lone_digit_is_a_level_only_if_the_exceptions_agree():
    assert "var_99" in read(pnl=GAINS[0], VaR_1=2.3).frame
    with pytest.raises(tc.InputError, match=r"digit in 'VaR_1'.*--level"):
        read(pnl=GAINS[0], VaR_1=1.0)


def test_numbered_models_take_the_users_level():
    found = read(pnl=GAINS[0], VaR_1=2.0, VaR_2=2.5, VaR_5=3.0, options={"level": 99})
    assert {k: v["var_99"] for k, v in series(found).items()} == {"1": 2, "2": 2.5, "5": 3}


def test_a_repeated_flag_names_the_model_or_desk():
    loss = -GAINS[:, 0]
    models = {"pnl": "x", "var": ["a=99,model=Old", "b=99,model=New"], "es": "c=99,model=New"}
    assert series(read(x=GAINS[0], a=2.0, b=2.5, c=3.0, options=models)) == {
        "Old": {"loss": loss[0], "var_99": 2},
        "New": {"loss": loss[0], "var_99": 2.5, "es_99": 3},
    }
    desks = {"pnl": ["2,desk=FX", "3,desk=Rates"], "var": ["b=99,desk=Rates", "a=99,desk=FX"]}
    assert series(read(x=GAINS[0], y=GAINS[1], a=2.0, b=2.5, options=desks)) == {
        "FX": {"loss": loss[0], "var_99": 2},
        "Rates": {"loss": loss[1], "var_99": 2.5},
    }


def test_one_model_of_a_wide_file_keeps_its_own_es():
    columns = {"A_VaR_99": 2.0, "A_ES_99": 2.5, "B_VaR_99": 3.0, "B_ES_99": 3.5}
    frame = read(pnl=GAINS[0], **columns, options={"var": "B_VaR_99"}).frame
    assert frame.loc[0, ["var_99", "es_99"]].tolist() == [3, 3.5]


def test_an_unnamed_outcome_needs_a_sign():
    assert read(SPX=GAINS[0], Normal99=-2.3).frame["loss"].tolist() == (-GAINS[0]).tolist()
    with pytest.raises(tc.InputError, match="could be a P&L or a loss") as refusal:
        read(SPX=GAINS[0], Normal99=2.3)
    assert refusal.value.flags == ("--pnl", "SPX")


@pytest.mark.parametrize("names", [("VaR 99 long", "VaR 99 short"), ("q0.01", "q0.95")])
def test_a_quantile_of_gains_is_no_var(names):
    found = read(pnl=GAINS[0], **{names[0]: -2.3, names[1]: 2.0})
    assert found.frame.filter(like="var").iloc[0].to_dict() == {"var_99": 2.3}


def test_a_model_that_starts_late_has_no_gap():
    late = np.where(np.arange(120) < 20, np.nan, 2.5)
    found = read(pnl=GAINS[0], HS99=2.3, EWMA99=late)
    assert found.frame["model"].value_counts().to_dict() == {"HS": 120, "EWMA": 100}
    assert "'EWMA' has figures only for 100 days" in found.notices[0]


@pytest.fixture
def files(tmp_path):
    def write(**frames):
        for name, frame in frames.items():
            frame.to_csv(tmp_path / f"{name}.csv", index=False)
        return [tmp_path / f"{name}.csv" for name in frames]

    return write


def test_two_files_report_every_unmatched_day(files):
    returns = pd.DataFrame({"Datum": DAYS.strftime("%d.%m.%Y"), "return": GAINS[0]})[:-1]
    var = pd.DataFrame({"date": DAYS, "VaR 99%": np.linspace(2, 3, 120)})[30:].drop(index=[50, 51])
    paths = files(a=returns[::-1], b=var)
    with pytest.raises(tc.InputError, match=r"b\.csv, a date that it lacks.*--missing"):
        tc.read_forecasts(paths)
    found = tc.read_forecasts(paths, missing="exception")
    assert found.frame["loss"].tolist() == (-GAINS[0, 30:-1]).tolist()
    assert found.frame["var_99"].dropna().tolist() == pytest.approx(var["VaR 99%"][:-1].tolist())
    said = " ".join(found.notices)
    for words in (
        "30 (2021-01-04 to 2021-02-12)",
        "2 (2021-03-15 to 2021-03-16)",
        "1 (2021-06-18)",
    ):
        assert words in said
    assert len(found.checksum.split()) == 2


def test_a_bad_cell_is_traced_to_its_own_file_and_row(files):
    var = pd.DataFrame({"date": DAYS, "var_99": "2.3"})[30:]
    var.loc[40, "var_99"] = "oops"
    with pytest.raises(tc.InputError, match=r"b\.csv, row 12, column 'var_99'"):
        tc.read_forecasts(files(a=pd.DataFrame({"date": DAYS, "pnl": GAINS[0]}), b=var))


def test_two_files_with_the_same_tickers_give_desks(files):
    returns = pd.DataFrame({"date": DAYS, "AAA": GAINS[0], "BBB": GAINS[1]})
    var = pd.DataFrame({"date": DAYS, "BBB": 2.5, "AAA": 2.0})
    assert series(tc.read_forecasts(files(returns=returns, var=var), level=0.99)) == {
        "AAA": {"loss": -GAINS[0, 0], "var_99": 2},
        "BBB": {"loss": -GAINS[1, 0], "var_99": 2.5},
    }


def test_long_forecasts_share_one_file_of_returns():
    returns = pd.DataFrame({"date": DAYS, "return": GAINS[0]})
    long = pd.concat(pd.DataFrame({"date": DAYS, "model": m, "var_99": v}) for m, v in ("a2", "b3"))
    joined, whole = tc.read_forecasts([returns, long]), tc.read_forecasts(long.merge(returns))
    pd.testing.assert_frame_equal(joined.frame, whole.frame)


def test_files_that_share_no_day_give_both_spans():
    frames = [
        pd.DataFrame({"date": DAYS[:9], "pnl": 1.5}),
        pd.DataFrame({"date": DAYS[9:], "var_99": 2}),
    ]
    with pytest.raises(tc.InputError, match=r"2021-01-04 to 2021-01-14 and .* 2021-01-15 to"):
        tc.read_forecasts(frames)


@pytest.mark.parametrize("marks", [(0, 1), ("False", "True"), ("", "x"), ("FALSCH", "WAHR")])
@pytest.mark.parametrize("header", ["Exception", "I_t"])
def test_breaches_alone_get_what_their_var_would(marks, header):
    hits = GAINS[0] < -1.5
    flags = pd.DataFrame({"date": DAYS, header: [marks[int(each)] for each in hits]})
    alone = tc.backtest(flags, level=0.95)
    full = tc.backtest(pd.DataFrame({"date": DAYS, "pnl": GAINS[0], "var_95": 1.5}))
    assert {"kupiec", "independence", "duration"} < {each.test for each in alone}
    assert all(result in list(full) for result in alone)
    assert "data:image/png" in tc.html_report(alone)


def test_breaches_at_two_levels_get_the_multinomial_tests():
    flags = pd.DataFrame({"hit 95": GAINS[0] < -1.5, "hit 99": GAINS[0] < -2})
    full = tc.backtest(pd.DataFrame({"pnl": GAINS[0], "var_95": 1.5, "var_99": 2}))
    alone = tc.backtest(flags)
    assert [x for x in alone if x.test == "nass"] == [x for x in full if x.test == "nass"] != []
    assert "Cell counts" in tc.html_report(alone)
