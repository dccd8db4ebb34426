"""The text of a model file, whatever saved it."""

import codecs
from pathlib import Path

from movcsp.errors import MovcspError, near_miss

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_text(path: Path, max_bytes: int) -> str:
    """The file's text, with `\\n` for every kind of line end."""
    text = _decode(_read_bytes(path, max_bytes))
    if text is None or "\0" in text:
        raise MovcspError("This is not a text file.", str(path), "Unpack it if it is packed, or save it as UTF-8.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _read_bytes(path: Path, max_bytes: int) -> bytes:
    try:
        if path.is_dir():
            raise MovcspError("This is a folder.", str(path), "Give the name of a file.")
        with path.open("rb") as file:
            content = file.read(max_bytes + 1)
    except MovcspError:
        raise
    except FileNotFoundError:
        neighbours = [neighbour.name for neighbour in path.parent.glob("*")]
        raise MovcspError("There is no such file.", str(path), near_miss(path.name, neighbours)) from None
    except (OSError, ValueError) as error:  # the latter: a NUL in the name
        cause = getattr(error, "strerror", None) or error
        raise MovcspError(f"The file cannot be read: {cause}.", str(path)) from None
    if len(content) > max_bytes:
        raise MovcspError(f"The file is larger than the limit of {max_bytes // 10**6} MB.", str(path))
    return content


def _decode(content: bytes) -> str | None:
    encodings = [encoding for mark, encoding in _MARKS if content.startswith(mark)]
    if not encodings and 0 in content[:2]:  # UTF-16 without its mark
        encodings = ["utf-16-be" if content[0] == 0 else "utf-16-le"]
    for encoding in encodings[:1] or ["utf-8", "cp1252"]:
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            continue
    return None
