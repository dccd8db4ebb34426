"""Writing cells: numbers as numbers, text as text, and one look for all sheets."""

from collections.abc import Container, Mapping, Sequence
from datetime import date, datetime
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.format import Format

from movcsp.adapters.reports import palette
from movcsp.adapters.reports.fixed_width import display_width
from movcsp.adapters.reports.tables import Cell, ReportColumn
from movcsp.adapters.reports.text import printable, shortened
from movcsp.front import Exact

Look = Mapping[str, Any]

HEADER_ROW = 3  # under the title, a sentence and a blank row
MAX_ROWS = 1_048_576 - HEADER_ROW - 1
HEADER: Look = {"bold": True, "font_color": "white", "bg_color": palette.FRONT, "valign": "vcenter"}
BODY: Look = {"bottom": 1, "bottom_color": palette.RULE}
RECOMMENDED: Look = {"bold": True, "font_color": palette.RECOMMENDED, "bg_color": palette.RECOMMENDED_TINT}

_MAX_TEXT = 32_767
_WIDEST = 48
_A4 = 9
_FIRST_DAY = date(1900, 3, 1)  # that Excel counts correctly


class Book:
    """A workbook that makes each format once."""

    def __init__(self, workbook: Workbook) -> None:
        self.workbook = workbook
        self._formats: dict[tuple[tuple[str, Any], ...], Format] = {}

    def format(self, look: Look) -> Format:
        key = tuple(look.items())
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format({"font_color": palette.INK, **look})
        return self._formats[key]


class ReportSheet:
    def __init__(self, book: Book, name: str, title: str, sentence: str = "") -> None:
        self.book = book
        self.name = name
        self.cells = book.workbook.add_worksheet(name)
        self.cells.hide_gridlines(2)
        self.cells.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})  # tasks are often called 1, 2, 3
        self.cells.set_landscape()
        self.cells.set_paper(_A4)
        self.cells.fit_to_pages(1, 0)
        self.cells.set_row(0, 26)
        self.write(0, 0, title, {"bold": True, "font_size": 16, "valign": "vcenter"})
        self.write(1, 0, sentence, {"font_color": palette.MUTED})

    def write(self, row: int, column: int, cell: Cell, look: Look) -> None:
        self.put(row, column, cell, self.book.format(look))

    def put(self, row: int, column: int, cell: Cell, cell_format: Format) -> None:
        if cell is None or cell == "":
            self.cells.write_blank(row, column, None, cell_format)
        elif isinstance(cell, date) and cell.toordinal() >= _FIRST_DAY.toordinal():
            self.cells.write_datetime(row, column, cell, cell_format)
        elif isinstance(cell, Exact):
            self.cells.write_number(row, column, float(cell), cell_format)
        elif (text := shortened(printable(cell), _MAX_TEXT)).startswith("<r>"):
            # XlsxWriter would take this for its own markup, unless it comes in pieces.
            self.cells.write_rich_string(row, column, text[0], text[1], text[2:], cell_format)
        else:
            self.cells.write_string(row, column, text, cell_format)

    def table(
        self,
        columns: Sequence[ReportColumn],
        marked: Container[int | None] = (),
        mark: Look = RECOMMENDED,
        *,
        filters: bool = False,
    ) -> None:
        """Columns under a header that stays in view. The rows in `marked` stand out."""
        self.cells.set_row(HEADER_ROW, 48 if filters else 33)  # a filter's button takes the bottom line
        header = {**HEADER, "text_wrap": True, "valign": "top" if filters else "vcenter"}
        for index, column in enumerate(columns):
            look = look_of(column)
            self.write(HEADER_ROW, index, column.header, {**header, **look})
            self.cells.set_column(index, index, width_of(column))
            plain, strong = self.book.format({**BODY, **look}), self.book.format({**BODY, **look, **mark})
            for row, cell in enumerate(column.cells[:MAX_ROWS]):
                self.put(HEADER_ROW + 1 + row, index, cell, strong if row in marked else plain)
        self.cells.freeze_panes(HEADER_ROW + 1, 0)
        self.cells.repeat_rows(HEADER_ROW)
        if filters:
            self.cells.autofilter(HEADER_ROW, 0, HEADER_ROW + min(len(columns[0].cells), MAX_ROWS), len(columns) - 1)


def number_format(places: int) -> str:
    return "#,##0" + ("." + "0" * places if places else "")


def look_of(column: ReportColumn) -> Look:
    if day := next((cell for cell in column.cells if isinstance(cell, date)), None):
        return {"align": "right", "num_format": "yyyy-mm-dd hh:mm" if isinstance(day, datetime) else "yyyy-mm-dd"}
    if column.places is None:
        return {"align": "left", "indent": 1}
    return {"align": "right", "num_format": number_format(column.places)}


def width_of(column: ReportColumn) -> float:
    """Wide enough for every cell, and for the header on two lines."""
    texts = set(map(column.text, {cell for cell in column.cells if isinstance(cell, str | date)}))
    if values := [cell for cell in column.cells if isinstance(cell, Exact)]:
        texts |= {column.text(min(values)), column.text(max(values))}
    header = max(display_width(column.header) // 2 + 2, *map(display_width, column.header.split() or [""]))
    return min(max(header, *map(display_width, texts), 5) + 4, _WIDEST)
