"""From the bytes of a file to sheets of located cells. A file's kind is told by its content, not its name."""

import io
import os
import zipfile
from pathlib import Path

from movcsp.adapters.sheets import limits
from movcsp.adapters.sheets.formats.delimited import read_delimited
from movcsp.adapters.sheets.grid import Sheet
from movcsp.errors import MovcspError, near_miss
from movcsp.files import FilePath

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_SAVE_AS = "Save or export it as .xlsx or .csv."
_FOREIGN = {
    b"%PDF": "a PDF document",
    b"ERMHDR": "a Primavera XER file",
    b"<?xml": "an XML document",
    b"<html": "a web page",
    b"<!DOCTYPE": "a web page",
    b"<table": "a web page",
}


def read_sheets(path: FilePath) -> list[Sheet]:
    """The sheets of a file that have any content; there is at least one."""
    file = os.fspath(path)
    data = _read_bytes(file)
    if data.startswith((b"PK\x03\x04", _COMPOUND_FILE)):
        sheets = _read_workbook(data, file)
    else:
        start = data[:200].removeprefix(b"\xef\xbb\xbf").lstrip().upper()
        for signature, kind in _FOREIGN.items():
            if start.startswith(signature.upper()):
                raise MovcspError(f"This is {kind}, not a workbook or delimited text.", file, _SAVE_AS)
        sheets = [read_delimited(data, file)]
    if not any(sheet.rows for sheet in sheets):
        raise MovcspError("The file is empty.", file, "`movcsp template plan.xlsx` writes a plan to start from.")
    return [sheet for sheet in sheets if sheet.rows]


def sheet_named(sheets: list[Sheet], name: str) -> Sheet:
    """The sheet of this name. Letter case and outer spaces count only between several that fit."""
    names = [sheet.origin.sheet for sheet in sheets]
    for wanted, offered in (name, names), (name.strip().casefold(), [each.strip().casefold() for each in names]):
        if wanted in offered:
            return sheets[offered.index(wanted)]
    listed = f"Its sheets are {', '.join(map(repr, names))}." if any(names) else "It has no sheets to choose from."
    remedy = f"{near_miss(name, names)} {listed}".strip()
    raise MovcspError(f"There is no sheet '{name}' with anything on it.", sheets[0].origin.file, remedy)


def _read_bytes(file: str) -> bytes:
    path = Path(file)
    try:
        if path.is_dir():
            raise MovcspError("This is a folder, not a file.", file)
        with path.open("rb") as stream:
            data = stream.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        beside = [each.name for each in path.parent.glob("*")]
        raise MovcspError("There is no such file.", file, near_miss(path.name, beside)) from None
    except MovcspError:
        raise
    except (OSError, ValueError) as error:
        raise MovcspError(f"The file cannot be read: {getattr(error, 'strerror', error)}.", file) from None
    limits.check_size(len(data), limits.FILE_BYTES, "The file's size", file)
    return data


def _read_workbook(data: bytes, file: str) -> list[Sheet]:
    try:
        return _read_compound(data, file) if data.startswith(_COMPOUND_FILE) else _read_archive(data, file)
    except MovcspError:
        raise
    except Exception as error:  # the libraries raise errors of any type on damaged files
        remedy = "Open it in a spreadsheet program and save it again, or use another copy."
        raise MovcspError("The workbook is damaged or cut short.", file, remedy) from error


def _read_compound(data: bytes, file: str) -> list[Sheet]:
    from movcsp.adapters.sheets.formats.xls import read_xls

    if "EncryptedPackage".encode("utf-16-le") in data:
        raise _protected(file)
    if not any(stream.encode("utf-16-le") in data for stream in ("Workbook", "WORKBOOK", "Book")):
        raise MovcspError("This is not a workbook, or it is cut short.", file, _SAVE_AS)
    sheets = read_xls(data, file)
    if sheets is None:
        raise _protected(file)
    return sheets


def _read_archive(data: bytes, file: str) -> list[Sheet]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # The declared sizes can be trusted: zipfile unpacks no more than they say.
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.check_size(unpacked, limits.UNPACKED_BYTES, "The workbook's unpacked size", file)
        names = archive.namelist()
        if "content.xml" in names or "encrypted-package" in names:
            from movcsp.adapters.sheets.formats.ods import is_encrypted, read_ods

            if is_encrypted(archive):
                raise _protected(file)
            return read_ods(archive, file)
        if not any(name.startswith("xl/") and name.endswith("workbook.xml") for name in names):
            raise MovcspError("This is not a workbook of a kind that can be read.", file, _SAVE_AS)
        if "_rels/.rels" in names and _is_strict(archive):
            raise MovcspError("The workbook is in Strict Open XML.", file, "Save it as an ordinary Excel workbook.")
    from movcsp.adapters.sheets.formats.xlsx import read_xlsx

    return read_xlsx(data, file)


def _is_strict(archive: zipfile.ZipFile) -> bool:
    with archive.open("_rels/.rels") as stream:
        return b"/ooxml/officeDocument/relationships/officeDocument" in stream.read(2**16)


def _protected(file: str) -> MovcspError:
    return MovcspError("The workbook is protected by a password.", file, "Save a copy without the password.")
