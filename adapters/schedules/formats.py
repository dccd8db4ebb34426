"""Telling a schedule file's format by its content."""

import os
import re
from pathlib import Path
from typing import Literal
from uuid import UUID

from movcsp.adapters.schedules.xml_tree import wide_encoding

ScheduleFormat = Literal["MS Project XML", "Primavera XER", "MS Project file", "Primavera XML"]

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_OPENING_BYTES = 2**16
_ROOTS: dict[str, ScheduleFormat] = {"Project": "MS Project XML", "APIBusinessObjects": "Primavera XML"}
_ROOTS["BusinessObjects"] = "Primavera XML"
_COMMENT = re.compile(r"<!--.*?(-->|\Z)", re.DOTALL)
_FIRST_TAG = re.compile(r"<(?:!DOCTYPE\s+)?(?:[\w.-]{1,50}:)?(\w+)")
_PROJECT_CLASS = UUID("74b78f3a-c8c8-11d1-be11-00c04fb6faf1").bytes_le


def schedule_format(source: object) -> ScheduleFormat | None:
    """None for anything else, and for a file that cannot be opened: the reader of sheets says what is wrong with it."""
    if not isinstance(source, str | os.PathLike):
        return None
    try:
        if not Path(source).is_file():  # looking into a pipe would use it up
            return None
        with Path(source).open("rb") as file:
            opening = file.read(_OPENING_BYTES)
    except (OSError, ValueError):
        return None
    if opening.startswith(_COMPOUND_FILE):
        return "MS Project file" if _is_project_file(Path(source), opening) else None
    text = opening.decode(wide_encoding(opening) or "latin-1", "replace").lstrip()
    if text.startswith("ERMHDR"):
        return "Primavera XER"
    root = _FIRST_TAG.search(_COMMENT.sub("", text)) if text.startswith("<") else None
    return _ROOTS.get(root[1]) if root else None


def _is_project_file(path: Path, opening: bytes) -> bool:
    """Old workbooks are compound files too. The first entry of the directory names the program by its class ID."""
    sector = 1 << min(int.from_bytes(opening[30:32], "little"), 12)
    with path.open("rb") as file:
        file.seek((int.from_bytes(opening[48:52], "little") + 1) * sector)
        directory = file.read(sector)
    if directory[80:96] == _PROJECT_CLASS:
        return True
    return path.suffix.lower() in (".mpp", ".mpt") and "Workbook".encode("utf-16-le") not in directory
