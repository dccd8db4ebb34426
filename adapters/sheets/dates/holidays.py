"""A file of holidays: text with a date on each line, or a sheet with a column of them."""

import re
from datetime import date, timedelta

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.sheets.cells.dates import DateReader
from movcsp.adapters.sheets.formats import read_sheets
from movcsp.adapters.sheets.grid import Cell, Sheet, refusal
from movcsp.adapters.sheets.links.order_in_dates import is_date
from movcsp.adapters.sheets.vocabulary import says
from movcsp.errors import MovcspError
from movcsp.files import FilePath

_ISO = re.compile(r"(\d{4}-\d\d?-\d\d?)(?: ?(?:\.\.|to|[-–]) ?(\d{4}-\d\d?-\d\d?))?")
_LONGEST_BREAK = 366  # days


def read_holidays(path: FilePath) -> list[date]:
    """Every date of the file. Under the headers From and To, or with ".." between them, two dates are a range."""
    findings = Findings()
    sheets = read_sheets(path)
    reader = DateReader(cell for sheet in sheets for row in sheet.rows.values() for cell in row.values())
    days: list[date] = []
    for sheet in sheets:
        for first, last in _ranges(sheet, findings):
            with findings:
                start, end = (reader.read(cell).date() for cell in (first, last))
                if not 0 <= (end - start).days <= _LONGEST_BREAK:
                    what = f"The holidays run from {start} to {end}."
                    raise MovcspError(what, last.where, "Put the earlier day first, at most a year before.")
                days += [start + timedelta(offset) for offset in range((end - start).days + 1)]
    findings.raise_problems()
    if not days:
        raise MovcspError("The file has no dates.", str(path), "Write one on each line, like 2027-12-24.")
    return days


def _ranges(sheet: Sheet, findings: Findings) -> list[tuple[Cell, Cell]]:
    """A row without a date is a title, a header or a comment if no date stands above it, or if it begins with #."""
    ranges: list[tuple[Cell, Cell]] = []
    has_ends = False
    for _, row in sorted(sheet.rows.items()):
        cells = list(row.values())
        if cells[0].text.startswith("#") and not cells[0].fault:
            continue
        found = [pair for cell in cells for pair in _in_cell(cell)]
        if not found and (ranges or re.match(r"\d+[-/.]\d", cells[0].text)):
            findings.add(refusal(cells[0], "The row has no date.", "Write it like 2027-12-24, or begin it with #."))
        has_ends |= not found and any(says(cell.text, "to") for cell in cells)
        ranges += [(found[0][0], found[1][1])] if has_ends and len(found) == 2 else found
    return ranges


def _in_cell(cell: Cell) -> list[tuple[Cell, Cell]]:
    if written := _ISO.findall(cell.text):
        return [(cell._replace(text=first), cell._replace(text=last or first)) for first, last in written]
    return [(cell, cell)] if is_date(cell.text) else []
