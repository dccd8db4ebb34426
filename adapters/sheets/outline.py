"""Summary rows, found by outline levels, WBS codes or indents."""

import re
from collections.abc import Iterator

from movcsp.adapters.sheets.entries import Entry, rough_value
from movcsp.adapters.sheets.findings import Findings, refusal
from movcsp.adapters.sheets.headings import NAMING, Role
from movcsp.adapters.sheets.layouts import Layout
from movcsp.adapters.sheets.table import Column, Table
from movcsp.adapters.sheets.vocabulary import means

_DEEPEST = 100


def find_summaries(table: Table, entries: list[Entry], layout: Layout | None, mark: str, findings: Findings) -> None:
    """Give each summary its children."""
    for column, family, is_stated in _families(table, entries, findings):
        if family and (is_stated or any(_sums_up(*each, layout, mark) for each in family.items())):
            column.use = column.use or "outline"
            for parent, children in family.items():
                parent.children = children
            break
    for column in table.having(Role.SUMMARY):
        for entry in entries:
            if means(entry.rows[0][column].text, "yes") and not entry.children:
                remedy = "Export the Outline Level column too."
                findings.add(
                    refusal(entry.cell, f"'{entry.name}' is a summary, but of which tasks is unknown.", remedy)
                )
    for entry in entries:
        if entry.children:
            findings.note("Summary rows count only through their tasks", f"'{entry.name}'")
            own, below = _costs(entry, entry.children, layout, mark)
            if own and below is not None and own != below:
                findings.note("A summary's cost is not the sum of its tasks, and was left out", entry.cell.address)


def _families(
    table: Table, entries: list[Entry], findings: Findings
) -> Iterator[tuple[Column, dict[Entry, list[Entry]], bool]]:
    """Each outline that a column suggests, and whether its header leaves no doubt that it is one."""
    for column in table.having(Role.LEVEL):
        # A bare "Level" may be a building's floor.
        is_stated = (
            column.is_chosen or len(column.header.split()) > 1 or len(column.header) > 8 or not column.header.isascii()
        )
        cells = [entry.rows[0][column] for entry in entries]
        levels = [int(cell.text) if re.fullmatch("[0-9]{1,2}", cell.text) else None for cell in cells]
        for entry, cell, level in zip(entries, cells, levels, strict=True):
            if level is None and is_stated and column.filled and not entry.is_heading:
                findings.add(refusal(cell, f"Task '{entry.name}' has no outline level.", "Write 1, 2, 3 and so on."))
        yield column, _by_depth([(e, n) for e, n in zip(entries, levels, strict=True) if n is not None]), is_stated
    for column in sorted(table.having(*NAMING), key=lambda column: column.role is not Role.WBS):
        yield column, _by_code(entries, column), column.role is Role.WBS
    for column in table.having(*NAMING):
        yield column, _by_depth([(entry, min(entry.rows[0][column].indent, _DEEPEST)) for entry in entries]), False


def _by_depth(depths: list[tuple[Entry, int]]) -> dict[Entry, list[Entry]]:
    family: dict[Entry, list[Entry]] = {}
    above: list[tuple[Entry, int]] = []
    for entry, depth in depths:
        while above and above[-1][1] >= depth:
            above.pop()
        if above and above[-1][0].name != entry.name:
            family.setdefault(above[-1][0], []).append(entry)
        above.append((entry, depth))
    return family


def _by_code(entries: list[Entry], column: Column) -> dict[Entry, list[Entry]]:
    codes = {entry: entry.rows[0][column].text.removesuffix(".").removesuffix(".0") for entry in entries}
    owners: dict[str, list[Entry]] = {}
    for entry, code in codes.items():
        owners.setdefault(code, []).append(entry)
    family: dict[Entry, list[Entry]] = {}
    for entry, code in codes.items():
        parents = owners.get(code.rpartition(".")[0], []) if 0 < code.count(".") < _DEEPEST and code[0] != "." else []
        # Primavera gives each activity the code of its folder, so a code that several rows share is no summary's.
        if len(parents) == 1 and len({each.name for each in owners[code][:50]}) == 1:
            family.setdefault(parents[0], []).append(entry)
    return family


def _sums_up(parent: Entry, children: list[Entry], layout: Layout | None, mark: str) -> bool:
    """Whether a row's numbers are those of a summary: none at all, or the sum of its children's."""
    if layout is None:
        return len(children) > 1
    duration = layout.groups[0].duration
    if not any(row[duration].text for row in parent.rows):
        return True
    own, below = _costs(parent, children, layout, mark)
    if own and own == below:
        return len(children) > 1
    spans = [rough_value(entry.rows[0][duration], mark) or 0 for entry in (parent, *children)]
    return not own and len(children) > 1 and spans[0] >= max(spans[1:])


def _costs(parent: Entry, children: list[Entry], layout: Layout | None, mark: str) -> tuple[object, object]:
    column = layout.groups[0].cost if layout else None
    if column is None:
        return None, None
    own, *below = (rough_value(entry.rows[0][column], mark) for entry in (parent, *children))
    return own, sum(value or 0 for value in below)


def leaves(entry: Entry) -> list[Entry]:
    """The tasks under a summary, or the task itself."""
    if not entry.children:
        return [] if entry.is_heading else [entry]
    return [leaf for child in entry.children for leaf in leaves(child)]
