"""A run that is cut short keeps its result, and says why it stopped."""

import signal

import pytest

from movcsp import solving as network_solving
from movcsp.adapters import CpSat
from movcsp.adapters.cpsat import solver as cpsat
from movcsp.adapters.cpsat.session import OutOfTime
from movcsp.dsl.solving import solve as solving
from movcsp.dsl.solving import solvers
from movcsp.psac import branch_and_bound as search
from tests.dsl.samples import PAPER_FRONT, paper_project


def press_before(module, name, monkeypatch):
    step = getattr(module, name)

    def pressed(*given, **named):
        signal.raise_signal(signal.SIGINT)
        return step(*given, **named)

    monkeypatch.setattr(module, name, pressed)


def own_handler(*_):
    raise KeyboardInterrupt


@pytest.fixture(params=[signal.default_int_handler, own_handler])
def handler(request):
    previous = signal.signal(signal.SIGINT, request.param)
    yield request.param
    signal.signal(signal.SIGINT, previous)


@pytest.mark.parametrize("solver", [None, CpSat()], ids=["native", "cpsat"])
@pytest.mark.parametrize("step", ["checked", "fingerprint"])
def test_ctrl_c_after_the_search_loses_nothing(solver, step, handler, monkeypatch):
    press_before(solving, step, monkeypatch)
    front = paper_project().solve(solver=solver)
    assert ([point.values for point in front], front.status, front.interrupted) == (PAPER_FRONT, "complete", True)
    assert signal.getsignal(signal.SIGINT) is handler


def test_ctrl_c_after_the_search_of_a_network_loses_nothing(monkeypatch):
    press_before(network_solving, "check_solutions", monkeypatch)
    front = paper_project().compile().solve()
    assert ([point.values for point in front], front.interrupted) == (PAPER_FRONT, True)


def test_ctrl_c_before_the_search_is_raised(monkeypatch):
    press_before(solvers, "compile_statement", monkeypatch)
    with pytest.raises(KeyboardInterrupt):
        paper_project().solve()


def test_a_search_that_lacks_memory_says_so(monkeypatch):
    monkeypatch.setattr(search, "MAX_TRAIL_BYTES", 0)
    for problem in (paper_project(), paper_project().compile()):
        front = problem.solve(consistency="ac")
        assert front.status == "partial"
        assert "memory" in front.notes[0]
    assert paper_project().solve(time_limit=0).notes == ()


def test_cpsat_gives_plans_when_the_time_goes_on_stating_the_model(monkeypatch):
    def too_slow(*_):
        raise OutOfTime

    monkeypatch.setattr(cpsat, "formulate_model", too_slow)
    front = paper_project().solve(solver=CpSat(), time_limit=60)
    assert (front.status, front[0].values[0], front[-1].values) == ("partial", 10, (20, 700))
    assert not any(point.proven for point in front)
