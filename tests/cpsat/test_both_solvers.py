import threading
import time

import pytest

from benchmarks import generators
from movcsp import MovcspError
from movcsp.adapters import BothSolvers, CpSat
from movcsp.dsl import Model, lookup
from movcsp.dsl.solving.solvers import NativeSolver, as_solver
from movcsp.general import engine
from movcsp.runtime.partner import Partner
from movcsp.runtime.settings import Settings
from tests.dsl.generators import random_model, random_project
from tests.dsl.oracle import enumerate_front


def values(front):
    return [point.values for point in front]


@pytest.mark.parametrize("make", [random_model, random_project])
def test_fronts_equal_enumeration(make):
    for seed in range(15):
        model = make(seed)
        front = model.solve(solver=BothSolvers())
        assert (values(front), front.status != "partial") == (enumerate_front(model), True), seed


def test_every_solution_comes_once():
    model = Model()
    x, y = model.vars("x", 2, range(4))
    model.minimize("sum", abs(x + y - 3))
    assert len(model.solve(solver=BothSolvers(), all_solutions=True)) == 4


def test_numbers_that_do_not_fit_are_still_exact():
    model = Model()
    works = 1
    for grade in (grades := model.vars("grade", 9, range(2))):
        works = works * lookup([0.951, 0.997], grade)
    model.minimize("cost", sum(grades))
    model.maximize("works", works)
    assert values(model.solve(solver=BothSolvers())) == enumerate_front(model)


@pytest.mark.parametrize("solver", [NativeSolver(), as_solver(CpSat(first_pass=False))], ids=["native", "CP-SAT"])
def test_a_solver_does_not_look_again_for_its_partners_points(solver):
    model, partner = generators.knapsack(30, seed=1).model(), Partner()
    front = model.solve(workers=1)
    for point in front:
        partner.tell(point.values)
    told = solver.prepare(model.statement(), Settings(workers=1, partner=partner))(0, None, None)
    assert told.complete
    assert len(set(told.claims) & set(values(front))) < len(front)


def test_cpsat_ends_a_native_search_that_gets_nowhere(monkeypatch):
    solve = engine.solve_general

    def stuck(network, run):
        while not run.halted:
            time.sleep(0.01)
        return solve(network, run)

    monkeypatch.setattr(engine, "solve_general", stuck)
    model, threads = generators.assignment(4, seed=2).model(), set()
    front = model.solve(solver=BothSolvers(), on_point=lambda _: threads.add(threading.current_thread()))
    assert values(front) == enumerate_front(model)
    assert front.notes == ("The result was proved by CP-SAT.",)
    assert threads == {threading.current_thread()}


def test_the_native_solver_goes_on_when_cpsat_refuses(monkeypatch):
    def refuse(*_):
        raise MovcspError("Too large.")

    monkeypatch.setattr(CpSat, "solve", refuse)
    model = generators.assignment(4, seed=2).model()
    front = model.solve(solver=BothSolvers())
    assert (values(front), front.notes) == (enumerate_front(model), ("The native solver ran alone. Too large.",))


def test_a_stopped_run_keeps_the_native_bound():
    front = generators.packing(500, 1500, seed=0).model().solve(solver=BothSolvers(), time_limit=0.5)
    assert front.status == "partial"
    assert front.bound
