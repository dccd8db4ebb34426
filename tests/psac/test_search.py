import random
from functools import cache

import numpy as np
import pytest

from movcsp import MovcspError, NetworkBuilder
from movcsp.pareto import archive
from movcsp.psac import branch_and_bound as search
from movcsp.psac.branch_and_bound import branch_and_bound
from movcsp.psac.consistency import LEVELS
from movcsp.runtime.halting import new_signal
from movcsp.runtime.run import Run
from tests.core.enumeration import check_outcome, feasible, true_front
from tests.core.networks import random_network

PI = {
    "A": ("", [(5, 100), (3, 250), (1, 500)]),
    "B": ("A", [(5, 100), (4, 300), (2, 900)]),
    "C": ("A", [(5, 100), (3, 350), (2, 600)]),
    "D": ("A", [(10, 200), (8, 500), (7, 800)]),
    "E": ("BC", [(5, 100), (3, 300), (1, 600)]),
    "F": ("DE", [(5, 100), (4, 580), (2, 2500)]),
}


@cache
def project(unit=1, horizon=35):
    builder = NetworkBuilder(["time", "cost"])
    builder.end(builder.timed_variable("end", [(0, 0)], durations=[0], latest=horizon * unit, hidden=True), (1, 0))
    for name, (predecessors, options) in PI.items():
        costs, durations = [(0, cost) for _, cost in options], [duration * unit for duration, _ in options]
        builder.timed_variable(name, costs, durations=durations, latest=horizon * unit)
        builder.link(name, "end")
        for before in predecessors:
            builder.link(before, name)
    return builder.build()


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("scale", [1, 2**56], ids=["small", "near the largest top"])
def test_fronts_equal_enumeration(timed, scale):
    for seed in range(60):
        network = random_network(seed, timed=timed, scale=scale)
        for level in LEVELS:
            for all_solutions in (False, True):
                outcome = branch_and_bound(network, Run(all_solutions), level)
                assert outcome.bound is None
                check_outcome(network, outcome, all_solutions=all_solutions)


@pytest.mark.parametrize("level", LEVELS)
def test_the_papers_project(level):
    builder = NetworkBuilder(["time", "cost"])
    for name, (_, options) in PI.items():
        builder.variable(name, options)
    assert len(builder.build().solve(consistency=level)) == 19
    assert len(builder.build().solve(consistency=level, all_solutions=True)) == 23
    days, minutes = (project(unit).solve(consistency=level) for unit in (1, 480))
    assert (len(days), days[0].values, days[-1].values) == (9, (10, 4600), (20, 700))
    assert [point.values for point in minutes] == [(480 * point.values[0], point.values[1]) for point in days]
    assert minutes.stats.nodes == days.stats.nodes


def mesh(seed, variables=12):
    rng = np.random.default_rng(seed)
    builder = NetworkBuilder(["a", "b"])
    for x in range(variables):
        builder.variable(f"x{x}", rng.integers(0, 20, (3, 2)).tolist())
        for y in np.flatnonzero(rng.random(x) < 0.3).tolist():
            builder.table(y, x, rng.integers(0, 20, (3, 3, 2)))
    return builder.build()


def linked_tasks(seed, tasks=9):
    rng = random.Random(seed)
    builder = NetworkBuilder(["time", "cost"])
    builder.end(builder.timed_variable("end", [(0, 0)], durations=[0], latest=60, hidden=True), (1, 0))
    for x in range(tasks):
        costs, durations = sorted(rng.sample(range(50), 3)), sorted(rng.sample(range(1, 9), 3), reverse=True)
        builder.timed_variable(f"x{x}", [(0, cost) for cost in costs], durations=durations, latest=60)
        builder.link(f"x{x}", "end")
        for before in rng.sample(range(x), min(x, 2)):
            builder.link(f"x{before}", f"x{x}")
    return builder.build()


