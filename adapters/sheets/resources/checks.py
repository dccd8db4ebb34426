"""Refusing cells of resources that could be meant in two ways, or that belong to no task."""

from collections.abc import Collection

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.sheets.columns.headings import NAMING, Role
from movcsp.adapters.sheets.columns.profile import is_known_to_be_other
from movcsp.adapters.sheets.grid import refusal
from movcsp.adapters.sheets.resources.columns import ColumnFamily, NamedUse
from movcsp.adapters.sheets.resources.uses import TaskRows, Uses
from movcsp.adapters.sheets.tables.table import Column, Row
from movcsp.adapters.sheets.vocabulary import is_nothing, says


def check_same_options(tasks: list[TaskRows], uses: list[list[Uses]], findings: Findings) -> None:
    """Refuse a table whose repeated rows differ only in their resources: a task may need all of them, or any one."""
    repeated = [(task, used) for task, used in zip(tasks, uses, strict=True) if len({o.row for o in task.options}) > 1]
    if not repeated or any(len({option[:2] for option in task.options}) > 1 for task, _ in repeated):
        return
    for task, used in repeated:
        row = task.options[-1].row
        if used[0] != used[-1] and not row.table.having(Role.OPTION):
            what = f"The rows of task '{task.name}' differ only in their resources. It may need all, or any one."
            remedy = "List all that it needs in one cell, or add a column Option that numbers the choices."
            findings.add(refusal(row[row.table.columns[0]], what, remedy))
            return


def check_rows_without_task(
    tasks: list[TaskRows], columns: list[Column], summaries: Collection[str], read: list[Row], findings: Findings
) -> None:
    """Report resources on rows that belong to no task. `read` has the rows of tasks and of summaries."""
    owned, outlined = {row for task in tasks for row in task.rows}, set(read) if summaries else set()
    for column in columns:
        for row in column.table.rows:
            cell = row[column]
            if row in owned or is_nothing(cell.text) or cell.text == "0":
                continue
            if row in outlined:
                findings.note("The resources of summary rows were not counted", cell.address)
            elif not row.after_gap and not any(row[each].text for each in row.table.having(*NAMING, Role.DURATION)):
                remedy = "List all of a task's resources on its own row, or clear this one."
                findings.add(refusal(cell, f"{cell.quoted} stands on a row without a task.", remedy))


def check_unknown_sizes(named: list[NamedUse], spare: list[ColumnFamily], findings: Findings) -> None:
    """Where each name counts as 1, refuse unknown numbers right after the names, and mention any others."""
    for use in (use for use in named if use.sizes is None):
        for column in (family.first for family in spare):
            is_other = is_known_to_be_other(column) and "resource" not in column.heading.meanings
            if is_other or (column.is_chosen and not column.is_resource):
                continue
            if column.table is use.names.first.table and column.index == use.names.first.index + 1:
                what = f"{column.quoted} may say how many of the resources under {use.names.first.quoted} are needed."
                remedy = f"If so, use {column.flag(Role.CREW_SIZE)}. If not, use {column.flag(Role.MEASURE)}."
                findings.add(refusal(column.cell, what, remedy))
            else:
                findings.note(
                    f"A resource's name alone counts as 1. For crew sizes, use {column.flag(Role.CREW_SIZE)}."
                )


def check_capacity_column(families: list[ColumnFamily], findings: Findings) -> None:
    """Refuse capacities among the tasks' columns: the names beside them may be a list, or what each task uses."""
    for family in families:
        column = family.first
        if says(family.name, "capacity") and family.has_numbers and not column.is_chosen:
            what = f"{column.quoted} seems to hold capacities, but stands in the table of the tasks."
            remedy = f"Put them in a table of their own, beyond a blank column, or use {column.flag(Role.IGNORE)}."
            findings.add(refusal(column.cell, what, remedy))
