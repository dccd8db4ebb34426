"""Sorting a table's rows into tasks, further options of a task, and totals, headings and notes."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.sheets.cells.amounts import is_quantity
from movcsp.adapters.sheets.columns.headings import LINKING, NAMING, Role, read_heading
from movcsp.adapters.sheets.grid import Cell, refusal
from movcsp.adapters.sheets.rows.totals import Totals
from movcsp.adapters.sheets.tables.table import Column, Row, SheetTable
from movcsp.adapters.sheets.vocabulary import is_nothing, means

_SKIPPED = "Rows of totals, headings or notes were skipped"
_NO_TASKS = "These rows have numbers, but were not read as tasks and count for nothing"


@dataclass(eq=False)
class Entry:
    """A task, a summary or a heading, with its rows."""

    name: str
    cell: Cell
    rows: list[Row]
    is_heading: bool = False  # nothing but a line of text
    children: list["Entry"] = field(default_factory=list)


def is_setting(label: str) -> bool:
    """Whether a row's label is that of a figure for the whole project, such as "Deadline" or "Indirect cost/day"."""
    if label.endswith(":") or means(label, "remark"):
        return True
    heading = read_heading(label)
    is_figure = not heading.meanings.isdisjoint({"cost", "constraint", "duration", "most", "least", "total"})
    return is_figure and not heading.own_words and heading.number is None and len(label) > 2


def without_headings(entries: list[Entry], findings: Findings) -> list[Entry]:
    """The entries that are tasks or summaries. A heading with nothing under it is noted as skipped."""
    for entry in entries:
        if entry.is_heading and not entry.children:
            findings.note(_SKIPPED, f"{entry.cell.quoted} ({entry.cell.address})")
    return [entry for entry in entries if not entry.is_heading]


def _shape(text: str) -> str:
    """What ids of one family have in common: A and Z, 1.2 and 14.3.1, T-01 and T-20."""
    return re.sub(r"^[^\W\d]{1,2}(?![^\W\d])", "A", re.sub(r"\d[\d.]*[a-z]?", "0", text))


