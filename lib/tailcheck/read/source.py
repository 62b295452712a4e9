"""From a path or standard input to bytes, and from bytes to text."""

import codecs
import sys
from pathlib import Path

from tailcheck.checks import InputError

MOST_BYTES = 2**30
MOST_ROWS = 10_000_000
TOO_LARGE = (
    f"it is beyond the limit of {MOST_BYTES >> 30} GiB or {MOST_ROWS:,} rows; split it by desk"
)
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def load(path: str | Path) -> tuple[str, bytes]:
    """The name and content of a file; ``-`` is standard input."""
    name = "standard input" if path == "-" else str(path)
    try:
        if path != "-" and Path(path).stat().st_size > MOST_BYTES:
            raise InputError(f"{name}: {TOO_LARGE}")
        with open(sys.stdin.fileno() if path == "-" else path, "rb", closefd=path != "-") as file:
            data = bytearray()
            while len(data) <= MOST_BYTES and (chunk := file.read(2**24)):
                data += chunk
    except OSError as error:
        raise InputError(f"{name} cannot be read: {error.strerror or error}") from None
    if len(data) > MOST_BYTES:
        raise InputError(f"{name}: {TOO_LARGE}")
    return name, bytes(data)


def as_utf8(name: str, data: bytes, encoding: str | None) -> tuple[bytes, list[str]]:
    """Text in UTF-8 with plain line ends, and a notice if its encoding was a guess."""
    notices = []
    if encoding or not data.isascii() or b"\0" in data:
        known = encoding or _marked(data)
        try:
            text = data.decode(known or "utf-8")
        except LookupError:
            raise InputError(f"there is no encoding called {encoding!r}") from None
        except UnicodeError:
            if known:
                raise InputError(f"{name} is not valid {known}; set --encoding") from None
            # Five bytes have no letter in it; kept apart, they cannot merge two names.
            text = data.decode("cp1252", errors="backslashreplace")
            notices.append("The file is not UTF-8 and was read as Windows-1252; see --encoding.")
        if "\0" in text:
            raise InputError(f"{name} is not a text, xlsx or Parquet file")
        data = text.lstrip("\ufeff").encode()
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n").rstrip(b"\x1a"), notices


def _marked(data: bytes) -> str | None:
    """The encoding that a byte-order mark declares, or that UTF-16's zero bytes betray."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:400]
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if head[offset::2].count(0) > len(head) / 4:
            return encoding
    return None
