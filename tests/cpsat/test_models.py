from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

from benchmarks import generators
from movcsp import MovcspError
from movcsp.adapters import CpSat
from movcsp.adapters.cpsat.session import Session
from movcsp.dsl import Model, Project, allowed, forbidden, lookup
from tests.differential.problems import tabulated
from tests.dsl.generators import random_model, random_project
from tests.dsl.oracle import efficient_solutions, enumerate_front, feasible_solutions


def points(model, **settings):
    return [point.values for point in model.solve(solver=CpSat(first_pass=False), workers=1, **settings)]


@pytest.mark.parametrize("generate", [random_model, random_project])
def test_fronts_equal_enumeration(generate):
    for seed in range(1000, 1060):
        model = generate(seed)
        assert points(model) == enumerate_front(model), seed


@pytest.mark.parametrize("generate", [random_model, random_project])
def test_all_solutions_equal_enumeration(generate):
    for seed in range(2000, 2030):
        model = generate(seed)
        front = model.solve(solver=CpSat(), workers=1, all_solutions=True)
        found = [(point.values, tuple(point.assignment.values())) for point in front]
        assert set(found) == efficient_solutions(model), seed
        assert len(found) == len(set(found))


@pytest.fixture
def solves(monkeypatch):
    """Grows by one for each solve of CP-SAT."""
    calls, solve = [], Session.solve
    monkeypatch.setattr(Session, "solve", lambda *given, **named: calls.append(1) or solve(*given, **named))
    return calls


def test_a_plan_takes_one_solve_a_point_whatever_its_unit(solves):
    project = Project()
    chain = [project.task(f"T{i}", [(1000 * 2**i + 7, 0), (3, 10**i)]) for i in range(4)]
    for before, after in pairwise(chain):
        project.link(before, after)
    assert len(points(project)) == 16
    assert len(solves) <= 17


def test_a_long_run_of_weakly_dominated_points_is_skipped(solves):
    model = Model()
    x, y, z = model.var("x", range(100_000)), model.var("y", range(2)), model.var("z", range(2))
    model.maximize("wide", x - 200_000 * y)
    model.maximize("narrow", y + z)
    assert points(model) == [(-100_001, 2), (99_999, 1)]
    assert len(solves) <= 7


def test_decimals_that_are_too_fine_for_cpsat_are_solved_exactly():
    model, thirds = Model(), [33.3333333333333 * (i + 1) + 1e6 * (i % 3) for i in range(12)]
    x = model.vars("x", 2, range(12))
    model.minimize("cost", sum(lookup(thirds, item) for item in x))
    model.maximize("size", sum(x))
    front = model.solve(solver=CpSat(), workers=1)
    assert (front.status, front.notes) == ("complete", ())
    assert [point.values for point in front] == [point.values for point in model.solve()]


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize(("seed", "digits"), [(99, 8), (100, 10), (12, 10), (11, 10), (85, 12), (5, 15)])
def test_large_coefficients_on_which_cpsat_with_its_defaults_loses_solutions(seed, digits, presolve):
    model = tabulated(seed, large=10**digits)
    front = model.solve(solver=CpSat(presolve=presolve), workers=1)
    assert [point.values for point in front] == enumerate_front(model)


@pytest.mark.parametrize("seed", [108454, 112730])
def test_forbidden_tuples_on_which_cpsats_table_constraint_loses_solutions(seed):
    model = random_model(seed)
    front = model.solve(solver=CpSat(first_pass=False), workers=1, all_solutions=True)
    assert len(front) == len(efficient_solutions(model))


def test_a_maximum_on_which_cpsats_own_loses_solutions():
    for values in {values for values, _ in feasible_solutions(random_model(18411))}:
        model = random_model(18411)
        for goal, value in zip(model.objectives, values, strict=True):
            model.require(goal.expr == value)
        assert points(model) == [values]


def test_numbers_beyond_its_range_are_refused_where_they_were_written():
    model = Model()
    x, y = model.var("x", range(3)), model.var("y", range(3))
    model.minimize("cost", 2**70 * x + y, where="line 4")
    with pytest.raises(MovcspError, match=r"line 4: .* too large"):
        points(model)


def test_large_constants_and_common_factors_are_no_obstacle():
    model = Model()
    x, y = model.var("x", range(3)), model.var("y", range(3))
    model.require(x + y + 2**80 >= 2**80 + 3)
    model.minimize("a", 2**70 * x + Fraction(1, 3))
    model.minimize("b", y - 2**90)
    assert points(model) == [(2**70 + Fraction(1, 3), 2 - 2**90), (2**71 + Fraction(1, 3), 1 - 2**90)]


@pytest.mark.parametrize(("table", "expected"), [(allowed, []), (forbidden, [(0,)])])
def test_a_table_whose_tuples_are_all_outside_the_domains(table, expected):
    model = Model()
    x, y = model.var("x", range(2)), model.var("y", range(3))
    model.require(table([x, y], [(5, 1)]))
    model.minimize("sum", x + y)
    assert points(model) == expected


def test_tables_that_are_mostly_one_value():
    cells = np.full((6, 6), 5)
    cells[1, 4], cells[3, 2], cells[0, 0] = 2, 0, 9
    model = Model()
    x, y = model.var("x", range(6)), model.var("y", range(6))
    model.minimize("cell", lookup(cells, x, y))
    model.minimize("x", x)
    assert points(model) == [(0, 3), (2, 1), (5, 0)]


def test_a_quadratic_assignment():
    model = generators.quadratic_assignment(4, seed=1).model()
    assert points(model) == enumerate_front(model)


def test_a_milestone_cannot_fall_inside_a_task_that_it_must_not_overlap():
    project = Project()
    long, mark = project.task("long", [(4, 0)]), project.task("mark", [(0, 0)])
    project.task("rest", [(3, 0)], after=[mark])
    project.link(long, mark, "SS", 1)
    project.no_overlap(long, mark)
    assert points(project) == [(7, 0)]


def test_an_empty_plan():
    assert points(Project()) == [(0, 0)]
