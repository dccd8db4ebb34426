"""Summary rows, found by outline levels, WBS codes or indents."""

import re
from collections.abc import Collection, Iterator

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.sheets.cells.amounts import rough_value
from movcsp.adapters.sheets.columns.headings import NAMING, Role
from movcsp.adapters.sheets.grid import refusal
from movcsp.adapters.sheets.options.layout import Layout
from movcsp.adapters.sheets.rows.entries import Entry
from movcsp.adapters.sheets.tables.table import Column, SheetTable
from movcsp.adapters.sheets.vocabulary import means
from movcsp.exact import Exact

_DEEPEST = 100
_MOST_UNMARKED = 200  # rows searched beside a task for those that it may sum up
_SIDES = {1: "below", -1: "above"}
_EXPORT_LEVELS = "Delete the row if it is a summary, or add a column Outline Level."

Family = dict[Entry, list[Entry]]


class Outline:
    """Finds which rows are summaries and what is under them, and refuses summaries that nothing marks."""

    def __init__(
        self,
        table: SheetTable,
        layout: Layout | None,
        pairs: Collection[tuple[str, str]],
        mark: str,
        findings: Findings,
    ) -> None:
        """`pairs` has each task with each that its cells of links name."""
        self._table, self._pairs, self._mark, self._findings = table, pairs, mark, findings
        self._duration = layout.groups[0].duration if layout else None
        self._is_single = layout is not None and len(layout.groups) == 1
        self._cost = layout.groups[0].cost if layout else None

    def find_summaries(self, entries: list[Entry]) -> None:
        """Give each summary its children."""
        for column, family, is_stated in self._families(entries):
            if is_stated or any(self._sums_up(parent, children) for parent, children in family.items()):
                column.use = column.use or "outline"
                for parent, children in family.items():
                    self._adopt(parent, children)
                break
        else:
            self._check_unmarked(entries)
        for column in self._table.having(Role.SUMMARY):
            for entry in entries:
                if means(entry.rows[0][column].text, "yes") and not entry.children:
                    what = f"'{entry.name}' is a summary, but of which tasks is unknown."
                    self._findings.add(refusal(entry.cell, what, _EXPORT_LEVELS))

    def _families(self, entries: list[Entry]) -> Iterator[tuple[Column, Family, bool]]:
        """Each outline that a column suggests, and whether its header leaves no doubt that it is one."""
        for column in [column for column in self._table.having(Role.LEVEL) if column.filled]:
            is_stated = column.is_chosen or not re.fullmatch("[A-Za-z]{1,6}", column.header)  # "Level" may be a floor
            levels = []
            for entry in entries:
                cell = entry.rows[0][column]
                if isinstance(level := rough_value(cell, self._mark), int) and 0 <= level < _DEEPEST:
                    levels.append((entry, level))
                elif is_stated and not entry.is_heading:
                    self._findings.add(refusal(cell, f"Task '{entry.name}' has no outline level.", "Write 1, 2, ..."))
            yield column, _by_depth(levels), is_stated
        for column in sorted(self._table.having(*NAMING), key=lambda column: column.role is not Role.WBS):
            yield column, _by_code(entries, column), column.role is Role.WBS and column.is_chosen
        for column in self._table.having(*NAMING):
            yield column, _by_depth([(entry, min(entry.rows[0][column].indent, _DEEPEST)) for entry in entries]), False

    def _value(self, entry: Entry, column: Column | None) -> Exact:
        return (rough_value(entry.rows[0][column], self._mark) or 0) if column else 0

    def _are_linked(self, parent: Entry, children: list[Entry]) -> bool:
        return any(
            (child.name, parent.name) in self._pairs or (parent.name, child.name) in self._pairs for child in children
        )

    def _sums_up(self, parent: Entry, children: list[Entry]) -> bool:
        """Whether a row's numbers are those of a summary: none at all, or what its children's come to."""
        if self._are_linked(parent, children):
            return False
        if self._duration is None:
            return len(children) > 1 or parent.is_heading
        if not any(row[self._duration].text for row in parent.rows):
            return True
        cost, span = self._value(parent, self._cost), self._value(parent, self._duration)
        if cost:
            is_sum = cost == sum(self._value(child, self._cost) for child in children)
            return is_sum and (len(children) > 1 or span == self._value(children[0], self._duration))
        return len(children) > 1 and span >= max(self._value(child, self._duration) for child in children)

    def _adopt(self, parent: Entry, children: list[Entry]) -> None:
        parent.children = children
        self._findings.note("Summary rows count only through their tasks", f"'{parent.name}'")
        if self._value(parent, self._cost) not in (0, sum(self._value(child, self._cost) for child in children)):
            self._findings.note("A summary's cost is not the sum of its tasks, and was left out", parent.cell.address)

    def _check_unmarked(self, entries: list[Entry]) -> None:
        """Refuse summaries and subtotals that nothing marks as such: their costs would count twice."""
        if not self._cost or not self._duration:
            return
        costs = [self._value(entry, self._cost) for entry in entries]
        has_one_option = self._is_single and len({entry.name for entry in entries}) == sum(len(e.rows) for e in entries)
        linked = {name for pair in self._pairs for name in pair}
        for place, entry in enumerate(entries):
            has_unit = re.search(r"\d \D", entry.rows[0][self._duration].text)
            is_exported = has_one_option and entry.name.isdecimal() and has_unit
            is_loose = bool(linked) and entry.name not in linked and re.search(r"[^\W\d]{4}", entry.name)
            for step in (1, -1) if is_loose else (1,) if is_exported else ():
                parts = [entries[each] for each in _adding_up(costs, place, step)]
                longest = max((self._value(each, self._duration) for each in parts), default=0)
                if (
                    len(parts) > 1
                    and not self._are_linked(entry, parts)
                    and self._value(entry, self._duration) >= longest
                ):
                    what = f"Task '{entry.name}' looks like the sum of the {len(parts)} rows {_SIDES[step]} it."
                    self._findings.add(refusal(entry.cell, what, _EXPORT_LEVELS))


