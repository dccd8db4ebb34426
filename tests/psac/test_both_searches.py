"""The named levels and the general search each have their own P-Project, P-Extend and P-ProjectUnary.

Both are held here to Algorithm 1. A vector's components are the objectives for one, and weighted sums for the other.
"""

import random
from itertools import product
from typing import NamedTuple

import numba
import numpy as np
import pytest

from movcsp import NetworkBuilder
from movcsp.general.bounds import soft_arc_consistency as general
from movcsp.general.bounds.scalarisations import directions, scalarise
from movcsp.general.presolve.cliques import no_cliques
from movcsp.general.presolve.flat_network import flatten
from movcsp.general.search.constraint_graph import build_graph
from movcsp.general.search.state import first_state
from movcsp.general.tactics import GeneralTactics
from movcsp.psac import Workbench
from movcsp.runtime.halting import new_signal
from movcsp.runtime.simd import filled

VARIABLES, VALUES = 4, 3
PROJECT, EXTEND, PROJECT_UNARY, SWEEP = range(4)
CHAIN = [(0, 1), (1, 2), (2, 3)]
LOOPS = [*CHAIN, (0, 2), (0, 3)]


class Costs(NamedTuple):
    lower: np.ndarray  # [component]
    unary: np.ndarray  # [variable, value, component]
    binary: dict  # (x, y) with x < y: [value of x, value of y, component]

    def table(self, x, y):
        return self.binary[x, y] if x < y else self.binary[y, x].swapaxes(0, 1)

    def total(self, values):
        unary = sum(self.unary[x, u] for x, u in enumerate(values))
        return self.lower + unary + sum(costs[values[x], values[y]] for (x, y), costs in self.binary.items())

    def as_lists(self):
        return self.lower.tolist(), self.unary.tolist(), {scope: costs.tolist() for scope, costs in self.binary.items()}


