"""`no_overlap` in every place where a condition can stand, against its definition written out as clauses."""

from fractions import Fraction
from itertools import combinations

import pytest

from movcsp.adapters import CpSat
from movcsp.dsl import Project, all_of, no_overlap
from movcsp.dsl.analysis.fingerprint import fingerprint
from tests.dsl.oracle import enumerate_front

USES = {
    "required": lambda project, apart: project.require(apart),
    "with another": lambda project, apart: project.require(apart & (project["A"].start >= project["C"].start)),
    "implied": lambda project, apart: project.require((project["A"].option == 1).implies(apart)),
    "implying": lambda project, apart: project.require(apart.implies(project["A"].option == 2)),
    "negated": lambda project, apart: project.require(~apart),
    "both ways": lambda project, apart: project.require(apart ^ (project["B"].option == 1)),
    "preferred": lambda project, apart: project.prefer(apart, penalty={"cost": 3}),
}


def clauses(tasks):
    return all_of((a.finish <= b.start) | (b.finish <= a.start) for a, b in combinations(tasks, 2))


def three_tasks(use, write=no_overlap, *, sequential=False, unit=1):
    project = Project(sequential=sequential)
    project.task("A", [(2 * unit, 1), (unit, 5)])
    project.task("B", [(2 * unit, 1), (0, 7)])
    project.task("C", [(unit, 2), (0, 3)])
    USES[use](project, write(project.tasks))
    return project


@pytest.mark.parametrize("sequential", [False, True])
@pytest.mark.parametrize("use", USES)
def test_both_solvers_give_the_front_of_the_clauses(use, sequential):
    expected = enumerate_front(three_tasks(use, clauses, sequential=sequential))
    project = three_tasks(use, sequential=sequential)
    assert enumerate_front(project) == expected
    for solver in (None, CpSat()):
        assert [point.values for point in project.solve(solver=solver, workers=1)] == expected


@pytest.mark.parametrize("unit", [1, Fraction(1, 3)])
@pytest.mark.parametrize("use", USES)
def test_schedules_and_slack_are_those_of_the_clauses(use, unit):
    node, written = (three_tasks(use, write, unit=unit).solve(workers=1) for write in (no_overlap, clauses))
    assert [point.schedule for point in node] == [point.schedule for point in written]


@pytest.mark.parametrize("sequential", [False, True])
@pytest.mark.parametrize("use", USES)
def test_the_fingerprint_is_that_of_the_clauses(use, sequential):
    node, written = (three_tasks(use, write, sequential=sequential) for write in (no_overlap, clauses))
    assert fingerprint(node.statement()) == fingerprint(written.statement())


def test_the_fingerprint_is_the_released_one():
    assert fingerprint(three_tasks("required").statement()) == "64dbd69537ea5805b738dd5d8f22cdb9"


@pytest.mark.parametrize("write", [no_overlap, clauses])
def test_a_required_one_compiles_to_no_overlap_pairs(write):
    network = three_tasks("required", write).compile()
    assert (network.no_overlaps, network.tables) == (((0, 1), (0, 2), (1, 2)), ())


def test_its_value_at_a_point_is_a_bool():
    project = three_tasks("preferred")
    front = project.solve(workers=1)
    assert {type(point[no_overlap(project.tasks)]) for point in front} == {bool}
    assert [point[no_overlap(project.tasks)] for point in front] == [point[clauses(project.tasks)] for point in front]
