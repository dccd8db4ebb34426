"""Tables of their own that say which task uses which resource, as MS Project's table of assignments does."""

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.plans.record import PlanTask
from movcsp.adapters.plans.resources import resource_key
from movcsp.adapters.sheets.cells.task_names import TaskNames, normalised
from movcsp.adapters.sheets.grid import Cell, Sheet, refusal
from movcsp.adapters.sheets.resources.side_tables import heads_a_plan, run_around, table_under
from movcsp.adapters.sheets.tables.table import Row, SheetTable
from movcsp.adapters.sheets.vocabulary import says


def find_assignment_tables(sheets: list[Sheet], wanted: set[str]) -> list[SheetTable]:
    """The tables that have tasks and resources, but no durations or links. `wanted` has the keys of known resources."""
    tables = []
    for sheet in sheets:
        for _, row in sorted(sheet.rows.items()):
            header = next((cell for cell in row.values() if cell.number is None and says(cell.text, "task")), None)
            if header is None or heads_a_plan(list(row.values())):
                continue
            run = run_around(sheet, header)
            if any(says(cell.text, "names") or resource_key(cell.text) in wanted for cell in run):
                table = table_under(sheet, run)
                table.layout = "resources of the tasks"
                table.columns[run.index(header)].use = "task"
                tables.append(table)
    return [table for table in tables if table.rows]


def assigned_rows(table: SheetTable, tasks: list[PlanTask], findings: Findings) -> dict[str, list[Row]]:
    """The rows of such a table by their task, which it may call by its id or by its name."""
    for column in table.columns:
        if "option" in column.heading.meanings and column.filled:
            what = "The resources of single options cannot stand in a table of their own."
            raise refusal(column.cell, what, "Put them beside the options' durations.")
    key = next(column for column in table.columns if column.use == "task")
    ids = [Cell(table.sheet.origin, 0, 0, task.name) for task in tasks]
    names = TaskNames(ids, [(task.label, task.name) for task in tasks])
    rows: dict[str, list[Row]] = {}
    task = None
    for row in table.rows:
        cell = row[key]
        with findings:
            task = names.find(normalised(cell.text), cell) if cell.text else task
            if task is None:
                raise names.unknown(cell.text, cell)
            rows.setdefault(task, []).append(row)
    return rows