class NamedLevels:
    def __init__(self, network, scopes):
        self._bench, self._scopes = Workbench(network), scopes

    def components(self, cost):
        return np.array(cost)

    def costs(self):
        bench = self._bench
        unary = np.array([list(bench.unary(x).values()) for x in range(VARIABLES)])
        binary = {s: np.array(list(bench.binary(*s).values())).reshape(VALUES, VALUES, -1) for s in self._scopes}
        return Costs(np.array(bench.lower_bound), unary, binary)

    def project(self, x, y):
        for u in range(VALUES):
            self._bench.project(x, u, y)

    def extend_half_to_later(self, x):
        for u, cost in self._bench.unary(x).items():
            for y in [y for first, y in self._scopes if first == x]:
                self._bench.extend(x, u, y, np.minimum(np.array(cost) // 2, self._bench.unary(x)[u]).tolist())

    def project_unary(self, x):
        self._bench.project_unary(x)

    def make_directional(self):
        self._bench.enforce("dac")


@numba.njit
def _general_step(graph, state, step, x, edge, signal):
    if step == PROJECT:
        general.p_project(graph, state, x, edge)
    elif step == EXTEND:
        general.p_extend(graph, state, x, True, 0.5)
    elif step == PROJECT_UNARY:
        general.p_project_unary(graph, state, x)
    else:
        general.sweep(graph, state, False, filled(state.rows, graph.sums.top - 1), signal)


class GeneralSearch:
    def __init__(self, network, scopes):
        self._flat = flat = flatten(network)
        sums = scalarise(flat, directions(flat, True), flat.max_cost[: flat.objectives])
        self._graph = build_graph(flat, np.arange(VARIABLES), no_cliques(flat), sums, GeneralTactics())
        self._state, self._scopes = first_state(flat, self._graph), scopes

    def components(self, cost):
        return (np.array(cost) - self._flat.base) @ self._graph.sums.weights["lanes"]

    def costs(self):
        rows, cells = self._state.rows["lanes"].astype(np.int64), self._graph.cell_sums["lanes"]
        binary = {}
        for x, y in self._scopes:
            edge = self._graph.edges[self._edge(x, y)]
            u, v = VALUES * x + np.arange(VALUES)[:, None], VALUES * y + np.arange(VALUES)
            given = cells[edge["sums_cell"] + u * edge["own_stride"] + v * edge["other_stride"]]
            binary[x, y] = given - rows[edge["own_shift"] + u] - rows[edge["other_shift"] + v]
        return Costs(rows[-1], rows[: VARIABLES * VALUES].reshape(VARIABLES, VALUES, -1), binary)

    def project(self, x, y):
        self._step(PROJECT, x, self._edge(x, y))

    def extend_half_to_later(self, x):
        self._step(EXTEND, x)

    def project_unary(self, x):
        self._step(PROJECT_UNARY, x)

    def make_directional(self):
        self._step(SWEEP, 0)

    def _step(self, step, x, edge=0):
        _general_step(self._graph, self._state, step, x, edge, new_signal())

    def _edge(self, x, y):
        first, stop = self._graph.edge_first[x : x + 2].tolist()
        return first + self._graph.edges["other"][first:stop].tolist().index(y)


def network_of(seed, scopes):
    rng = np.random.default_rng(seed)
    builder = NetworkBuilder(["a", "b"])
    for x in range(VARIABLES):
        builder.variable(f"x{x}", rng.integers(0, 30, (VALUES, 2)).tolist())
    for x, y in scopes:
        builder.table(x, y, rng.integers(0, 30, (VALUES, VALUES, 2)))
    return builder.build()


ASSIGNMENTS = list(product(range(VALUES), repeat=VARIABLES))
both = pytest.mark.parametrize("implementation", [NamedLevels, GeneralSearch])


def check_project(search, x, y):
    expected = search.costs()
    alpha = expected.table(x, y).min(axis=1)
    expected.unary[x] += alpha
    expected.table(x, y)[:] -= alpha[:, None]
    search.project(x, y)
    assert search.costs().as_lists() == expected.as_lists()


def check_project_unary(search, x, _):
    expected = search.costs()
    alpha = expected.unary[x].min(axis=0)
    expected.unary[x] -= alpha
    expected.lower[:] += alpha
    search.project_unary(x)
    assert search.costs().as_lists() == expected.as_lists()


def check_extend(search, x, _):
    """Any α up to Φx(u) may move, so α is read from one pair, and must explain all that has changed."""
    expected = search.costs()
    later = [y for first, y in expected.binary if first == x]
    has_costs = expected.unary[x].max() > 4
    search.extend_half_to_later(x)
    after = search.costs()
    alphas = [after.table(x, y)[:, 0] - expected.table(x, y)[:, 0] for y in later]
    for y, alpha in zip(later, alphas, strict=True):
        expected.unary[x] -= alpha
        expected.table(x, y)[:] += alpha[:, None]
    assert after.as_lists() == expected.as_lists()
    assert all(alpha.min() >= 0 for alpha in alphas)
    assert any(alpha.any() for alpha in alphas) or not (later and has_costs)


@both
@pytest.mark.parametrize("seed", range(8))
def test_each_operation_is_algorithm_1_and_keeps_every_assignments_cost(implementation, seed):
    network, rng = network_of(seed, LOOPS), random.Random(seed)
    search = implementation(network, LOOPS)
    totals = [search.components(network.cost(values)).tolist() for values in ASSIGNMENTS]
    for _ in range(20):
        rng.choice([check_project, check_extend, check_project_unary])(search, *rng.sample(rng.choice(LOOPS), 2))
        costs = search.costs()
        assert min(costs.lower.min(), costs.unary.min(), *(table.min() for table in costs.binary.values())) >= 0
        assert [costs.total(values).tolist() for values in ASSIGNMENTS] == totals


@both
@pytest.mark.parametrize("seed", range(8))
def test_on_a_chain_directional_consistency_raises_the_bound_to_the_ideal_point(implementation, seed):
    network = network_of(seed, CHAIN)
    search = implementation(network, CHAIN)
    search.make_directional()
    ideal = np.min([search.components(network.cost(values)) for values in ASSIGNMENTS], axis=0)
    assert search.costs().lower.tolist() == ideal.tolist()
