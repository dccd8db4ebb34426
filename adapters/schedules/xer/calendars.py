"""Primavera's calendars, whose shifts and exceptions are nested in brackets."""

import re
from datetime import date, timedelta
from fractions import Fraction
from typing import NamedTuple

from movcsp.adapters.schedules import limits
from movcsp.adapters.schedules.caveats import Caveats
from movcsp.adapters.schedules.fields import Fields, by_key
from movcsp.adapters.schedules.working_hours import Shifts, WorkingHours, as_calendar, five_days, read_shifts
from movcsp.dsl import Calendar
from movcsp.errors import MovcspError
from movcsp.exact import Exact, simplest

_DEFAULT = WorkingHours(five_days(((8 * 60, 16 * 60),)), {})
DAY_ZERO = date(1899, 12, 30)
_LAST_DAY = (date(limits.YEARS[-1], 12, 31) - DAY_ZERO).days
# A node reads (0||name(key|value|key|value)(children)).
_TOKEN = re.compile(r"\(\d*\|\|(?P<name>[^()]*)\((?P<values>[^()]*)\)\(|\)\)")
_BLANKS = re.compile(r"[\s\x7f\ufffd]+")


class _Node(NamedTuple):
    name: str
    values: dict[str, str]
    children: list["_Node"]


class XerCalendars:
    """The calendars of a file, each read when it is first needed."""

    def __init__(self, rows: list[Fields], caveats: Caveats) -> None:
        self._rows = by_key(rows, "clndr_id")
        self._caveats = caveats
        self._calendars: dict[str, Calendar] = {}
        self._days_covered = 0

    def __contains__(self, key: str) -> bool:
        return key in self._rows

    @property
    def default_key(self) -> str:
        marked = (key for key, row in self._rows.items() if row.text("default_flag") == "Y")
        return next(marked, next(iter(self._rows), ""))

    def calendar(self, key: str, user: Fields) -> Calendar:
        if key not in self._calendars:
            row = self._rows.get(key, Fields({}, user.place))
            hours = self._hours(row)
            self._days_covered += len(hours.exceptions)
            if self._days_covered > limits.CALENDAR_DAYS:
                what = f"The calendars have more exceptions than the limit of {limits.CALENDAR_DAYS:,}."
                raise MovcspError(what, row.place.where)
            self._calendars[key] = as_calendar(hours, self._day(row, hours), row.text("clndr_name"), row.place)
        return self._calendars[key]

    def _hours(self, row: Fields, depth: int = 0) -> WorkingHours:
        """A calendar inherits its parent's exceptions, and its week too if it states none."""
        if depth > limits.OUTLINE_DEPTH:
            raise row.fault("base_clndr_id", "and the calendars are based on one another in a loop")
        parent = self._rows.get(row.text("base_clndr_id"), row)
        inherited = _DEFAULT if parent is row else self._hours(parent, depth + 1)
        parts = {node.name: node.children for root in _parse(row) for node in root.children}
        days = {node.name: _shifts(node, row) for node in parts.get("DaysOfWeek", ())}
        if not days and parent is row:
            what = "Calendars without a working week are taken to work from Monday to Friday, 8:00 to 16:00"
            self._caveats.add(what, f"'{row.text('clndr_name') or 'unnamed'}'")
        week = tuple(days.get(number, ()) for number in "2345671") if days else inherited.week
        own = {_date(node, row): _shifts(node, row) for node in parts.get("Exceptions", ())}
        return WorkingHours(week, inherited.exceptions | own)

    def _day(self, row: Fields, hours: WorkingHours) -> Exact:
        """The hours that P6 shows as one day."""
        lengths = [simplest(Fraction(sum(end - start for start, end in day), 60)) for day in hours.week if day]
        usual = max(lengths, key=lengths.count, default=8)
        stated = row.checked_hours("day_hr_cnt", row.number("day_hr_cnt"))
        return stated if 0 < stated <= 24 else usual


def _parse(row: Fields) -> list[_Node]:
    text = _BLANKS.sub("", row.text("clndr_data"))
    path, at = [_Node("", {}, [])], 0
    while at < len(text) and (token := _TOKEN.match(text, at)) and 0 < len(path) < limits.XML_DEPTH:
        at = token.end()
        if token["name"] is None:
            path.pop()
        else:
            words = token["values"].split("|")
            path[-1].children.append(node := _Node(token["name"], dict(zip(words[::2], words[1::2], strict=False)), []))
            path.append(node)
        if len(path) == 1 and not text[at:].strip(")"):  # some writers close a bracket too many
            at = len(text)
    if at < len(text) or len(path) != 1:
        raise row.fault("clndr_data", f"whose brackets go wrong at {text[at : at + 20] or 'its end'!r}")
    return path[0].children


def _shifts(day: _Node, row: Fields) -> Shifts:
    return read_shifts(((shift.values.get("s", ""), shift.values.get("f", "")) for shift in day.children), row.place)


def _date(exception: _Node, row: Fields) -> date:
    return DAY_ZERO + timedelta(Fields(exception.values, row.place).whole("d", range(_LAST_DAY + 1)))
