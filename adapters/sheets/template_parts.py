"""The look that the templates share: a titled table, and a sheet of help."""

from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.worksheet import Worksheet

from movcsp.adapters.sheets.grid import column_letters

HEADER_ROW = 4
_BLUE = "1F4E79"
_FACE = "Calibri"
_TITLE = Font(_FACE, 14, bold=True, color=_BLUE)


def begin_table(sheet: Worksheet, title: str, hint: str, headers: Sequence[str], text_columns: int) -> None:
    """Write a title, a line of advice and the headers, of which the first `text_columns` stand over text."""
    sheet["A1"] = title
    sheet["A1"].font = _TITLE
    sheet["A2"] = hint
    sheet["A2"].font = Font(_FACE, 11, italic=True, color="595959")
    for column, header in enumerate(headers, 1):
        cell = sheet.cell(HEADER_ROW, column, header)
        cell.font = Font(_FACE, 11, bold=True, color="FFFFFF")
        cell.fill = PatternFill("solid", fgColor=_BLUE)
        cell.alignment = Alignment(horizontal="left" if column <= text_columns else "right")
        sheet.column_dimensions[column_letters(column)].width = max(len(header) + 3, 12)
    sheet.freeze_panes = f"{column_letters(min(text_columns, 2) + 1)}{HEADER_ROW + 1}"


def add_help(book: Workbook, title: str, topics: Sequence[tuple[str, str]]) -> None:
    sheet = book.create_sheet("Help")
    sheet.sheet_view.showGridLines = False
    sheet["A1"] = title
    sheet["A1"].font = _TITLE
    sheet.column_dimensions["A"].width = 18
    sheet.column_dimensions["B"].width = 100
    for row, (topic, text) in enumerate(topics, 3):
        sheet.cell(row, 1, topic).font = Font(_FACE, 11, bold=True)
        sheet.cell(row, 2, text)
        sheet.row_dimensions[row].height = 8 + 15 * (1 + len(text) // 100)
        for cell in sheet[row]:
            cell.alignment = Alignment(wrap_text=True, vertical="center")
            cell.border = Border(bottom=Side(style="thin", color="D9D9D9"))
