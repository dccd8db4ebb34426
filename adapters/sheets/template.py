"""A filled-in, explained workbook to start a plan from."""

import io
import os
from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.worksheet import Worksheet

from movcsp.adapters.sheets.grid import column_letters
from movcsp.errors import MovcspError
from movcsp.files import FilePath, write_atomically

_HEADERS = (
    "ID",
    "Task",
    "Predecessors",
    *(f"{what} {n}{unit}" for n in (1, 2, 3) for what, unit in (("Duration", " (days)"), ("Cost", ""))),
)
_TASKS = (
    ("A", "Strip out", None, 4, 2400, 3, 2900),
    ("B", "Partitions", "A", 8, 9600, 6, 10800, 5, 12100),
    ("C", "Cabling", "B SS+2", 7, 5200, 5, 6000),
    ("D", "Ventilation", "A", 10, 8800, 8, 9500, 7, 10400),
    ("E", "Ceilings", "B, C, D", 5, 4300, 4, 4700, 3, 5600),
    ("F", "Painting", "E", 6, 3100, 4, 3800),
    ("G", "Move in", "F+1", 2, 1500),
)
_HELP = (
    ("ID", "A short, unique name for the task: a letter, a number or a code."),
    ("Task", "What the task is. It appears in reports, and may be left blank."),
    (
        "Predecessors",
        "The IDs of the tasks that must finish before this one starts, with commas between them. "
        "Leave it blank if there are none.",
    ),
    (
        "Other links",
        "F+1 starts a day after F finishes, and F FS-1 a day before. B SS+2 starts two days after B starts. "
        "B FF finishes no sooner than B does, and B SF finishes no sooner than B starts.",
    ),
    (
        "Options",
        "Each pair of a duration and a cost is one way to do the task, such as with the usual crew or with overtime. "
        "Leave the pairs that you do not need blank. For more, add the columns Duration 4 (days) and Cost 4.",
    ),
    ("Units", "For another unit of time, change 'days' in the headers. Durations may have decimals."),
    (
        "More objectives",
        "Add a column for each option, such as CO2 1, CO2 2 and CO2 3, and solve with --minimize CO2.",
    ),
    ("Check it", "movcsp inspect FILE shows how the plan was understood."),
    ("Solve it", "movcsp solve FILE -o front.xlsx lists the least cost of every finish time."),
)
_HEADER_ROW = 4
_PREPARED_ROWS = 200
_TEXT_COLUMNS = 3
_BLUE = "1F4E79"
_FACE = "Calibri"
_TITLE = Font(_FACE, 14, bold=True, color=_BLUE)


def write_template(path: FilePath) -> None:
    """Write a workbook to start a plan from, with a small example and a sheet of help.

    Args:
        path: The new file, whose name ends in .xlsx.

    Raises:
        MovcspError: The name has another suffix, the file exists already, or it cannot be written.
    """
    if Path(path).suffix.lower() != ".xlsx":
        raise MovcspError("A template is an Excel workbook.", str(path), "End its name with .xlsx.")
    if os.path.lexists(path):
        raise MovcspError("This file exists, and may hold a plan.", str(path), "Choose another name, or delete it.")
    book = Workbook()
    book.properties.creator = "movcsp"
    _fill_plan(book.worksheets[0])
    _fill_help(book.create_sheet("Help"))
    for sheet in book.worksheets:
        sheet.sheet_view.showGridLines = sheet.title != "Help"
        sheet.page_setup.orientation = "landscape"
        sheet.page_setup.fitToHeight = 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True  # type: ignore[union-attr]
    content = io.BytesIO()
    book.save(content)
    write_atomically(path, content.getvalue())


def _fill_plan(sheet: Worksheet) -> None:
    sheet.title = "Plan"
    sheet["A1"] = "Office fit-out"
    sheet["A1"].font = _TITLE
    sheet["A2"] = "Replace these rows with your own. The Help sheet explains each column."
    sheet["A2"].font = Font(_FACE, 11, italic=True, color="595959")
    for column, header in enumerate(_HEADERS, 1):
        is_text = column <= _TEXT_COLUMNS
        cell = sheet.cell(_HEADER_ROW, column, header)
        cell.font = Font(_FACE, 11, bold=True, color="FFFFFF")
        cell.fill = PatternFill("solid", fgColor=_BLUE)
        cell.alignment = Alignment(horizontal="left" if is_text else "right")
        sheet.column_dimensions[column_letters(column)].width = 26 if header == "Task" else max(len(header) + 3, 10)
        for row in range(_HEADER_ROW + 1, _HEADER_ROW + 1 + _PREPARED_ROWS):
            # As text, a list such as 2,3 is not turned into a decimal or a date.
            sheet.cell(row, column).number_format = "@" if is_text else "General"
    for row, task in enumerate(_TASKS, _HEADER_ROW + 1):
        for column, value in enumerate(task, 1):
            sheet.cell(row, column, value)
    sheet.freeze_panes = f"C{_HEADER_ROW + 1}"


def _fill_help(sheet: Worksheet) -> None:
    sheet["A1"] = "How to fill in the plan"
    sheet["A1"].font = _TITLE
    sheet.column_dimensions["A"].width = 18
    sheet.column_dimensions["B"].width = 100
    for row, (topic, text) in enumerate(_HELP, 3):
        sheet.cell(row, 1, topic).font = Font(_FACE, 11, bold=True)
        sheet.cell(row, 2, text)
        sheet.row_dimensions[row].height = 8 + 15 * (1 + len(text) // 100)
        for cell in sheet[row]:
            cell.alignment = Alignment(wrap_text=True, vertical="center")
            cell.border = Border(bottom=Side(style="thin", color="D9D9D9"))
