"""Checks on the links as a whole: some that may have gone unread, some stated twice, and tasks that have none."""

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.plans.record import PlanLink, PlanTask
from movcsp.adapters.sheets.cells.amounts import is_quantity
from movcsp.adapters.sheets.columns.headings import Role
from movcsp.adapters.sheets.grid import Cell, refusal
from movcsp.adapters.sheets.links.syntax import ReferenceReader
from movcsp.adapters.sheets.tables.table import SheetTable
from movcsp.adapters.sheets.vocabulary import is_nothing


def check_unread_links(table: SheetTable, references: ReferenceReader) -> None:
    """Refuse a table without links in which some unknown column names its tasks."""
    matrix = [column for column in table.columns if not column.use and references.names.is_spelt(column.header)]
    if len(matrix) > 1 and not matrix[0].header.isdecimal() and any(column.filled for column in matrix):
        remedy = "List each task's predecessors in one column."
        raise refusal(matrix[0].cell, "Links seem to be marked in a grid, whose direction is unknown.", remedy)
    for column in table.columns:
        cells = [cell for row in table.rows[:50] if not is_nothing((cell := row[column]).text)]
        if (
            column.use
            or column.is_chosen
            or not cells
            or column.role in (Role.IGNORE, Role.LEVEL, Role.OPTION, Role.WBS)
        ):
            continue
        is_full = len(cells) == min(len(table.rows), 50) and not any(cell.text == "0" for cell in cells)
        said = column.heading.meanings
        is_figures = "other" in said and all(map(is_quantity, cells))  # such as starts or floats
        if "resource" in said or is_figures or is_full:  # some task has no predecessor
            continue
        trial = Findings()
        found = 0
        for cell in cells:
            with trial:
                found += bool(references.read(cell))
        if 2 * found > len(cells):
            raise refusal(
                column.cell,
                f"There is no column of predecessors, but {column.quoted} seems to name tasks.",
                "Say what it is: --column predecessors=HEADER, successors=HEADER or ignore=HEADER.",
            )


def note_double_links(links: list[PlanLink], findings: Findings) -> None:
    """Name the links that a column of predecessors and one of successors state differently."""
    firsts: dict[tuple[str, str], Cell] = {}
    for before, after, cell, *_ in links:
        assert isinstance(cell, Cell)
        first = firsts.setdefault((before, after), cell)
        if first.column != cell.column and first.row != cell.row:
            text = "Links that are stated twice, with other types or lags, hold in both ways"
            findings.note(text, f"{first.address} with {cell.address}")


def note_unlinked(tasks: list[PlanTask], links: list[PlanLink], findings: Findings) -> None:
    """Name the tasks that have no link, or say that the plan has none."""
    linked = {name for link in links for name in (link.before, link.after)}
    if not links and len(tasks) > 1:
        findings.note("No links were found, so all tasks may run at once.")
    for task in tasks if links else ():
        if task.name not in linked:
            findings.note("Tasks with no link to any other may run at any time", f"'{task.name}'")
