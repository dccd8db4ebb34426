"""Finding the tables of a sheet, wherever they stand."""

import re
from bisect import bisect_left
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from movcsp.adapters.sheets import limits
from movcsp.adapters.sheets.cells.amounts import is_quantity
from movcsp.adapters.sheets.columns.chosen_roles import ChosenRoles
from movcsp.adapters.sheets.columns.headings import LINKING, MONEY, NAMING, TIMES, Heading, Role
from movcsp.adapters.sheets.columns.roles_by_content import correct_roles_by_content
from movcsp.adapters.sheets.grid import Sheet
from movcsp.adapters.sheets.options.tuples_in_cells import split_tuples
from movcsp.adapters.sheets.tables.extent import own_columns, own_rows
from movcsp.adapters.sheets.tables.header_rows import Header, HeaderFinder
from movcsp.adapters.sheets.tables.table import Column, Row, SheetTable
from movcsp.adapters.sheets.vocabulary import words


def find_tables(sheet: Sheet, choices: ChosenRoles, *, guess: bool = False) -> list[SheetTable]:
    """Each table runs from its header to the next one that differs, or to the sheet's end."""
    finder = HeaderFinder(sheet, choices)
    guessed = finder.likeliest() if guess else None
    blocks: list[tuple[range, dict[int, Header], list[int]]] = []
    header_end = 0
    for row in sorted(sheet.rows):
        if row <= header_end:
            continue
        has_data = bool(blocks) and any(
            is_quantity(cell) and column in blocks[-1][1] for column, cell in sheet.rows[row].items()
        )
        follows_data = has_data and row - 1 in sheet.rows and len(blocks[-1][2]) > 2
        if row != guessed and (follows_data or not finder.is_header(row, strictly=bool(blocks))):
            if blocks:
                blocks[-1][2].append(row)
            continue
        span, headers = finder.around(row, header_end + 1)
        header_end = span[-1]
        while blocks and blocks[-1][2] and blocks[-1][2][-1] >= span[0]:
            blocks[-1][2].pop()
        if not blocks or _spelling(headers) != _spelling(blocks[-1][1]):
            blocks.append((span, headers, []))
    return [
        _table(sheet, span, part, bounds, body)
        for span, headers, body in blocks
        for part, bounds in _side_by_side(headers)
    ]


def _spelling(headers: dict[int, Header]) -> dict[int, tuple[str, ...]]:
    return {column: words(header.text) for column, header in headers.items() if header.role}


def _side_by_side(headers: dict[int, Header]) -> list[tuple[dict[int, Header], range]]:
    """Cut at a blank column where the headers after it begin anew. Gives each part with the columns that it may own."""
    runs: list[dict[int, Header]] = []
    for column, header in headers.items():
        if column - 1 not in headers:
            runs.append({})
        runs[-1][column] = header
    parts = runs[:1]
    for run in runs[1:]:
        if _are_apart([*parts[-1].values()], [*run.values()]):
            parts.append(run)
        else:
            parts[-1] = parts[-1] | run
    edges = [1, *(min(part) for part in parts[1:]), max(headers) + limits.COLUMNS]
    return [(part, range(*bounds)) for part, bounds in zip(parts, pairwise(edges), strict=True)]


def _are_apart(left: list[Header], right: list[Header]) -> bool:
    """Whether the headers on either side of a blank column are those of two tables."""
    left_roles, right_roles = ({header.role for header in side} for side in (left, right))
    if not right_roles.isdisjoint(NAMING) and not left_roles <= {*NAMING, None}:
        return not left_roles.isdisjoint(NAMING) or left[0].role is None
    left_amounts, right_amounts = (
        {(each.role, each.heading.number, each.heading.own_words) for each in side if each.role in (*TIMES, *MONEY)}
        for side in (left, right)
    )
    is_price_list = right[0].role is None and not left_amounts.isdisjoint(right_amounts)
    # "Predecessor" and "Successor" head a list of links, but their plurals belong to the tasks beside them.
    is_link_list = right_roles.issuperset(LINKING) and not right[0].text.lower().endswith("s")
    return is_price_list or is_link_list


def _table(sheet: Sheet, span: range, headers: dict[int, Header], bounds: range, body: list[int]) -> SheetTable:
    table = SheetTable(sheet, span)
    bounds = own_columns(sheet, headers, bounds, body)
    headers = {index: header for index, header in headers.items() if index in bounds}
    body = own_rows(sheet, headers, bounds, body)
    filled = Counter(column for row in body for column in sheet.rows[row] if column in bounds)
    indices = sorted({*headers, *filled})
    limits.check_table_size(len(body), len(indices), str(sheet.origin))
    for index in indices:
        header = headers.get(index, Header("", Heading(), None))
        left = table.columns[-1] if table.columns and table.columns[-1].index == index - 1 else None
        if left and left.header == header.text and not filled[index]:
            continue  # the blank half of a merged header
        is_spilled = not header.text and left and left.role in LINKING and filled[index] <= filled[index - 1]
        role = left.role if left and is_spilled else header.role
        header_row = max((row for row in span if index in sheet.rows[row]), default=span[-1])
        table.columns.append(Column(table, index, header_row, header.text, header.heading, role, header.chosen_as))

    own = {column.index for column in table.columns if column.header}
    numbers = [row for row in body if not own.isdisjoint(sheet.rows[row])]
    table.rows = [Row(table, row, before != row - 1) for before, row in pairwise([span[-1], *numbers])]
    _spread_merges(table, numbers)
    split_tuples(table)
    correct_roles_by_content(table)
    _tidy_whole_ids(table)
    return table


def _spread_merges(table: SheetTable, numbers: list[int]) -> None:
    """A name or a link that is merged down several rows holds for each. A merged number does not."""
    spreading = {column.index for column in table.having(*NAMING, *LINKING, Role.FROM, Role.TO)}
    for rows, columns, anchor in table.sheet.merged_cells():
        if columns[0] in spreading and rows[0] > table.header_rows[-1]:
            for row in numbers[bisect_left(numbers, rows.start) : bisect_left(numbers, rows.stop)]:
                table.merged[row, columns[0]] = anchor


def _tidy_whole_ids(table: SheetTable) -> None:
    """Ids that a program or a number format wrote as 1.0, 2.0, 3.0 are 1, 2, 3."""
    for column in table.having(Role.TASK):
        if column.filled and all(re.fullmatch(r"\d+\.0+", cell.text) for cell in column.filled):
            cells = {row.number: row[column]._replace(text=row[column].text.partition(".")[0]) for row in table.rows}
            table.columns[table.columns.index(column)] = replace(column, derived=cells)
