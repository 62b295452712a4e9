"""Every test that a backtest runs: what it needs, how to call it, and whom to cite."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import tailcheck as tc
from tailcheck.backtests.shortfall import matching_reference
from tailcheck.columns import column_name
from tailcheck.regulation.basel import YEAR
from tailcheck.regulation.desks import DESK_LIMITS
from tailcheck.result import Result
from tailcheck.suite.record import ES_LEVEL, Record


@dataclass(frozen=True)
class Need:
    """Columns that some tests need, and the levels at which a record has them."""

    columns: str
    levels: Callable[[Record], tuple[Any, ...]]


def _with_pit(level: float | None) -> Need:
    return Need("a pit column", lambda r: () if r.pit is None else (level,))


HITS = Need("a VaR column, such as var_99", lambda r: tuple(r.hits))
VAR = Need(
    "a P&L and a VaR column",
    lambda r: tuple(v for v in r.var_levels if len(r.forecasts(v, "var")[0])),
)
LONG = Need(f"more than {YEAR} days", lambda r: tuple(v for v in r.hits if len(r.hits[v]) > YEAR))
DESK = Need(
    f"var_99 or var_97.5 on {YEAR} days",
    lambda r: tuple(v for v in r.var_levels if v in DESK_LIMITS and len(r.hits.get(v, ())) >= YEAR),
)
CELLS = Need("VaR at two levels or more, or a pit column", lambda r: (None,) if r.cells else ())
ES = Need("VaR and ES at one level, such as var_97.5 and es_97.5", lambda r: r.es_levels)
ES_PIT = Need(f"a pit column, and {ES.columns}", lambda r: () if r.pit is None else r.es_levels)
PIT, TAIL = _with_pit(None), _with_pit(ES_LEVEL)


@dataclass(frozen=True)
class Entry:
    """One test. ``timing`` marks those that overlapping losses make meaningless."""

    test: str
    title: str
    need: Need
    source: str
    call: Callable[[Any, Any], Result]
    timing: bool = False

    def run(self, record: Record) -> Iterator[Result]:
        """Its result at each level that the record allows."""
        for level in self.need.levels(record):
            yield replace(self.call(record, level), test=self.test)


def _light(days: slice) -> Callable[[Record, float], Result]:
    def call(record: Record, level: float) -> Result:
        hits = record.hits[level].iloc[days]
        return tc.traffic_light(int(hits.sum()), len(hits), level, schedule=record.schedule)

    return call


def _desk_limit(record: Record, level: float) -> Result:
    days = record.days.loc[record.hits[level].index]
    if "hypothetical" in days and not record.gaps_are_exceptions:
        days = days.fillna({"hypothetical": days["loss"]})
    var = days[column_name("var", level)]
    return tc.desk_test(days["loss"], var, level, hypothetical=days.get("hypothetical"))


def _on(data: Callable[[Any, Any], Any], test: Any, seeded: bool = True, **options: Any) -> Any:
    """Call a test as ``test(*data, level)``."""

    def call(record: Record, level: float | None) -> Result:
        seed = {"seed": record.seed} if seeded else {}
        return test(*data(record, level), level, **seed, **options)

    return call


def _hits(record: Record, level: float) -> list[Any]:
    return [record.hits[level].to_numpy()]


def _var(record: Record, level: float) -> list[Any]:
    return record.forecasts(level, "var")


def _es(record: Record, level: float) -> list[Any]:
    return record.forecasts(level, "var", "es")


def _pit(record: Any, _: float | None) -> list[Any]:
    return [record.pit.to_numpy()]


def _cells(statistic: str) -> Callable[[Any, None], Result]:
    return lambda r, _: tc.multinomial_test(*r.cells, statistic=statistic, seed=r.seed)


def _nass(r: Any, _: None) -> Result:
    return tc.multinomial_traffic_light(*r.cells, zones=r.zones, schedule=r.schedule, seed=r.seed)


def _ridge(r: Record, level: float) -> Result:
    call = _on(_es, tc.shortfall_traffic_light, statistic="ridge", schedule=r.schedule)
    return call(r, level)


def _z3(r: Any, level: float) -> Result:
    _, var, es = _es(r, level)
    return tc.z3_test(r.pit, matching_reference(var, es, level), level, seed=r.seed)


def _spectral(r: Any, level: float) -> Result:
    kernels = [tc.Kernel.uniform(level), tc.Kernel.linear(level)]
    return tc.spectral_test(r.pit, kernels, seed=r.seed)


_BASEL, _FRTB = "Basel Committee (1996)", "Basel Committee (2019)"
_KUPIEC, _CHRISTOFFERSEN = "Kupiec (1995)", "Christoffersen (1998)"
_ENGLE, _DOWD = "Engle and Manganelli (2004)", "Dowd (n.d.)"
_KRATZ, _ACERBI = "Kratz, Lok and McNeil (2018)", "Acerbi and Székely (2014)"
_BERKOWITZ, _DU = "Berkowitz (2001)", "Du and Escanciano (2017)"

# Tests of the PIT that run on the whole distribution and again on its tail.
_DENSITY = [
    (
        "kolmogorov_smirnov",
        "Kolmogorov–Smirnov",
        _DOWD,
        _on(_pit, tc.kolmogorov_smirnov_test, False),
    ),
    ("kuiper", "Kuiper", _DOWD, _on(_pit, tc.kuiper_test)),
    ("chi_squared", "Binned chi-squared", _DOWD, _on(_pit, tc.chi_squared_test)),
    ("mean", "Mean of scores", _DOWD, _on(_pit, tc.mean_test, False)),
    ("variance", "Variance of scores", _DOWD, _on(_pit, tc.variance_test, False)),
    ("jarque_bera", "Jarque–Bera", _DOWD, _on(_pit, tc.jarque_bera_test)),
]
_SERIAL = [
    ("berkowitz", "Berkowitz", _BERKOWITZ, _on(_pit, tc.berkowitz_test)),
    ("box_pierce", "Box–Pierce", _DOWD, _on(_pit, tc.box_pierce_test)),
    ("arma", "ARMA(1,1)", "Andrews and Ploberger (1996)", _on(_pit, tc.arma_test)),
]
_TIMING = [
    (
        "independence",
        "Independence",
        HITS,
        _CHRISTOFFERSEN,
        _on(_hits, tc.independence_test, False),
    ),
    (
        "conditional_coverage",
        "Conditional coverage",
        HITS,
        _CHRISTOFFERSEN,
        _on(_hits, tc.conditional_coverage_test, False),
    ),
    ("runs", "Runs", HITS, _DOWD, _on(_hits, tc.runs_test, False)),
    (
        "first_failure",
        "Time to first failure",
        HITS,
        _KUPIEC,
        _on(_hits, tc.first_failure_test, False),
    ),
    (
        "between_failures",
        "Time between failures",
        HITS,
        "Haas (2001)",
        _on(_hits, tc.between_failures_test),
    ),
    (
        "duration",
        "Duration",
        HITS,
        "Christoffersen and Pelletier (2004)",
        _on(_hits, tc.duration_test),
    ),
    ("dynamic_quantile", "Dynamic quantile", VAR, _ENGLE, _on(_var, tc.dynamic_quantile_test)),
    ("binary_regression", "Binary regression", VAR, _DOWD, _on(_var, tc.binary_regression_test)),
    (
        "box_pierce_squared",
        "Box–Pierce on squares",
        PIT,
        _DOWD,
        _on(_pit, tc.box_pierce_test, squared=True),
    ),
    ("bds", "BDS", PIT, _DOWD, _on(_pit, tc.bds_test)),
    (
        "du_escanciano_conditional",
        "Du–Escanciano, conditional",
        TAIL,
        _DU,
        _on(_pit, tc.du_escanciano_conditional_test),
    ),
]

CATALOGUE = (
    Entry("traffic_light", "Basel light, all days", HITS, _BASEL, _light(slice(None))),
    Entry(
        "traffic_light_250",
        "Basel light, latest 250 days",
        LONG,
        _BASEL,
        _light(slice(-YEAR, None)),
    ),
    Entry("desk_limit", "FRTB desk limit", DESK, _FRTB, _desk_limit),
    Entry(
        "binomial",
        "Exact binomial",
        HITS,
        _KUPIEC,
        lambda r, v: tc.binomial_test(int(r.hits[v].sum()), len(r.hits[v]), v),
    ),
    Entry("kupiec", "Kupiec", HITS, _KUPIEC, _on(_hits, tc.kupiec_test, False)),
    *(Entry(*row, timing=True) for row in _TIMING),
    Entry("nass", "Nass", CELLS, _KRATZ, _nass),
    Entry("pearson", "Pearson", CELLS, _KRATZ, _cells("pearson")),
    Entry("multinomial_lrt", "Multinomial LRT", CELLS, _KRATZ, _cells("lrt")),
    Entry("probit_lrt", "Probit LRT", CELLS, "Lok (2017)", _cells("probit")),
    Entry("ridge", "Ridge", ES, "Acerbi and Székely (2017)", _ridge),
    Entry("z1", "Z1", ES, _ACERBI, _on(_es, tc.shortfall_test, statistic="z1")),
    Entry("z2", "Z2", ES, _ACERBI, _on(_es, tc.shortfall_test, statistic="z2")),
    Entry("z3", "Z3", ES_PIT, _ACERBI, _z3),
    Entry(
        "mcneil_frey", "McNeil–Frey", ES, "McNeil and Frey (2000)", _on(_es, tc.mcneil_frey_test)
    ),
    Entry(
        "calibration", "Nolde–Ziegel", ES, "Nolde and Ziegel (2017)", _on(_es, tc.calibration_test)
    ),
    Entry(
        "berkowitz_censored",
        "Berkowitz, censored",
        TAIL,
        _BERKOWITZ,
        _on(_pit, tc.berkowitz_censored_test),
    ),
    Entry("du_escanciano", "Du–Escanciano", TAIL, _DU, _on(_pit, tc.du_escanciano_test)),
    Entry("spectral", "Spectral, two kernels", TAIL, "Gordy and McNeil (2020)", _spectral),
    *(
        Entry(test + suffix, title + words, need, source, call, timing=tests is _SERIAL)
        for suffix, words, need in (("", "", PIT), ("_tail", ", tail only", TAIL))
        for tests in (_DENSITY, _SERIAL)
        for test, title, source, call in tests
    ),
)
ENTRIES = {entry.test: entry for entry in CATALOGUE}
