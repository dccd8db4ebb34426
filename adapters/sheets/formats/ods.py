"""OpenDocument workbooks, read as a stream, since their blank rows and cells come repeated a million times."""

import datetime
import io
import re
import zipfile
from xml.etree.ElementTree import Element, fromstring, iterparse

from movcsp.adapters.sheets import limits
from movcsp.adapters.sheets.formats.display import display_of_text
from movcsp.adapters.sheets.formats.formulas import Formulas
from movcsp.adapters.sheets.formats.ods_styles import OFFICE, STYLE, TABLE, TEXT, Styles
from movcsp.adapters.sheets.grid import PLAIN, UNCALCULATED, Cell, Display, Origin, Sheet


def is_encrypted(archive: zipfile.ZipFile) -> bool:
    if "META-INF/manifest.xml" not in archive.namelist():
        return False
    with archive.open("META-INF/manifest.xml") as stream:
        return b"encryption-data" in stream.read(2**20)


def read_ods(archive: zipfile.ZipFile, file: str) -> list[Sheet]:
    """The sheets of an OpenDocument workbook."""
    limits.check_size(archive.getinfo("content.xml").file_size, limits.PARSED_BYTES, "The cells' unpacked size", file)
    content = archive.read("content.xml")
    limits.check_cell_count(content.count(b"office:value-type="), file)
    limits.check_tag_count(content.count(b"<"), file)
    styles = Styles()
    if "styles.xml" in archive.namelist():
        limits.check_size(archive.getinfo("styles.xml").file_size, limits.SHARED_BYTES, "The size of the styles", file)
        for style in fromstring(archive.read("styles.xml")).iter(f"{STYLE}style"):
            styles.add(style)
    return _ContentParser(file, styles).parse(content)


class _ContentParser:
    def __init__(self, file: str, styles: Styles) -> None:
        self.file, self.styles = file, styles
        self.sheets: list[Sheet] = []
        self.formulas = Formulas()
        self.earlier_cells = 0
        self.column_styles: list[str] = []  # for the cells that name none
        self.next_row = 1

    def parse(self, content: bytes) -> list[Sheet]:
        for event, element in iterparse(io.BytesIO(content), ("start", "end")):
            if event == "start":
                if element.tag == f"{TABLE}table":
                    self._start_sheet(element)
            elif element.tag == f"{TABLE}table-row":
                self._read_rows(element)
                element.clear()
            elif element.tag == f"{TABLE}table-column":
                self._read_columns(element)
            elif element.tag == f"{STYLE}style":
                self.styles.add(element)
        self.formulas.mark_stale_zeros()
        return self.sheets

    def _start_sheet(self, element: Element) -> None:
        self.earlier_cells += self.sheets[-1].count if self.sheets else 0
        hidden = self.styles.is_hidden(element.get(f"{TABLE}style-name", ""))
        self.sheets.append(Sheet(Origin(self.file, element.get(f"{TABLE}name", "")), hidden=hidden))
        self.column_styles, self.next_row = [], 1

    def _read_columns(self, element: Element) -> None:
        first = len(self.column_styles) + 1
        columns = range(first, min(first + _repeats(element, "columns-repeated"), limits.LAST_COLUMN))
        self.column_styles += [element.get(f"{TABLE}default-cell-style-name", "")] * len(columns)
        if _is_hidden(element):
            self.sheets[-1].hidden_columns.update(columns)

    def _read_rows(self, element: Element) -> None:
        sheet = self.sheets[-1]
        rows = range(self.next_row, self.next_row + _repeats(element, "rows-repeated"))
        self.next_row = rows.stop
        columns = range(1, 1)
        for cell in element:
            columns = range(columns.stop, columns.stop + _repeats(cell, "columns-repeated"))
            text = "\n".join(_text(paragraph) for paragraph in cell.findall(f"{TEXT}p"))
            value = _value(cell, text)
            if cell.tag != f"{TABLE}table-cell" or (value == "" and not _is_uncalculated(cell)):
                continue
            limits.check_cell_count(self.earlier_cells + sheet.count + len(rows) * len(columns), self.file)
            height, width = _repeats(cell, "rows-spanned"), _repeats(cell, "columns-spanned")
            if height * width > 1:
                sheet.merges.append((range(rows[0], rows[0] + height), range(columns[0], columns[0] + width)))
            if _is_hidden(element):
                sheet.hidden_rows.update(rows)
            own_style = cell.get(f"{TABLE}style-name") or element.get(f"{TABLE}default-cell-style-name")
            for column in columns:
                style = own_style or "".join(self.column_styles[column - 1 : column])
                self._put(cell, rows, column, value, _display(cell, value, text), style)

    def _put(self, cell: Element, rows: range, column: int, value: object, display: Display, style: str) -> None:
        sheet = self.sheets[-1]
        if self.styles.is_struck(style):
            sheet.struck_rows.update(rows)
        for row in rows:
            if _is_uncalculated(cell):
                sheet.add(Cell(sheet.origin, row, column, "=", fault=UNCALCULATED))
                continue
            sheet.put(row, column, value, display=display, indent=self.styles.indent(style))
            if formula := cell.get(f"{TABLE}formula"):  # of:=SUM([.A1:.A3])
                self.formulas.add(sheet, row, column, value, re.sub(r"^\w*:?=|\[\.|(?<=:)\.|\]", "", formula))


def _repeats(element: Element, what: str) -> int:
    return max(int(element.get(f"{TABLE}number-{what}", 1)), 1)


def _is_hidden(element: Element) -> bool:
    return element.get(f"{TABLE}visibility", "visible") != "visible"


def _is_uncalculated(cell: Element) -> bool:
    return f"{TABLE}formula" in cell.attrib and f"{OFFICE}value-type" not in cell.attrib and not len(cell)


def _text(element: Element) -> str:
    if element.tag == f"{TEXT}s":
        return " " * min(int(element.get(f"{TEXT}c", 1)), 100)
    if element.tag in (f"{TEXT}line-break", f"{TEXT}tab"):
        return "\n"
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)


def _value(cell: Element, text: str) -> object:
    kind = cell.get(f"{OFFICE}value-type")
    if text.startswith("Err:"):
        return "#VALUE!"
    if kind in ("float", "currency", "percentage") and not re.match("#[A-Z]", text):
        return float(cell.attrib[f"{OFFICE}value"])
    if kind == "date":
        return datetime.date.fromisoformat(cell.attrib[f"{OFFICE}date-value"][:10])
    if kind == "time" and (parts := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", cell.get(f"{OFFICE}time-value", ""))):
        return datetime.timedelta(hours=int(parts[1]), minutes=int(parts[2]), seconds=float(parts[3]))
    return text if text.strip() else ""


def _display(cell: Element, value: object, text: str) -> Display:
    if not isinstance(value, float):
        return PLAIN
    display = display_of_text(value, text[:100], is_percentage=cell.get(f"{OFFICE}value-type") == "percentage")
    if value and not display.before and not display.after and (currency := cell.get(f"{OFFICE}currency")):
        return Display(after=currency, power=display.power)  # libraries leave the text unformatted
    return display
