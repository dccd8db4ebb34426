import signal
from itertools import pairwise

import pytest

from benchmarks import generators
from movcsp import Front
from movcsp.adapters import CpSat
from movcsp.adapters.cpsat import epsilon
from movcsp.adapters.cpsat.session import Session
from tests.dsl.oracle import enumerate_front

MODELS = {
    "two objectives": lambda: generators.mesh(4, seed=3).model(),
    "three objectives": lambda: generators.assignment(4, seed=2).model(),
    "maximised": lambda: generators.knapsack(9, seed=5, objectives=3).model(),
}


def solve_for(model, solves, monkeypatch, **settings):
    """The front when time runs out after a number of solves, and how many were made."""
    made, solve = [], Session.solve

    def counted(*given, **named):
        attempt = solve(*given, **named)
        made.append(attempt)
        return attempt

    with monkeypatch.context() as patched:
        patched.setattr(Session, "solve", counted)
        patched.setattr(epsilon, "GLANCE", 100)
        patched.setattr(Session, "seconds_left", property(lambda _: 100.0 * (solves - len(made))))
        front = model.solve(solver=CpSat(), workers=1, time_limit=100.0 * solves, **settings)
    return front, len(made)


def values(front):
    return [point.values for point in front]


@pytest.mark.parametrize("name", MODELS)
def test_a_run_that_is_cut_short_claims_only_what_is_true_and_can_be_resumed(name, monkeypatch, tmp_path):
    model = MODELS[name]()
    truth = enumerate_front(model)
    needed = solve_for(model, 10_000, monkeypatch)[1]
    proofs = 0
    for solves in (0, 1, 3, needed // 2, needed - 1):
        front, _ = solve_for(model, solves, monkeypatch)
        assert front.status == "partial" or values(front) == truth
        assert {point.values for point in front if point.proven} <= set(truth)
        proofs += sum(point.proven for point in front)
        front.save(tmp_path / "front.json")
        resumed = model.solve(solver=CpSat(), workers=1, start=Front.load(tmp_path / "front.json"))
        assert (resumed.status, values(resumed)) == ("complete", truth)
    assert proofs


def test_no_time_is_not_infeasible():
    front = MODELS["two objectives"]().solve(solver=CpSat(), time_limit=0)
    assert (front.status, len(front)) == ("partial", 0)


def test_the_first_pass_reaches_both_ends_and_the_middle(monkeypatch):
    model = generators.mesh(8, seed=1).model()
    times = [time for time, _ in values(model.solve())]
    early = [time for time, _ in values(solve_for(model, 11, monkeypatch)[0])]
    assert (early[0], early[-1]) == (times[0], times[-1])
    assert max(b - a for a, b in pairwise(early)) <= (times[-1] - times[0]) / 4


def test_a_complete_front_leaves_nothing_to_do(monkeypatch):
    model = MODELS["maximised"]()
    earlier = model.solve()
    front, solves = solve_for(model, 100, monkeypatch, start=earlier)
    assert (front.status, values(front), solves) == ("complete", values(earlier), 0)


def test_the_proofs_of_another_model_are_dropped():
    model = MODELS["two objectives"]()
    tight = model.copy()
    tight.require(tight.tasks[0].option == 2)
    assert values(model.solve(solver=CpSat(), start=tight.solve(solver=CpSat()))) == enumerate_front(model)


@pytest.mark.parametrize("moment", ["on_point", "on_progress"])
def test_ctrl_c_gives_a_partial_front_and_leaves_the_handler_in_place(moment):
    handler = signal.getsignal(signal.SIGINT)
    model = generators.dense(120).model()
    front = model.solve(solver=CpSat(), workers=1, **{moment: lambda _: signal.raise_signal(signal.SIGINT)})
    assert (front.status, front.interrupted) == ("partial", True)
    assert signal.getsignal(signal.SIGINT) is handler


def test_each_point_is_announced():
    seen = []
    front = MODELS["three objectives"]().solve(solver=CpSat(), on_point=seen.append)
    assert set(values(front)) <= set(values(seen))
