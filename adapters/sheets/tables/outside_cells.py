"""The cells that belong to no table of the plan. None that could add a task or a link is passed over in silence."""

import re
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.plans.record import PlanLink, PlanTask
from movcsp.adapters.sheets.cells.amounts import is_quantity
from movcsp.adapters.sheets.grid import Cell, Sheet, refusal
from movcsp.adapters.sheets.links.order_in_dates import is_date
from movcsp.adapters.sheets.links.paths import SequenceFinder, TaskSequence, are_all_paths
from movcsp.adapters.sheets.tables.extent import runs
from movcsp.adapters.sheets.tables.table import Row, SheetTable
from movcsp.adapters.sheets.vocabulary import says


class Block(NamedTuple):
    """Neighbouring rows of a sheet."""

    sheet: Sheet
    rows: list[list[Cell]]

    @property
    def range(self) -> str:
        columns = [cell.column for row in self.rows for cell in row]
        corners = (self.rows[0][0].row, min(columns)), (self.rows[-1][0].row, max(columns))
        return ":".join(dict.fromkeys(self.sheet.origin.address(*corner) for corner in corners))

    def __str__(self) -> str:
        name = self.sheet.origin.sheet
        return f"{self.rows[0][0].quoted} ({f'sheet {name!r}, ' if name else ''}{self.range})"


def unread_blocks(sheets: list[Sheet], tables: Iterable[SheetTable], rows: Iterable[Row]) -> list[Block]:
    """The cells of the sheets that are neither in the headers of `tables` nor in `rows`."""
    read: dict[tuple[object, int], set[int]] = {}
    lines = [(table, number) for table in tables for number in table.header_rows]
    own: dict[SheetTable, set[int]] = {}
    for table, number in [*lines, *((row.table, row.number) for row in rows)]:
        if table not in own:
            own[table] = {column.index for column in table.columns if column.table is table}
        for index, cell in table.sheet.rows.get(number, {}).items():
            if min(own[table]) <= index <= max(own[table]):
                read.setdefault((cell.origin, cell.row), set()).add(cell.column)
    blocks = []
    for sheet in sheets:
        left = {
            number: [cells[index] for index in sorted(cells.keys() - read.get((sheet.origin, number), set()))]
            for number, cells in sheet.rows.items()
        }
        numbers = sorted(number for number, cells in left.items() if cells)
        blocks += [Block(sheet, [left[number] for number in run]) for run in runs(numbers)]
    headers = {column.header for table in own for column in table.columns}
    return [block for block in blocks if not _is_legend(block, headers)]


def _is_legend(block: Block, headers: set[str]) -> bool:
    """Whether a block explains the plan's columns, as the template's help does."""
    return sum(row[0].text in headers for row in block.rows) > 1 and all(len(row) < 3 for row in block.rows)


class OutsideCells:
    """Looks for tasks and for their order in the blocks of cells that no table of the plan owns."""

    def __init__(self, blocks: list[Block], tasks: list[PlanTask], findings: Findings) -> None:
        self._findings = findings
        self._tasks = {task.name for task in tasks}
        self._finder = SequenceFinder(self._tasks, {task.name: task.label for task in tasks})
        self._sequences = [
            (each, [sequence for row in each.rows for sequence in self._finder.in_row(row)]) for each in blocks
        ]

    def read_paths(self) -> tuple[list[PlanLink], list[Block]]:
        """The links of the paths that are written out, with their blocks. Nothing unless they are all the paths."""
        ordering = [(block, sequences) for block, sequences in self._sequences if _may_order(block, sequences)]
        sequences = [sequence for _, found in ordering for sequence in found if sequence.form != "words"]
        if not are_all_paths(sequences, self._tasks):
            return [], []
        blocks = [block for block, found in ordering if any(sequence.form != "words" for sequence in found)]
        self._sequences = [pair for pair in self._sequences if pair[0] not in blocks]
        self._findings.note("The links were read from these paths", *map(str, blocks))
        steps = {pair: sequence.cell for sequence in sequences for pair in pairwise(sequence.tasks)}
        return [PlanLink(*pair, cell) for pair, cell in steps.items()], blocks

    def refuse_unread_order(self) -> None:
        """For a plan without links, refuse the first block that seems to put its tasks in order."""
        for block, sequences in self._sequences:
            dated = [row for row in block.rows if self._lists_tasks([row]) and any(is_date(c.text) for c in row)]
            if _may_order(block, sequences) or len(dated) > 1:
                what = f"No links were found. {block} seems to put tasks in order, but is no list of all the paths."
                remedy = "Add a column Predecessors, which may be empty if no task waits. Or write every path as A-B-D."
                self._findings.add(refusal(sequences[0].cell if sequences else dated[0][0], what, remedy))
                return

    def note_unread(self, noted: set[Cell], links: list[PlanLink]) -> None:
        """Name the blocks that hold data or speak of tasks. `noted` has the cells of which a note has told already."""
        linked = {(link.before, link.after) for link in links}
        told = set(re.findall(r"[A-Z]+\d+:[A-Z]+\d+", " ".join(self._findings.notes)))  # tables that were ignored
        for block, sequences in self._sequences:
            if not sequences and len(self._sequences) == 1 and block.range in told:
                continue
            rows = [row for row in block.rows if row[0] not in noted]
            if any(not linked.issuperset(pairwise(sequence.tasks)) for sequence in sequences):
                self._findings.note("These cells name tasks, but no links or options were read from them", str(block))
            elif any(says(row[0].text, "names") for row in rows[:-1]) and any(map(is_quantity, rows[-1])):
                text = "These cells list resources, but no capacities were read. Head a column Available for that"
                self._findings.note(text, str(block))
            elif sum(sum(map(is_quantity, row)) for row in rows if len(row) > 1) > 1 or self._lists_tasks(rows):
                self._findings.note("These cells are outside the plan, and were not read", str(block))

    def _lists_tasks(self, rows: list[list[Cell]]) -> bool:
        return any(len(row) > 1 and self._finder.is_task(row[0]) for row in rows)


def _may_order(block: Block, sequences: list[TaskSequence]) -> bool:
    """One row of tasks over nothing but numbers is the header of some table, such as one of scores."""
    if len(sequences) == 1 and sequences[0].form in ("cells", "numbers"):
        below = [cell for row in block.rows if row[0].row > sequences[0].cell.row for cell in row[1:]]
        is_grid = any(row[0].text in sequences[0].tasks for row in block.rows if row[0].row > sequences[0].cell.row)
        return sequences[0].form == "cells" and (is_grid or not below or not all(map(is_quantity, below)))
    return bool(sequences)
