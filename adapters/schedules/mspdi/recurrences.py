"""The days that an exception of a calendar covers, which may recur."""

from calendar import monthrange
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import islice

from movcsp.adapters.schedules.xml_tree import Element

_DAILY, _YEARLY, _YEARLY_BY_POSITION, _MONTHLY, _MONTHLY_BY_POSITION, _WEEKLY, _EVERY_NTH_DAY, _WEEKDAYS = range(1, 9)
_RANKS = {_WEEKLY: 0, _MONTHLY: 1, _MONTHLY_BY_POSITION: 1, _YEARLY: 2, _YEARLY_BY_POSITION: 2, _EVERY_NTH_DAY: 3}
# By MonthItem: any day, a weekday, a day of the weekend, then Sunday to Saturday. Monday is 0, as in Python.
_ITEMS = [range(7), range(5), (5, 6), (6,), *((day,) for day in range(6))]
_LAST = 4


def rank(exception: Element) -> int:
    """Where exceptions fall on one day, that of the highest rank holds."""
    return _RANKS.get(_kind(exception), len(_RANKS))


def exception_days(exception: Element, first: date, last: date) -> Iterator[date]:
    """The days from `first` to `last` on which the exception falls."""
    kind, period = _kind(exception), exception.whole("Period", range(10_000)) or 1
    days = (first + timedelta(offset) for offset in range((last - first).days + 1))
    if kind == _WEEKLY:
        sunday, mask = first - timedelta(first.isoweekday() % 7), exception.whole("DaysOfWeek", range(128))
        return (day for day in days if mask >> day.isoweekday() % 7 & 1 and (day - sunday).days // 7 % period == 0)
    if kind in (_MONTHLY, _MONTHLY_BY_POSITION):
        return islice(_monthly(exception, first, last), 0, None, period)
    if kind in (_YEARLY, _YEARLY_BY_POSITION):
        month = exception.whole("Month", range(12)) + 1
        return (day for day in _monthly(exception, first, last) if day.month == month)
    return islice((day for day in days if kind != _WEEKDAYS or day.weekday() < 5), 0, None, period)


def _kind(exception: Element) -> int:
    return exception.whole("Type", range(10), _DAILY)


def _monthly(exception: Element, first: date, last: date) -> Iterator[date]:
    """The exception's day in every month."""
    for count in range(first.year * 12 + first.month - 1, last.year * 12 + last.month):
        year, month = count // 12, count % 12 + 1
        opening_weekday, length = monthrange(year, month)
        if _kind(exception) in (_MONTHLY, _YEARLY):
            number = min(exception.whole("MonthDay", range(1, 32), first.day), length)
        else:
            weekdays = _ITEMS[exception.whole("MonthItem", range(len(_ITEMS)))]
            fitting = [offset + 1 for offset in range(length) if (opening_weekday + offset) % 7 in weekdays]
            position = exception.whole("MonthPosition", range(_LAST + 1))
            number = fitting[-1 if position == _LAST else position]
        if first <= (day := date(year, month, number)) <= last:
            yield day
