"""Columns of dates, or of the days on which tasks start. They show an order, but not which task waits for which."""

import re

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.plans.record import PlanLink
from movcsp.adapters.sheets.cells.amounts import rough_value
from movcsp.adapters.sheets.columns.headings import NAMING, Role
from movcsp.adapters.sheets.grid import Cell, refusal
from movcsp.adapters.sheets.rows.entries import Entry
from movcsp.adapters.sheets.tables.table import Column, SheetTable
from movcsp.adapters.sheets.vocabulary import is_nothing, mentions

_DATE = re.compile(
    r"(?<![\d.])(\d{4}([-/.]) ?\d\d?\2 ?\d|\d\d?([-/.]) ?\w{1,4}\3 ?(\d{4}|\d\d)(?![\d.]))|\d[年月]\d"
    r"|\b\d\d?\.? (de )?[^\W\d]{3,12}\.? (de )?\d{4}\b|^[^\W\d]{3,9}\.? \d\d?, \d{4}$"
    r"|^\d\d?-[^\W\d]{3}$|^\d\d?\.\d\d?\. ?[-–] ?\d\d?\.\d\d?\."
)
_MOST_COLUMNS = 20  # of numbers, among which a start and a finish are looked for


def is_date(text: str) -> bool:
    return len(text) < 40 and bool(_DATE.search(text))


def check_dates(table: SheetTable, tasks: list[Entry], links: list[PlanLink], findings: Findings) -> None:
    """Refuse a plan that only its dates put in order. Beside links, say which tasks the dates would hold back."""
    unused = [column for column in table.columns if not column.use and column.role not in NAMING]
    cells = {column: [task.rows[0][column] for task in tasks] for column in unused if column.filled}
    timed = [column for column in cells if _holds_times(column, cells[column])] or _spans(table, tasks, cells)
    bars = [] if links or timed else _bars(tasks, cells)
    timed = timed or bars
    if not timed or any(column.role is Role.IGNORE for column in timed):
        return
    start = timed[0]
    if not links and len({cell.text for cell in cells[start] if bars or not is_nothing(cell.text)}) > 1:
        what = f"No links were found. {start.quoted} puts the tasks in an order, but does not say which wait for which."
        remedy = (
            "Add a column Predecessors. Or give --sequential for one task at a time, "
            f'or --column ignore="{start.header or start.letter}" to let all run at once.'
        )
        findings.add(refusal(start.cell._replace(fault=""), what, remedy))
    waiting = {link.after for link in links}
    free = {task.name: task.rows[0][start].text for task in tasks if task.name not in waiting}
    if links and len(set(free.values()) - {""}) > 1:
        text = f"Tasks without predecessors may all start at once, though they differ under {start.quoted}"
        findings.note(text, *(f"'{name}'" for name in free))


def _holds_times(column: Column, cells: list[Cell]) -> bool:
    filled = [cell for cell in cells if not is_nothing(cell.text)]
    if "constraint" in column.heading.meanings or not filled:
        return False
    is_start = mentions(column.header, "terminal") and not column.heading.own_words  # "Start week"
    dated = [cell for cell in filled if is_date(cell.text) or (is_start and re.search(r"\d", cell.text))]
    return 2 * len(dated) > len(filled)


def _spans(table: SheetTable, tasks: list[Entry], cells: dict[Column, list[Cell]]) -> list[Column]:
    """Two columns of numbers that differ by the durations, and so are starts and finishes whatever their headers."""
    values = {column: [rough_value(cell, ".") for cell in found] for column, found in cells.items()}
    numbers = [(column, found) for column, found in values.items() if None not in found]
    for duration in table.having(Role.DURATION)[:1] if len(tasks) > 2 else ():
        lengths = [rough_value(task.rows[0][duration], ".") or 0 for task in tasks]
        for start, starts in numbers[:_MOST_COLUMNS]:
            for finish, finishes in numbers[:_MOST_COLUMNS]:
                gaps = {(s or 0) + n - (f or 0) for s, n, f in zip(starts, lengths, finishes, strict=True)}
                if start is not finish and gaps in ({0}, {1}):
                    return [start, finish]
    return []


def _bars(tasks: list[Entry], cells: dict[Column, list[Cell]]) -> list[Column]:
    """The columns of a bar chart, in which each task has one unbroken run of the same mark."""
    marked = [column for column, found in cells.items() if len({cell.text for cell in found} - {""}) == 1]
    marked = [column for column in marked if max(len(cell.text) for cell in cells[column]) == 1]
    rows = [[place for place, column in enumerate(marked) if cells[column][task].text] for task in range(len(tasks))]
    are_bars = all(places and places[-1] - places[0] + 1 == len(places) for places in rows)
    return marked if len(marked) > 2 and are_bars and any(len(places) > 1 for places in rows) else []
