"""Telling a table's own rows and columns from those of another, below or beside it, whose headers are unknown."""

import re
from itertools import takewhile

from movcsp.adapters.sheets.cells.amounts import is_quantity, rough_value
from movcsp.adapters.sheets.cells.task_names import folded
from movcsp.adapters.sheets.columns.headings import LINKING, MONEY, NAMING, TIMES, Role
from movcsp.adapters.sheets.grid import Cell, Sheet
from movcsp.adapters.sheets.tables.header_rows import Header
from movcsp.adapters.sheets.vocabulary import is_nothing

_DEEPEST = 3  # rows of a title and a header


def runs(numbers: list[int]) -> list[list[int]]:
    """Rising numbers of rows or columns, cut at each gap."""
    found: list[list[int]] = []
    for number in numbers:
        if not found or found[-1][-1] != number - 1:
            found.append([])
        found[-1].append(number)
    return found


def mentioned(text: str) -> set[str]:
    """What a cell of links may name, without link types and lags. For telling what a row is, not for reading it."""
    pieces = [piece.strip() for piece in re.split(r"[,;/&\n、]", folded(text.replace("\n", ",")))]
    bare = [re.sub(r"^(fs|ss|ff|sf)(?=\d)|[-:( ]*(fs|ss|ff|sf)(?![^\W\d]).*| ?\+.*", "", piece) for piece in pieces]
    return {folded(text), *pieces, *bare} - {""}


class _Body:
    def __init__(self, sheet: Sheet, headers: dict[int, Header], bounds: range) -> None:
        self._sheet, self._bounds = sheet, bounds
        self.naming, self.linking, self.values, self._durations = (
            [column for column, header in headers.items() if header.role in roles]
            for roles in (NAMING, LINKING, (*TIMES, *MONEY), (Role.DURATION, Role.OPTION))
        )

    def cells(self, row: int) -> dict[int, Cell]:
        return {column: cell for column, cell in self._sheet.rows[row].items() if column in self._bounds}

    def texts(self, rows: list[int], columns: list[int]) -> list[str]:
        cells = (self._sheet.cell(row, column) for row in rows for column in columns)
        return [folded(cell.text) for cell in cells if not is_nothing(cell.text)]

    def named_by(self, rows: list[int]) -> set[str]:
        return {name for text in self.texts(rows, self.linking) for name in mentioned(text)}

    def header_of(self, block: list[int]) -> int | None:
        """The row under a block's title, if its top has words where tasks have their numbers."""
        top = list(takewhile(self._is_text, block[:-1][:_DEEPEST]))
        wide = [row for row in top if len(self.cells(row)) > 1]
        if not wide or not self.texts(wide, self.values):
            return None
        words = self.texts(wide[:1], [*self.cells(wide[0])])
        return wide[0] if len(set(words)) == len(words) > 1 else None

    def _is_text(self, row: int) -> bool:
        return not any(cell.fault or is_quantity(cell) for cell in self.cells(row).values())

    def has_same_columns(self, header: int, rows: list[int], others: list[int]) -> bool:
        """Whether unknown headers fill the known ones' places, and durations and costs have not changed theirs."""
        needed = [*self.linking, *self.values]
        are_short = set()
        for part in rows, others:
            sums = {c: sum(rough_value(self._sheet.cell(row, c), ".") or 0 for row in part) for c in self.values}
            are_short.add(max(sums, key=sums.__getitem__) in self._durations)
        return len(self.texts([header], needed)) == len(needed) and len(are_short) == 1

    def are_tasks(self, rows: list[int], others: list[int]) -> bool:
        """Whether rows have new names and durations, and are linked to tasks among the other rows or their own."""
        rows = [row for row in rows if any(is_quantity(self._sheet.cell(row, each)) for each in self._durations)]
        for column in self.naming:
            own, rest = set(self.texts(rows, [column])), set(self.texts(others, [column]))
            are_alike = any(map(str.isdecimal, own)) == any(map(str.isdecimal, rest))
            is_linked = self.named_by(rows) & (own | rest) or self.named_by(others) & own
            if own.isdisjoint(rest) and are_alike and is_linked:
                return True
        return False


def own_rows(sheet: Sheet, headers: dict[int, Header], bounds: range, body: list[int]) -> list[int]:
    """The rows under a header, less those of other tables that follow after a blank row."""
    table = _Body(sheet, headers, bounds)
    blocks = runs([row for row in body if table.cells(row)])
    starts = [table.header_of(block) for block in blocks[1:]]
    if not any(starts) or not table.naming:
        return body
    kept, is_foreign = [*blocks[0]], False
    names, named = set(table.texts(kept, table.naming)), table.named_by(kept)
    for block, header in zip(blocks[1:], starts, strict=True):
        # A task whose numbers are still to come is no header, if it takes part in a link.
        if header and (table.named_by([header]) & names or named.intersection(table.texts([header], table.naming))):
            header = None
        if header or is_foreign:
            rows = [row for row in block if row > (header or 0)]
            is_foreign = not table.are_tasks(rows, kept)
            if header and not is_foreign and table.has_same_columns(header, rows, kept):
                block = rows
                place = sheet.cell(header, min(table.cells(header))).address
                sheet.notes.append(f"The rows under the headers at {place} were read like the tasks above them.")
        if not is_foreign:
            kept += block
            names |= set(table.texts(block, table.naming))
            named |= table.named_by(block)
    return kept


def own_columns(sheet: Sheet, headers: dict[int, Header], bounds: range, body: list[int]) -> range:
    """The columns that a table may own, less those of another that stands beyond a blank column."""
    groups = runs([*headers])
    for place, group in enumerate(groups[1:], 1):
        later = [headers[column] for each in groups[place:] for column in each]
        if len(group) < 2 or any(header.role or header.chosen_as for header in later) or not body:
            continue
        left = [column for each in groups[:place] for column in each]
        ours = [row for row in body if not sheet.rows[row].keys().isdisjoint(left)]
        theirs = [row for row in body if group[0] in sheet.rows[row]]
        naming = [column for column in left if headers[column].role in NAMING]
        names = {sheet.cell(row, column).text for row in ours for column in naming} - {""}
        first = [sheet.cell(body[0], column) for column in group]
        lists_tasks = sum(cell.text in names and not is_quantity(cell) for cell in first) > 1
        is_longer = bool(ours) and len(theirs) > len(ours) and theirs[-1] > ours[-1]
        if theirs == body[: len(theirs)] and (is_longer or (lists_tasks and len(theirs) < len(ours))):
            return range(bounds.start, group[0])
    return bounds
