"""Workbooks in Excel's present format.

openpyxl's `load_workbook` either builds every formatted cell or hides merges and formulas, so its parts are used.
"""

import io
import re
import warnings
from collections.abc import Iterator
from typing import IO, Any
from xml.etree.ElementTree import Element, XMLPullParser
from zipfile import ZipFile

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import is_date_format, is_timedelta_format
from openpyxl.utils.cell import range_boundaries
from openpyxl.worksheet._reader import COL_TAG, FORMULA_TAG, INLINE_STRING, ROW_TAG, WorkSheetParser
from openpyxl.xml.constants import ARC_STYLE, SHARED_STRINGS, SHEET_MAIN_NS

from movcsp.adapters.sheets import limits
from movcsp.adapters.sheets.formats.display import display_of_format
from movcsp.adapters.sheets.formats.formulas import Formulas
from movcsp.adapters.sheets.formats.xlsx_parts import Style, read_strings, read_styles, string_of, unescaped
from movcsp.adapters.sheets.grid import UNCALCULATED, Cell, Origin, Sheet

_MERGE_TAG = f"{{{SHEET_MAIN_NS}}}mergeCell"
_TRUE = ("1", "true")
_SHARED_PART = re.compile(r"(strings|styles|workbook|types\])\.xml", re.IGNORECASE)
_CONTENT = re.compile(rb"<(?:v|f|is)[ >]")
_EMPTY_CELL = re.compile(rb'<c r="[A-Z]+\d+"(?: [st]="\w+")*\s*(?:/>|></c>)')


def read_xlsx(data: bytes, file: str) -> list[Sheet]:
    """The sheets of an xlsx or xlsm workbook, with the values that were saved for its formulas."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about features that it would lose on saving
        reader: Any = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        with reader.archive as archive:
            shared = sum(each.file_size for each in archive.infolist() if _SHARED_PART.search(each.filename))
            limits.check_size(shared, limits.SHARED_BYTES, "The unpacked size of the texts and styles", file)
            reader.read_manifest()
            reader.read_workbook()
            parts = [(entry, link.target) for entry, link in reader.parser.find_sheets() if "worksheet" in link.Type]
            contents = _unpack(archive, [part for _, part in parts], file)
            if strings := reader.package.find(SHARED_STRINGS):
                reader.shared_strings = read_strings(io.BytesIO(archive.read(strings.PartName[1:])))
            styles = read_styles(io.BytesIO(archive.read(ARC_STYLE))) if ARC_STYLE in archive.namelist() else []
            stale = re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(reader.parser.workbook_part_name))
        sheets = [Sheet(Origin(file, entry.name), hidden=entry.state != "visible") for entry, _ in parts]
        formulas = Formulas()
        for sheet, pieces in zip(sheets, contents, strict=True):
            _SheetParser(sheet, reader, styles, formulas, zero_is_placeholder=bool(stale)).parse(pieces)
        formulas.mark_stale_zeros()
        return sheets


def _unpack(archive: ZipFile, parts: list[str], file: str) -> list[list[bytes]]:
    """Each sheet's XML. The limits are checked here, before the slow work of parsing begins."""
    contents: list[list[bytes]] = [[] for _ in parts]
    size = cells = tags = 0
    for part, pieces in zip(parts, contents, strict=True):
        with archive.open(part) as stream:
            for piece in _without_empty_cells(stream):
                pieces.append(piece)
                size, cells, tags = size + len(piece), cells + piece.count(b"</c>"), tags + piece.count(b"<")
                limits.check_size(size, limits.PARSED_BYTES, "The unpacked size of the cells", file)
                limits.check_cell_count(cells, file)
                limits.check_tag_count(tags, file)
    return contents


def _without_empty_cells(stream: IO[bytes]) -> Iterator[bytes]:
    """A sheet's XML in pieces, less the cells and the runs of rows that are only formatted."""
    rest = b""
    while block := stream.read(2**16):
        rest += block
        cut = rest.rfind(b'<row r="')
        cut = cut if cut > 0 else len(rest)
        piece, rest = rest[:cut], rest[cut:]
        whole_rows = piece.startswith(b'<row r="') and rest
        if not whole_rows or _CONTENT.search(piece):
            # A cell without an address counts on from the one before it, which must then stay.
            yield _EMPTY_CELL.sub(b"", piece) if piece.count(b"<c r=") == len(re.findall(b"<c[ >/]", piece)) else piece
    yield rest


class _SheetParser:
    def __init__(
        self, sheet: Sheet, reader: Any, styles: list[Style], formulas: Formulas, *, zero_is_placeholder: bool
    ) -> None:
        self.sheet, self.styles, self.formulas = sheet, styles, formulas
        # Programs that cannot calculate save 0 for each formula, and ask for a calculation on opening.
        self.unsaved = (None, 0) if zero_is_placeholder else (None,)
        formats = {style.number_format for style in styles}
        dates, spans = (
            {index for index, style in enumerate(styles) if style.number_format in codes}
            for codes in (set(filter(is_date_format, formats)), set(filter(is_timedelta_format, formats)))
        )
        self.cells: Any = WorkSheetParser(io.BytesIO(), reader.shared_strings, True, reader.wb.epoch, dates, spans)

    def parse(self, pieces: list[bytes]) -> None:
        parser: Any = XMLPullParser()
        for piece in pieces:
            parser.feed(piece)
            for _, element in parser.read_events():
                if element.tag == ROW_TAG:
                    self._read_row(element)
                    element.clear()
                elif element.tag == _MERGE_TAG:
                    left, top, right, bottom = (edge or 0 for edge in range_boundaries(element.get("ref")))
                    self.sheet.merges.append((range(top, bottom + 1), range(left, right + 1)))
                elif element.tag == COL_TAG and element.get("hidden") in _TRUE:
                    first, last = max(int(element.get("min")), 1), min(int(element.get("max")), limits.LAST_COLUMN)
                    self.sheet.hidden_columns.update(range(first, last + 1))
        parser.close()

    def _read_row(self, row: Element) -> None:
        self.cells.row_counter = int(float(row.get("r", self.cells.row_counter + 1)))
        self.cells.col_counter = 0
        if row.get("hidden") in _TRUE:
            self.sheet.hidden_rows.add(self.cells.row_counter)
        for element in row:
            self._read_cell(element)

    def _read_cell(self, element: Element) -> None:
        if (inline := element.find(INLINE_STRING)) is not None:
            element.remove(inline)
        cell = self.cells.parse_cell(element)
        value = cell["value"] if inline is None else string_of(inline)
        row, column, formula = cell["row"], cell["column"], element.findtext(FORMULA_TAG)
        if formula is not None and value in self.unsaved and element.get("t") != "str":
            self.sheet.add(Cell(self.sheet.origin, row, column, f"={formula}", fault=UNCALCULATED))
        elif value is not None:
            index = cell["style_id"] or 0
            style = self.styles[index] if 0 <= index < len(self.styles) else Style()
            if style.is_struck:
                self.sheet.struck_rows.add(row)
            value = unescaped(value) if isinstance(value, str) else value
            self.sheet.put(
                row, column, value, display=display_of_format(value, style.number_format), indent=style.indent
            )
            if formula is not None:
                self.formulas.add(self.sheet, row, column, value, formula)