def _adding_up(costs: list[Exact], place: int, step: int) -> range:
    """The places next to one, in one direction, whose costs add up to its own. Empty if there are none."""
    rest, end = costs[place], place + step
    while rest > 0 and 0 <= end < len(costs) and abs(end - place) <= _MOST_UNMARKED:
        rest, end = rest - costs[end], end + step
    return range(0) if rest else range(place + step, end, step)


def _by_depth(depths: list[tuple[Entry, int]]) -> Family:
    family: Family = {}
    above: list[tuple[Entry, int]] = []
    for entry, depth in depths:
        while above and above[-1][1] >= depth:
            above.pop()
        if above and above[-1][0].name != entry.name:
            family.setdefault(above[-1][0], []).append(entry)
        above.append((entry, depth))
    return family


def _by_code(entries: list[Entry], column: Column) -> Family:
    codes = {entry: entry.rows[0][column].text.removesuffix(".").removesuffix(".0") for entry in entries}
    owners: dict[str, list[Entry]] = {}
    for entry, code in codes.items():
        owners.setdefault(code, []).append(entry)
    family: Family = {}
    for entry, code in codes.items():
        parents = owners.get(code.rpartition(".")[0], []) if 0 < code.count(".") < _DEEPEST and code[0] != "." else []
        # Primavera gives each activity the code of its folder, so a code that several rows share is no summary's.
        if len(parents) == 1 and len({each.name for each in owners[code][:50]}) == 1:
            family.setdefault(parents[0], []).append(entry)
    return family


def leaves(entry: Entry) -> list[Entry]:
    """The tasks under a summary, or the task itself."""
    if not entry.children:
        return [] if entry.is_heading else [entry]
    return [leaf for child in entry.children for leaf in leaves(child)]
