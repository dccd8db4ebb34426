"""The cells that belong to no table of the plan. None that could add a task or a link is passed over in silence."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from movcsp.adapters.sheets.cells import Cell, Sheet
from movcsp.adapters.sheets.findings import Findings, refusal
from movcsp.adapters.sheets.layouts.entries import Entry
from movcsp.adapters.sheets.layouts.links import Link
from movcsp.adapters.sheets.parsing.amounts import is_quantity
from movcsp.adapters.sheets.parsing.names import folded
from movcsp.adapters.sheets.tables.blocks import runs
from movcsp.adapters.sheets.tables.table import Row, Table

_ARROW = re.compile(r" ?(?:[-=]*>|[→⇒⟶➔]) ?")
_DASH = re.compile(r" ?-+ ?")
_LONGEST_TEXT = 2000
_MOST_SOUGHT = 300  # names that are looked for within sentences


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


class Chain(NamedTuple):
    """Tasks that are named one after the other."""

    tasks: list[str]
    cell: Cell
    form: str  # "arrows" or "dashes" within a cell, "cells" of a row, or "words" of a sentence


def unread_blocks(sheets: list[Sheet], tables: Iterable[Table], rows: Iterable[Row]) -> list[Block]:
    """What the sheets hold beside the headers of these tables, and these rows."""
    read: dict[tuple[object, int], set[int]] = {}
    lines = [(table, number) for table in tables for number in table.header_rows]
    own: dict[Table, set[int]] = {}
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


class Leftovers:
    def __init__(self, blocks: list[Block], tasks: list[Entry], labels: dict[str, str], findings: Findings) -> None:
        self._findings = findings
        self._tasks = {task.name for task in tasks}
        self._names = {folded(label): name for name, label in labels.items() if label}
        self._names |= {folded(name): name for name in self._tasks}
        spelt = sorted((text for text in {*self._tasks, *labels.values()} if re.search(r"[^\W\d]", text)), key=len)
        words = "|".join(map(re.escape, reversed(spelt[:_MOST_SOUGHT]))) or "(?!)"
        self._in_sentence = re.compile(rf"(?<![\w'’.])(?:{words})(?![\w'’])")
        self._chains = [(block, [chain for row in block.rows for chain in self._named_in(row)]) for block in blocks]

    def paths(self) -> tuple[list[Link], list[Block]]:
        """For a plan without links, those of the paths that are written out, and where these stand."""
        ordering = [(block, chains) for block, chains in self._chains if _may_order(block, chains)]
        chains = [chain for _, found in ordering for chain in found if chain.form != "words"]
        if self._are_all_paths(chains):
            blocks = [block for block, found in ordering if any(chain.form != "words" for chain in found)]
            self._chains = [pair for pair in self._chains if pair[0] not in blocks]
            self._findings.note("The links were read from these paths", *map(str, blocks))
            steps = {pair: chain.cell for chain in chains for pair in pairwise(chain.tasks)}
            return [Link(*pair, cell) for pair, cell in steps.items()], blocks
        for block, found in ordering[:1]:
            what = f"No links were found, but {block} seems to put tasks in order. It is no list of all the paths."
            remedy = "Add a column Predecessors, which may be empty if no task waits. Or write every path like A-B-D."
            self._findings.add(refusal(found[0].cell, what, remedy))
        return [], []

    def note(self, noted: set[Cell], links: list[Link]) -> None:
        """Name the blocks that hold data or speak of tasks. `noted` has the cells of which a note has told already."""
        linked = {(link.before, link.after) for link in links}
        told = set(re.findall(r"[A-Z]+\d+:[A-Z]+\d+", " ".join(self._findings.notes)))  # tables that were ignored
        for block, chains in self._chains:
            if not chains and len(self._chains) == 1 and block.range in told:
                continue
            rows = [row for row in block.rows if row[0] not in noted]
            if any(not linked.issuperset(pairwise(chain.tasks)) for chain in chains):
                self._findings.note("These cells name tasks, but no links or options were read from them", str(block))
            elif sum(sum(map(is_quantity, row)) for row in rows if len(row) > 1) > 1 or self._lists_tasks(rows):
                self._findings.note("These cells are outside the plan, and were not read", str(block))

    def _lists_tasks(self, rows: list[list[Cell]]) -> bool:
        return any(len(row) > 1 and folded(row[0].text) in self._names for row in rows)

    def _named_in(self, row: list[Cell]) -> Iterator[Chain]:
        whole = [cell for cell in row if folded(cell.text) in self._names]
        numbers = [cell for cell in row if is_quantity(cell)]
        if not all(cell in whole for cell in numbers[1:]):  # amounts that happen to be ids
            whole = [cell for cell in whole if cell not in numbers]
        if len(tasks := list(dict.fromkeys(self._names[folded(cell.text)] for cell in whole))) > 1:
            yield Chain(tasks, whole[0], "numbers" if is_quantity(whole[-1]) else "cells")
        for cell in row:
            if cell.number is None and not cell.fault and folded(cell.text) not in self._names:
                yield from self._named_within(cell)

    def _named_within(self, cell: Cell) -> Iterator[Chain]:
        for piece in re.split(r"[;\n]|,(?=[^,]*[->→])", cell.text[:_LONGEST_TEXT]):
            text = re.sub(r" ?(=(?!>).*|\(.*\))$", "", folded(piece)).rpartition(":")[2].strip(" .")
            for form, separator in ("arrows", _ARROW), ("dashes", _DASH):
                parts = separator.split(text)
                if len(parts) > 1 and all(part in self._names for part in parts):
                    yield Chain([self._names[part] for part in parts], cell, form)
                    break
            else:
                named = [self._names[folded(word)] for word in self._in_sentence.findall(piece)]
                if len(set(named)) > 1:
                    yield Chain(named, cell, "words")

    def _are_all_paths(self, chains: list[Chain]) -> bool:
        """Paths cover the tasks and run from a first to a last. Lists of predecessors or of a crew's tasks do not."""
        named = [task for chain in chains for task in chain.tasks]
        if set(named) != self._tasks or any(chain.form == "numbers" for chain in chains):
            return False
        if all(chain.form == "arrows" for chain in chains):
            return True
        waiting = {task for chain in chains for task in chain.tasks[1:]}
        awaited = {task for chain in chains for task in chain.tasks[:-1]}
        are_whole = all(chain.tasks[0] not in waiting and chain.tasks[-1] not in awaited for chain in chains)
        are_written_out = all(chain.form != "cells" for chain in chains)
        return are_whole and (are_written_out or (len(named) > len(self._tasks) and bool(waiting & awaited)))


def _may_order(block: Block, chains: list[Chain]) -> bool:
    """One row of tasks over nothing but numbers is the header of some table, such as one of scores."""
    if len(chains) == 1 and chains[0].form in ("cells", "numbers"):
        below = [cell for row in block.rows if row[0].row > chains[0].cell.row for cell in row[1:]]
        is_grid = any(row[0].text in chains[0].tasks for row in block.rows if row[0].row > chains[0].cell.row)
        return chains[0].form == "cells" and (is_grid or not below or not all(map(is_quantity, below)))
    return bool(chains)
