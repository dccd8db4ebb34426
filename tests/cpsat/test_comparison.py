import json
from fractions import Fraction

import numpy as np
import pytest

from movcsp import MovcspError
from movcsp.adapters import CpSat, compare
from movcsp.dsl import Model
from movcsp.dsl.solving.solver import Answer, Found
from movcsp.general import engine
from tests.core.networks import random_network


@pytest.fixture
def model():
    """Its front is (0, 0), (1/3, 1) and (2/3, 2), with two solutions in the middle."""
    model = Model()
    x, y = model.var("x", range(2)), model.var("y", range(2))
    model.minimize("cost", (x + y) / 3)
    model.maximize("gain", x + y)
    return model


def break_native(monkeypatch, spoil):
    solve = engine.solve_general
    monkeypatch.setattr(engine, "solve_general", lambda network, run: spoil(solve(network, run)))


def break_cpsat(monkeypatch, spoil, only_with_presolve=False):
    solve = CpSat.solve

    def spoilt(solver, *arguments):
        answer = solve(solver, *arguments)
        return spoil(answer) if solver.presolve or not only_with_presolve else answer

    monkeypatch.setattr(CpSat, "solve", spoilt)


def without_the_middle(outcome):
    return outcome._replace(solutions=outcome.solutions.take(outcome.solutions.costs[:, 0] != 1))


def test_agreement(model):
    result = compare(model, all_solutions=True)
    assert result.agree
    assert (result.only_native, result.only_cpsat, result.contradictions) == ((), (), ())
    assert str(result).startswith("The solvers agree on 3 points (4 solutions).")
    assert result.native_seconds > 0 < result.cpsat_seconds


def test_both_finding_nothing_is_agreement(model):
    model.require(sum(model.variables) > 2)
    assert compare(model).summary() == "The solvers agree: the model is infeasible."


@pytest.mark.parametrize("timed", [False, True])
def test_bare_networks(timed):
    for seed in range(8):
        assert compare(random_network(seed, timed=timed), all_solutions=seed % 2 == 0, workers=1).agree, seed


def test_a_point_that_the_native_solver_loses(model, monkeypatch):
    break_native(monkeypatch, without_the_middle)
    result = compare(model)
    assert (result.verdict, result.agree) == ("differ", False)
    assert (result.only_native, result.only_cpsat) == ((), ((Fraction(1, 3), 1),))
    assert "The native solver calls its front complete, but (1/3, 1) is feasible." in str(result)
    document = json.loads(result.to_json())
    assert (document["verdict"], document["only_cpsat_exact"]) == ("differ", [["1/3", "1"]])
    assert len(document["cpsat"]["points"]) == 3


def test_a_solution_that_cpsat_loses(model, monkeypatch):
    break_cpsat(monkeypatch, lambda answer: answer._replace(found=[f for f in answer.found if f.choices != (0, 1)]))
    result = compare(model, all_solutions=True)
    assert result.contradictions == ("CP-SAT lacks the solution {'x': 0, 'y': 1} at (1/3, 1).",)


def test_a_false_infeasible_from_presolve_is_checked_again(model, monkeypatch):
    break_cpsat(monkeypatch, lambda answer: answer._replace(found=[]), only_with_presolve=True)
    result = compare(model)
    assert result.agree
    assert "without presolve" in result.notes[0]


def test_lack_of_time_is_undecided(model, monkeypatch):
    break_cpsat(monkeypatch, lambda answer: answer._replace(found=answer.found[:1], complete=False))
    result = compare(model)
    assert (result.verdict, result.agree, len(result.only_native)) == ("undecided", False, 2)
    assert compare(model, time_limit=0).verdict == "undecided"


def test_a_partial_front_can_prove_a_difference(model, monkeypatch):
    break_native(monkeypatch, without_the_middle)
    break_cpsat(monkeypatch, lambda answer: answer._replace(complete=False))
    assert compare(model).verdict == "differ"


def test_a_false_bound(model, monkeypatch):
    def only_the_cheapest(outcome):
        cheapest = outcome.solutions.take(outcome.solutions.costs[:, 0] == 0)
        return outcome._replace(solutions=cheapest, bound=np.array([[2, 0]]))

    break_native(monkeypatch, only_the_cheapest)
    assert compare(model).contradictions == (
        "The native solver gives a bound that excludes (1/3, 1), which is feasible.",
    )


def test_a_dominated_point_that_is_called_proven(monkeypatch):
    model = Model()
    model.minimize("x", model.var("x", range(3)))
    break_cpsat(monkeypatch, lambda answer: Answer([Found([1], proven=True)], complete=False))
    assert compare(model).contradictions == ("CP-SAT calls (1) proven, but it is dominated.",)


def test_what_is_no_model_is_refused():
    with pytest.raises(MovcspError, match="Give a Model"):
        compare("plan.xlsx")
