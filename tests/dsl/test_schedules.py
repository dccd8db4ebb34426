from fractions import Fraction

import pytest

from movcsp.dsl import Project, maximum
from tests.dsl.generators import random_project
from tests.dsl.oracle import Judge
from tests.dsl.samples import paper_project


def rows(point):
    return {item.task: (item.start, item.finish, item.slack) for item in point.schedule}


def holds_links(project, starts, durations):
    def edge(name, side):
        return starts[project[name].index] + (durations[project[name].index] if side == "F" else 0)

    return all(edge(after, kind[1]) >= edge(before, kind[0]) + lag for before, after, kind, lag, _ in project.links)


@pytest.mark.parametrize("seed", range(0, 200, 20))
def test_each_schedule_has_its_points_values_and_so_has_the_latest_one(seed):
    for project in map(random_project, range(seed, seed + 20)):
        judge = Judge(project)
        for point in project.solve(consistency="ac", workers=1):
            assignment = [point[x] for x in project.variables]
            durations = [item.finish - item.start for item in point.schedule]
            assert durations == [task.durations[point[task.option] - 1] for task in project.tasks]
            for share in (0, 1):
                starts = [item.start + share * item.slack for item in point.schedule]
                assert min(item.slack for item in point.schedule) >= 0 and min(starts) >= 0
                assert project.sequential or holds_links(project, starts, durations), project.name
                assert judge.values(judge.chosen(assignment), assignment, starts) == point.values, project.name


def test_the_critical_path_of_the_papers_project():
    cheapest = paper_project().solve()[-1]
    assert rows(cheapest) == {
        "A": (0, 5, 0), "B": (5, 10, 0), "C": (5, 10, 0), "D": (5, 15, 0), "E": (10, 15, 0), "F": (15, 20, 0),
    }  # fmt: skip


def test_slack_with_every_kind_of_link():
    project = Project()
    for name, duration in {"long": 10, "ss": 2, "ff": 3, "sf": 4, "lead": 1}.items():
        project.task(name, [(duration, 0)])
    project.link("long", "ss", "SS", 1)
    project.link("ss", "ff", "FF", 2)
    project.link("ff", "sf", "SF", 5)
    project.link("ss", "lead", "FS", -1)
    (point,) = project.solve()
    assert rows(point) == {"long": (0, 10, 0), "ss": (1, 3, 3), "ff": (2, 5, 3), "sf": (3, 7, 3), "lead": (2, 3, 7)}
    assert [item.task for item in point.schedule if item.critical] == ["long"]


def side_tasks():
    project = Project()
    project.task("main", [(20, 0)])
    return project, project.task("a", [(3, 0)]), project.task("b", [(4, 0)])


def test_dates_bound_starts_and_slack():
    project, a, b = side_tasks()
    project.require([a.start >= 2.5, b.finish <= 9])
    assert rows(project.solve()[0]) == {
        "main": (0, 20, 0), "a": (Fraction(5, 2), Fraction(11, 2), Fraction(29, 2)), "b": (0, 4, 5),
    }  # fmt: skip


def test_tasks_that_share_a_crew_keep_their_order():
    project, a, b = side_tasks()
    project.no_overlap(a, b)
    project.require(a.start <= 1)
    assert rows(project.solve()[0]) == {"main": (0, 20, 0), "a": (0, 3, 1), "b": (3, 7, 13)}


def test_slack_ends_where_an_objective_would_get_worse():
    project, a, _ = side_tasks()
    project.minimize("late", maximum(0, a.finish - 8))
    assert rows(project.solve()[0])["a"] == (0, 3, 5)


def test_a_rule_that_does_not_apply_moves_nothing():
    project, a, b = side_tasks()
    project.require((a.duration > 5).implies(b.start >= a.finish))
    assert rows(project.solve()[0]) == {"main": (0, 20, 0), "a": (0, 3, 17), "b": (0, 4, 16)}


def test_sequential_tasks_run_back_to_back_with_predecessors_first():
    project = Project(sequential=True)
    project.task("second", [(2, 0)], after="first")
    project.task("first", [(3, 0)])
    project.link("first", "second", "SS", 9)
    front = project.solve()
    assert rows(front[0]) == {"second": (3, 5, 0), "first": (0, 3, 0)}
    assert "lags are ignored" in front.notes[0]
