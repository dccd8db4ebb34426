"""A running search's own copy of the corners, and the solutions that it finds under them."""

from typing import NamedTuple

import numpy as np

from movcsp.general.bounds.scalarisations import Scalarisations, weigh
from movcsp.general.search.constraint_graph import ConstraintGraph
from movcsp.general.search.state import NodeState, Snapshots, bound, chosen_cell, remove
from movcsp.network import MAX_TOP, Ints
from movcsp.pareto.local_upper_bounds import NO_ROOM, holds, is_at, split
from movcsp.runtime.jit import inlined
from movcsp.runtime.simd import Lanes, Rows, as_rows, exceeds, filled, load, maximum, new_rows, store

TALLY = np.dtype([(name, np.int64) for name in ("upper_bounds", "live", "solutions", "nodes")])

_SPARE_UPPER_BOUNDS = 8192
_MOST_SOLUTIONS = 1024
_MOST_OBJECTIVES = 6  # with more, corners are split only between slices
_MOST_HITS = 256  # splitting takes the square of their number


class LocalIncumbents(NamedTuple):
    upper_bounds: Ints
    lanes: Rows  # [corner], negative once it has been split
    order: Ints  # the corners that a node can still reach come first, so each ancestor's are a longer prefix
    hits: Ints
    costs: Ints  # [solution, objective]
    options: np.ndarray
    keeps_ties: bool
    dominators: Rows  # a bound that reaches one of these in every lane is dominated
    tally: np.ndarray  # one TALLY


def new_incumbents(graph: ConstraintGraph, upper_bounds: Ints, unapplied: Ints, keeps_ties: bool) -> LocalIncumbents:
    """`uncarved` are costs of solutions for which there was no room among the corners."""
    is_splitting = not len(unapplied) and upper_bounds.shape[1] <= _MOST_OBJECTIVES
    count, length = len(upper_bounds), len(upper_bounds) + _SPARE_UPPER_BOUNDS * is_splitting
    incumbents = LocalIncumbents(
        np.empty((length, upper_bounds.shape[1]), dtype=np.int64),
        new_rows(length, graph.sums.weights),
        np.arange(length),
        np.empty(length, dtype=np.int64),
        np.empty((_MOST_SOLUTIONS, upper_bounds.shape[1]), dtype=np.int64),
        np.empty((_MOST_SOLUTIONS, len(graph.first) - 1), dtype=np.int32),
        keeps_ties,
        _dominators(graph.sums, unapplied + keeps_ties),
        np.array([(count, count, 0, 0)], dtype=TALLY),
    )
    incumbents.upper_bounds[:count] = upper_bounds
    incumbents.lanes["lanes"][:count] = graph.sums.weigh(upper_bounds)["lanes"]
    return incumbents


def _dominators(sums: Scalarisations, costs: Ints) -> Rows:
    """The first lanes are the objectives themselves, unless there are too few."""
    weights = sums.weights["lanes"]
    objectives, lanes = weights.shape
    least = np.zeros((len(costs) if objectives <= lanes else 0, lanes), dtype=weights.dtype)
    if len(least):
        least[:, :objectives] = -(-costs >> sums.shifts) * weights.diagonal()
    return as_rows(least)


@inlined
def is_dominated(incumbents: LocalIncumbents, least: Lanes) -> bool:
    for row in range(len(incumbents.dominators)):  # noqa: SIM110 (kernels have no generators)
        if not exceeds(load(incumbents.dominators, row), least):
            return True
    return False


@inlined
def is_full(incumbents: LocalIncumbents) -> bool:
    """Whether to stop for lack of room. A search that was given no spare corners goes on without."""
    spare = len(incumbents.upper_bounds) - incumbents.tally[0].upper_bounds
    return incumbents.tally[0].solutions == len(incumbents.costs) or 0 < spare < _SPARE_UPPER_BOUNDS // 4


