"""Ctrl-C, callbacks and threads around an engine."""

import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmarks import generators
from movcsp.runtime import supervisor


def test_ctrl_c_gives_the_front_so_far_and_restores_the_handler():
    front = generators.dense(150, 1).model().solve(on_point=_once(lambda: signal.raise_signal(signal.SIGINT)))
    assert (front.status, front.interrupted) == ("partial", True)
    assert len(front) > 1
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_search_leaves_time_to_check_its_points(monkeypatch):
    monkeypatch.setattr(supervisor, "CHECKING_TIME", 10)
    front = generators.dense(150, 1).model().solve(time_limit=3600)
    assert (front.status, front.interrupted, front.notes) == ("partial", False, ())
    assert len(front) > 1


def test_an_error_in_a_callback_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        generators.dense(150, 1).model().solve(on_point=lambda _: 1 / 0)


def test_two_solves_in_two_threads():
    models = [generators.dense(30, 1).model(), generators.packing(40, 100, 1).model()] * 2

    def solve(model):
        return [point.values for point in model.solve()]

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(solve, models)) == list(map(solve, models))


def _once(action):
    waiting = [action]
    return lambda _: waiting and waiting.pop()()
