"""Plans from anywhere, written as new schedule files, which MPXJ must schedule to our dates."""

import random
from datetime import date
from itertools import combinations

import pytest

from movcsp import MovcspError
from movcsp.adapters import read_plan, write_schedule
from movcsp.dsl import ELAPSED, Calendar, Model, Project
from tests.schedules.mpxj_scheduler import needs_mpxj, scheduled

NASTY = '=SUM(A1) <b>&amp; "Größe"'


def dated_project(seed):
    """Links of all kinds, holidays and a crew. Odd seeds have several calendars in place of the crew."""
    rng, is_mixed = random.Random(seed), seed % 2
    calendar = Calendar(
        rng.choice(["Mon-Fri", "Mon-Sat", "Sun-Thu"]), holidays=["2027-03-17", "2027-03-25..2027-03-29"]
    )
    others = [None, None, Calendar("Mon-Sun", name="Every day"), ELAPSED] if is_mixed else [None]
    project = Project("Depot", start_date="2027-03-15", calendar=calendar, currency="€")
    for number in range(7):
        days, crew = rng.randint(2, 6), rng.randint(1, 3) * (not is_mixed)
        options = [{"duration": days - cut, "cost": 100.25 + 70 * cut, "Fitters": crew} for cut in range(2)]
        project.task(f"T{number}", options, label=NASTY if number == 0 else "", calendar=rng.choice(others))
    for before, after in combinations(project.tasks, 2):
        if rng.random() < 0.3:
            lag_calendar = rng.choice([None, ELAPSED]) if is_mixed else None
            project.link(
                before, after, rng.choice(["FS", "FS", "SS", "FF"]), rng.choice([0, 0, 2]), calendar=lag_calendar
            )
    project.task("Done", [(0, 0)], after=project.tasks)
    project.require(project["T3"].start >= date(2027, 3, 19))
    if not is_mixed:
        project.require(project.peak("Fitters") <= 3)
    return project


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder, files = tmp_path_factory.mktemp("new"), {}
    for seed in range(8):
        project = dated_project(seed)
        front = project.solve(workers=1)
        for suffix in ".xml", ".xer":
            point = front[seed % len(front)]
            assert write_schedule(project, front, folder / f"{seed}{suffix}", point=point) == []
            files[folder / f"{seed}{suffix}"] = project, point
    return files


@needs_mpxj
def test_mpxj_schedules_them_to_our_dates(written):
    assert any(row.waits_for for _, point in written.values() for row in point.schedule)
    for (path, (project, point)), tasks in zip(written.items(), scheduled(*written), strict=True):
        for number, row in enumerate(point.schedule, 1):
            name, start, finish, uses = tasks[row.task if path.suffix == ".xer" else str(number)]
            calendar = project[row.task].calendar or project.calendar
            off = calendar.hours_between(start, row.start_date), calendar.hours_between(finish, row.finish_date)
            assert (name, off) == (row.label or row.task, (0, 0)), path
            assert uses == {resource: units for resource, units in row.uses.items() if units}


def test_links_give_the_dates_and_only_waits_are_constraints(written):
    for path, (project, point) in written.items():
        assert {link.kind for link in read_plan(path).links} == {link.kind for link in project.links}
        assert len(read_plan(path).links) == len(project.links)
        held = path.read_bytes().count(b"<ConstraintDate>" if path.suffix == ".xml" else b"CS_MSOA")
        assert held <= 1 + sum(bool(row.waits_for) for row in point.schedule)


def test_they_read_back_as_the_same_plan(written):
    for path, (_, point) in written.items():
        (again,) = read_plan(path, level=True).solve(workers=1)
        assert again.values[1] == point.values[1]
        assert [row.finish_date for row in again.schedule][:-1] == [row.finish_date for row in point.schedule][:-1], (
            path
        )
        assert again.schedule[0].label == NASTY


@pytest.mark.parametrize("sequential", [False, True])
def test_a_plan_without_dates_starts_today(tmp_path, sequential):
    project = read_plan("examples/pi.xlsx", sequential=sequential)
    front = project.solve()
    (note,) = write_schedule(project, front, tmp_path / "pi.xml", point=front[2])
    assert "--start-date" in note
    assert [point.values for point in read_plan(tmp_path / "pi.xml").solve()] == [front[2].values]


def test_names_beyond_primaveras_code_page_are_kept_with_a_note(tmp_path):
    project = Project(start_date="2027-03-15")
    project.task("A", [(2, 1)], label="基礎工事")
    (note,) = write_schedule(project, project.solve(), tmp_path / "plan.xer")
    assert "UTF-8" in note
    assert read_plan(tmp_path / "plan.xer")["A"].label == "基礎工事"


def test_only_a_solved_plan_is_written(tmp_path):
    model, project = Model(), dated_project(0)
    model.minimize("x", model.var("x", [1]))
    with pytest.raises(MovcspError, match="no schedule of this project"):
        write_schedule(project, model.solve(), tmp_path / "plan.xml")
    assert not list(tmp_path.iterdir())
