"""A task on several rows: either its options, or a mistake."""

from collections import Counter

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.sheets.cells.task_names import folded
from movcsp.adapters.sheets.columns.headings import LINKING, Role
from movcsp.adapters.sheets.grid import refusal
from movcsp.adapters.sheets.options.layout import Layout
from movcsp.adapters.sheets.rows.entries import Entry
from movcsp.adapters.sheets.tables.continuation import as_written
from movcsp.adapters.sheets.tables.table import Row, SheetTable
from movcsp.adapters.sheets.vocabulary import is_nothing
from movcsp.errors import MovcspError


def merge_repeats(table: SheetTable, entries: list[Entry], layout: Layout | None, findings: Findings) -> list[Entry]:
    """One entry for each task, with all of its rows."""
    rules = _RepeatRules(table, entries, layout)
    tasks: dict[str, Entry] = {}
    previous = None
    for entry in entries:
        first = tasks.setdefault(entry.name, entry)
        further = entry.rows[1:] if entry is first else entry.rows
        if faulty := [row for row in further if not rules.allow(row, entry, first, follows=previous is first)]:
            findings.add(_repeated(first, entry, faulty[0], rules.allows_rows))
        elif entry is not first:
            first.rows += further
        previous = first
    if rules.allows_rows and any(len(entry.rows) > 1 for entry in tasks.values()):
        table.layout = "options as rows"
        for column in rules.numbering:
            column.use = "option"
        if not rules.numbering:
            findings.note("A task's several rows were read as its options.")
    return list(tasks.values())


class _RepeatRules:
    """When a further row of a task is one more option or one more link."""

    def __init__(self, table: SheetTable, entries: list[Entry], layout: Layout | None) -> None:
        self.allows_rows = layout is not None and layout.allows_rows
        self.numbering = table.having(Role.OPTION) if self.allows_rows else []
        if table.layout == "options as pairs in a cell":
            self.numbering = []
        self._values, self._linking = layout.columns if layout else [], table.having(*LINKING)
        counts = Counter(entry.name for entry in entries)
        # One id that comes back further down is a slip. Many are a list that is sorted by something else.
        are_many = 3 * sum(count > 1 for count in counts.values()) > len(counts)
        is_one_block = not any(row.after_gap for row in table.rows[1:])
        self._is_scattered_list = bool(self.numbering) or not self._linking or (are_many and is_one_block)

    def allow(self, row: Row, entry: Entry, first: Entry, *, follows: bool) -> bool:
        """`first` is the task's first entry, and `follows` says that no other task stands between the two."""
        if entry is not first and (entry.children or first.children):
            return False
        head, is_next = first.rows[0], entry is first or follows
        numbers, head_numbers = ([each[column].text for column in self._values] for each in (row, head))
        is_other_option = any(row[column].text not in ("", head[column].text) for column in self.numbering)
        if (numbers == head_numbers and not is_other_option) or not any(numbers):
            return is_next and (bool(self._links(row)) or entry is first or self.allows_rows)  # one more link
        has_same_links = self._links(row) in ([], self._links(head)) or not any(head_numbers)
        return self.allows_rows and has_same_links and (is_next or self._is_scattered_list)

    def _links(self, row: Row) -> list[str]:
        texts = [row[column].text for column in self._linking if not is_nothing(row[column].text)]
        return sorted(folded(" ".join(texts)).replace(",", " ").replace(";", " ").split())


def check_letter_case(tasks: list[Entry], named: set[str], findings: Findings) -> None:
    """Refuse ids that differ only in letter case, unless links or many such pairs show that this is meant."""
    firsts: dict[str, Entry] = {}
    twins = [
        (firsts[folded(task.name)], task) for task in tasks if firsts.setdefault(folded(task.name), task) is not task
    ]
    is_alphabet = len(twins) > 2 and all(len(task.name) == 1 for _, task in twins)
    for first, task in twins:
        if not is_alphabet and not {first.name, task.name} <= named:
            what = f"Task '{task.name}' differs only in letter case from '{first.name}' in {first.cell.address}."
            findings.add(refusal(task.cell, what, "Spell them alike if they are one task, or rename one."))


def _repeated(first: Entry, entry: Entry, row: Row, allows_rows: bool) -> MovcspError:
    if entry is first:
        row = as_written(row)
        cell = row.table.sheet.cell(row.number, first.cell.row if row.table.sheet.transposed else first.cell.column)
        return refusal(cell, f"The row has no task, and cannot be an option of '{first.name}'.", "Name its task.")
    remedy = "Give each task an id of its own."
    if allows_rows:
        remedy += " The options of one task stand on neighbouring rows and have the same links."
    if entry.cell.number is not None and entry.cell.number.denominator > 1:
        remedy = "Ids such as 1.1 and 1.10 are one number to a spreadsheet: format them as text and type them again."
    return refusal(entry.cell, f"Task '{entry.name}' is listed twice, here and in {first.cell.address}.", remedy)
