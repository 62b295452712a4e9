"""`tailcheck run FILE --html` from start-up, on a CSV with two VaRs, one ES and the PIT."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import tailcheck as tc
from benchmarks.measure import command


def _write(path: Path, desks: int, days: int) -> None:
    rng, dates = np.random.default_rng(0), pd.bdate_range("2010-01-04", periods=days)
    with path.open("w") as file:
        for desk in range(desks):
            model = tc.StudentT(5, scale=1e5 * np.exp(0.02 * rng.standard_normal(days).cumsum()))
            loss = model.sample(days, rng)
            amounts = {
                "pnl": -loss,
                "var_97.5": model.var(0.975),
                "var_99": model.var(0.99),
                "es_97.5": model.es(0.975),
            }
            frame = pd.DataFrame(amounts).round(2)
            frame = frame.assign(date=dates, desk=f"Desk {desk}", pit=model.cdf(loss).round(8))
            frame.to_csv(file, index=False, header=not desk)


def run() -> None:
    """Print the time and memory at three sizes."""
    found = []
    with tempfile.TemporaryDirectory() as folder:
        source, page = Path(folder, "desks.csv"), Path(folder, "report.html")
        arguments = (sys.executable, "-m", "tailcheck", "run", str(source), "--html", str(page))
        for desks, days, repeats in ((1, 1000, 3), (100, 2500, 1), (1000, 2500, 1)):
            _write(source, desks, days)
            found.append(
                min((command(*arguments) for _ in range(repeats)), key=lambda u: u.seconds)
            )
            print(
                f"  {desks:,} × {days:,} days: {found[-1].seconds:.1f} s, {found[-1].total:,.0f} MB"
                f" in all processes; a report of {page.stat().st_size / 1e6:.1f} MB",
                flush=True,
            )
    _, small, large = found
    print(
        f"  ten times the desks: {large.seconds / small.seconds:.1f} times the time, "
        f"{large.total / small.total:.1f} times the memory"
    )
