"""Dates in projects and in text models, on examples that were worked out by hand."""

import pickle
from datetime import date, datetime

import pytest

from movcsp import MovcspError
from movcsp.adapters import read_model
from movcsp.dsl import ELAPSED, Calendar, Project, lookup
from movcsp.dsl.calendars.earliest import earliest_dates

MONDAY = "2027-03-15"
EVERY_DAY = Calendar("Mon-Sun")


def dates(point):
    return [f"{item.start_date:%a %d %H} - {item.finish_date:%a %d %H}" for item in point.schedule]


@pytest.mark.parametrize("sequential", [False, True])
@pytest.mark.parametrize("other", [None, EVERY_DAY])
def test_a_task_finishes_on_its_last_working_day(sequential, other):
    project = Project(start_date=MONDAY, calendar=Calendar(holidays=["2027-03-17"]), sequential=sequential)
    project.task("survey", [(1, 0)], calendar=other)
    project.task("dig", [(3, 0)], after="survey")
    project.task("pour", [(1.5, 0)], after="dig")
    [point] = project.solve()
    assert dates(point) == ["Mon 15 08 - Mon 15 17", "Tue 16 08 - Fri 19 17", "Mon 22 08 - Tue 23 12"]
    assert point.values == (5.5, 0) and point.finish_date == datetime(2027, 3, 23, 12)
    assert earliest_dates(project) == [(item.start_date, item.finish_date) for item in point.schedule]


@pytest.mark.parametrize("other", [None, EVERY_DAY])
def test_a_milestone_has_the_date_that_drives_it(other):
    project = Project(start_date=MONDAY)
    project.task("begin", [(0, 0)])
    project.task("dig", [(5, 0)], calendar=other)
    project.task("dug", [(0, 0)], after="dig")
    project.task("ready", [(0, 0)], after="dig", milestone="start")
    project.task("pour", [(1, 0)], after="dig")
    for name, kind in (("pouring", None), ("before pouring", "finish")):
        project.link("pour", project.task(name, [(0, 0)], milestone=kind), "SS")
    shown = [text[:9] for text in dates(project.solve()[0])]
    assert shown == ["Mon 15 08", "Mon 15 08", "Fri 19 17", "Mon 22 08", "Mon 22 08", "Mon 22 08", "Fri 19 17"]


@pytest.mark.parametrize("other", [None, EVERY_DAY])
@pytest.mark.parametrize(
    ("rule", "finishes"),
    [
        (lambda p, t: p.makespan <= date(2027, 3, 19), [18, 19]),
        (lambda p, t: p.makespan <= date(2027, 3, 21), [18, 19]),
        (lambda p, t: p.makespan < date(2027, 3, 19), [18]),
        (lambda p, t: t.finish <= datetime(2027, 3, 19, 16), [18]),
        (lambda p, t: date(2027, 3, 22) <= t.start, [24, 25, 26]),
        (lambda p, t: t.start > date(2027, 3, 19), [24, 25, 26]),
        (lambda p, t: (t.start <= date(2027, 3, 21)) & (t.start >= 5), []),
        (lambda p, t: t.finish == date(2027, 3, 22), [22]),
        (lambda p, t: t.finish != date(2027, 3, 19), [18, 22]),
        (lambda p, t: p.makespan <= date(2027, 3, 1), []),
        (lambda p, t: t.finish + 1 <= p.time_of("2027-03-19"), [18]),
    ],
)
def test_a_day_counts_whole(other, rule, finishes):
    project = Project(start_date=MONDAY)
    task = project.task("dig", [(3, 30), (4, 20), (5, 10)], after=project.task("survey", [(1, 0)], calendar=other))
    project.require(condition := rule(project, task))
    front = project.solve()
    assert [point.finish_date.day for point in front] == finishes and front.status != "partial"
    assert all(point[condition] for point in front)


@pytest.mark.parametrize("other", [None, EVERY_DAY])
def test_a_moment_is_compared_in_working_time(other):
    project = Project(start_date=MONDAY)
    dig = project.task("dig", [(3, 0)], after=project.task("survey", [(1, 0)], calendar=other))
    project.require(dig.finish >= datetime(2027, 3, 22, 8))
    assert dates(project.solve()[0])[1] == "Wed 17 08 - Fri 19 17"


def test_elapsed_time_runs_through_the_weekend():
    project = Project(start_date=MONDAY)
    project.task("pour", [(5, 0), (4, 9), (3, 20)])
    project.task("cure", [(2, 0)], after="pour", calendar=ELAPSED)
    project.task("strip", [(1, 0)], after="cure")
    project.link("pour", project.task("test", [(1, 0)]), lag=1, calendar=ELAPSED)
    [point] = project.solve()  # a faster pour only makes the slab wait for Monday
    assert dates(point)[1:] == ["Fri 19 17 - Sun 21 17", "Mon 22 08 - Mon 22 17", "Mon 22 08 - Mon 22 17"]
    assert point.values == (6, 0) and point.schedule[1].duration == 2 and point.schedule[0].critical


