"""Correcting the role that a column's header suggests, by what its cells hold."""

import re
from difflib import get_close_matches

from movcsp.adapters.sheets.cells.amounts import is_quantity, money_around, rough_value, split_amount
from movcsp.adapters.sheets.columns.headings import LINKING, MONEY, NAMING, TIMES, Role
from movcsp.adapters.sheets.columns.profile import count_of_values, is_known_to_be_other, is_unknown
from movcsp.adapters.sheets.columns.three_point_estimates import mark_estimates
from movcsp.adapters.sheets.tables.table import Column, SheetTable
from movcsp.adapters.sheets.vocabulary import is_nothing, link_kind, spellings, time_unit, words

_DATE = re.compile(r"\d{4}([-/.])\d\d?\1\d|\d\d?([-/.])\w{1,3}\2(\d{4}|\d\d)\b|\d年\d|\d月\d")


def correct_roles_by_content(table: SheetTable) -> None:
    """Give, change or take away the roles of columns whose cells say more than their headers do."""
    unchosen = [column for column in table.columns if not column.is_chosen]
    for column in unchosen:
        if (
            "predecessors" in column.heading.meanings
            and column.role in (Role.KIND, Role.LAG)
            and not table.having(*LINKING)
        ):
            column.role = Role.PREDECESSORS  # "Predecessors (type, lag)"
    mark_estimates(table)
    _drop_empty_rivals(table)
    for column in unchosen:
        if _is_misleading(column):
            column.role = None
        elif column.role is None and not table.having(*MONEY) and not column.heading.meanings and _has_prices(column):
            column.role = Role.COST
        elif column.role in (Role.CRASH_COST, Role.EXTRA_COST):
            column.role = _role_as_typed(column)
    _spell_out_initials(table)
    if not table.having(Role.DURATION) and len(timed := [each for each in unchosen if _has_times(each)]) == 1:
        timed[0].role = Role.DURATION
    if table.having(*MONEY) and not table.having(Role.DURATION):
        _take_options_as_durations(table)
    if not table.having(*NAMING, Role.FROM) and not (table.having(Role.PREDECESSORS) and table.having(Role.SUCCESSORS)):
        _guess_task_column(table)


def _is_misleading(column: Column) -> bool:
    """Whether a header's role does not suit the cells, as with a "Type" of work or a "To" that holds dates."""
    table, cells = column.table, column.filled
    if column.role in LINKING and not column.header:
        return True  # it may continue the links beside it, and is judged with the other unknown columns
    if column.role is Role.KIND:
        return not any(link_kind(cell.text.replace(";", ",").split(",")[0]) for cell in cells)
    if column.role is Role.LAG and "lead" in column.heading.meanings:  # a lead may be a person
        return not any(map(is_quantity, cells))
    if column.role in (Role.FROM, Role.TO):
        return bool(table.having(*LINKING)) or any(cell.fault or cell.text.count("/") == 2 for cell in cells[:1])
    if column.role in LINKING and column.heading.own_words and len(table.having(*LINKING)) > 1:  # "Requires permit"
        ids = {word for each in table.having(*NAMING) for cell in each.filled for word in words(cell.text)}
        return ids.isdisjoint(word for cell in cells for word in words(cell.text))
    return column.role in (*TIMES, *MONEY) and _is_no_amount(column)


def _drop_empty_rivals(table: SheetTable) -> None:
    """Exports have columns that nobody filled in, or that hold only zeros and a total."""
    if sum(bool(count_of_values(column)) for column in table.having(Role.DURATION)) > 1:
        return  # an option may well cost nothing
    for role in Role.DURATION, Role.COST:
        counts = {column: count_of_values(column) for column in table.having(role) if column.heading.number is None}
        most = max(counts.values(), default=0)
        for column, count in counts.items():
            if not column.is_chosen and count <= 1 and most > 2 * count:
                column.role = None


