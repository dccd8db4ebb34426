"""Calendars against a plain walk through the minutes."""

import random
import sys
from datetime import UTC, date, datetime, timedelta
from fractions import Fraction

import numpy as np
import pytest

from movcsp import MovcspError
from movcsp.dsl import ELAPSED, Calendar
from movcsp.dsl.calendars.axis import Axis

MINUTE = timedelta(minutes=1)
FIRST = datetime(2027, 3, 1)
DAYS = 70


def random_calendar(rng):
    """A calendar, and whether each minute from FIRST is worked."""

    def shifts():
        if rng.random() < 0.2:
            return [(rng.randrange(1200, 1400), rng.randrange(1, 300))]
        edges = sorted(rng.sample(range(1441), rng.choice([2, 4, 6])))
        return list(zip(edges[::2], edges[1::2], strict=True))

    week = {day: shifts() for day in rng.sample(range(7), rng.randint(3, 7))}
    holidays = [FIRST.date() + timedelta(rng.randrange(DAYS)) for _ in range(6)]
    exceptions = {FIRST.date() + timedelta(rng.randrange(DAYS)): shifts() for _ in range(4)}
    worked = set()
    for offset in range(-1, DAYS):
        day = FIRST.date() + timedelta(offset)
        for opens, closes in exceptions.get(day, [] if day in holidays else week.get(day.weekday(), [])):
            worked.update(range(1440 * offset + opens, 1440 * offset + closes + 1440 * (closes < opens)))
    return Calendar(week, holidays=holidays, exceptions=exceptions), worked


def walked(worked, minute, count):
    while count:
        step = 1 if count > 0 else -1
        count -= step * (min(minute, minute + step) in worked)
        minute += step
    return minute


@pytest.mark.parametrize("seed", range(25))
def test_working_time_is_that_of_a_walk(seed):
    rng = random.Random(seed)
    calendar, worked = random_calendar(rng)
    origin = rng.randrange(1440)
    axis = Axis(calendar, FIRST + origin * MINUTE, DAYS)
    edges = [at for at in range(30 * 1440, 40 * 1440) if (at in worked) != (at - 1 in worked)]
    for minute in [*rng.sample(edges, 4), *rng.sample(range(30 * 1440, 40 * 1440), 4)]:
        at, moment = FIRST + minute * MINUTE, 60 * (minute - origin)
        edge = rng.choice(edges)
        to_an_edge = sum(m in worked for m in range(*sorted((minute, edge)))) * (1 if edge > minute else -1)
        for count in (rng.randrange(-200, 200), to_an_edge):
            reached = walked(worked, minute, count)
            assert calendar.add(at, Fraction(count, 60)) == FIRST + reached * MINUTE
            assert calendar.hours_between(at, FIRST + reached * MINUTE) == Fraction(count, 60)
            assert (
                axis.after(moment, 60 * count) == axis.after(np.array([moment]), 60 * count) == 60 * (reached - origin)
            )
            latest = axis.before(moment, 60 * count)
            assert axis.after(latest, 60 * count) <= moment < axis.after(latest + 1, 60 * count)
        start, finish = walked(worked, minute, 1) - 1, walked(worked, minute, -1) + 1
        assert (calendar.next_start(at), calendar.previous_finish(at)) == (
            FIRST + start * MINUTE,
            FIRST + finish * MINUTE,
        )
        position = axis.position(moment)
        assert position == 60 * sum(m in worked for m in range(origin, minute))
        assert (axis.start(position), axis.finish(position)) == (60 * (start - origin), 60 * (finish - origin))


def test_the_ways_to_write_a_calendar_are_equal():
    one = Calendar("Sun-Tue,thursday", "7-12, 12:00-15:30", holidays="2027-12-24..2027-12-26")
    days = [date(2027, 12, 24), datetime(2027, 12, 25, 9), "2027-12-26"]
    other = Calendar({(6, 0, 1): [(420, 930)], "Thu": [("07:00", "15:30")]}, holidays=days, name="Site")
    assert one == other and hash(one) == hash(other) and one.hours_per_day == Fraction(17, 2)
    assert one != Calendar("Sun-Tue,Thu", "07:00-15:30") and ELAPSED.hours_per_day == 24


def test_a_changed_calendar_keeps_the_rest():
    site = Calendar({"Mon-Thu": "07:00-17:00", "Fri": "07:00-12:00"}, holidays=["2027-03-16"])
    longer = site.replace(workdays="Mon-Sat", holidays=["2027-03-17"])
    assert longer.week[4:] == (((420, 720),), ((420, 1020),), ())
    assert list(longer.exceptions_between(date(2027, 1, 1), date(2028, 1, 1))) == [date(2027, 3, 16), date(2027, 3, 17)]
    assert site.shifts_on(date(2027, 3, 17)) and site.replace(hours="08:00-12:00").hours_per_day == 4


def test_a_country_has_its_holidays_in_every_year():
    pytest.importorskip("holidays")
    bavaria = Calendar(holidays="de-by", exceptions={"2027-03-26": "08:00-12:00"})
    assert not bavaria.shifts_on(date(2027, 1, 6)) and not bavaria.shifts_on(date(2041, 12, 25))
    assert bavaria.shifts_on(date(2027, 3, 26)) and Calendar(holidays="DE").shifts_on(date(2027, 1, 6))
    assert not Calendar(holidays="US").shifts_on(date(2027, 7, 5))  # the 4th is a Sunday
    with pytest.raises(MovcspError, match=r"The regions of DE are .*BY"):
        Calendar(holidays="DE-XX")


def test_a_country_needs_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "holidays", None)
    with pytest.raises(MovcspError, match=r"movcsp\[holidays\]"):
        Calendar(holidays="LU")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"workdays": "Mon-Fry"}, "no weekday 'Fry'"),
        ({"workdays": []}, "no working time"),
        ({"hours": "08:00-25:00"}, "no time of day"),
        ({"hours": 8}, "are no shift"),
        ({"hours": "8-12,11-15"}, "overlap"),
        ({"hours": "8-8"}, "no length"),
        ({"holidays": "2027-02-30"}, "does not exist"),
        ({"holidays": "15/03/2027"}, "not a date"),
        ({"holidays": "2027-03-15..2027-03-01"}, "earlier day first"),
        ({"holidays": [datetime(2027, 3, 1, tzinfo=UTC)]}, "time zone"),
        ({"exceptions": ["2027-03-15"]}, "Give a dict"),
        ({"hours_per_day": 0}, "more than 0"),
    ],
)
def test_a_faulty_calendar_is_refused(arguments, message):
    with pytest.raises(MovcspError, match=message):
        Calendar(**arguments)
