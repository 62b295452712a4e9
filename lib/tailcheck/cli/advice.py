"""The command to try after a refusal."""

import os
import shlex
import subprocess
from argparse import Namespace
from collections.abc import Iterator, Sequence

from tailcheck.checks import InputError
from tailcheck.read.headers import OUTCOMES, flag
from tailcheck.read.lacking import NoForecastsError

_READING = [*OUTCOMES, "price", "date", "desk", "ignore", "differences", "percent"]
_READING += ["date_order", "decimal", "encoding", "sheet"]


def next_command(error: InputError, options: Namespace, words: Sequence[str]) -> str | None:
    """As the user's shell would take it; ``None`` if no command would settle the matter."""
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    if isinstance(error, NoForecastsError) and options.second is None:
        forecasting = join(["tailcheck", "forecast", options.file, *_reading_flags(options)])
        return f"{forecasting} | tailcheck run -"
    return join(["tailcheck", *words, *error.flags]) if error.flags else None


def _reading_flags(options: Namespace) -> Iterator[str]:
    """What the user said of the file to ``run`` that ``forecast`` needs to hear too."""
    for name in _READING:
        given = getattr(options, name)
        for value in filter(None, given if isinstance(given, list) else [given]):
            yield from [flag(name)] if value is True else [flag(name), value]
