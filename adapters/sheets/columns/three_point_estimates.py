"""Three-point estimates: an optimistic, a most likely and a pessimistic duration for each task."""

import re

from movcsp.adapters.sheets.columns.headings import MONEY, Role
from movcsp.adapters.sheets.columns.profile import numbers_in
from movcsp.adapters.sheets.tables.table import Column, SheetTable
from movcsp.adapters.sheets.vocabulary import mentions, words

# Most languages of Europe share these two stems.
_STEMS = {"best_case": re.compile("o[pt]t[iy]mi[sz]|оптимист"), "worst_case": re.compile("pess?[iy]mi[sz]|пессимист")}
_SYMBOLS = [each.split() for each in ("a m b", "o m p", "o ml p", "o r p", "to tm tp", "to tl tp", "ta tm tb")]


def mark_estimates(table: SheetTable) -> None:
    """Give the three columns their roles, unless the table has worked out a duration from them itself."""
    if any(column.is_chosen for column in table.having(Role.DURATION, Role.OPTIMISTIC, Role.PESSIMISTIC)):
        return
    free = [column for column in table.columns if not column.is_chosen and column.role not in MONEY]
    free = [column for column in free if "cost" not in column.heading.meanings and numbers_in(column)]
    if not (found := _by_words(free) or _by_symbols(free)):
        return
    others = [column for column in table.having(Role.DURATION) if column not in found]
    is_worked_out = any(column.filled and not column.heading.own_words for column in others)
    for column in found if is_worked_out else others:
        column.role = None
    if not is_worked_out:
        for column, role in zip(found, (Role.OPTIMISTIC, Role.DURATION, Role.PESSIMISTIC), strict=True):
            column.role = role


def _by_words(columns: list[Column]) -> list[Column]:
    best, likely, worst = (
        [column for column in columns if _says(column, case)] for case in ("best_case", "likely_case", "worst_case")
    )
    if len(likely) == 1:  # only beside "Most likely" are "Min" and "Max" estimates
        best = best or [column for column in columns if "least" in column.heading.meanings]
        worst = worst or [column for column in columns if "most" in column.heading.meanings]
    if len(best) != 1 or len(worst) != 1:
        return []
    first, last = sorted((best[0].index, worst[0].index))
    likely = likely or [column for column in columns if first < column.index < last]
    found = [*best, *likely, *worst]
    return found if len(set(found)) == len(found) == 3 else []


def _says(column: Column, case: str) -> bool:
    stem = _STEMS.get(case)
    return mentions(column.header, case) or bool(stem and any(map(stem.match, words(column.header))))


def _by_symbols(columns: list[Column]) -> list[Column]:
    """The textbooks' a, m and b. Each may stand under a shared header, or beside a unit."""
    for symbols in _SYMBOLS:
        found = [[column for column in columns if _has_symbol(column, symbol)] for symbol in symbols]
        if all(len(each) == 1 for each in found) and len({each[0] for each in found}) == 3:
            return [each[0] for each in found]
    return []


def _has_symbol(column: Column, symbol: str) -> bool:
    spelt = words(column.header)
    return symbol in spelt or "".join(spelt) == symbol
