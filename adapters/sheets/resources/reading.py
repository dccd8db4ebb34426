"""Giving the record of a plan its resources: the uses of its options, and the capacities that its sheets state."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

from movcsp.adapters.plans.findings import Findings, listing
from movcsp.adapters.plans.resources import resource_key
from movcsp.adapters.sheets.columns.headings import Role
from movcsp.adapters.sheets.grid import Cell, Sheet, refusal
from movcsp.adapters.sheets.resources.assignments import assigned_rows, find_assignment_tables
from movcsp.adapters.sheets.resources.capacities import CapacityReader
from movcsp.adapters.sheets.resources.capacity_layouts import CapacityCells, CapacityTable
from movcsp.adapters.sheets.resources.checks import (
    check_capacity_column,
    check_rows_without_task,
    check_same_options,
    check_unknown_sizes,
)
from movcsp.adapters.sheets.resources.choice import ResourceColumns
from movcsp.adapters.sheets.resources.columns import ColumnFamily, column_families
from movcsp.adapters.sheets.resources.uses import TaskRows, UseReader
from movcsp.adapters.sheets.tables.table import Column, SheetTable
from movcsp.adapters.sheets.tasks import SheetPlan
from movcsp.errors import MovcspError, near_miss

SIZES = "resource amounts"
_NO_CAPACITY = "These resources have no capacity, so any number may be in use. Give --capacity NAME=N to limit one"
_RESERVED = ("time", "duration", "cost")
_ALTERNATIVES = re.compile(r"/|\||\bor\b")


class ResourceReader:
    """Finds the columns of the resources that have a limit or are an objective, and of any that the tasks name."""

    def __init__(
        self,
        plan: SheetPlan,
        asked: list[str],
        tables: list[CapacityTable],
        findings: Findings,
        known: Iterable[str] = (),
    ) -> None:
        """`asked` has the names that the user gives beside the file, and `known` those that another file has."""
        self._plan, self._tables, self._findings = plan, tables, findings
        self._asked = set(map(resource_key, asked))
        self._known = set(map(resource_key, known))
        self._stated: dict[str, list[CapacityCells]] = {}
        self.names = {resource_key(name): name for name in (*asked, *known)}  # of all resources, by key
        for row in (row for table in tables for row in table.rows):
            if not row.name.text:
                findings.add(refusal(row.name, "The capacity has no resource.", "Name it, or clear the row."))
                continue
            self._stated.setdefault(resource_key(row.name.text), []).append(row)
            self.names.setdefault(resource_key(row.name.text), row.name.name)
        self._wanted = set(self.names)
        self._chosen = ResourceColumns(self.names)
        self.assignments: list[SheetTable] = []

    @property
    def columns(self) -> dict[Column, str]:
        """The columns that were read, with what each was taken for."""
        uses = {f: f"resource {self.names[key]}" for key, families in self._chosen.amounts.items() for f in families}
        uses |= {use.names: "resource names" for use in self._chosen.named}
        uses |= {use.sizes: SIZES for use in self._chosen.named if use.sizes}
        return {column: use for family, use in uses.items() for column in family.columns if column.use != "option"}

    def read(self, main: SheetTable, sheets: list[Sheet]) -> None:
        """Fill the record. If no limit is known, faults in the resources cannot matter, and leave them unread."""
        if self._wanted:
            self._read(main, sheets, self._findings)
            return
        trial = Findings()
        try:
            self._read(main, [], trial)
        except MovcspError:
            self._chosen.named, self.names = [], {}
        for note in trial.notes if self._chosen.named else ():
            self._findings.note(note)

    def _read(self, main: SheetTable, sheets: list[Sheet], findings: Findings) -> None:
        plan = self._plan
        tables = list(dict.fromkeys([*plan.layouts, main]))
        families = [each for table in tables for each in column_families(table, plan.layouts.get(table), self._wanted)]
        tasks = [
            TaskRows(entry.name, plan.options[entry.name], [*entry.rows, *plan.further_rows.get(entry.name, ())])
            for entry in plan.entries
        ]
        self._chosen.choose(families)
        if self._wanted - self._chosen.amounts.keys() and not self._chosen.named:
            self.assignments = find_assignment_tables(sheets, self._wanted)
            for table in self.assignments:
                rows = assigned_rows(table, plan.record.tasks, findings)
                for task in tasks:
                    task.rows.extend(rows.get(task.name, ()))
                families += column_families(table, None, self._wanted)
            self._chosen.choose(families)
        self._chosen.match_loosely(families, findings)
        if not (self._wanted or self._chosen.named):
            return

        reader = UseReader(self._chosen.amounts, self._chosen.named, self._wanted, plan.quantities.marks, findings)
        uses = [reader.read(task) for task in tasks]
        reader.check_blanks()
        self.names |= {key: cell.text for key, cell in reader.first_named.items()}
        for key, cell in reader.first_named.items():
            self._check_named(key, cell, findings)
        if self._wanted:
            check_same_options(tasks, uses, findings)
            check_unknown_sizes(
                self._chosen.named, [f for f in families if f.has_numbers and not self._chosen.is_read(f)], findings
            )
            check_rows_without_task(tasks, list(self.columns), plan.record.outline, plan.rows, findings)
            self._check_unused({*self._chosen.amounts, *reader.first_named}, families, main)
        else:
            findings.raise_problems()
        check_capacity_column(families if self._chosen.named else [], self._findings)
        for recorded, of_options in zip(plan.record.tasks, uses, strict=True):
            keys = dict.fromkeys([*self._chosen.amounts, *(key for each in of_options for key in each)])
            for option, each in zip(recorded.options, of_options, strict=True):
                option.measures.update({self.names[key]: each.get(key, 0) for key in keys})
        self._add_capacities()

    def _check_named(self, key: str, cell: Cell, findings: Findings) -> None:
        """Refuse a name that a table of capacities lacks, or that may be a slip for one with a limit."""
        limited = [self.names[each] for each in self._wanted]
        if key in _RESERVED:
            findings.add(refusal(cell, f"A resource cannot be called {cell.quoted}.", "Rename it."))
        elif key in self._wanted:
            return
        elif any(resource_key(part) in self._wanted for part in _ALTERNATIVES.split(cell.text)):
            what = f"{cell.quoted} may be several resources, or a choice between them."
            findings.add(refusal(cell, what, "Put commas between those that are all needed, or make each an option."))
        elif self._stated or _slip_for(key, self._wanted):
            place = f" in {listing(map(str, self._tables))}" if self._stated else " among those with a capacity"
            remedy = f"{near_miss(cell.text, limited)} Mend the name, or give it a capacity."
            findings.add(refusal(cell, f"There is no resource {cell.quoted}{place}.", remedy.strip()))
        else:
            findings.note(_NO_CAPACITY, cell.quoted)

    def _check_unused(self, used: set[str], families: list[ColumnFamily], main: SheetTable) -> None:
        """Refuse a limit on what no task uses. Beside a column of names, a table may list more than this plan needs."""
        spare = [each.name for each in families if not self._chosen.is_read(each) and each.has_numbers]
        offered = [*(self.names[key] for key in self.names if key in used), *spare]
        for key in [key for key in self.names if key in self._wanted - used - self._known]:
            name = self.names.pop(key)
            if key not in self._asked and self._chosen.named and not near_miss(name, spare):
                self._findings.note("No task uses these resources of the capacities", f"'{name}'")
                continue
            remedy = near_miss(name, offered) or (
                f"The plan has {listing(map(repr, offered), 12)}."
                if offered
                else f"Add a column for it, or name that of the resources: --column {Role.RESOURCE}=HEADER."
            )
            remedy += "" if key in self._asked else " If it is not needed, clear its row."
            where = self._stated[key][0].name.where if key in self._stated else str(main.sheet.origin)
            self._findings.add(MovcspError(f"No task uses a resource '{name}'.", where, remedy))
        for family in families if self._chosen.amounts else ():
            indices = {column.index for each in self._chosen.amounts.values() for column in each[0].columns}
            if family.name in spare and indices & {family.first.index - 1, family.first.index + 1}:
                self._findings.note("If these columns are resources too, they have no capacity", f"'{family.name}'")

    def _add_capacities(self) -> None:
        reader = CapacityReader(self._tables, self._plan.quantities, self._findings)
        for table in self._tables:
            if not table.is_certain:
                self._findings.note("These cells were read as capacities", str(table))
        for key, rows in self._stated.items():
            if key not in self.names:
                continue
            record = self._plan.record
            (record.stocks if rows[0].is_stock else record.capacities).extend(reader.read(self.names[key], rows))
            if rows[0].is_stock:
                self._findings.note("These resources are used up, so their totals are limited", rows[0].name.quoted)


def _slip_for(key: str, known: set[str]) -> bool:
    """Whether a name is nearly a known one. "Crane 2" and "Crew B" are not slips for "Crane 1" and "Crew A"."""
    close = get_close_matches(key, known, cutoff=0.82)
    return any(re.findall(r"\d+|\b\w\b", key) == re.findall(r"\d+|\b\w\b", each) for each in close)
