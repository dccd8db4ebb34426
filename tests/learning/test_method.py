"""The learning solver alone, against enumeration."""

import random
from dataclasses import replace

import numpy as np
import pytest

from movcsp import NetworkBuilder
from movcsp.learning.method import LearningSearch
from movcsp.network import Resource
from movcsp.network.definition import MAX_TIME, Timing
from movcsp.pareto.local_upper_bounds import update_search_region
from movcsp.pareto.vectors import covered
from movcsp.runtime.halting import new_signal
from movcsp.runtime.methods import Knowledge
from movcsp.runtime.run import Solutions
from tests.core.enumeration import at_or_below, check_outcome, pareto, true_front
from tests.core.networks import random_network
from tests.resources.plans import random_crews, run_alone
from tests.scheduling.plans import checked_points, efficient_choices, random_plan

NETWORKS = {
    "crews": random_crews,
    "timed": lambda seed: random_network(seed, timed=True),
    "many options": lambda seed: random_network(seed, options=6, variables=3, timed=seed % 2),
    "huge costs": lambda seed: random_network(seed, timed=True, scale=2**55),
}


def front(network, **settings):
    outcome = run_alone(LearningSearch(network), network, **settings)
    assert outcome.bound is None
    return checked_points(network, outcome)


@pytest.mark.parametrize("kind", NETWORKS)
def test_fronts_and_ties_are_those_of_enumeration_however_the_turns_fall(kind):
    for seed in range(20 if kind == "crews" else 45):
        network = NETWORKS[kind](seed)
        for ties in (False, True):
            turns = {"work": [5, 200, 5000][seed % 3], "pickled": seed % 4 == 0}
            outcome = run_alone(LearningSearch(network, seed % 2), network, all_solutions=ties, **turns)
            assert outcome.bound is None
            check_outcome(network, outcome, all_solutions=ties)


def test_a_search_that_is_stopped_at_random_closes_no_point_before_it_is_found():
    early_proofs = 0
    for seed in range(20):
        network, rng = random_crews(seed), random.Random(seed)
        points, max_cost = true_front(network), network.top[None, : network.objective_count] - 1
        method, found, upper_bounds = LearningSearch(network), set(), max_cost
        while len(upper_bounds):
            knowledge = Knowledge(Solutions.none(network), upper_bounds, np.zeros_like(max_cost))
            solutions, searched, _ = method.advance(knowledge, 10**6, new_signal(rng.randint(2, 40)))
            found |= set(map(tuple, solutions.costs.tolist()))
            assert {point for point in points if any(at_or_below(point, box) for box in searched)} <= found
            upper_bounds = update_search_region(upper_bounds, solutions.costs)
            upper_bounds = upper_bounds[~covered(-upper_bounds, -searched)]
            early_proofs += len(searched) and len(upper_bounds)
        assert pareto(found) == points
    assert early_proofs


@pytest.mark.parametrize("scales", [{}, {"time_scale": 2**31, "cost_scale": 2**20}])
def test_plans_with_rules_and_no_overlaps(scales):
    for seed in range(15):
        network = random_plan(seed, tasks=7, **scales)
        assert front(network) == sorted(set(efficient_choices(network).values()))


def test_solutions_and_bounds_of_other_methods_are_not_searched_again():
    for seed in range(20):
        network = random_crews(seed)
        points, whole = true_front(network), run_alone(LearningSearch(network), network).solutions
        if len(points) < 2:
            continue
        known, max_cost = whole.take(np.arange(1, len(points))), network.top[None, : network.objective_count] - 1
        knowledge = Knowledge(known, update_search_region(max_cost, known.costs), np.array(points))
        result = LearningSearch(network).advance(knowledge, 10**6, new_signal())
        found = result.solutions.costs.tolist()
        assert whole.costs[0].tolist() in found
        assert not any(at_or_below(point, cost) for point in known.costs.tolist() for cost in found)
        left = update_search_region(knowledge.upper_bounds, result.solutions.costs)
        assert all(any(at_or_below(box, searched) for searched in result.searched) for box in left)


