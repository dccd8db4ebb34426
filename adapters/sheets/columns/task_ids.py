"""Which column holds the ids that links refer to, and which holds the tasks' names."""

import re
from contextlib import suppress
from dataclasses import replace

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.sheets.cells.task_names import TaskNames
from movcsp.adapters.sheets.columns.headings import NAMING, Heading, Role
from movcsp.adapters.sheets.grid import Cell, refusal
from movcsp.adapters.sheets.links.syntax import ReferenceReader
from movcsp.adapters.sheets.tables.table import Column, SheetTable
from movcsp.errors import MovcspError

_SAMPLE = 300


def id_column(table: SheetTable, referring: list[Column], findings: Findings) -> Column:
    """The column in which the most links find their tasks. Headers decide between equals."""
    columns = [column for column in table.having(*NAMING) if column.filled]
    columns.sort(key=lambda column: (not _is_named_by(column, referring), *_preference(column)))
    if chosen := [column for column in columns if column.is_chosen and column.role is Role.TASK]:
        return chosen[0]
    link_cells = [cell for column in referring for cell in column.filled]
    sample = link_cells[:: max(len(link_cells) // _SAMPLE, 1)]
    found = {column: _resolved(names_of(table, column, suggests=False), sample) for column in columns}
    has_numbers = any(2 * sum(cell.text.isdecimal() for cell in c.filled) > len(c.filled) for c in columns)
    are_whole = not any(re.match(r"\d+\.\d", cell.text) for cell in sample)
    if sample and max(found.values(), default=0) < len(sample) and are_whole and not has_numbers:
        by_place = _places(table)
        if by_place and _resolved(TaskNames(by_place.filled, suggests=False), sample) == len(sample):
            findings.note("The tasks have no column of numbers, so links were read as counting the table's rows.")
            return by_place
    if not columns:
        raise refusal(table.columns[0].cell, "No column names the tasks.", "Add one, or use --column task=HEADER.")
    best = [column for column in columns if found[column] == max(found.values())]
    # Between equals, the column that the links quote, rather than one that they reach through another.
    return max(best, key=lambda column: len(best) > 1 and _resolved(TaskNames(column.filled, suggests=False), sample))


def _is_named_by(column: Column, referring: list[Column]) -> bool:
    """Whether the links say which kind of id they use, as "Unique ID Predecessors" does, and this is it."""
    kinds = column.heading.meanings & {"counter", "wbs"}
    is_in_header = any(column.header.casefold() in each.header.casefold() for each in referring)
    return is_in_header and all(kinds & each.heading.meanings for each in referring)


def _preference(column: Column) -> tuple[bool, int]:
    said = column.heading.meanings
    if column.role is Role.TASK:
        rank = 0 if "id" in said else 3 if "counter" in said and "task" not in said else 1
    else:
        rank = 2 if column.role is Role.NAME else 4
    return bool(column.heading.own_words), rank


def _resolved(names: TaskNames, link_cells: list[Cell]) -> int:
    reader = ReferenceReader(names, ".", Findings())
    count = 0
    for cell in link_cells:
        with suppress(MovcspError):
            reader.read(cell)
            count += 1
    return count


def _places(table: SheetTable) -> Column | None:
    """The numbers that MS Project gives to rows, for an export that left out its ID column."""
    if any(row.after_gap for row in table.rows):
        return None
    levels = table.having(Role.LEVEL)
    first = 0 if levels and table.rows[0][levels[0]].text == "0" else 1
    column = (table.having(*NAMING) or table.columns)[0]
    cells = {row.number: row[column]._replace(text=str(n), number=n) for n, row in enumerate(table.rows, first)}
    return replace(column, heading=Heading(), role=Role.TASK, derived=cells)


def label_column(table: SheetTable, key: Column) -> Column | None:
    """The column with the tasks' names, if the ids stand in another."""
    others = [column for column in table.having(Role.NAME, Role.TASK) if column is not key and column.filled]
    wordy = [column for column in others if not column.filled[0].text.isdecimal()]
    if key.role is Role.NAME and not key.is_chosen:
        wordy = [column for column in wordy if column.role is Role.NAME]
    return max(wordy, key=lambda column: (column.role is Role.NAME, "task" in column.heading.meanings), default=None)


def names_of(table: SheetTable, key: Column, *, suggests: bool = True) -> TaskNames:
    """The tasks by their ids in the column `key`, and by the names that other columns give them."""
    others = [column for column in table.having(Role.TASK, Role.NAME) if column is not key]
    aliases = [(row[column].text, row[key].text) for column in others for row in table.rows if row[key].text]
    return TaskNames(key.filled, aliases, suggests=suggests)
