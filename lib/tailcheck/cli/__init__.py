"""The ``tailcheck`` command: a thin shell around ``backtest`` and ``forecast``."""

import io
import os
import sys
from collections.abc import Sequence

from tailcheck.cli.arguments import parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command. The status is 0 if it ran, 2 for bad input, and 1 only on request."""
    options = parser().parse_args(arguments)
    # Imported late, so that --help and --version answer at once.
    from tailcheck.checks import InputError
    from tailcheck.cli import commands

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status: int = getattr(commands, options.command)(options)
        sys.stdout.flush()
    except InputError as error:
        print(f"tailcheck: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
    return status
