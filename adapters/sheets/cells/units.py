"""The units that stand beside a cell's number, or in its header."""

import re
from collections.abc import Iterable
from functools import lru_cache

from movcsp.adapters.sheets.cells.amounts import Amount, money_around, split_amount
from movcsp.adapters.sheets.grid import Cell
from movcsp.adapters.sheets.tables.table import Column
from movcsp.adapters.sheets.vocabulary import elapsed_unit, plain, time_unit, words
from movcsp.dsl import Calendar
from movcsp.exact import Exact

_PERCENT_UNIT = re.compile(r"(?<![\d ]) *%")


@lru_cache(maxsize=2**12)
def duration_terms(text: str) -> list[tuple[Amount, str]] | None:
    """The amounts and units of a duration such as "3", "8 days?" or "1w 2d"."""
    text = plain(text).rstrip("? *")
    terms = []
    for part in re.split(r"(?<=[^\W\deE])[ ,+]*(?=\d)|(?<=[eE])[ ,]+(?=\d)", text):
        amount = split_amount(part)
        if amount is None or amount.prefix or not _is_unit_or_blank(amount.suffix):
            return None
        terms.append((amount, time_unit(amount.suffix) or amount.suffix))
    return terms if len(terms) == 1 or all(unit for _, unit in terms) else None


def _is_unit_or_blank(text: str) -> bool:
    return not text or bool(time_unit(text) or elapsed_unit(text))


def shared_elapsed_unit(cells: Iterable[Cell]) -> str:
    """The unit of a plan whose durations are all elapsed time of one unit, or nothing."""
    units = {
        unit for cell in cells for amount, unit in duration_terms(cell.text) or () if any(amount.readings.values())
    }
    elapsed = set(map(elapsed_unit, units))
    return elapsed.pop() if len(elapsed) == 1 else ""


@lru_cache(maxsize=256)
def elapsed_in_header(header: str) -> str:
    """The unit of a header such as "Duration (calendar days)", or nothing."""
    spelt = words(header)
    phrases = (" ".join(spelt[start : start + size]) for start in range(len(spelt)) for size in (1, 2, 3))
    return next((elapsed_unit(phrase) for phrase in phrases if len(phrase) > 4 and elapsed_unit(phrase)), "")


def unit_minutes(calendar: Calendar | None) -> dict[str, Exact]:
    """The minutes of work in each unit of time. Without a calendar, a day has 8 hours and a week 5 days."""
    day = 60 * (calendar.hours_per_day if calendar else 8)
    days = sum(map(bool, calendar.week)) if calendar else 5
    month = day * (30 if days == 7 else 4 * days)
    return {"minutes": 1, "hours": 60, "days": day, "weeks": days * day, "months": month, "years": 12 * month}


def unknown_unit(cell: Cell) -> str:
    """The word that a number's format shows beside it, if it is no known unit of time or money."""
    word = f"{cell.display.before} {cell.display.after}".strip() if cell.number is not None else ""
    is_known = time_unit(word) or money_around("", word.lower()) is not None
    return "" if is_known or not re.fullmatch(r"[^\W\d]+\.?", word) else word


def is_headed_percent(column: Column) -> bool:
    """Whether a header gives percent as its unit, as "Premium (%)" does and "Cost (with 20% VAT)" does not."""
    return bool(_PERCENT_UNIT.search(column.header))
