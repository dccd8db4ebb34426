"""The local search alone: all that it returns is feasible at its true cost, and it finds most of a small front."""

import pickle
import random
from dataclasses import replace

import numpy as np
import pytest

from movcsp.pareto.vectors import non_dominated
from movcsp.runtime.halting import new_signal
from movcsp.runtime.methods import Knowledge
from movcsp.runtime.run import Run, Solutions
from movcsp.scheduling.engine import solve_timed
from movcsp.scheduling.resources.local_search import LocalSearch, suits
from tests.core.enumeration import feasible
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
    for seed in range(has_seeds, 200, 2):
        network = random_crews(seed)
        if not suits(network):
            assert not feasible(network)
            continue
        method = LocalSearch(network, relaxed(network) if has_seeds else Solutions.none(network), seed)
        found = front(turn(method, network, 8000).costs)
        points = front(feasible(network).values())
        wanted, missed = wanted + len(points), missed + len(points - found)
    assert wanted > 100
    assert missed <= wanted / 50


def test_it_may_be_stopped_and_pickled_at_any_poll():
    rng = random.Random(0)
    for network in filter(suits, map(random_crews, range(200, 240))):
        method = LocalSearch(network, Solutions.none(network))
        for _ in range(6):
            turn(method, network, 10**9, polls=rng.randint(1, 60))
            method = pickle.loads(pickle.dumps(method))
