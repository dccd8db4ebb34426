"""The local search alone: all that it returns is feasible at its true cost, and it finds most of a small front."""

import pickle
import random
from dataclasses import replace

import numpy as np
import pytest

from movcsp import NetworkBuilder
from movcsp.network import Resource
from movcsp.network.units import user_values
from movcsp.pareto.vectors import covered, non_dominated
from movcsp.runtime.halting import new_signal
from movcsp.runtime.methods import Knowledge
from movcsp.runtime.run import Run, Solutions
from movcsp.scheduling.engine import solve_timed
from movcsp.scheduling.resources.local_search import LocalSearch, suits
from tests.core.enumeration import feasible
from tests.dsl.crews import crews
from tests.resources.large_plans import large_plan
from tests.resources.plans import random_crews


def relaxed(network):
    return solve_timed(replace(network, resources=(), no_overlaps=()), Run()).solutions


def turn(method, network, work, known=None, polls=None):
    """The solutions of one turn, each evaluated by the network's plain definition."""
    region = network.top[None, : network.objective_count] - 1
    knowledge = Knowledge(known or Solutions.none(network), region, 0 * region)
    found, searched, _ = method.advance(knowledge, work, new_signal(polls))
    assert not len(searched)
    for costs, options, starts in zip(*found, strict=True):
        assert network.cost(options, starts)[: len(costs)] == tuple(costs)
    return found


def front(costs):
    costs = np.array(list(costs))
    return {tuple(row) for row in costs[non_dominated(costs)].tolist()}


@pytest.mark.parametrize("has_seeds", [False, True])
def test_it_finds_nearly_all_points_of_small_plans(has_seeds):
    wanted = missed = 0
    for seed in range(has_seeds, 54, 2):
        network = random_crews(seed)
        if not suits(network):
            assert not feasible(network)
            continue
        method = LocalSearch(network, relaxed(network) if has_seeds else Solutions.none(network), seed)
        found = front(turn(method, network, 8000).costs)
        points = front(feasible(network).values())
        wanted, missed = wanted + len(points), missed + len(points - found)
    assert wanted > 25
    assert missed <= wanted / 20


def test_it_may_be_stopped_and_pickled_at_any_poll():
    rng = random.Random(0)
    for network in filter(suits, map(random_crews, range(200, 240))):
        method = LocalSearch(network, Solutions.none(network))
        for _ in range(6):
            turn(method, network, 10**9, polls=rng.randint(1, 60))
            method = pickle.loads(pickle.dumps(method))


@pytest.mark.parametrize(("seed", "unit"), [(0, 1), (1, 1), (2, 480), (3, 10**8)])
def test_it_finds_a_front_for_a_large_plan_with_every_feature(seed, unit):
    network, rng, found = large_plan(seed, 60, unit), random.Random(seed), []
    method = LocalSearch(network, Solutions.none(network), seed)
    for _ in range(12):
        found += turn(method, network, 20_000, polls=rng.choice([None, rng.randint(1, 300)])).costs.tolist()
        method = pickle.loads(pickle.dumps(method))
    points = front(found)
    assert len(points) >= 10
    assert len({peak for _, _, peak in points}) >= 3


def test_it_finds_most_points_of_compiled_models_with_their_hidden_variables():
    wanted = missed = 0
    for model in map(crews, range(40)):
        network = model.project().compile()
        if network.resources and suits(network):
            costs = turn(LocalSearch(network, Solutions.none(network)), network, 10_000).costs
            points = {values for values, _ in model.efficient_solutions()}
            found = {tuple(map(float, values)) for values in user_values(network, costs)}
            wanted, missed = wanted + len(points), missed + len(points - found)
    assert wanted > 30
    assert missed <= wanted / 10


def test_it_builds_on_the_solutions_of_others_and_does_not_return_them():
    network = large_plan(4)
    known = turn(LocalSearch(network, Solutions.none(network)), network, 100_000)
    method = LocalSearch(network, Solutions.none(network), seed=1)
    found = turn(method, network, 60_000, known)
    assert len(found.costs)
    assert not covered(found.costs, known.costs).any()


def test_a_seed_gives_the_same_search_each_time():
    network = large_plan(5)
    first, again, other = (
        turn(LocalSearch(network, Solutions.none(network), seed), network, 30_000).costs.tolist() for seed in (0, 0, 1)
    )
    assert first == again != other


def test_breaks_that_exceed_a_capacity_together_leave_no_solution():
    builder = NetworkBuilder(["cost"])
    task = builder.timed_variable("task", [[1], [2]], durations=[2, 1], latest=9)
    breaks = [builder.timed_variable(f"break {t}", [[0]], durations=[2], earliest=t, latest=t) for t in (0, 1)]
    for capacity, costs in ((3, []), (4, [[1]])):
        resource = Resource("crew", capacity, (task, *breaks), ((1, 1), (2,), (2,)))
        network = replace(builder.build(), resources=(resource,))
        assert turn(LocalSearch(network, Solutions.none(network)), network, 3000).costs.tolist() == costs
