"""Standard output and standard error, which may be closed, full, or unable to encode the text."""

import errno
import os
import shutil
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from movcsp.adapters.reports.text import printable_lines
from movcsp.errors import MovcspError

_WIDTH_OF_FILES = 120


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def width() -> int:
    return shutil.get_terminal_size().columns if is_terminal(sys.stdout) else _WIDTH_OF_FILES


def has_colour() -> bool:
    """Windows' old console prints colour codes as they are; its Terminal sets WT_SESSION."""
    is_capable = os.environ.get("TERM", "dumb") != "dumb" or "WT_SESSION" in os.environ
    return is_terminal(sys.stdout) and is_capable and not os.environ.get("NO_COLOR")


def show(text: str) -> None:
    _show([text], None)


def show_data(pieces: Iterable[str]) -> None:
    """Data for a file or another program is UTF-8, whatever the locale."""
    _show(pieces, None if is_terminal(sys.stdout) else "utf-8")


def _show(pieces: Iterable[str], encoding: str | None) -> None:
    try:
        for piece in pieces:
            _write(sys.stdout, piece, encoding)
    except OSError as error:
        _abandon(sys.stdout)
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # a reader that has had enough, on Unix and on Windows
            raise MovcspError(f"Standard output cannot be written: {error.strerror}.") from None


def flush() -> None:
    with suppress(MovcspError):
        show("")


def tell(message: object) -> None:
    """Write lines to standard error."""
    tell_raw(printable_lines(message) + "\n")


def tell_raw(text: str) -> None:
    try:
        _write(sys.stderr, text)
    except OSError:
        _abandon(sys.stderr)


def note(notes: Iterable[str]) -> None:
    for text in notes:
        tell(f"note: {text}")


def complain(error: MovcspError) -> None:
    for problem in error.problems:
        tell(f"error: {problem}")


def _write(stream: TextIO | None, text: str, encoding: str | None = None) -> None:
    if stream is None:
        return
    if encoding and hasattr(stream, "buffer"):
        stream.flush()
        stream.buffer.write(text.encode(encoding, "backslashreplace"))
    else:
        own = stream.encoding or "utf-8"
        stream.write(text.encode(own, "backslashreplace").decode(own))
    stream.flush()


def _abandon(stream: TextIO) -> None:
    """Send what is left to nowhere, or Python would fail again as it flushes the stream on exit."""
    with suppress(OSError, ValueError), Path(os.devnull).open("w") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())