def test_slack_is_in_days_of_the_tasks_own_calendar():
    project = Project(start_date=MONDAY)
    project.task("walls", [(10, 0)])
    project.task("pump", [(2, 0)], calendar=EVERY_DAY)
    project.require(project.task("paint", [(2, 0)]).finish <= date(2027, 3, 22))
    assert [item.slack for item in project.solve()[0].schedule] == [0, 10, 4]


def test_calendars_that_agree_while_the_project_runs_are_one():
    project = Project(start_date=MONDAY)
    project.task("dig", [(4, 0)], calendar=Calendar(holidays=["2031-01-01"], hours_per_day=10))
    assert project.statement().calendars is None
    assert dates(project.solve()[0]) == ["Mon 15 08 - Fri 19 17"]


@pytest.mark.parametrize(("unit", "finish"), [("hours", "Mon 15 10"), ("weeks", "Fri 26 17"), ("", "Tue 16 17")])
def test_durations_are_in_the_projects_unit(unit, finish):
    project = Project(start_date=MONDAY, time_unit=unit)
    project.task("dig", [(2, 0)])
    assert dates(project.solve()[0]) == [f"Mon 15 08 - {finish}"]


def test_a_crew_is_shared_at_the_weekend_too():
    project = Project(start_date="2027-03-20")
    for name in ("north", "south"):
        project.task(name, [{"duration": 1, "Divers": 2}], calendar=EVERY_DAY)
    project.minimize("crew", peak := project.peak("Divers"))
    [point] = pickle.loads(pickle.dumps(project)).solve()
    assert sorted(dates(point)) == ["Sat 20 08 - Sat 20 17", "Sun 21 08 - Sun 21 17"]
    assert point.values == (0, 0, 2) and point[peak] == 2
    assert sorted(item.waits_for for item in point.schedule) == [(), ("Divers",)]


def test_a_missed_date_says_what_can_be_reached():
    project = Project(start_date=MONDAY)
    project.task("dig", [(6, 0), (8, 0)])
    project.require(project.makespan <= date(2027, 3, 19))
    assert "deadline of 2027-03-19 cannot be met: the earliest finish is 2027-03-22 17:00" in project.solve().reason


def test_what_has_no_meaning_is_refused():
    project = Project()
    dig = project.task("dig", [(1, 0)])
    with pytest.raises(MovcspError, match="time_of"):
        project.require(dig.finish + 1 <= date(2027, 3, 19))
    dated, elapsed = project.copy(), project.copy()
    dated.require(dig.finish <= date(2027, 3, 19))
    elapsed.task("cure", [(1, 0)], calendar=ELAPSED)
    for each in (dated, elapsed):
        with pytest.raises(MovcspError, match="without a start date"):
            each.solve()
    elapsed.start_date = MONDAY
    with pytest.warns(UserWarning, match="is a bound"):
        assert elapsed.compile().is_timed
    elapsed.minimize("rent", lookup([1, 2, 3], dig.finish))
    with pytest.raises(MovcspError, match="cannot be indexed by a time"):
        elapsed.solve()


def read(tmp_path, text):
    (path := tmp_path / "model.movcsp").write_text(text)
    return read_model(path)


def test_a_text_model_has_dates_and_calendars(tmp_path):
    text = """
        project with start_date = "2027-03-15", holidays = ["2027-03-22"]
        let site = calendar(workdays = "Mon-Sat", hours = "07:00-17:00")
        task dig : (6, 100) | (3, 300) with calendar = site
        task pour after dig : (1, 0)
        task cure after pour : (3, 0) with calendar = elapsed
        task done after cure, pour + 5 on elapsed : (0, 0) with milestone = "start"
        require "2027-03-30" >= makespan and start(pour) + 1 <= time_of(date("2027-03-23"))
    """
    fast, cheap = read(tmp_path, text).solve()
    assert dates(fast)[1:] == ["Thu 18 08 - Thu 18 17", "Thu 18 17 - Sun 21 17", "Wed 24 08 - Wed 24 08"]
    assert cheap.values == (9, 100) and cheap.finish_date == datetime(2027, 3, 29, 8)


def test_the_new_words_are_free_as_names(tmp_path):
    text = """
        param date = 2
        function calendar(time_of) = time_of + date
        task elapsed : (calendar(1), 5)
        task on after elapsed + date : (1, 5)
        task with after on : (1, 5)
    """
    assert [point.values for point in read(tmp_path, text).solve()] == [(7, 15)]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("require finish(A) <= 2027-03-19", "Without quotes"),
        ('require finish(A) <= "19 March"', "not a date"),
        ('task B : (1, 1) with calendar = "Mon-Sat"', "Expected a calendar"),
        ('let c = calendar(weekdays = "Mon")', "workdays"),
    ],
)
def test_a_faulty_date_is_refused_at_its_line(tmp_path, line, message):
    with pytest.raises(MovcspError, match=message) as caught:
        read(tmp_path, f'project with start_date = "2027-03-15"\ntask A : (1, 1)\n{line}')
    assert "model.movcsp:3" in str(caught.value)
