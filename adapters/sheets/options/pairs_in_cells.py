"""Options written as pairs in a cell, such as (5, 100), or as lists in two cells."""

import re
from dataclasses import replace
from functools import lru_cache

from movcsp.adapters.sheets.cells.amounts import money_around, split_amount
from movcsp.adapters.sheets.columns.headings import MONEY, TIMES, Role
from movcsp.adapters.sheets.grid import Cell, refusal
from movcsp.adapters.sheets.tables.table import Column, SheetTable
from movcsp.adapters.sheets.vocabulary import is_nothing, plain, time_unit, words

_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_DIVIDERS = (";", r"\||@|\t| (?:at|for|à) ", "/", ":", ", ", " - ", ",", " ")
_MOST_IN_A_CELL = 100

Pair = tuple[str, str]


def pair_columns(table: SheetTable) -> list[Column]:
    """The columns that hold pairs. Beside a column of plain durations, only a header can say so."""
    is_timed = any(not _holds_pairs(column) for column in table.having(Role.DURATION))
    found: list[Column] = []
    for column in table.columns:
        if column.role is Role.OPTION:
            is_further = bool(found) and found[-1].index == column.index - 1  # then a fault in it is reported
            if _holds_pairs(column) or (is_further and column.filled):
                found.append(column)
        elif column.role in (None, *TIMES, *MONEY) and not is_timed and _holds_pairs(column):
            found.append(column)
    return found


def _holds_pairs(column: Column) -> bool:
    sample = [cell for cell in column.filled[:30] if not is_nothing(cell.text)]
    if column.role is Role.OPTION:
        # Excel takes (5,100) for an accountant's -5100.
        return any(
            _pairs(cell.text) or re.match(r"\(\d.*\d\)", cell.text) if cell.number is None else cell.number < -1000
            for cell in sample
        )
    return bool(sample) and 2 * sum(cell.text[0] in "([" and bool(_pairs(cell.text)) for cell in sample) > len(sample)


def split_columns(column: Column) -> list[tuple[Column, Column]]:
    """A column of durations and one of costs for each pair that the cells of a column hold."""
    heading = replace(column.heading, own_words=())
    halves: list[tuple[dict[int, Cell], dict[int, Cell]]] = []
    for row in column.table.rows:
        cell = row[column]
        if is_nothing(cell.text):
            continue
        pairs = _pairs(cell.text) if cell.number is None and not cell.fault else ()
        faulty = cell if cell.fault else cell._replace(fault=_fault(cell))
        for place, pair in enumerate(pairs or [("", "")]):
            if place == len(halves):
                halves.append(({}, {}))
            for half, text in zip(halves[place], _duration_first(pair, heading.cost_first), strict=True):
                half[row.number] = cell._replace(text=text) if pairs else faulty
    if len(halves) > _MOST_IN_A_CELL:
        raise refusal(
            column.cell, f"A cell has more than the limit of {_MOST_IN_A_CELL} options.", "Use a row for each."
        )
    order = "(cost, duration)" if heading.cost_first else "(duration, cost)"
    column.use = f"options as {order}"
    return [
        (
            replace(column, heading=heading, role=Role.DURATION, derived=durations),
            replace(column, heading=heading, role=Role.COST, derived=costs),
        )
        for durations, costs in halves
    ]


def split_lists(durations: Column, costs: Column | None) -> list[tuple[Column, Column]]:
    """A column of durations and one of costs for each place in lists such as "5, 3" beside "100, 250"."""
    if costs is None:
        return []
    rows = [row for row in durations.table.rows if row[durations].text and row[costs].text]
    is_plural = "durations" in words(durations.header) and not any(
        split_amount(row[costs].text) is None for row in rows
    )
    divider = re.compile(r" *[;/|,] *" if is_plural else r" *[;/|] *|, +")
    lists = {row: (divider.split(row[durations].text), divider.split(row[costs].text)) for row in rows}
    longest = max((len(times) for times, _ in lists.values()), default=0)
    if not 1 < longest <= _MOST_IN_A_CELL or any(len(times) != len(prices) for times, prices in lists.values()):
        return []

    def column_at(place: int, column: Column, side: int) -> Column:
        cells = {row.number: row[column] for row in column.table.rows if not place}
        for row, both in lists.items():
            if place < len(both[side]) > 1:
                cells[row.number] = row[column]._replace(text=both[side][place], number=None)
        return replace(column, derived=cells)

    return [(column_at(place, durations, 0), column_at(place, costs, 1)) for place in range(longest)]


def _fault(cell: Cell) -> str:
    if cell.number is not None:
        return f"holds the number {cell.text}, not a pair. Format it as text and type (duration, cost) again."
    if re.fullmatch(r"\([^,;]+([,;] [^,;]+){2,}\)", cell.text):
        return f"holds {cell.quoted}, which is not a pair. Name its parts in the header: (duration, cost, CO2)."
    return f"holds {cell.quoted}, which is not a pair. Write (duration, cost), as in (5, 1200) or (2,5; 1200)."


def _duration_first(pair: Pair, cost_first: bool) -> Pair:
    first, second = (_kind(text) for text in pair)
    is_swapped = first == "cost" or second == "duration" or (cost_first and not first and not second)
    return (pair[1], pair[0]) if is_swapped else pair


def _kind(text: str) -> str | None:
    """Whether a part of a pair is a "duration", a "cost", a bare number ("") or none of these."""
    amount = split_amount(text.strip().rstrip("?"))
    if amount is None:
        return None
    if not amount.prefix and (not amount.suffix or time_unit(amount.suffix)):
        return "duration" if amount.suffix else ""
    return "cost" if money_around(amount.prefix, amount.suffix) else None


@lru_cache(maxsize=2**12)
def _pairs(text: str) -> tuple[Pair, ...]:
    text = plain(text)
    if not re.sub(r"[\s,;|/\[\]{}]|or", "", _BRACKETED.sub("", text)):
        ways = [_BRACKETED.findall(text)]
    else:
        ways = [[text], re.split(r"[;|\n]", text), re.split(r", ", text)]
    for parts in ways:
        pairs = [_pair(part.strip()) for part in parts if part.strip()]
        if all(pairs):
            return tuple(filter(None, pairs))
    return ()


def _pair(text: str) -> Pair | None:
    """The one way to cut a text in two, by the most telling divider that it has."""
    if len(text) > 80:
        return None
    if aside := re.fullmatch(r"([^()]+)\(([^()]+)\)", text):  # 5 days ($100)
        text = ";".join(aside.groups())
    for divider in _DIVIDERS:
        cuts = [(text[: at.start()].strip(), text[at.end() :].strip()) for at in re.finditer(divider, text)]
        if cuts:
            valid = [cut for cut in cuts if None not in map(_kind, cut) and "/" not in cut[1]]
            return valid[0] if len(valid) == 1 else None
    return None
