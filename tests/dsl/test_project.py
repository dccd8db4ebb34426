from fractions import Fraction

import pandas as pd
import pytest

from movcsp import MovcspError
from movcsp.dsl import Project, lookup, maximum
from movcsp.dsl.compiler.inspection import describe
from movcsp.dsl.solving.solver import Found
from tests.dsl.samples import PAPER_FRONT, Liar, paper_project, values


def test_the_papers_project():
    assert values(paper_project()) == PAPER_FRONT
    assert len(values(paper_project(sequential=True))) == 19
    assert len(values(paper_project(sequential=True), all_solutions=True)) == 23


@pytest.mark.parametrize("unit", [480, Fraction(1, 8)])
def test_the_unit_of_time_does_not_change_the_network(unit):
    scaled, plain = paper_project(unit), paper_project()
    for project, size in ((scaled, unit), (plain, 1)):
        project.require([project["B"].start >= 2 * size, project.makespan < 18 * size])
        project.no_overlap("B", "C")
    assert [x.timing for x in scaled.compile().variables] == [x.timing for x in plain.compile().variables]
    assert values(scaled) == [(time * unit, cost) for time, cost in values(plain)]


def test_dates_limits_and_crews_need_no_tables():
    project = paper_project()
    b, c, d = project["B"], project["C"], project["D"]
    project.require([project.makespan <= 19, project.total("cost") <= 4000, b.start >= 2, d.finish <= 12])
    project.require([c.start <= d.start + 4, project["F"].start >= maximum(b.finish, c.finish) + 1])
    project.no_overlap(b, c)
    described = describe(project)
    assert (described.tables, described.limits, described.no_overlaps) == (0, 0, 1)
    assert described.hidden == {"end": 1, "origin": 1}


def test_a_date_under_a_condition_needs_no_clock():
    project = paper_project(480)
    project.require((project["A"].option == 3).implies(project["B"].start >= project["D"].finish))
    assert describe(project).hidden == {"end": 1, "delay": 1}


@pytest.mark.parametrize("sequential", [False, True])
@pytest.mark.parametrize(
    ("tasks", "front"),
    [
        ([], [(0, 0)]),
        ([[(3, 1), (2, 5)]], [(2, 5), (3, 1)]),
        ([[(0, 4), (0, 2)], [(0, 0)]], [(0, 2)]),
        ([[(2, 5), (2, 5)], [(1, -1), (1, -1)]], [(3, 4)]),
    ],
)
def test_the_smallest_plans(tasks, front, sequential):
    project = Project(sequential=sequential)
    for place, options in enumerate(tasks):
        project.task(place, options, after=place - 1 if place else None)
    assert values(project) == front
    assert [len(point.schedule) for point in project.solve()] == [len(tasks)] * len(front)


def test_tied_options_are_different_solutions():
    project = Project()
    project.task("a", [(2, 5), (2, 5), (3, 5)])
    assert sorted(point["a"] for point in project.solve(all_solutions=True)) == [1, 2]


def test_a_chain_of_ten_thousand_tasks_declared_backwards():
    project = Project()
    for place in reversed(range(10_000)):
        project.task(place, [(2, 5), (1, 8)] if place < 2 else [(2, 5)], after=[place - 1] if place else [])
    front = project.solve()
    assert [point.values for point in front] == [(19_998, 50_006), (19_999, 50_003), (20_000, 50_000)]
    assert front[0].schedule[0].finish == 19_998


def test_a_longer_option_can_end_the_project_sooner():
    project = Project()
    project.task("a", [(6, 0)])
    project.task("b", [(1, 0), (5, 9)])
    project.task("c", [(4, 0)])
    project.link("a", "b", "FF")
    project.link("b", "c", "SS")
    assert values(project) == [(6, 9), (9, 0)]


def test_objectives_follow_time_and_cost_unless_they_restate_them():
    def names(project):
        return [goal.name for goal in project.objectives]

    project = paper_project()
    project.minimize("rushed", sum(task.option != 1 for task in project.tasks))
    assert names(project) == ["time", "cost", "rushed"]
    project.minimize("all in", project.total("cost") + 200 * project.makespan)
    assert names(project) == ["rushed", "all in"]
    project.clear_objectives()
    project.minimize("milestone", project["E"].finish)
    assert values(project) == [(4,)]