class EntryReader:
    """Goes down a table, gathers the rows of each task, and skips totals, remarks and other tables."""

    def __init__(
        self,
        table: SheetTable,
        key: Column,
        values: list[Column],
        linked: Collection[str],
        mark: str,
        findings: Findings,
    ) -> None:
        """`values` are the columns of durations and costs; `linked` has the ids that take part in a link."""
        self._table, self._key, self._values = table, key, values
        self._linked, self._findings = linked, findings
        self._naming = [column for column in table.having(*NAMING) if column is not key]
        self._linking = table.having(*LINKING)
        self._shapes = Counter(_shape(cell.text) for cell in key.filled)
        self._has_patterned_ids = 2 * max(self._shapes.values(), default=0) > self._shapes.total() > 1
        self._totals = Totals(table, key, values, mark, findings)
        self._is_below_total = False
        self._last_linked = max((row.number for row in table.rows if row[key].name in linked), default=0)

    def read(self) -> list[Entry]:
        entries: list[Entry] = []
        is_apart = is_foreign = False  # below a blank row or a total; below the header of some other table
        for row in self._table.rows:
            cell = row[self._key]
            name = cell.name
            is_apart = is_apart or (row.after_gap and bool(entries))
            if name not in self._linked:
                is_foreign = is_foreign or (is_apart and self._is_foreign_header(row))
                has_id = self._is_like_id(name)
                is_total = not is_foreign and self._totals.is_total(row, has_id=has_id)
                if is_foreign or is_total or self._is_remark(row, is_apart):
                    self._ignore(row, is_total=is_total)
                    self._is_below_total = self._is_below_total or is_total
                    is_apart = True
                    continue
            if not name:
                self._continue(entries, row, is_apart)
            elif entries and cell is entries[-1].cell:  # merged down several rows
                entries[-1].rows.append(row)
            else:
                entries.append(Entry(name, cell, [row], self._is_heading(name, row)))
                is_apart, is_foreign = is_apart and entries[-1].is_heading, False
                self._is_below_total = self._is_below_total and is_apart
                if cell.fault and not entries[-1].is_heading:
                    self._findings.add(refusal(cell, ""))
            self._totals.add(row)
        return entries

    def _is_heading(self, name: str, row: Row) -> bool:
        if name in self._linked or not self._is_text_only(row):
            return False
        is_blank = name.isdecimal() and bool(self._naming) and not any(row[column].text for column in self._naming)
        return is_blank or not self._is_like_id(name)  # MS Project numbers its blank rows too

    def _continue(self, entries: list[Entry], row: Row, is_apart: bool) -> None:
        """A row without an id belongs to the task above it, if it can."""
        cell = row[self._key]
        is_under_task = bool(entries) and not is_apart and any(row[column].text for column in self._values)
        names_a_task = any(row[column].name in self._linked for column in self._linking)
        if not (is_under_task or names_a_task or self._has_numbers(row) or (self._has_links(row) and not is_apart)):
            self._ignore(row)
            return
        is_option = any(row[column].text for column in self._table.having(Role.OPTION))
        names = [column for column in self._naming if "counter" not in column.heading.meanings] if entries else []
        differ = [row[column].text not in ("", entries[-1].rows[0][column].text) for column in names]
        is_other_task = not is_option and bool(differ) and all(differ)
        if not entries or is_other_task or (is_apart and not is_option):
            self._findings.add(refusal(cell, "The row has data but no task.", "Name the task, or clear the row."))
        else:
            entries[-1].rows.append(row)
            entries[-1].is_heading = False

    def _ignore(self, row: Row, *, is_total: bool = False) -> None:
        """Rows that hold numbers have a note of their own, so that a long list of headings does not hide them."""
        first = next((row[column] for column in self._table.columns if row[column].text), None)
        if first:
            text = _NO_TASKS if self._has_numbers(row) and not is_total else _SKIPPED
            self._findings.note(text, f"{first.quoted} ({first.address})")

    def _has_numbers(self, row: Row) -> bool:
        return any(row[column].fault or is_quantity(row[column]) for column in self._values)

    def _has_links(self, row: Row) -> bool:
        return any(not is_nothing(row[column].text) for column in self._linking)

    def _is_text_only(self, row: Row) -> bool:
        return not any(row[column].text for column in (*self._values, *self._linking))

    def _is_like_id(self, name: str) -> bool:
        return 2 * self._shapes[_shape(name)] > self._shapes.total() > 1

    def _is_foreign_header(self, row: Row) -> bool:
        cells = [row[column] for column in self._table.columns if row[column].text]
        below = self._table.sheet.rows.get(row.number + 1, {}).values()
        is_header = len(cells) > 1 and not any(map(is_quantity, cells)) and any(map(is_quantity, below))
        # A section's title, such as "Phase 2, Exterior", has no numbers right under its words.
        under = self._table.sheet.rows.get(row.number + 1, {})
        headed = [column.index for column in self._table.columns if row[column].text and column is not self._key]
        is_header = is_header and any(index in under and is_quantity(under[index]) for index in headed)
        return is_header and row.number > self._last_linked and not self._is_like_id(row[self._key].text)

    def _is_remark(self, row: Row, is_apart: bool) -> bool:
        """A line such as "Deadline: 25" below the tasks."""
        text = row[self._key].text
        if not text or self._is_like_id(text) or self._is_text_only(row) or row.number < self._last_linked:
            return False
        if not all(is_quantity(row[column]) for column in self._values[:2]):
            is_faulty_task = bool(row[self._values[0]].text) and self._has_links(row)
            return is_setting(text) or (is_apart and not is_faulty_task)
        is_label = text.endswith(":") or means(text, "remark")
        if is_setting(text) and (is_apart or is_label):
            if len(self._values) > 1 and not self._is_below_total and not (is_apart and is_label):
                what = f"{row[self._key].quoted} has a task's numbers, but no links and the name of a remark."
                self._findings.add(refusal(row[self._key], what, "Link it to a task, rename it, or delete the row."))
            return True
        if is_apart and self._last_linked and not self._has_links(row) and self._has_patterned_ids:
            what = f"{row[self._key].quoted} stands apart, has no links and is unlike the other ids. Is it a task?"
            self._findings.add(refusal(row[self._key], what, "Give it an id like the others, or clear its numbers."))
        return False