@inlined
def filter_upper_bounds(incumbents: LocalIncumbents, least: Lanes) -> Lanes:
    """Keep the live corners that lie in every half-space, and return the most that they allow in each lane."""
    ceiling = filled(incumbents.lanes, -1)
    live = 0
    for at in range(incumbents.tally[0].live):
        upper_bound = incumbents.order[at]
        if not exceeds(least, load(incumbents.lanes, upper_bound)):
            ceiling = maximum(ceiling, load(incumbents.lanes, upper_bound))
            incumbents.order[at], incumbents.order[live] = incumbents.order[live], upper_bound
            live += 1
    incumbents.tally[0].live = live
    return ceiling


@inlined
def prune_values(graph: ConstraintGraph, state: NodeState, incumbents: LocalIncumbents, ceiling: Lanes) -> None:
    """Remove each value whose bound leaves no live corner."""
    live = incumbents.order[: incumbents.tally[0].live]
    least, witness = bound(state), load(incumbents.lanes, live[0])
    for x in state.free[: state.counts[0].free]:
        for at in range(state.stop[x] - 1, graph.first[x] - 1, -1):
            weight = least + load(state.rows, state.domain[at])
            if exceeds(weight, witness) and not exceeds(weight, ceiling):
                for upper_bound in live:
                    if not exceeds(weight, load(incumbents.lanes, upper_bound)):
                        witness = load(incumbents.lanes, upper_bound)
                        break
            if exceeds(weight, witness):
                remove(graph, state, state.domain[at])


@inlined
def record(graph: ConstraintGraph, state: NodeState, snapshots: Snapshots, incumbents: LocalIncumbents) -> None:
    """Keep the complete assignment if its exact cost is under a corner, and carve that cost out."""
    tally = incumbents.tally[0]
    point = incumbents.costs[tally.solutions]
    _add_up(graph, state, point)
    is_new, hits = False, 0
    for upper_bound in incumbents.order[: tally.live]:
        if holds(incumbents.upper_bounds, upper_bound, point):
            is_new = True
            incumbents.hits[hits] = upper_bound
            hits += not (incumbents.keeps_ties and is_at(incumbents.upper_bounds, upper_bound, point))
    if not is_new:
        return
    for x in range(len(state.free)):
        incumbents.options[tally.solutions, x] = state.domain[graph.first[x]] - graph.first[x]
    tally.solutions += 1
    if not 0 < hits <= _MOST_HITS:
        return
    count = split(incumbents.upper_bounds, tally.upper_bounds, incumbents.hits[:hits], point, incumbents.keeps_ties)
    if count == NO_ROOM:
        return
    for upper_bound in incumbents.hits[:hits]:
        store(incumbents.lanes, upper_bound, filled(incumbents.lanes, -1))
    for upper_bound in range(tally.upper_bounds, count):
        store(incumbents.lanes, upper_bound, weigh(graph.sums, incumbents.upper_bounds, upper_bound))
        # Into the prefix of each snapshot in turn, longest first.
        at = upper_bound
        for mark in snapshots.marks[: state.counts[0].snapshots]:
            incumbents.order[at], incumbents.order[mark.upper_bounds] = incumbents.order[mark.upper_bounds], upper_bound
            at = mark.upper_bounds
            mark.upper_bounds += 1
    tally.upper_bounds = count


@inlined
def _add_up(graph: ConstraintGraph, state: NodeState, total: Ints) -> None:
    for k in range(len(total)):
        cost = 0
        for x in range(len(state.free)):
            cost = min(cost + graph.unary[state.domain[graph.first[x]], k], MAX_TOP)
            for index in range(graph.edge_first[x], graph.edge_first[x + 1]):
                if graph.edges[index].has_costs and graph.edges[index].is_forward:
                    cost = min(cost + graph.cells[chosen_cell(graph, state, x, index), k], MAX_TOP)
        total[k] = cost