# About a tenth more than each level takes, over three seeds. A weaker bound or a lost support takes far more.
MOST_NODES = {
    mesh: {"nc": 20470, "ac": 2530, "dac": 2990, "fdac": 2630, "eac": 1970, "edac": 2560},
    linked_tasks: {"nc": 3470, "ac": 3470, "dac": 2300, "fdac": 1460, "eac": 3430, "edac": 1300},
}


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("kind", [mesh, linked_tasks])
def test_a_level_prunes_as_much_as_it_did(kind, level):
    outcomes = [branch_and_bound(kind(seed), Run(), level) for seed in range(3)]
    assert all(outcome.bound is None for outcome in outcomes)
    assert sum(outcome.nodes for outcome in outcomes) <= MOST_NODES[kind][level]


def test_too_many_solutions_stop_the_search_honestly(monkeypatch):
    monkeypatch.setattr(archive, "MAX_SOLUTIONS", 100)
    builder = NetworkBuilder(["cost"])
    for x in range(12):
        builder.variable(f"x{x}", [1, 1])
    front = builder.build().solve(consistency="nc", all_solutions=True)
    assert front.status == "partial"
    assert 100 < len(front) < 2**12


def test_many_equal_solutions_are_all_kept():
    builder = NetworkBuilder(["cost"])
    for x in range(13):
        builder.variable(f"x{x}", [1, 1])
    outcome = branch_and_bound(builder.build(), Run(all_solutions=True), "nc")
    assert len(np.unique(outcome.solutions.options, axis=0)) == len(outcome.solutions.options) == 2**13


def test_slack_does_not_multiply_the_search():
    tight, loose = (project(horizon=horizon).solve(consistency="ac", all_solutions=True) for horizon in (20, 2000))
    assert len(tight) == len(loose)
    assert loose.stats.nodes < 2 * tight.stats.nodes


@pytest.mark.parametrize("level", LEVELS)
def test_a_stopped_search_leaves_a_valid_bound(level):
    stopped = 0
    for seed in range(60):
        network = random_network(seed, timed=seed % 3 == 0)
        run = Run(seed % 2 == 0, signal=new_signal(random.Random(seed).randrange(120)))
        outcome = branch_and_bound(network, run, level)
        check_outcome(network, outcome, all_solutions=run.all_solutions)
        stopped += outcome.bound is not None
    assert stopped > 15


def test_known_points_are_not_found_again_and_new_ones_are_reported():
    for seed in range(40):
        network = random_network(seed, variables=5)
        costs = sorted(feasible(network).values())
        known = random.Random(seed).sample(costs, len(costs) // 3)
        batches = []
        run = Run(
            known=np.array(known, dtype=np.int64).reshape(-1, network.objective_count), on_solutions=batches.append
        )
        outcome = branch_and_bound(network, run, "fdac")
        found = set(map(tuple, outcome.solutions.costs.tolist()))
        assert found == set(true_front(network)) - set(known)
        assert found <= {tuple(cost) for batch in batches for cost in batch.costs.tolist()}
        assert (run.points, run.done) == (len(true_front(network)), pytest.approx(1))


def test_a_front_outgrows_the_first_archive():
    builder = NetworkBuilder(["up", "down"])
    for bit in range(10):
        builder.variable(f"bit{bit}", [(2**bit, 0), (0, 2**bit)])
    assert [point.values for point in builder.build().solve(consistency="nc")] == [(n, 1023 - n) for n in range(1024)]


def test_depth_has_no_limit():
    builder = NetworkBuilder(["cost"])
    for x in range(3000):
        builder.variable(f"x{x}", [1, 1])
    outcome = branch_and_bound(builder.build(), Run(), "edac")
    assert outcome.solutions.costs.tolist() == [[3000]]
    assert outcome.nodes > 3000


def test_a_network_without_variables_has_its_constant():
    builder = NetworkBuilder(["a", "b"])
    builder.constant((3, 4))
    assert [point.values for point in builder.build().solve(consistency="edac")] == [(3, 4)]


def test_a_network_too_large_is_sent_to_auto():
    with pytest.raises(MovcspError, match="'auto'"):
        project(horizon=10**9).solve(consistency="ac")


def test_a_search_out_of_memory_stops_honestly(monkeypatch):
    monkeypatch.setattr(search, "MAX_TRAIL_BYTES", 0)
    assert project().solve(consistency="ac").status == "partial"
