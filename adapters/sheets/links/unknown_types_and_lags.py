"""Columns under unknown headers that hold the types of links, their lags, or the events of arrows."""

from itertools import pairwise

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.sheets.columns.headings import LINKING, Role
from movcsp.adapters.sheets.columns.profile import is_known_to_be_other, is_unknown, numbers_in, side_by_side
from movcsp.adapters.sheets.grid import refusal
from movcsp.adapters.sheets.tables.table import SheetTable
from movcsp.adapters.sheets.vocabulary import is_nothing, link_kind


def find_types_and_lags(table: SheetTable, findings: Findings) -> None:
    """Use an unknown column of link types, and refuse one that may hold lags."""
    for column in filter(is_unknown, table.columns):
        cells = [cell for cell in column.filled if not is_nothing(cell.text)]
        rows = [row for row in table.rows if not is_nothing(row[column].text) and row[column].text != "0"]
        linking = table.having(*LINKING)
        if not rows or not all(any(not is_nothing(row[each].text) for each in linking) for row in rows):
            continue  # it also says something of tasks without links
        is_next = any(each.index == column.index - 1 for each in table.having(*LINKING, Role.KIND))
        if not table.having(Role.KIND) and all(link_kind(cell.text) for cell in cells):
            column.role = Role.KIND
            findings.note(f"{column.quoted} holds link types, and was read so.")
        elif is_next and not table.having(Role.LAG) and numbers_in(column) and not is_known_to_be_other(column):
            what = f"{column.quoted} has numbers only where there are links, so it may hold their lags."
            remedy = f"Say what it is: {column.flag(Role.LAG)} or {column.flag(Role.IGNORE)}."
            raise refusal(column.cell, what, remedy)


def check_events(table: SheetTable) -> None:
    """Refuse a table without links in which two unknown columns run from event to event."""
    columns = [column for column in table.columns if not column.is_chosen and column.filled]
    columns = [column for column in columns if not column.heading.role and not is_known_to_be_other(column)]
    for tails, heads in pairwise(columns):
        arrows = side_by_side(numbers_in(tails), numbers_in(heads))
        if heads.index != tails.index + 1 or len(arrows) < 3 or any(tail >= head for tail, head in arrows):
            continue
        starts, ends = map(set, zip(*arrows, strict=True))
        if len(starts - ends) == 1:
            what = f"No column has links, but {tails.quoted} and {heads.quoted} seem to hold start and end events."
            flags = f"{tails.flag(Role.FROM)} {heads.flag(Role.TO)}, or {heads.flag(Role.IGNORE)}"
            raise refusal(tails.cell, what, f"Say what they are: {flags}.")
