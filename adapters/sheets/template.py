"""A filled-in, explained workbook to start a plan from."""

import io
import os
from itertools import product
from pathlib import Path

from openpyxl import Workbook

from movcsp.adapters.sheets.template_parts import HEADER_ROW, add_help, begin_table
from movcsp.errors import MovcspError
from movcsp.files import FilePath, write_atomically

_HEADERS = (
    "ID",
    "Task",
    "Predecessors",
    *(header for n in (1, 2, 3) for header in (f"Duration {n} (days)", f"Cost {n}")),
    *(f"Fitters {n}" for n in (1, 2, 3)),
)
_TASKS = (
    ("A", "Strip out", None, 4, 2400, 3, 2900, None, None, 3, 4),
    ("B", "Partitions", "A", 8, 9600, 6, 10800, 5, 12100, 3, 4, 5),
    ("C", "Cabling", "B SS+2", 7, 5200, 5, 6000, None, None, 2, 3),
    ("D", "Ventilation", "A", 10, 8800, 8, 9500, 7, 10400, 2, 3, 4),
    ("E", "Ceilings", "B, C, D", 5, 4300, 4, 4700, 3, 5600, 3, 4, 5),
    ("F", "Painting", "E", 6, 3100, 4, 3800, None, None, 0, 0),
    ("G", "Move in", "F+1", 2, 1500, None, None, None, None, 0),
)
_CAPACITIES = (("Fitters", 10),)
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
    (
        "Resources",
        "Fitters 1 is how many fitters the first option needs, and the sheet Resources says how many there are. "
        "Rename both for your own crew or machine, add more in the same way, or delete both.",
    ),
    (
        "Crew sizes",
        'Solve with --capacity Fitters=8 to try another number, or with --minimize "peak Fitters" to see what each '
        "further fitter buys.",
    ),
    (
        "Dates",
        "Solve with --start-date 2027-03-15 for dates, and with --workdays and --holidays if need be. "
        "Then you may add the columns Not before and Deadline.",
    ),
    ("Units", "For another unit of time, change 'days' in the headers. Durations may have decimals."),
    (
        "More objectives",
        "Add a column for each option, such as CO2 1, CO2 2 and CO2 3, and solve with --minimize CO2.",
    ),
    ("Check it", "movcsp inspect FILE shows how the plan was understood."),
    ("Solve it", "movcsp solve FILE -o front.xlsx lists the least cost of every finish time."),
)
_PREPARED_ROWS = 200
_TEXT_COLUMNS = 3


def write_template(path: FilePath, *, source: FilePath | None = None, project: str | None = None) -> None:
    """Write a workbook to start a plan from, with a small example and a sheet of help.

    Args:
        path: The new file, whose name ends in .xlsx.
        source: A schedule file or another plan. The workbook then lists its tasks, those with the least slack first,
            to be filled in and given to `read_plan` as `options`.
        project: The Project ID of the one to read, if `source` is a Primavera file that holds several.

    Raises:
        MovcspError: The name has another suffix, the file exists already, it cannot be written, or the source cannot
            be read.
    """
    if Path(path).suffix.lower() != ".xlsx":
        raise MovcspError("A template is an Excel workbook.", str(path), "End its name with .xlsx.")
    if os.path.lexists(path):
        raise MovcspError("This file exists, and may hold a plan.", str(path), "Choose another name, or delete it.")
    if source is None and project is not None:
        raise MovcspError("--project chooses among those of a schedule file.", remedy="Add --from SCHEDULE.")
    book = _example() if source is None else _options_of(source, project)
    book.properties.creator = "movcsp"
    for sheet in book.worksheets:
        sheet.page_setup.orientation = "landscape"
        sheet.page_setup.fitToHeight = 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True  # type: ignore[union-attr]
    content = io.BytesIO()
    book.save(content)
    write_atomically(path, content.getvalue())


def _options_of(source: FilePath, project: str | None) -> Workbook:
    from movcsp.adapters.plans.reading import understand_plan  # the plain template needs no reader
    from movcsp.adapters.sheets.options_template import options_workbook

    return options_workbook(understand_plan(source, project=project).record)


def _example() -> Workbook:
    book = Workbook()
    plan, resources = book.worksheets[0], book.create_sheet("Resources")
    plan.title = "Plan"
    hint = "Replace these rows with your own. The Help sheet explains each column."
    begin_table(plan, "Office fit-out", hint, _HEADERS, _TEXT_COLUMNS)
    plan.column_dimensions["B"].width = 26
    for row, column in product(range(_PREPARED_ROWS), range(_TEXT_COLUMNS)):
        # As text, a list such as 2,3 is not turned into a decimal or a date.
        plan.cell(HEADER_ROW + 1 + row, 1 + column).number_format = "@"
    hint = "The most that may be at work at any moment. Clear the rows if nothing is limited."
    begin_table(resources, "Crews and machines", hint, ("Resource", "Available"), 1)
    for sheet, rows in (plan, _TASKS), (resources, _CAPACITIES):
        for row, values in enumerate(rows, HEADER_ROW + 1):
            for column, value in enumerate(values, 1):
                sheet.cell(row, column, value)
    add_help(book, "How to fill in the plan", _HELP)
    return book
