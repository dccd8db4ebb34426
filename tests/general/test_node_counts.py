"""A weaker bound still gives the right front, so only the number of nodes can show it.

On one thread the counts do not vary from run to run. Each limit is about a fifth above its count.
"""

from itertools import combinations

import numpy as np
import pytest

from movcsp.general.engine import solve_general
from movcsp.general.tactics import GeneralTactics
from movcsp.network.builder import NetworkBuilder
from movcsp.runtime.run import Run


def dense_tables(rng):
    """Bounded by P-Project and P-Extend."""
    builder = NetworkBuilder(["a", "b"])
    for x in range(14):
        builder.variable(f"x{x}", rng.integers(0, 20, (3, 2)))
    for x, y in combinations(range(14), 2):
        if rng.random() < 0.4:
            builder.table(x, y, rng.integers(0, 20, (3, 3, 2)))
    return builder.build()


def assignment(rng):
    """Bounded by the multipliers of cliques."""
    builder = NetworkBuilder(["a", "b"])
    for x in range(12):
        builder.variable(f"x{x}", rng.integers(0, 50, (12, 2)))
    for x, y in combinations(range(12), 2):
        builder.forbid(x, y, [(value, value) for value in range(12)])
    return builder.build()


def knapsack(rng):
    """Bounded by the multiplier of a limit."""
    items = rng.integers(1, 100, (40, 3)).tolist()
    builder = NetworkBuilder(["a", "b"], limits={"weight": sum(weight for *_, weight in items) // 2})
    for x, (a, b, weight) in enumerate(items):
        builder.variable(f"x{x}", [[a, b, 0], [0, 0, weight]])
    return builder.build()


def chain(rng):
    """Bounded exactly by a diagram's completion bounds."""
    builder = NetworkBuilder(["a", "b", "c"])
    for x in range(12):
        builder.variable(f"x{x}", rng.integers(0, 20, (3, 3)))
    for x in range(11):
        builder.table(x, x + 1, rng.integers(0, 20, (3, 3, 3)))
    return builder.build()


@pytest.mark.parametrize(
    ("draw", "method", "most_nodes"),
    [
        (dense_tables, "search", 860),
        (assignment, "search", 950),
        (knapsack, "search", 4000),
        (knapsack, "elimination", 16900),
        (assignment, "elimination", 2950),
        (chain, "elimination", 4800),
    ],
)
def test_the_bounds_keep_the_nodes_few(draw, method, most_nodes):
    tactics = GeneralTactics(diagrams=method != "search")
    outcomes = [solve_general(draw(np.random.default_rng(seed)), Run(), tactics) for seed in range(3)]
    assert all(outcome.bound is None and outcome.method == method for outcome in outcomes)
    assert sum(outcome.nodes for outcome in outcomes) <= most_nodes