def stretched(network, seed, noise):
    """Times 2**33 as long. With `noise`, durations are up to so much less, and have no common unit."""
    rng = random.Random(seed)

    def stretch(time):
        return time * 2**33 - (rng.randint(0, noise) if time > 0 else 0)

    timings = [
        Timing(tuple(map(stretch, d)), a * 2**33, b * 2**33) for d, a, b in (x.timing for x in network.variables)
    ]
    return replace(
        network,
        components=(network.components[0]._replace(top=2**59), *network.components[1:]),
        links=tuple(link._replace(lag=link.lag * 2**33) for link in network.links),
        variables=tuple(x._replace(timing=timing) for x, timing in zip(network.variables, timings, strict=True)),
    )


def test_a_long_horizon_neither_changes_nor_slows_a_small_plan():
    for seed in range(100):
        network = random_crews(seed)
        expected = [(time * 2**33, *others) for time, *others in front(network)]
        assert front(stretched(network, seed, noise=0), work=20_000, turns=10) == expected
        front(stretched(network, seed, noise=2), work=20_000, turns=10)


def two_tasks(*links):
    builder = NetworkBuilder(["cost"])
    builder.timed_variable("a", [[0], [5]], durations=[3, 1], latest=MAX_TIME)
    builder.timed_variable("b", [[0]], durations=[2], latest=MAX_TIME)
    builder.timed_variable("long", [[0]], durations=[MAX_TIME], latest=0)
    for before, after, kind, lag in links:
        builder.link(before, after, kind=kind, lag=lag)
    return builder.build()


def test_a_positive_cycle_fails_at_once():
    assert front(two_tasks(("a", "b", "FS", 0), ("b", "a", "SS", -2)), turns=3) == [(5,)]
    assert front(two_tasks(("a", "b", "FS", 0), ("b", "a", "SS", 0)), turns=3) == []


def test_tasks_that_must_overlap_fail_at_all_times_at_once():
    network = two_tasks(("a", "b", "SS", 0), ("b", "a", "SS", -2))
    assert front(replace(network, resources=(Resource("crew", 1, (0, 1), ((1, 1), (1,))),)), turns=50) == [(5,)]


def one_crew(durations, uses, capacity):
    builder, horizon = NetworkBuilder(["time"]), sum(durations)
    end = builder.timed_variable("end", [[0]], durations=[0], latest=horizon)
    builder.end(end, [1])
    tasks = [builder.timed_variable(f"t{n}", [[0]], durations=[d], latest=horizon) for n, d in enumerate(durations)]
    for task in tasks:
        builder.link(task, end)
    return replace(builder.build(), resources=(Resource("crew", capacity, tuple(tasks), tuple((u,) for u in uses)),))


def test_workloads_prove_what_no_order_can_beat():
    durations = list(range(1, 41))
    assert front(one_crew(durations, [1] * 40, 1), turns=100) == [(sum(durations),)]


def test_a_proof_survives_the_deletion_of_nogoods():
    """No two of these tasks fit together, which the workload does not show, so the orders must be refuted."""
    durations = [3, 4, 5, 6, 7, 8, 9]
    network = one_crew(durations, [6] * len(durations), 11)
    outcome = run_alone(LearningSearch(network), network, work=20_000, pickled=True)
    assert outcome.bound is None
    assert outcome.nodes > 1500
    assert checked_points(network, outcome) == [(sum(durations),)]


def test_a_signal_that_is_on_stops_the_turn_before_any_search():
    network = one_crew([2, 3], [1, 1], 1)
    knowledge = Knowledge(Solutions.none(network), network.top[None] - 1, np.zeros((1, 1), dtype=np.int64))
    result = LearningSearch(network).advance(knowledge, 10**6, new_signal(0))
    assert (result.nodes, len(result.searched), len(result.solutions.costs)) == (0, 0, 0)
