"""MS Project's rules, on files whose dates can be worked out on a wall calendar. 6 and 7 March are a weekend."""

from fractions import Fraction

import pytest

from tests.schedules.files import (
    after,
    assignment,
    calendar,
    caveat,
    days_off,
    moment,
    mspdi,
    period,
    read,
    resource,
    spans,
    tag,
    task,
    week,
    work,
)
from tests.sheets.plans import links_of

EVERY_DAY = calendar(2, week("1234567"))


@pytest.mark.parametrize(
    ("link", "expected"),
    [
        (after(1), "08 08 - 09 17"),
        (tag("PredecessorLink", PredecessorUID=101), "08 08 - 09 17"),
        (after(1, "SS", 1), "02 08 - 03 17"),
        (after(1, "FF", 1), "05 08 - 08 17"),
        (after(1, "SF", 3), "02 08 - 03 17"),
        (after(1, days=-1.5), "04 13 - 08 12"),
        (after(1, LinkLag=3 * 14400, LagFormat=8), "09 08 - 10 17"),
        (after(1, LinkLag=3 * 14400, LagFormat=40), "09 08 - 10 17"),
        (after(1, LinkLag=-40, LagFormat=19), "04 08 - 05 17"),
        (after(1, days=-9), "01 08 - 02 17"),
    ],
)
def test_links_and_lags(tmp_path, link, expected):
    assert spans(read(tmp_path, mspdi(task(1, 5), task(2, 2, link))))["2"] == expected


def test_a_lag_runs_on_the_successors_task_calendar_and_not_on_a_resources(tmp_path):
    tasks = task(1, 5), task(2, 1, after(1, days=1), CalendarUID=2), task(3, 1, after(1, days=1))
    crew = {"resources": [resource(1, "Crew", CalendarUID=2)], "assignments": [assignment(3, 1, 1)]}
    dates = spans(read(tmp_path, mspdi(*tasks, calendars=[EVERY_DAY], **crew)))
    assert (dates["2"], dates["3"]) == ("07 08 - 07 17", "09 08 - 09 17")


def test_tasks_are_named_by_id_and_keep_their_uid_cost_and_days(tmp_path):
    tasks = task(0, 9, level=0, UID=0), tag("Task", UID=7, ID=1, IsNull=1), task(2, 2.5, Cost="123450.0000001")
    plan = read(tmp_path, mspdi(*tasks, MinutesPerDay=600, CurrencySymbol="€")).record
    assert [(each.name, each.identity, *each.options[0][:2]) for each in plan.tasks] == [
        ("2", "102", 2, Fraction("1234.5"))
    ]
    assert plan.currency == "€"


def test_links_and_dates_of_summaries_pass_to_their_tasks(tmp_path):
    reading = read(
        tmp_path,
        mspdi(
            task(1, 1),
            task(2, 0, after(1), ConstraintType=4, ConstraintDate=moment("03 08"), FixedCost=5000),
            task(3, 2, after(7), level=2, stored="08 08 - 09 17"),
            task(4, 1, level=2, stored="03 08 - 03 17"),
            task(5, 1, after(2)),
            task(6, 1, after(2, "SS", 1)),
            task(7, 5),
        ),
    )
    assert links_of(reading.project) == "1>3 1>4 3>5 4>5 4>6:SS+1 7>3"
    assert [spans(reading)[name] for name in "456"] == ["03 08 - 03 17", "10 08 - 10 17", "04 08 - 04 17"]
    assert (caveat(reading, "summary's start"), caveat(reading, "50.00")) == (["2"], [])


def test_a_summarys_link_reaches_the_tasks_after_a_finished_one(tmp_path):
    done = task(3, 1, level=2, ActualStart=moment("01 08"), ActualFinish=moment("01 17"))
    content = mspdi(task(1, 4), task(2, 0, after(1)), done, task(4, 1, after(3), level=2))
    assert spans(read(tmp_path, content))["4"] == "05 08 - 05 17"


