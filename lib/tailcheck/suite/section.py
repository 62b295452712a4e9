"""The backtest of one desk and model over one period."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from tailcheck.diagnosis import look_ahead_notice, overlap_notice
from tailcheck.regulation.basel import ZONES
from tailcheck.result import Result
from tailcheck.spacing import in_units, span_text
from tailcheck.suite.catalogue import CATALOGUE, ENTRIES, ON_HYPOTHETICAL, RULES, Entry
from tailcheck.suite.lights import lights
from tailcheck.suite.needs import HITS, LONG
from tailcheck.suite.questions import PRIMARY, nearest
from tailcheck.suite.record import ES_LEVEL, Record
from tailcheck.suite.verdict import WATCH, Finding, findings, headline

WHOLE = "all"


@dataclass(frozen=True, eq=False)
class Section:
    """What was found for one desk and model over one period.

    A :class:`Backtest` holds one for each. See :doc:`/book/the-verdict`.

    Attributes:
        period: ``"all"``, or a year, quarter or month.
        results: Every test that ran.
        findings: The answers to the three questions.
        lights: The traffic lights of the summary, by name.
        left_out: The ids of the tests that did not run, by what they need.
        notices: Warnings that concern this section alone.

    Examples:
        >>> losses = tc.Normal().sample(250, seed=1)
        >>> found = tc.backtest(pd.DataFrame({"loss": losses, "var_99": 2.33}))
        >>> section = found.sections[0]
        >>> section.span, section.verdict, section.zone
        ('250 days, day 1 to day 250', 'no fault found', 'green')
    """

    desk: str | None
    model: str | None
    period: str
    record: Record
    results: tuple[Result, ...]
    findings: tuple[Finding, ...]
    lights: dict[str, Result]
    left_out: dict[str, list[str]]
    notices: tuple[str, ...]

    @property
    def title(self) -> str:
        """The desk, model and period, where the file has them."""
        parts = (self.desk, self.model, None if self.period == WHOLE else self.period)
        return " / ".join(part for part in parts if part) or "Backtest"

    @property
    def span(self) -> str:
        """The days covered, in words."""
        return span_text(self.record.days.index, self.record.unit)

    @property
    def zone(self) -> str | None:
        """The worst of the lights. Only a short record of ES without VaR has none."""
        return max((str(x.zone) for x in self.lights.values()), key=ZONES.index, default=None)

    @property
    def verdict(self) -> str:
        """The faults found and the rules breached, in a few words."""
        return headline(self.findings, self.results)

    @property
    def watch(self) -> list[str]:
        """The questions that are worth watching."""
        return [each.question for each in self.findings if each.outcome == WATCH]


def _run(entry: Entry[Any], record: Record) -> list[Result]:
    return [] if entry.timing and record.horizon > 1 else list(entry.run(record))


def _for_the_verdict(record: Record) -> list[Result]:
    """The first test of each question that can run, and Nass's light if there is no ridge test."""
    results = []
    for tests in PRIMARY.values():
        for test in tests:
            results += (found := _run(ENTRIES[test], record))
            if any(each.p_value is not None for each in found):
                break
    ridge = nearest(results, ["ridge"], ES_LEVEL)
    return results + ([] if ridge else _run(ENTRIES["nass"], record))


def examine(
    desk: str | None, model: str | None, period: str, record: Record, diagnostics: bool
) -> Section:
    """Run the catalogue on a record, or without ``diagnostics`` only what the summary needs."""
    own: list[Result] = []
    left_out: dict[str, list[str]] = {}
    for entry in CATALOGUE if diagnostics else RULES:
        own += (found := _run(ENTRIES[entry.test], record))
        if not found:
            overlapping = entry.timing and record.horizon > 1
            # Without a VaR, more days would not help.
            lacking = HITS if entry.need is LONG and not record.hits else entry.need
            need = "losses that do not overlap" if overlapping else lacking.columns
            left_out.setdefault(need, []).append(entry.test)
    results = {record.pnl: own if diagnostics else own + _for_the_verdict(record)}
    for pnl, other in list(record.by_pnl.items())[1:]:
        results[pnl] = [replace(x, test=x.test + ON_HYPOTHETICAL) for x in _for_the_verdict(other)]
    said = partial(in_units, unit=record.unit)
    if record.unit != "day":
        results = {pnl: [_reworded(x, said) for x in each] for pnl, each in results.items()}
    notices = tuple(said(f"{x[0].upper()}{x[1:]}.") for x in _warnings(record) if x)
    answers = tuple(replace(x, evidence=said(x.evidence)) for x in findings(record, results))
    shown = {said(name): light for name, light in lights(record, results).items()}
    every = tuple(result for each in results.values() for result in each)
    wanting = {said(need): tests for need, tests in left_out.items()}
    return Section(desk, model, period, record, every, answers, shown, wanting, notices)


def _reworded(result: Result, said: Callable[[str], str]) -> Result:
    texts = {name: getattr(result, name) for name in ("null", "alternative", "method", "reason")}
    reworded: dict[str, Any] = {name: said(text) for name, text in texts.items() if text}
    return replace(result, **reworded)


def _warnings(record: Record) -> Iterator[str | None]:
    outcomes = next((record.column(x) for x in ("loss", "pit") if x in record.days), np.zeros(1))
    if len(outcomes := outcomes[~np.isnan(outcomes)]):
        yield overlap_notice(outcomes, record.horizon)
    if (level := record.main_level) in record.var_levels and len(record.loss_and_var(level)[0]):
        yield look_ahead_notice(*record.loss_and_var(level), level)
