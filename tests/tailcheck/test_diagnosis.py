import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import special, stats

import tailcheck as tc
from tailcheck import plots


def test_summary_statistics_are_scipys(rng):
    x = rng.gamma(2, size=100)
    found = tc.summary_statistics(x)[["skewness", "excess kurtosis", "standard error"]]
    assert found.tolist() == pytest.approx(
        [stats.skew(x, bias=False), stats.kurtosis(x, bias=False), stats.sem(x)]
    )
    assert tc.summary_statistics([3.0]).notna().all()


@pytest.mark.parametrize(
    ("truth", "moment", "words"),
    [
        (tc.Normal(scale=1.3), "variance", "understate risk"),
        (tc.Normal(scale=0.7), "variance", "overstate risk"),
        (tc.Normal(loc=0.3), "mean", "larger than forecast"),
        (tc.Pearson(0.8, 4), "skewness", "large losses surprise"),
        (tc.StudentT(5), "kurtosis", "too light"),
    ],
)
def test_each_moment_reads_its_fault(truth, moment, words):
    assert words in tc.read_moments(special.ndtr(truth.sample(1000, seed=0))).loc[moment, "reading"]


def test_overlapping_losses_are_noticed(rng):
    daily = rng.standard_normal(1000)
    assert tc.overlap_notice(daily) is None
    assert "independence tests do not apply" in tc.overlap_notice(daily, horizon=10)
    assert "overlapping" in tc.overlap_notice(daily[1:] + daily[:-1])


def test_the_backtesting_chart_marks_exactly_the_exceptions():
    ax = Figure().subplots()
    plots.backtesting_chart(ax, [0, 3, 1, 4], 2, 0.99, es=3)
    assert ax.lines[-1].get_xydata().tolist() == [[1, 3], [3, 4]]


def test_the_qq_plot_of_perfect_pits_is_the_diagonal():
    ax = Figure().subplots()
    plots.qq_plot(ax, (np.arange(1000) + 0.5) / 1000)
    assert ax.lines[-1].get_ydata() == pytest.approx(ax.lines[-1].get_xdata())