@pytest.mark.parametrize(
    ("kind", "date", "expected", "links"),
    [
        (2, "10 08", "10 08 - 11 17", "1>2"),
        (2, "02 08", "02 08 - 03 17", ""),
        (3, "03 17", "02 08 - 03 17", ""),
        (4, "06 08", "08 08 - 09 17", "1>2"),
        (4, "02 08", "04 08 - 05 17", "1>2"),
        (5, "10 08", "04 08 - 05 17", "1>2"),
        (5, "03 08", "03 08 - 04 17", ""),
        (6, "08 17", "05 08 - 08 17", "1>2"),
        (7, "04 17", "03 08 - 04 17", ""),
    ],
)
def test_constraints(tmp_path, kind, date, expected, links):
    reading = read(tmp_path, mspdi(task(1, 3), task(2, 2, after(1), ConstraintType=kind, ConstraintDate=moment(date))))
    assert (spans(reading)["2"], links_of(reading.project)) == (expected, links)
    assert links or caveat(reading, "overrules") == ["2"]
    assert reading.project.solve()[0].finish_date == reading.schedule.comparison.finish


def test_a_constraint_that_the_stored_dates_break_yields_to_links(tmp_path):
    late = task(2, 2, after(1), ConstraintType=7, ConstraintDate=moment("04 17"), stored="04 08 - 05 17")
    reading = read(tmp_path, mspdi(task(1, 3), late))
    assert (spans(reading)["2"], caveat(reading, "already misses")) == ("04 08 - 05 17", ["2"])


def test_as_late_as_possible_uses_total_slack(tmp_path):
    reading = read(tmp_path, mspdi(task(1, 10), task(2, 2, ConstraintType=1), task(3, 3, after(2))))
    assert (spans(reading)["2"], spans(reading)["3"]) == ("08 08 - 09 17", "10 08 - 12 17")


def test_manual_tasks_keep_their_dates(tmp_path):
    tasks = task(1, 5), task(2, 2, after(1), Manual=1, stored="02 08 - 03 17"), task(3, 1, after(2))
    reading = read(tmp_path, mspdi(*tasks, task(4, 2, Manual=1, stored="05 08 - 06 17")))
    assert [spans(reading)[name] for name in "234"] == ["02 08 - 03 17", "04 08 - 04 17", "05 08 - 06 17"]
    assert [each.can_change for each in reading.record.tasks] == [True, True, True, False]


@pytest.mark.parametrize(("stored", "links"), [("01 08 - 01 17", ""), ("03 08 - 03 17", "1>3")])
def test_inactive_tasks_are_passed_over_as_the_stored_dates_show(tmp_path, stored, links):
    tasks = task(1, 2, stored="01 08 - 02 17"), task(2, 5, after(1), Active=0), task(3, 1, after(2), stored=stored)
    reading = read(tmp_path, mspdi(*tasks))
    assert (spans(reading), links_of(reading.project)) == ({"1": "01 08 - 02 17", "3": stored}, links)
    assert caveat(reading, "Inactive") == ["2"]


def test_external_tasks_become_dates(tmp_path):
    reading = read(tmp_path, mspdi(task(1, 5, ExternalTask=1, stored="01 08 - 09 17"), task(2, 1, after(1, days=1))))
    assert (spans(reading), caveat(reading, "other projects")) == ({"2": "11 08 - 11 17"}, ["2"])


