"""The report for a terminal: the summary first, then the detail."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from tailcheck.columns import percent
from tailcheck.report.figures import number_text, p_text, support
from tailcheck.suite.contest import Ranking
from tailcheck.suite.section import Section

if TYPE_CHECKING:
    from tailcheck.suite.run import Backtest

_WIDTH = 100
_OVERVIEW_FROM = 4


def printable(text: str) -> str:
    """Text that cannot move the cursor or fake a line of the report."""
    return "".join(sign if sign.isprintable() else " " for sign in text)


def _wrapped(text: str, lead: str = "") -> str:
    return textwrap.fill(
        printable(text), _WIDTH, initial_indent=lead, subsequent_indent=" " * len(lead)
    )


def _aligned(rows: Sequence[Sequence[str]], right: Sequence[int] = ()) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            f"{printable(cell):{'>' if i in right else '<'}{width}}"
            for i, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        yield f"  {'  '.join(cells)}".rstrip()


def _verdict(section: Section) -> Iterator[str]:
    yield printable(f"{section.title}: {section.verdict} ({section.span})")
    yield from _aligned(
        [
            (str(x.zone).upper(), f"multiplier {x.multiplier:.2f}", name)
            for name, x in section.lights.items()
        ]
    )
    for finding in section.findings:
        basis = f" ({support(finding)})" if finding.result else ""
        text = f"{finding.outcome}: {finding.evidence}{basis}"
        yield _wrapped(text, f"  {finding.question.capitalize():<11}")
    for result in (x for x in section.results if x.test == "desk_limit" and x.zone == "red"):
        over = f"{result.exceptions} exceptions at {percent(result.level or 0)}%"
        yield f"  Desk limit exceeded: {over} in the latest year, above {result.details['limit']}"
    yield from (_wrapped(notice, "  Warning    ") for notice in section.notices)


def _ranking(ranking: Ranking) -> Iterator[str]:
    desk = printable(f" of {ranking.desk}" if ranking.desk else "")
    if ranking.table is None:
        yield f"No ranking{desk}: {ranking.basis}"
        return
    yield f"Ranking{desk}, best first, by the {ranking.basis}"
    rows = [
        (str(model), number_text(score), p_text(p), "yes" if kept else "no")
        for model, score, p, _, kept in ranking.table.itertuples()
    ]
    yield from _aligned(
        [("model", "score", "p against best", "in 90% confidence set"), *rows], (1, 2)
    )


def _detail(section: Section) -> Iterator[str]:
    yield printable(f"{section.title}: every test (* primary; the others are for diagnosis)")
    primary = {(f.result.test, f.result.level) for f in section.findings if f.result}
    rows = [
        (
            result.test + "*" * ((result.test, result.level) in primary),
            percent(result.level) if result.level else "",
            number_text(result.statistic),
            p_text(result.p_value),
            result.zone or "",
            f"uninformative: {result.reason}" if result.reason else result.method,
        )
        for result in section.results
    ]
    yield from _aligned(
        [("test", "level", "statistic", "p-value", "zone", "method"), *rows], (1, 2, 3)
    )
    for need, tests in section.left_out.items():
        yield _wrapped(f"{', '.join(tests)}. Needs {need}.", "  Left out: ")


def summary(backtest: "Backtest") -> str:
    """The notices, then each section's lights and three findings, then the rankings."""
    blocks = [[_wrapped(notice, "Note: ") for notice in backtest.source.notices]]
    if len(backtest.sections) >= _OVERVIEW_FROM:
        rows = [(each.title, each.zone.upper(), each.verdict) for each in backtest.sections]
        blocks.append(["Overview, with the worst light of each", *_aligned(rows)])
    blocks += [list(_verdict(section)) for section in backtest.sections]
    blocks += [list(_ranking(ranking)) for ranking in backtest.rankings]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def text_report(backtest: "Backtest") -> str:
    """The summary, followed by every test and those left out."""
    details = ("\n".join(_detail(section)) for section in backtest.sections)
    return "\n\n".join([summary(backtest), *details]) + "\n"
