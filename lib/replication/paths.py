"""Where things are in a checkout."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "_build"
MARKET = ROOT / "data" / "market"
PUBLISHED = ROOT / "data" / "published"
RESULTS = ROOT / "data" / "results"


def results_folder() -> Path:
    """``data/results``, unless a trial run or a test has redirected it."""
    return Path(os.environ.get("TAILCHECK_RESULTS") or RESULTS)


def outside_data() -> Path:
    """The folder of data that the project may not ship."""
    return Path(os.environ.get("TAILCHECK_DATA") or ROOT / "data" / "downloads")
