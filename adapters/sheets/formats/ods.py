"""OpenDocument workbooks, read as a stream, since their blank rows and cells come repeated a million times."""

import datetime
import io
import re
import zipfile
from xml.etree.ElementTree import Element, iterparse

from movcsp.adapters.sheets import limits
from movcsp.adapters.sheets.cells import UNCALCULATED, Cell, Origin, Sheet
from movcsp.adapters.sheets.vocabulary import time_unit

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{space}:1.0}}" for space in ("table", "office", "text", "style")
)
_LAST_COLUMN = 16_384


def is_encrypted(archive: zipfile.ZipFile) -> bool:
    if "META-INF/manifest.xml" not in archive.namelist():
        return False
    with archive.open("META-INF/manifest.xml") as stream:
        return b"encryption-data" in stream.read(2**20)


def read_ods(archive: zipfile.ZipFile, file: str) -> list[Sheet]:
    limits.check_size(archive.getinfo("content.xml").file_size, limits.PARSED_BYTES, "The cells' unpacked size", file)
    content = archive.read("content.xml")
    limits.check_cell_count(content.count(b"office:value-type="), file)
    limits.check_tag_count(content.count(b"<"), file)
    sheets: list[Sheet] = []
    hidden_styles = set()
    row = column = earlier_cells = 0
    with io.BytesIO(content) as stream:
        for event, element in iterparse(stream, ("start", "end")):
            if event == "start":
                if element.tag == f"{_TABLE}table":
                    earlier_cells += sheets[-1].count if sheets else 0
                    hidden = element.get(f"{_TABLE}style-name") in hidden_styles
                    sheets.append(Sheet(Origin(file, element.get(f"{_TABLE}name", "")), hidden=hidden))
                    row = column = 1
            elif element.tag == f"{_TABLE}table-row":
                rows = range(row, row + _repeats(element, "rows-repeated"))
                _read_rows(sheets[-1], element, rows, earlier_cells)
                row = rows.stop
                element.clear()
            elif element.tag == f"{_TABLE}table-column":
                first, column = column, column + _repeats(element, "columns-repeated")
                if _is_hidden(element):
                    sheets[-1].hidden_columns.update(range(first, min(column, _LAST_COLUMN)))
            elif element.tag == f"{_STYLE}style" and any(each.get(f"{_TABLE}display") == "false" for each in element):
                hidden_styles.add(element.get(f"{_STYLE}name"))
    return sheets


def _repeats(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _read_rows(sheet: Sheet, element: Element, rows: range, earlier_cells: int) -> None:
    columns = range(1, 1)
    for cell in element:
        columns = range(columns.stop, columns.stop + _repeats(cell, "columns-repeated"))
        text = "\n".join(_text(paragraph) for paragraph in cell.findall(f"{_TEXT}p"))
        value = _value(cell, text)
        uncalculated = f"{_TABLE}formula" in cell.attrib and f"{_OFFICE}value-type" not in cell.attrib and not len(cell)
        if cell.tag != f"{_TABLE}table-cell" or (value == "" and not uncalculated):
            continue
        limits.check_cell_count(earlier_cells + sheet.count + len(rows) * len(columns), sheet.origin.file)
        height, width = _repeats(cell, "rows-spanned"), _repeats(cell, "columns-spanned")
        if height * width > 1:
            sheet.merges.append((range(rows[0], rows[0] + height), range(columns[0], columns[0] + width)))
        if _is_hidden(element):
            sheet.hidden_rows.update(rows)
        for row in rows:
            for column in columns:
                if uncalculated:
                    sheet.add(Cell(sheet.origin, row, column, "=", fault=UNCALCULATED))
                else:
                    sheet.put(row, column, value, shown=_as_shown(value, text))


def _text(element: Element) -> str:
    if element.tag == f"{_TEXT}s":
        return " " * min(int(element.get(f"{_TEXT}c", 1)), 100)
    if element.tag in (f"{_TEXT}line-break", f"{_TEXT}tab"):
        return "\n"
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)


def _value(cell: Element, text: str) -> object:
    kind = cell.get(f"{_OFFICE}value-type")
    if text.startswith("Err:"):
        return "#VALUE!"
    if kind in ("float", "currency", "percentage") and not re.match("#[A-Z]", text):
        return float(cell.attrib[f"{_OFFICE}value"])
    if kind == "date":
        return datetime.date.fromisoformat(cell.attrib[f"{_OFFICE}date-value"][:10])
    if kind == "time" and (parts := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", cell.get(f"{_OFFICE}time-value", ""))):
        return datetime.timedelta(hours=int(parts[1]), minutes=int(parts[2]), seconds=float(parts[3]))
    return text if text.strip() else ""


def _as_shown(value: object, text: str) -> str:
    """The text of an id such as 007 or 1.10, or of a duration such as 2 wks."""
    if not isinstance(value, float):
        return ""
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", text):
        return text if float(text) == value else ""
    unit = text.lstrip("0123456789., ")
    return f"{value:.15g} {unit}" if time_unit(unit) else ""
