"""Telling a row of totals from a task that is called Total."""

from collections import defaultdict

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.sheets.cells.amounts import is_quantity, rough_value
from movcsp.adapters.sheets.columns.headings import LINKING, MONEY, NAMING, read_heading
from movcsp.adapters.sheets.grid import Cell, refusal
from movcsp.adapters.sheets.tables.table import Column, Row, SheetTable
from movcsp.adapters.sheets.vocabulary import is_nothing
from movcsp.exact import Exact


class Totals:
    """The running sums of a table's durations and costs, as its rows are gone through."""

    def __init__(self, table: SheetTable, key: Column, values: list[Column], mark: str, findings: Findings) -> None:
        self._key, self._values, self._mark, self._findings = key, values, mark, findings
        self._labelled = [key, *table.having(*NAMING, *LINKING), *values]
        self._last = next((row for row in reversed(table.rows) if any(is_quantity(row[c]) for c in values)), None)
        self._sums: defaultdict[Column, Exact] = defaultdict(int)
        self._subtotals: defaultdict[Column, Exact] = defaultdict(int)
        self._tasks = 0
        self._longest: Exact = 0  # of the durations since the last total

    def add(self, row: Row) -> None:
        self._tasks += bool(row[self._key].text)
        if self._values:
            self._longest = max(self._longest, self._value(row[self._values[0]]))
        for column in self._values:
            value = self._value(row[column])
            self._sums[column] += value
            self._subtotals[column] += value

    def is_total(self, row: Row, *, has_id: bool) -> bool:
        """Whether a row without links holds totals. `has_id` says that its first cell looks like the tasks' ids."""
        cells = [row[column] for column in self._labelled]
        labels = [cell for cell in cells if not is_nothing(cell.text) and not is_quantity(cell)]
        if not labels and not row[self._key].text:
            return self._is_bare_total(row)
        label = next((cell for cell in labels if "total" in read_heading(cell.text).meanings), None)
        if label is None:
            return not has_id and self._is_total_by_its_numbers(row)
        says_only_total = not read_heading(label.text).own_words and not has_id
        could_be_task = has_id or (bool(self._values) and is_quantity(row[self._values[0]]))
        is_at_an_end = row is self._last or (not self._tasks and self._is_sum_of_rest(row))
        adds_up = bool(self._matching(row)) if says_only_total else self._adds_up(row, label)
        if adds_up or not could_be_task or (says_only_total and is_at_an_end):
            self._subtotals.clear()
            self._longest = 0
            return True
        if says_only_total and self._tasks:
            what = f"{label.quoted} may be a task or a row of totals, but its numbers are not the sums above it."
            self._findings.add(refusal(label, what, "Rename the task, or delete the row."))
        return False

    def _adds_up(self, row: Row, label: Cell) -> bool:
        """Whether a row such as "Overall supervision" is a total. A task may well last as long as all others."""
        matching = self._matching(row)
        costs = [column for column in self._values if column.role in MONEY and self._value(row[column])]
        if not matching:  # the subtotal of a single task repeats it
            return bool(costs) and all(self._value(row[column]) == self._subtotals[column] for column in self._values)
        if costs and set(costs).isdisjoint(matching):
            # A sum that is out of date, or has tax on it, is still near the true one.
            if 4 * self._sums[costs[0]] <= 5 * self._value(row[costs[0]]) <= 7 * self._sums[costs[0]]:
                self._doubt(label)
                return True
            self._findings.note("These rows were read as tasks, since their costs are no sums", label.quoted)
            return False
        is_long_enough = not 0 < self._value(row[self._values[0]]) < self._longest
        has_no_costs = not any(column.role in MONEY for column in self._values)
        if read_heading(label.text).own_words and (has_no_costs or not is_long_enough):
            self._doubt(label)
        return True

    def _is_total_by_its_numbers(self, row: Row) -> bool:
        """A last row that holds nothing but the sums is a total in any language."""
        if row is not self._last or self._tasks < 3:
            return False
        filled = [column for column in self._values if row[column].text]
        summed = [column for column in filled if 0 < self._value(row[column]) == self._sums[column]]
        has_costs = any(column.role in MONEY for column in summed)
        if summed != filled and not (has_costs and self._value(row[self._values[0]]) >= self._longest):
            return False
        if summed != filled or not has_costs:
            self._doubt(row[self._key])
        return True

    def _doubt(self, label: Cell) -> None:
        what = f"{label.quoted} may be a task, or a row of totals, since it has the sum of the rows above it."
        self._findings.add(refusal(label, what, "Link it to a task, call it Total, or delete the row."))

    def _is_bare_total(self, row: Row) -> bool:
        """A row with no label is one more option of the task above, unless its numbers are the sums."""
        if self._tasks < 2 or not (row is self._last or row.after_gap):
            return False
        matching = self._matching(row)
        if matching and len(matching) == sum(bool(row[column].text) for column in self._values):
            return True
        if not any(column.role in MONEY for column in matching):
            return False
        if len(self._values) == 2:
            what = "This row has no task. It may be a row of totals, or an option of the task above."
            self._findings.add(refusal(row[self._key], what, "Write Total, or the task's id."))
        return True

    def _matching(self, row: Row) -> list[Column]:
        values = {column: self._value(row[column]) for column in self._values} if self._tasks > 1 else {}
        return [c for c, value in values.items() if value and value in (self._sums[c], self._subtotals[c])]

    def _is_sum_of_rest(self, row: Row) -> bool:
        return any(0 < 2 * self._value(row[c]) == sum(map(self._value, c.filled)) for c in self._values)

    def _value(self, cell: Cell) -> Exact:
        return rough_value(cell, self._mark) or 0
