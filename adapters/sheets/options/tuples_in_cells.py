"""Options with further measures in one cell, such as (5, 100, 7) under "Option 1 (duration, cost, CO2)"."""

import re
from dataclasses import replace

from movcsp.adapters.sheets.columns.headings import Role, read_heading
from movcsp.adapters.sheets.grid import Cell
from movcsp.adapters.sheets.tables.table import Column, SheetTable
from movcsp.adapters.sheets.vocabulary import is_nothing, plain

_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_DIVIDERS = (";", "/", ", ", ",")
_MOST_IN_A_CELL = 100


def split_tuples(table: SheetTable) -> None:
    """Put plain columns, headed "duration 1", "cost 1", "CO2 1" and so on, in the place of each column of tuples."""
    columns: list[Column] = []
    options = 0
    for column in table.columns:
        names = [] if column.role is Role.IGNORE else _part_names(column.header)
        tuples = {row.number: _tuples(row[column], names) for row in table.rows} if names else {}
        count = max(map(len, tuples.values()), default=0)
        if not count:
            columns.append(column)
        for place in range(count):
            options += 1
            for part, name in enumerate(names):
                heading = read_heading(header := f"{name} {options}")
                cells = {row: found[place][part] for row, found in tuples.items() if place < len(found)}
                columns.append(replace(column, header=header, heading=heading, role=heading.role, derived=cells))
    table.columns = columns


def _part_names(header: str) -> list[str]:
    """The three or more names in a header's brackets, if a duration and a cost are among them."""
    for listed in _BRACKETED.findall(plain(header)):
        names = [name.strip() for name in re.split("[,;/]", listed)]
        if len(names) > 2 and {Role.DURATION, Role.COST} <= {read_heading(name).role for name in names}:
            return names
    return []


def _tuples(cell: Cell, names: list[str]) -> list[list[Cell]]:
    """The parts of each tuple in a cell. A faulty cell gives parts that carry its fault."""
    if is_nothing(cell.text) and not cell.fault:
        return []
    text = plain(cell.text)
    is_bracketed = not re.search(r"\d", _BRACKETED.sub("", text))
    tuples = [_parts(each, len(names)) for each in (_BRACKETED.findall(text) if is_bracketed else [text])]
    if cell.fault or not all(tuples) or not 0 < len(tuples) <= _MOST_IN_A_CELL:
        fault = cell.fault or f"holds {cell.quoted}. Write each option as ({', '.join(names)})."
        return [[cell._replace(fault=fault)] * len(names)]
    return [[cell._replace(text=part, number=None) for part in parts] for parts in tuples]


def _parts(text: str, count: int) -> list[str]:
    divider = next((each for each in _DIVIDERS if each in text), ",")
    parts = [part.strip() for part in text.split(divider)]
    return parts if len(parts) == count else []