def test_only_remaining_work_can_change(tmp_path):
    begun = {"ActualStart": moment("08 08"), "RemainingDuration": work(3), "Resume": moment("15 08")}
    reading = read(
        tmp_path,
        mspdi(
            task(1, 2, ActualStart=moment("01 08"), ActualFinish=moment("06 12"), Cost=900),
            task(2, 5, after(1), **begun, Cost=50000, ActualCost=20000),
            task(3, 1, after(2)),
            task(4, 1, after(2, "SS", 1)),
        ),
    )
    assert list(spans(reading).values()) == ["01 08 - 06 12", "08 08 - 17 17", "18 08 - 18 17", "09 08 - 09 17"]
    done, running, *_ = reading.record.tasks
    assert (done.can_change, running.options[0][:2], running.progress.spent) == (False, (3, 500), 200)
    assert reading.project.solve()[0].values == (14, 509)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({}, "01 08 - 05 17"),
        ({"Type": 1}, "01 08 - 03 17"),
        ({"CalendarUID": 2, "IgnoreResourceCalendar": 1}, "01 08 - 03 17"),
        ({"CalendarUID": 4}, "01 08 - 08 17"),
        ({"DurationFormat": 8}, "01 08 - 02 08"),
    ],
)
def test_a_task_works_when_its_resource_does(tmp_path, values, expected):
    away = calendar(3, days_off("2027-03-02", "2027-03-03"), base=1)
    crew = {"resources": [resource(1, "Crew", CalendarUID=3)], "assignments": [assignment(1, 1, 3, units=2)]}
    content = mspdi(task(1, 3, **values), calendars=[EVERY_DAY, away, calendar(4, week("2345"))], **crew)
    assert spans(read(tmp_path, content))["1"] == expected


def test_splits_and_levelling_delays(tmp_path):
    split = assignment(1, -65535, 2, WorkContour=8, Finish=moment("04 17"))
    content = mspdi(
        task(1, 2, stored="01 08 - 04 17"), task(2, 1, after(1), LevelingDelay=4 * 14400), assignments=[split]
    )
    assert spans(read(tmp_path, content)) == {"1": "01 08 - 04 17", "2": "09 08 - 09 17"}
    assert read(tmp_path, content, level=True).project.solve()[0].values[0] == 5


@pytest.mark.parametrize(
    ("first", "last", "values", "expected"),
    [
        ("03-02", "03-04", {}, "03-02 03-03 03-04"),
        ("03-01", "03-12", {"Type": 7, "Period": 4}, "03-01 03-05 03-09"),
        ("03-02", "03-31", {"Type": 6, "Period": 2, "DaysOfWeek": 2 + 32}, "03-05 03-15 03-19 03-29"),
        ("03-01", "08-31", {"Type": 4, "Period": 2, "MonthDay": 5}, "03-05 05-05 07-05"),
        ("03-01", "04-30", {"Type": 5, "MonthItem": 8, "MonthPosition": 4}, "03-26 04-30"),
        ("01-01", "12-31", {"Type": 3, "Month": 10, "MonthItem": 7, "MonthPosition": 3}, "11-25"),
        ("01-01", "12-31", {"Type": 2, "Month": 11, "MonthDay": 24}, "12-24"),
    ],
)
def test_recurring_exceptions(tmp_path, first, last, values, expected):
    plan = read(tmp_path, mspdi(task(1, 1), standard=[days_off(f"2027-{first}", f"2027-{last}", **values)])).record
    off = plan.calendar.exceptions_between(plan.start_date.date(), plan.start_date.date().replace(2030))
    assert " ".join(f"{day:%m-%d}" for day in off) == expected


def test_work_weeks_and_a_holiday_that_a_time_zone_has_shifted(tmp_path):
    mornings = tag("WorkWeeks", tag("WorkWeek", period("2027-03-01", "2027-03-02"), week(shifts=[("08:00", "12:00")])))
    shifted = days_off("2027-03-03", "2027-03-04").replace("T00:00", "T12:00").replace("T23:59", "T11:59")
    assert spans(read(tmp_path, mspdi(task(1, 2), standard=[mornings, shifted])))["1"] == "01 08 - 04 17"


@pytest.mark.parametrize("encoding", ["UTF-8", "utf-8-sig", "UTF-16", "windows-1251", "Shift_JIS"])
def test_encodings(tmp_path, encoding):
    content = mspdi(task(1, 1, Name="Фундамент & <кран>")).replace("UTF-8", encoding.removesuffix("-sig"))
    assert read(tmp_path, content.encode(encoding)).project["1"].label == "Фундамент & <кран>"
