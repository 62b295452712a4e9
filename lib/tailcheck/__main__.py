"""``python -m tailcheck``."""

import sys

from tailcheck.cli import main

if __name__ == "__main__":
    sys.exit(main())
