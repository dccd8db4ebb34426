"""Reading a cell as a date."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta

from dateutil import parser

from movcsp.adapters.sheets.grid import Cell, refusal
from movcsp.adapters.sheets.vocabulary import plain

_NUMERIC = re.compile(r"(?<!\d)(\d\d?)([-/.])(\d\d?)\2\d")
_YEAR_FIRST = re.compile(r"\d{4}[-/.]")
_DECORATION = re.compile(r"^[^\W\d]{2,3}\.? (?=\d+[-/.])|\*$")  # the weekday in any language, and Primavera's star
_DEFAULTS = datetime(2000, 1, 1), datetime(2004, 3, 3)


class DateReader:
    """Reads dates. Whether 3/4/27 has its day or its month first is decided by the other dates of the table."""

    def __init__(self, cells: Iterable[Cell]) -> None:
        readings = [_readings(text) for text in {cell.text for cell in cells} if _NUMERIC.search(text)]
        self._orders = {day_first for each in readings if len(each) == 1 for day_first in each}

    def read(self, cell: Cell, *, is_end: bool = False) -> datetime:
        """A date without a time of day is the midnight at which it begins, or with `is_end` that at which it ends."""
        readings = _readings(cell.text)
        if not readings:
            raise refusal(cell, f"{cell.quoted} is not a date.", "Write it like 2027-03-15.")
        if len(set(readings.values())) == 1:
            moment = next(iter(readings.values()))
        elif len(self._orders) == 1:
            moment = readings[next(iter(self._orders))]
        else:
            what = f"{cell.quoted} may be {readings[True]:%Y-%m-%d} or {readings[False]:%Y-%m-%d}."
            raise refusal(cell, what, "Write it in that form, with the year first.")
        return moment + timedelta(days=is_end and not has_time_of_day(cell))


def has_time_of_day(cell: Cell) -> bool:
    """Midnight is how programs write a plain date."""
    return bool(re.search(r"\d:\d\d", cell.text)) and not re.search(r"[ T]0?0:00(:00)?$", cell.text)


def _readings(text: str) -> dict[bool, datetime]:
    """The date that a text is if its day comes first (True), and if its month does, as far as each is possible."""
    text = _DECORATION.sub("", re.sub("[年月]", "-", plain(text)).replace("日", " ")).strip()
    numeric = _NUMERIC.match(text)
    readings = {}
    for day_first in (True, False) if len(text) < 40 else ():
        try:
            is_swapped = day_first and not _YEAR_FIRST.match(text)
            # A part that the text lacks is taken from the default, so two defaults show it.
            one, other = (parser.parse(text, default=each, dayfirst=is_swapped, ignoretz=True) for each in _DEFAULTS)
        except (ValueError, OverflowError):
            continue
        is_in_order = not numeric or one.day == int(numeric[1 if day_first else 3])
        if (
            one == other
            and is_in_order
            and not (numeric and numeric[2] == "." and not day_first)
            and 1900 <= one.year < 9000
        ):
            readings[day_first] = one
    return readings
