"""The text of a model file, whatever saved it."""

import codecs
import gzip
import lzma
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from movcsp.errors import MovcspError, near_miss

_UNPACKERS: dict[str, Callable[..., Any]] = {".gz": gzip.open, ".xz": lzma.open}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def unpacked_name(path: Path) -> Path:
    """The path without a last suffix of .gz or .xz."""
    return path.with_suffix("") if path.suffix.lower() in _UNPACKERS else path


def read_text(path: Path, max_bytes: int) -> str:
    """The file's text, with `\\n` for every kind of line end. `max_bytes` is of the unpacked content."""
    text = _decode(_read_bytes(path, max_bytes))
    if text is None or "\0" in text:
        raise MovcspError("This is not a text file.", str(path), "Unpack it if it is packed, or save it as UTF-8.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _read_bytes(path: Path, max_bytes: int) -> bytes:
    unpack = _UNPACKERS.get(path.suffix.lower())
    try:
        if path.is_dir():
            raise MovcspError("This is a folder.", str(path), "Give the name of a file.")
        with unpack(path) if unpack else path.open("rb") as file:
            content = file.read(max_bytes + 1)
    except MovcspError:
        raise
    except FileNotFoundError:
        neighbours = [neighbour.name for neighbour in path.parent.glob("*")]
        raise MovcspError("There is no such file.", str(path), near_miss(path.name, neighbours)) from None
    except (EOFError, gzip.BadGzipFile, zlib.error, lzma.LZMAError):
        remedy = f"Check that it is complete. If it is not packed, take {path.suffix} off its name."
        raise MovcspError(f"The file cannot be unpacked as {path.suffix}.", str(path), remedy) from None
    except (OSError, ValueError) as error:  # the latter: a NUL in the name
        cause = getattr(error, "strerror", None) or error
        raise MovcspError(f"The file cannot be read: {cause}.", str(path)) from None
    if len(content) > max_bytes:
        subject = "Unpacked, the file" if unpack else "The file"
        raise MovcspError(f"{subject} is larger than the limit of {max_bytes // 10**6} MB.", str(path))
    return content


def marked_encoding(content: bytes) -> str:
    """The encoding that a byte order mark at the start of the content states, or nothing."""
    return next((encoding for mark, encoding in _MARKS if content.startswith(mark)), "")


def _decode(content: bytes) -> str | None:
    known = marked_encoding(content)
    if not known and 0 in content[:2]:  # UTF-16 without its mark
        known = "utf-16-be" if content[0] == 0 else "utf-16-le"
    for encoding in [known] if known else ["utf-8", "cp1252"]:
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            continue
    return None
