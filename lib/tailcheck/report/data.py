"""The reports for other programs."""

import json
from typing import Any

import tailcheck
from tailcheck.suite.run import Backtest
from tailcheck.suite.section import Section

FORMAT = 1
_LEADING = ["desk", "model", "period", "test", "level", "n", "exceptions", "statistic", "p_value"]
_FORMULA = r"^(?=[=+\-@\t\r])"


def _section(section: Section) -> dict[str, Any]:
    lights = [
        {"light": name, "test": light.test, "zone": light.zone, "multiplier": light.multiplier}
        for name, light in section.lights.items()
    ]
    findings = [
        {
            key: getattr(each, key)
            for key in ("question", "outcome", "evidence", "p_value", "holm_p")
        }
        | {"test": each.result and each.result.test}
        for each in section.findings
    ]
    plain = ("desk", "model", "period", "verdict", "zone", "notices")
    left_out = [
        {"test": t, "needs": need} for need, tests in section.left_out.items() for t in tests
    ]
    parts = {"lights": lights, "findings": findings, "left_out": left_out}
    return {key: getattr(section, key) for key in plain} | parts


def json_report(backtest: Backtest) -> str:
    """Everything, as JSON of format 1. Keys may be added; none will change or go."""
    source = backtest.source
    rankings = [
        {
            "desk": each.desk,
            "basis": each.basis,
            "models": [] if each.table is None else each.table.reset_index().to_dict("records"),
        }
        for each in backtest.rankings
    ]
    document = {
        "format": FORMAT,
        "version": tailcheck.__version__,
        "input": {"name": source.name, "sha256": source.checksum},
        "settings": backtest.settings,
        "notices": source.notices,
        "summary": [_section(section) for section in backtest.sections],
        "rankings": rankings,
        "results": backtest.rows(),
    }
    return json.dumps(document, indent=1, allow_nan=False) + "\n"


def csv_report(backtest: Backtest) -> str:
    """One row a result. A name that a spreadsheet would run as a formula gets a leading quote."""
    rows = backtest.to_frame().drop(columns="details")
    for key in ("desk", "model"):
        rows[key] = rows[key].astype("string[python]").str.replace(_FORMULA, "'", regex=True)
    columns = [*_LEADING, *(name for name in rows if name not in _LEADING)]
    return rows[columns].to_csv(index=False, lineterminator="\n")
