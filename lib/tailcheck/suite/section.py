"""The backtest of one desk and model over one period."""

from dataclasses import dataclass

import pandas as pd

from tailcheck.diagnosis import overlap_notice
from tailcheck.regulation.basel import ZONES
from tailcheck.result import Result
from tailcheck.suite.catalogue import CATALOGUE
from tailcheck.suite.record import Record
from tailcheck.suite.verdict import FAULTS, PASSES, Finding, findings, lights

WHOLE = "all"


def day_name(day: object) -> str:
    """A date, or the number of a day, as text."""
    return f"{day:%Y-%m-%d}" if isinstance(day, pd.Timestamp) else f"day {day}"


@dataclass(frozen=True, eq=False)
class Section:
    """What was found for one desk and model over one period.

    Attributes:
        period: ``"all"``, or a year, quarter or month.
        results: Every test that ran.
        findings: The answers to the three questions.
        lights: The traffic lights of the summary, by name.
        left_out: The ids of the tests that did not run, by what they need.
        notices: Warnings that concern this section alone.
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
        days = self.record.days.index
        return f"{len(days):,} days, {day_name(days[0])} to {day_name(days[-1])}"

    @property
    def zone(self) -> str:
        """The worst of the lights."""
        return max((str(x.zone) for x in self.lights.values()), key=ZONES.index)

    @property
    def verdict(self) -> str:
        """The faults found, in a few words."""
        outcomes = {finding.outcome for finding in self.findings}
        faults = " and ".join(fault for fault in FAULTS if fault in outcomes)
        return faults or PASSES


def examine(
    desk: str | None, model: str | None, period: str, record: Record, horizon: int
) -> Section:
    """Run the catalogue on a record."""
    results: list[Result] = []
    left_out: dict[str, list[str]] = {}
    for entry in CATALOGUE:
        overlapping = entry.timing and horizon > 1
        found = [] if overlapping else list(entry.run(record))
        results += found
        if not found:
            need = "losses that do not overlap" if overlapping else entry.need.columns
            left_out.setdefault(need, []).append(entry.test)
    outcomes = record.days.filter(["loss", "pit"]).iloc[:, 0].dropna()
    notice = overlap_notice(outcomes, horizon) if len(outcomes) else None
    notices = (f"{notice[0].upper()}{notice[1:]}.",) if notice else ()
    verdict = findings(record, results), lights(record, results)
    return Section(desk, model, period, record, tuple(results), *verdict, left_out, notices)