def test_a_total_covers_tasks_that_are_added_later():
    project = Project()
    project.require(project.total("CO2") <= 3)
    project.task("a", pd.DataFrame({"duration": [2, 1], "cost": [1, 2], "CO2": [0.5, 2]}))
    project.task("b", [{"duration": 2, "cost": 1, "CO2": 1.5}], after="a")
    project.task("milestone", [(0, 0)], after="b")
    front = project.solve()
    assert [point.values for point in front] == [(4, 2)]
    assert [front[0][x] for x in (project.total("CO2"), project["b"].start, project.makespan)] == [2, 2, 4]
    assert front.notes == ("'CO2' is missing for 1 of the 3 tasks, and counts as 0 there.",)


def test_waiting_needs_a_horizon():
    project = Project()
    task = project.task("a", [(2, 0)])
    project.minimize("price", lookup([9, 7, 8, 1], task.start), where="the tariff")
    with pytest.raises(MovcspError, match=r"the tariff: .*start\(a\).*horizon"):
        project.solve()
    project.horizon = 5
    assert values(project) == [(2, 0, 9), (3, 0, 7), (5, 0, 1)]
    project.horizon = 6
    with pytest.raises(MovcspError, match=r"the tariff: .* no entry for 4"):
        project.solve()


def test_the_default_horizon_leaves_room_for_dates_and_crews():
    project = Project()
    a, b = project.task("a", [(2, 0)]), project.task("b", [(3, 0)])
    project.require([a.start > 100, b.start >= 101, (a.finish + 50 <= b.start) | (b.finish + 60 <= a.start)])
    assert values(project) == [(156, 0)]


def test_durations_that_are_too_fine_are_rounded_with_a_note():
    project = Project()
    project.task("a", [(1 / 3, 0)])
    project.task("b", [(100, 0)], after="a")
    front = project.solve()
    assert front[0].values == (Fraction("100.33333333"), 0)
    assert "rounded to 8 decimals" in front.notes[0]


def test_a_schedule_that_breaks_a_link_is_a_loud_error():
    with pytest.raises(RuntimeError, match="breaks a link"):
        paper_project().solve(solver=Liar(Found([0] * 6, [0, 5, 5, 5, 9, 15])))


@pytest.mark.parametrize(
    ("write", "message"),
    [
        (lambda p: p.task("A", [(1, 1)]), "already in use"),
        (lambda p: p.task("G"), "no options"),
        (lambda p: p.task("G", (5, 100)), "Option 1 of task 'G' is 5"),
        (lambda p: p.task("G", [(-1, 0)]), "duration of option 1 of task 'G' is -1"),
        (lambda p: p.task("G", [(1, float("nan"))]), "cost of option 1 of task 'G' is nan"),
        (lambda p: p.task("G", [{"duration": 1, "Cost": 4}]), "Write 'cost'"),
        (lambda p: p.task("G", [(1, 1)], after=paper_project()["A"]), "not a task of this project"),
        (lambda p: p.task("G", [(1, 1)], after="f", where="row 7"), "row 7: There is no task 'f'. Did you mean 'F'"),
        (lambda p: p.task("G", [(2**50 + 1, 1)]), r"2\*\*40"),
        (lambda p: p.link("F", "B"), "loop: B → E → F → B"),
        (lambda p: p.link("A", "A", "SS"), "loop: A → A"),
        (lambda p: p.link("A", "F", "XY"), "FS, SS, FF or SF"),
        (lambda p: p.no_overlap("B", "B"), "twice"),
        (lambda p: p.require(p.total("costs") <= 1), "Did you mean 'cost'"),
        (lambda p: p.require(paper_project().makespan <= 1), "another model"),
        (lambda p: p.require(p["A"].start % 7 < 5), "times or totals"),
        (lambda p: p["A"].measure("CO2"), "no measure 'CO2'"),
    ],
)
def test_bad_projects_are_refused(write, message):
    project = paper_project()
    with pytest.raises(MovcspError, match=message):
        write(project)
        project.solve()
