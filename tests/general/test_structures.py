"""Larger and odder networks than enumeration reaches, against plain dynamic programmes and published fronts."""

import math
import random
from itertools import combinations, permutations

import numpy as np
import pytest

from benchmarks.problems import read_assignment, read_knapsack, read_packing
from movcsp.general.engine import solve_general
from movcsp.general.tactics import GeneralTactics
from movcsp.network.builder import NetworkBuilder
from movcsp.pareto import archive
from movcsp.runtime.halting import new_signal
from movcsp.runtime.run import Run
from movcsp.runtime.threads import Threads
from tests.core.enumeration import at_or_below, check_outcome, pareto
from tests.core.networks import random_network

SEARCH = GeneralTactics(diagrams=False)
both_methods = pytest.mark.parametrize("tactics", [GeneralTactics(), SEARCH], ids=["auto", "search"])


def points(network, outcome):
    costs = list(map(tuple, outcome.solutions.costs.tolist()))
    assert [network.cost(options)[: network.objective_count] for options in outcome.solutions.options] == costs
    return sorted(costs)


def staircase(pairs):
    steps = []
    for pair in sorted(pairs):
        if not steps or pair[1] < steps[-1][1]:
            steps.append(pair)
    return steps


def knapsack(items, seed):
    """A network, and its front by a table over the weight."""
    rng = random.Random(seed)
    rows = [(rng.randint(1, 60), rng.randint(1, 60), rng.randint(1, 20)) for _ in range(items)]
    capacity = sum(row[2] for row in rows) // 2
    builder = NetworkBuilder(["a", "b"], limits={"weight": capacity})
    best = [[(0, 0)]] * (capacity + 1)
    for x, (a, b, weight) in enumerate(rows):
        builder.variable(f"x{x}", [[a, b, 0], [0, 0, weight]])
        left_out = [[(u + a, v + b) for u, v in front] for front in best]
        best = [staircase(left_out[w] + (best[w - weight] if w >= weight else [])) for w in range(capacity + 1)]
    return builder.build(), best[capacity]


@pytest.mark.parametrize(
    "tactics",
    [
        GeneralTactics(),
        GeneralTactics(first_effort=4),
        GeneralTactics(first_effort=4, sectors=False, memory=2**17),
        SEARCH,
    ],
    ids=["auto", "sectors", "subproblems", "search"],
)
@pytest.mark.parametrize("workers", [1, 3])
def test_a_knapsack_equals_its_dynamic_programme(tactics, workers):
    network, front = knapsack(60, seed=workers)
    outcome = solve_general(network, Run(pool=Threads(workers)), tactics)
    assert outcome.bound is None
    assert points(network, outcome) == front


@both_methods
def test_an_early_stop_spans_the_front_and_bounds_it_closely(tactics):
    network, front = knapsack(60, seed=1)
    polls = 1
    while not len((outcome := solve_general(network, Run(signal=new_signal(polls)), tactics)).solutions.costs) > 4:
        polls += 1 + polls // 4
    assert outcome.bound is not None
    cover = outcome.bound.tolist() + outcome.solutions.costs.tolist()
    assert all(any(at_or_below(row, point) for row in cover) for point in front)
    ideal = np.min(front, axis=0)
    assert (outcome.solutions.costs.min(axis=0) <= 1.25 * ideal).all()
    assert (outcome.bound.min(axis=0) >= 0.9 * ideal).all()


def test_a_long_sum_of_unary_costs():
    rng = random.Random(0)
    builder, front = NetworkBuilder(["time", "cost"]), [(0, 0)]
    for x in range(150):
        options = [(rng.randint(1, 9), rng.randint(0, 500)) for _ in range(3)]
        builder.variable(f"x{x}", options)
        front = staircase((u + a, v + b) for u, v in front for a, b in options)
    network = builder.build()
    assert points(network, solve_general(network, Run())) == front


