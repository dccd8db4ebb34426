"""Projects with resources against an enumeration of options and starts: fronts, schedules, slack and waits."""

import numpy as np
import pytest

from movcsp.adapters import CpSat
from movcsp.dsl.compiler import thresholds
from tests.dsl.crews import crews

SOLVERS = {"auto": {}, "edac": {"consistency": "edac"}, "cpsat": {"solver": CpSat(first_pass=False)}}


def check_front(spec, front):
    assert front.status != "partial"
    assert sorted(point.values for point in front) == sorted({values for values, _ in spec.efficient_solutions()})
    for point in front:
        check_schedule(spec, point)


def check_schedule(spec, point):
    choice = tuple(point.assignment.values())
    starts, values = spec.schedules[choice]
    own = np.array([float(item.start) for item in point.schedule])
    assert values[(starts == own).all(axis=1)].tolist() == [list(point.values)]
    if spec.sequential:
        return
    no_worse = starts[(values <= np.array(point.values, dtype=float)).all(axis=1)]
    for task, item in enumerate(point.schedule):
        delayed = no_worse[(no_worse >= own).all(axis=1), task]
        assert set(delays(spec, item.start, item.slack)) <= set(delayed)
        option = spec.options[task][item.option - 1]
        assert all(amount == option[name] > 0 for name, amount in item.uses.items())
        if spec.is_plain:
            moved_alone = set(no_worse[np.delete(no_worse == own, task, axis=1).all(axis=1), task])
            assert min(moved_alone) == item.start
            assert not set(delays(spec, item.start, item.slack + spec.tick)) <= moved_alone
            assert bool(item.waits_for) == (item.start > ready_by_links(spec, point.schedule, task))
            assert set(item.waits_for) <= set(item.uses)


def delays(spec, start, most):
    return [start + spec.tick * count for count in range(int(most / spec.tick) + 1)]


def ready_by_links(spec, schedule, task):
    return max(
        [0]
        + [
            (schedule[before].finish if kind[0] == "F" else schedule[before].start)
            + lag
            - schedule[task].duration * (kind[1] == "F")
            for before, after, kind, lag in spec.links
            if after == task
        ]
    )


@pytest.mark.parametrize("seed", range(60))
def test_each_solver_finds_the_enumerated_front_with_sound_schedules(seed):
    spec = crews(seed)
    for settings in SOLVERS.values():
        check_front(spec, spec.project().solve(workers=1, **settings))


@pytest.mark.parametrize("seed", range(100, 120))
def test_the_compiled_network_has_the_same_front_in_cpsat_with_peaks_in_digits(seed, monkeypatch):
    monkeypatch.setattr(thresholds, "FEW_LEVELS", 1)
    monkeypatch.setattr(thresholds, "DIGIT_BASE", 2)
    spec = crews(seed)
    front = CpSat(first_pass=False).solve_network(spec.project().compile(), workers=1)
    assert sorted(point.values for point in front) == sorted({values for values, _ in spec.efficient_solutions()})
