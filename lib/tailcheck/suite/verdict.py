"""Three questions, one test each. The book's chapter "Which backtest should I use?" says why."""

from collections.abc import Sequence
from dataclasses import dataclass

from tailcheck.backtests.binomial import binomial_test
from tailcheck.columns import percent
from tailcheck.result import Result
from tailcheck.suite.catalogue import ENTRIES
from tailcheck.suite.record import ES_LEVEL, Record

SIGNIFICANCE = 0.05
# For each question, the first of these tests that the data support.
PRIMARY = {
    "frequency": ("binomial",),
    "tail": ("ridge", "berkowitz_censored", "probit_lrt"),
    "timing": ("box_pierce_squared", "duration", "independence"),
}
QUESTIONS = {
    "frequency": "Is VaR breached as often as it should be?",
    "tail": "Are the losses beyond VaR as large as forecast?",
    "timing": "Does the model keep up with changing risk?",
}
UNDERSTATES, LAGS, CAUTIOUS = "understates risk", "lags behind risk", "too cautious"
PASSES, UNTESTED = "no fault found", "not tested"
FAULTS = (UNDERSTATES, LAGS, CAUTIOUS)


@dataclass(frozen=True)
class Finding:
    """The answer to one question.

    Attributes:
        question: ``frequency``, ``tail`` or ``timing``.
        outcome: ``understates risk``, ``too cautious``, ``lags behind risk``, ``no fault found``
            or ``not tested``.
        evidence: What was seen, in words.
        result: The primary test's result.
        p_value: Its p-value, in the direction of the outcome.
        holm_p: That p-value after Holm's correction across desks and models, if there are several.
    """

    question: str
    outcome: str
    evidence: str
    result: Result | None = None
    p_value: float | None = None
    holm_p: float | None = None

    @property
    def test(self) -> str:
        """The title of the primary test."""
        return ENTRIES[self.result.test].title if self.result else ""


def nearest(results: Sequence[Result], tests: Sequence[str], level: float) -> Result | None:
    """The first of the tests that has a p-value, at the level nearest the one given."""
    for test in tests:
        if found := [each for each in results if each.test == test and each.p_value is not None]:
            return min(found, key=lambda each: abs((each.level or level) - level))
    return None


def _count(result: Result) -> str:
    level, count = result.level or 0.0, result.exceptions
    exceptions = f"{count:,} exception{'' if count == 1 else 's'} at {percent(level)}%"
    return f"{exceptions} in {result.n:,} days, where {result.n * (1 - level):,.1f} are expected"


def _frequency(record: Record, results: Sequence[Result]) -> Finding:
    result = nearest(results, PRIMARY["frequency"], record.main_level)
    assert result is not None  # every record that is examined has exceptions to count
    if result.rejects(SIGNIFICANCE):
        return Finding("frequency", UNDERSTATES, _count(result), result, result.p_value)
    # Too few exceptions show first at the lowest level, where more are expected.
    level, hits = min(record.hits.items())
    few = binomial_test(int(hits.sum()), len(hits), level, alternative="less")
    if few.rejects(SIGNIFICANCE):
        return Finding("frequency", CAUTIOUS, f"only {_count(few)}", few, few.p_value)
    doubt = (
        "" if few.exceptions else "; it may be too cautious, but the sample is too short to tell"
    )
    return Finding("frequency", PASSES, _count(result) + doubt, result, result.p_value)


def _tail(record: Record, results: Sequence[Result]) -> Finding:
    result = nearest(results, PRIMARY["tail"], ES_LEVEL)
    if result is None or result.statistic is None:
        return Finding("tail", UNTESTED, "it needs a positive ES, a PIT or a second VaR level")
    p_value = result.p_value
    if result.test == "ridge":
        realised = f"the realised {percent(result.level or 0)}% ES"
        evidence = f"{realised} was {1 - result.statistic:.0%} of the forecast"
        heavy = result.statistic < 0
        if result.details["p_too_cautious"] <= SIGNIFICANCE:
            p_value = result.details["p_too_cautious"]
    else:
        counts = nearest(results, ["nass"], ES_LEVEL)
        assert counts is not None  # whatever allows the other two tests allows this one
        seen, expected = counts.details["counts"][-1], counts.details["expected"][-1]
        top = percent(counts.details["levels"][-1])
        evidence = f"days beyond the {top}% VaR: {seen:,}, where {expected:,.1f} are expected"
        heavy = seen > expected or (result.exceptions or 0) > result.n * (1 - (result.level or 0))
    failed = p_value is not None and p_value <= SIGNIFICANCE
    outcome = (UNDERSTATES if heavy else CAUTIOUS) if failed else PASSES
    return Finding("tail", outcome, evidence, result, p_value)


def _timing(record: Record, results: Sequence[Result]) -> Finding:
    result = nearest(results, PRIMARY["timing"], ES_LEVEL)
    if result is None:
        ran = any(each.test in PRIMARY["timing"] for each in results)
        return Finding("timing", UNTESTED, "too few exceptions" if ran else "the losses overlap")
    facts = result.details
    if result.test == "duration":
        clustered = facts["shape"] < 1
    elif result.test == "independence":
        clustered = facts["n11"] * facts["n00"] > facts["n01"] * facts["n10"]
    else:
        clustered = True
    subject = "large surprises" if result.test == "box_pierce_squared" else "exceptions"
    if not result.rejects(SIGNIFICANCE):
        outcome, evidence = PASSES, f"no sign that {subject} cluster"
    elif clustered:
        outcome, evidence = LAGS, f"{subject} come in clusters"
    else:
        outcome, evidence = PASSES, "exceptions do not cluster, but are oddly evenly spaced"
    return Finding("timing", outcome, evidence, result, result.p_value)


def findings(record: Record, results: Sequence[Result]) -> tuple[Finding, ...]:
    """The answers to the three questions."""
    return tuple(answer(record, results) for answer in (_frequency, _tail, _timing))


def lights(record: Record, results: Sequence[Result]) -> dict[str, Result]:
    """The lights of the summary, by name: Basel's first, then one for the tail.

    Nass's test is two-sided, so its light is shown only if the tail holds too many days.
    """
    shown = {}
    for test in ("traffic_light_250", "traffic_light"):
        if light := nearest(results, [test], record.main_level):
            days = "latest" if test.endswith("250") else "all"
            shown[f"Basel, {days} {light.n:,} days at {percent(light.level or 0)}%"] = light
    if light := nearest(results, ["ridge"], ES_LEVEL):
        shown[f"ES at {percent(light.level or 0)}%, ridge test"] = light
    elif light := nearest(results, ["nass"], ES_LEVEL):
        counts, expected = light.details["counts"], light.details["expected"]
        if light.zone == "green" or counts[0] < expected[0] or counts[-1] > expected[-1]:
            shown[f"Tail at {len(counts) - 1} levels, Nass's test"] = light
    return shown