@both_methods
def test_a_tree_of_a_thousand_variables(tactics):
    rng = np.random.default_rng(0)
    builder, count = NetworkBuilder(["cost"]), 1000
    below = rng.integers(0, 50, (count, 4))
    for x in range(count):
        builder.variable(f"x{x}", below[x].copy())
    for x in range(count - 1, 0, -1):
        parent, costs = int(rng.integers(x)), rng.integers(0, 50, (4, 4))
        builder.table(parent, x, costs)
        below[parent] += (costs + below[x]).min(axis=1)
    network = builder.build()
    assert points(network, solve_general(network, Run(), tactics)) == [(below[0].min(),)]


@both_methods
@pytest.mark.parametrize("objectives", [2, 3])
def test_a_quadratic_assignment_equals_every_permutation(tactics, objectives):
    rng, size = np.random.default_rng(objectives), 7
    builder = NetworkBuilder([f"travel{k}" for k in range(objectives)])
    for x in range(size):
        builder.variable(f"x{x}", np.zeros((size, objectives), dtype=int))
    distances, places = rng.integers(1, 20, (size, size, 1)), np.array(list(permutations(range(size))))
    totals = np.zeros((len(places), objectives), dtype=int)
    for x, y in combinations(range(size), 2):
        costs = distances * rng.integers(0, 10, objectives)
        builder.table(x, y, costs)
        builder.forbid(x, y, [(place, place) for place in range(size)])
        totals += costs[places[:, x], places[:, y]]
    network = builder.build()
    assert points(network, solve_general(network, Run(pool=Threads(2)), tactics)) == pareto(totals.tolist())


@both_methods
@pytest.mark.parametrize("objectives", [5, 8, 20, 40])
def test_many_objectives(tactics, objectives):
    for seed in range(4):
        network = random_network(seed, objectives=objectives, variables=5, hard=False)
        outcome = solve_general(network, Run(seed % 2 == 0), tactics)
        assert outcome.bound is None
        check_outcome(network, outcome, all_solutions=seed % 2 == 0)


@pytest.mark.parametrize(("top", "front"), [(None, [(3, 4)]), ([4, 5], [(3, 4)]), ([3, 5], [])])
def test_no_variables(top, front):
    builder = NetworkBuilder(["a", "b"], top=top)
    builder.constant([3, 4])
    network = builder.build()
    assert points(network, solve_general(network, Run())) == front


def ties(count):
    builder = NetworkBuilder(["a", "b"])
    for x in range(count):
        builder.variable(f"x{x}", [[1, 2], [1, 2], [math.inf, 0]])
    return builder.build()


@both_methods
def test_constant_objectives_give_one_point_or_every_solution(tactics):
    assert points(ties(200), solve_general(ties(200), Run(), tactics)) == [(200, 400)]
    every = solve_general(ties(12), Run(all_solutions=True), tactics).solutions.options
    assert len(every) == len(np.unique(every, axis=0)) == 2**12


def test_the_search_finishes_what_dynamic_programming_has_no_memory_for():
    outcome = solve_general(ties(10), Run(all_solutions=True), GeneralTactics(memory=3000))
    assert (outcome.method, outcome.bound) == ("elimination and search", None)
    assert len(np.unique(outcome.solutions.options, axis=0)) == 2**10


@both_methods
def test_endless_ties_stop_at_the_size_limit(tactics, monkeypatch):
    monkeypatch.setattr(archive, "MAX_SOLUTIONS", 2000)
    outcome = solve_general(ties(60), Run(all_solutions=True), tactics)
    assert outcome.bound.tolist() == [[60, 120]]
    assert "number of solutions" in outcome.method


@pytest.mark.parametrize(
    ("folder", "pattern", "read"),
    [
        ("independent-set", "*100*.dat", read_packing),
        ("assignment", "*.dat", read_assignment),
        ("knapsack", "*.in", read_knapsack),
    ],
)
def test_published_fronts(shared, folder, pattern, read):
    paths = sorted((shared / "data" / folder).glob(pattern))
    assert paths
    for path in paths:
        instance, front = read(path)
        assert sorted(point.values for point in instance.model().solve()) == front
