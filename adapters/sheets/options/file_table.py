"""Finding the table in a file of options, and the task of the plan that each of its rows belongs to."""

from contextlib import suppress

from movcsp.adapters.plans.findings import Findings, listing
from movcsp.adapters.plans.record import PlanRecord, PlanTask
from movcsp.adapters.sheets.cells.task_names import TaskNames, folded, normalised
from movcsp.adapters.sheets.columns.chosen_roles import ChosenRoles
from movcsp.adapters.sheets.columns.headings import LINKING, NAMING, TIMES, Heading, Role
from movcsp.adapters.sheets.formats import sheet_named
from movcsp.adapters.sheets.grid import Cell, Origin, Sheet, refusal
from movcsp.adapters.sheets.links.syntax import ReferenceReader
from movcsp.adapters.sheets.options.layout import Layout
from movcsp.adapters.sheets.options.pairs_in_cells import pair_columns
from movcsp.adapters.sheets.rows.checks import check_rows
from movcsp.adapters.sheets.rows.entries import Entry, EntryReader, without_headings
from movcsp.adapters.sheets.rows.repeats import merge_repeats
from movcsp.adapters.sheets.tables.finding import find_tables
from movcsp.adapters.sheets.tables.table import Column, SheetTable
from movcsp.adapters.sheets.vocabulary import words
from movcsp.errors import MovcspError

_REMEDY = "`movcsp template options.xlsx --from PLAN` writes a sheet to fill in."


class OptionTable:
    """The one table of a file that gives durations for tasks of the plan."""

    def __init__(
        self, plan: PlanRecord, sheets: list[Sheet], name: str | None, choices: ChosenRoles, findings: Findings
    ) -> None:
        self._plan, self._findings = plan, findings
        self._tasks = {task.name: task for task in plan.tasks}
        ids = [Cell(Origin(""), 0, 0, each) for each in (*self._tasks, *plan.outline)]
        self._names = TaskNames(ids, [(task.label, task.name) for task in plan.tasks])
        self._identities = {task.identity: task.name for task in plan.tasks if task.identity}
        self.table = _chosen([sheet_named(sheets, name)] if name else sheets, choices, findings)
        self._key = self._key_column()
        self._key.use = "task"
        if not pair_columns(self.table):
            self._add_missing_columns()

    def entries(self, layout: Layout, mark: str) -> list[Entry]:
        """The rows of each task that has options here, under the name that the plan gives it."""
        table, findings = self.table, self._findings
        known = {cell.name for cell in self._key.filled if self._find(cell)}
        stated = [column for column in layout.columns if column.header]
        entries = []
        for entry in without_headings(EntryReader(table, self._key, stated, known, mark, findings).read(), findings):
            if any(row[column].text for row in entry.rows for column in stated):
                with findings:
                    entry.name = self._task_of(entry).name
                    entries.append(entry)
        entries = merge_repeats(table, entries, layout, findings)
        check_rows(table, entries, ReferenceReader(self._names, mark, findings), findings)
        for column in table.having(*LINKING):
            findings.note("Links in a file of options are not read", column.quoted)
        return entries

    def _key_column(self) -> Column:
        """Any list has the row numbers 1, 2, 3 in common with MS Project's ids, so a column of those counts last."""
        columns = [column for column in self.table.having(*NAMING) if column.filled]
        columns = [column for column in columns if column.is_chosen and column.role is Role.TASK] or columns
        found = {column: sum(bool(self._find(cell, column)) for cell in column.filled) for column in columns}
        if not any(found.values()):
            examples = listing(map(repr, self._tasks), 4)
            what = f"No column names tasks of the plan, which has {examples}."
            raise refusal(self.table.columns[0].cell, what, _REMEDY)

        def rank(column: Column) -> tuple[bool, bool, bool, int]:
            is_counter = "counter" in column.heading.meanings and not _is_unique_id(column)
            return 2 * found[column] > len(column.filled), not is_counter, column.role is Role.TASK, found[column]

        return max(columns, key=rank)

    def _find(self, cell: Cell, column: Column | None = None) -> str | None:
        if _is_unique_id(column or self._key) and self._identities:
            return self._identities.get(cell.text)
        with suppress(MovcspError):
            return self._names.find(normalised(cell.text), cell)
        return None

    def _task_of(self, entry: Entry) -> PlanTask:
        cell = entry.cell
        if (name := self._find(cell)) is None:
            self._names.find(normalised(cell.text), cell)  # refuses a name that several tasks have
            raise self._names.unknown(cell.text, cell)
        if name not in self._tasks:
            raise refusal(cell, f"'{name}' is a summary, which has no options of its own.", "Give them to its tasks.")
        task = self._tasks[name]
        for column in self.table.having(Role.NAME, Role.TASK):
            label = entry.rows[0][column]
            if column is self._key or label.text.isdecimal() or not label.text or not task.label:
                continue
            column.use = "name"
            if folded(label.text) == folded(task.label) or self._find(label, column) == name:
                continue
            if label.text in self._names:  # MS Project numbers its tasks anew when one is inserted
                what = f"Task '{name}' is called '{task.label}' in the plan, and {label.quoted} is another task."
                raise refusal(label, what, "Mend the id or the name.")
            self._findings.note("These tasks have other names in the plan, and were found by their ids", f"'{name}'")
        return task

    def _add_missing_columns(self) -> None:
        """Crash values alone go with the plan's own durations and costs."""
        table = self.table
        is_crashing = bool(table.having(Role.CRASH_DURATION, Role.REDUCTION))
        for role in Role.DURATION, Role.COST:
            stated = table.having(role, *([Role.RATE] if role is Role.COST else []))
            if any(column.filled for column in stated):
                continue
            for column in stated:
                column.role = None
            if not is_crashing:
                what = f"The options have no {role}s."
                raise refusal(table.columns[0].cell, what, f"Add them, or name theirs: --column {role}=HEADER.")
            cells = {}
            for row in table.rows:
                if task := self._tasks.get(self._find(row[self._key]) or ""):
                    value = getattr(task.options[0], role)
                    cells[row.number] = row[self._key]._replace(text=f"{float(value):.15g}", number=value)
            said = Heading(role, frozenset({str(role)}), unit=self._plan.time_unit if role is Role.DURATION else "")
            table.columns.append(Column(table, self._key.index, self._key.header_row, "", said, role, derived=cells))


def _is_unique_id(column: Column) -> bool:
    return words(column.header) in (("uid",), ("unique", "id"))


def _chosen(sheets: list[Sheet], choices: ChosenRoles, findings: Findings) -> SheetTable:
    tables = [table for sheet in sheets for table in find_tables(sheet, choices)]
    tables = tables or [table for sheet in sheets for table in find_tables(sheet, choices, guess=True)]
    if tables:
        choices.apply(tables, findings)
    timed = [table for table in tables if table.rows and (table.having(*TIMES) or pair_columns(table))]
    if not timed:
        raise MovcspError("No table of tasks with durations and costs was found.", sheets[0].origin.file, _REMEDY)
    if len(timed) > 1:
        what = f"Several tables could hold the options: {listing(map(str, timed))}."
        raise MovcspError(what, sheets[0].origin.file, "Put them in one table, or choose a sheet with --sheet.")
    return timed[0]