def _spell_out_initials(table: SheetTable) -> None:
    """Beside "Duration (N)", "Duration (C)" is the crash duration. Beside "Duration (B)" it is a third option."""
    durations = [column for column in table.having(Role.DURATION) if not column.is_chosen]
    if len(durations) != 2 or any(column.heading.number is not None for column in durations):
        return
    for normal, crash in durations, durations[::-1]:
        usual, fast = normal.heading.own_words, crash.heading.own_words
        is_clear = _is_short_for(usual, "normal") or (not usual and (fast == ("c",) or len("".join(fast)) > 1))
        if is_clear and _is_short_for(fast, "crash") and (usual == ("n",) or len("".join(usual)) != 1):
            crash.role = Role.CRASH_DURATION
            for column in table.having(Role.COST):
                if column.heading.own_words == fast and not column.is_chosen:
                    column.role = Role.CRASH_COST
            return


def _is_short_for(own_words: tuple[str, ...], meaning: str) -> bool:
    """Whether a header's one unknown word is the start of a word with this meaning, or a slip for it."""
    if len(own_words) != 1:
        return False
    known = [phrase[0] for phrase in spellings(meaning) if len(phrase) == 1]
    known = [word for word in known if not word.endswith("est")]  # "Fast" names an option, and is not cut short
    return any(word.startswith(own_words[0]) for word in known) or bool(get_close_matches(own_words[0], known, 1, 0.8))


def _is_no_amount(column: Column) -> bool:
    """Whether a column that is headed like a duration or a cost is none of the plan's."""
    heading, cells = column.heading, column.filled
    rivals = [each for each in column.table.columns if each.role is column.role and each is not column]
    if "fallback" in heading.meanings and any("fallback" not in each.heading.meanings for each in rivals):
        return True
    if rivals and heading.number is None and len(cells) > 1 and all(_DATE.search(cell.text) for cell in cells):
        return True  # "Completion time"
    return bool(heading.own_words) and not any(is_quantity(cell) or is_nothing(cell.text) for cell in cells)


def _role_as_typed(column: Column) -> Role | None:
    """Under "Crash cost", $300/day is a rate and +300 is what crashing adds."""
    priced = [
        (cell, amount) for cell in column.filled if (amount := split_amount(cell.text)) and rough_value(cell, ".")
    ]
    monies = [money_around(amount.prefix, amount.suffix) for _, amount in priced]
    if priced and all(money and money.per for money in monies):
        return Role.SLOPE
    return Role.EXTRA_COST if priced and all(cell.text.startswith("+") for cell, _ in priced) else column.role


def _guess_task_column(table: SheetTable) -> None:
    unknown = [column for column in table.columns if column.role is None and column.filled]
    wordy = [column for column in unknown if column is table.columns[0] or not is_quantity(column.filled[0])]
    if wordy:
        max(wordy, key=lambda column: len({cell.text for cell in column.filled})).role = Role.TASK


def _take_options_as_durations(table: SheetTable) -> None:
    """Beside "Normal cost" or "Cost 1", the numbers under a bare "Normal" or "Option 1" are durations."""
    for column in table.having(Role.OPTION):
        said = column.heading.meanings
        is_marked = column.heading.number is not None or said & {"normal", "crash"}
        if is_marked and column.filled and split_amount(column.filled[0].text):
            column.role = Role.CRASH_DURATION if "crash" in said else Role.DURATION


def _has_times(column: Column) -> bool:
    if not is_unknown(column) or is_known_to_be_other(column):
        return False
    amounts = [split_amount(cell.text) for cell in column.filled[:20]]
    return all(amount and not amount.prefix and time_unit(amount.suffix) for amount in amounts)


def _has_prices(column: Column) -> bool:
    amounts = [split_amount(cell.text) for cell in column.filled[:20]]
    monies = [money_around(amount.prefix, amount.suffix) if amount else None for amount in amounts]
    return bool(monies) and all(money and money.currency and not money.per for money in monies)
