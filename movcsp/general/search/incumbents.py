"""Prunes a running search by the local upper bounds, and records the solutions that it finds under them.

An upper bound is live at a node if none of its weighted sums is below the node's Φ∅. A node without one is pruned.
"""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.general.bounds.scalarisations import Scalarisations, weigh
from movcsp.general.search.constraint_graph import ConstraintGraph
from movcsp.general.search.state import NodeState, Snapshots, bound, chosen_cell, remove
from movcsp.network import MAX_TOP
from movcsp.pareto.incumbents import Incumbents, new_incumbents, record_under
from movcsp.runtime.jit import inlined
from movcsp.runtime.simd import Lanes, Rows, as_rows, exceeds, filled, load, maximum, new_rows, store

# The number of live upper bounds at the current node, and of nodes so far.
TALLY = np.dtype([("live", np.int64), ("nodes", np.int64)])

_SPARE_UPPER_BOUNDS = 8192
_MOST_SOLUTIONS = 1024
_MOST_OBJECTIVES = 6  # with more, upper bounds are split only between subproblems
_MOST_HITS = 256
_UNREACHABLE = -1  # a weighted sum below every lower bound


class WeightedRegion(NamedTuple):
    """A subproblem's own copy of the search region, with the weighted sums of its local upper bounds."""

    incumbents: Incumbents
    sums: Rows  # [upper bound], _UNREACHABLE once it has been split
    order: Ints  # the live upper bounds come first, so that each ancestor's are a longer prefix
    dominators: Rows  # a node is dominated if its Φ∅ reaches one of these in every weighted sum
    tally: np.ndarray  # one TALLY


def weigh_region(graph: ConstraintGraph, upper_bounds: Ints, unsplit_costs: Ints, keeps_ties: bool) -> WeightedRegion:
    """Copy and weigh local upper bounds. `unsplit_costs` are known points that these may fail to exclude."""
    is_splitting = not len(unsplit_costs) and upper_bounds.shape[1] <= _MOST_OBJECTIVES
    incumbents = new_incumbents(
        upper_bounds,
        spare_rows=_SPARE_UPPER_BOUNDS * is_splitting,
        solutions=_MOST_SOLUTIONS,
        variables=len(graph.order),
        choice_type=np.int32,
        keeps_ties=keeps_ties,
        most_hits=_MOST_HITS,
    )
    sums = new_rows(len(incumbents.upper_bounds), graph.sums.weights)
    sums["lanes"][: len(upper_bounds)] = graph.sums.weigh(upper_bounds)["lanes"]
    dominators = _dominators(graph.sums, unsplit_costs + keeps_ties)
    return WeightedRegion(incumbents, sums, np.arange(len(sums)), dominators, np.array([(len(upper_bounds), 0)], TALLY))


def _dominators(sums: Scalarisations, costs: Ints) -> Rows:
    """For each point, the least Φ∅ that proves a node to be no better in any objective.

    This reads the first weighted sums, which are the objectives alone. There are no rows if objectives outnumber lanes.
    """
    weights = sums.weights["lanes"]
    objectives, lanes = weights.shape
    least = np.zeros((len(costs) if objectives <= lanes else 0, lanes), dtype=weights.dtype)
    if len(least):
        least[:, :objectives] = -(-costs >> sums.shifts) * weights.diagonal()
    return as_rows(least)


@inlined
def is_dominated(region: WeightedRegion, lower_bound: Lanes) -> bool:
    """Whether a known point that has not split the upper bounds is as good as any solution with this lower bound."""
    for row in range(len(region.dominators)):  # noqa: SIM110 (kernels have no generators)
        if not exceeds(load(region.dominators, row), lower_bound):
            return True
    return False


@inlined
def is_full(region: WeightedRegion) -> bool:
    """Whether the rows for solutions or upper bounds are running out. A search that splits none needs no spare ones."""
    counts = region.incumbents.counts[0]
    spare = len(region.sums) - counts.upper_bounds
    return counts.solutions == len(region.incumbents.costs) or 0 < spare < _SPARE_UPPER_BOUNDS // 4


@inlined
def filter_upper_bounds(region: WeightedRegion, lower_bound: Lanes) -> Lanes:
    """Keep the upper bounds that are live at this lower bound. Returns the ceiling: their greatest weighted sums."""
    ceiling = filled(region.sums, _UNREACHABLE)
    live = 0
    for at in range(region.tally[0].live):
        row = region.order[at]
        if not exceeds(lower_bound, load(region.sums, row)):
            ceiling = maximum(ceiling, load(region.sums, row))
            region.order[at], region.order[live] = region.order[live], row
            live += 1
    region.tally[0].live = live
    return ceiling


@inlined
def prune_values(graph: ConstraintGraph, state: NodeState, region: WeightedRegion, ceiling: Lanes) -> None:
    """Remove each value at which Φ∅ plus its unary cost leaves no upper bound live."""
    live = region.order[: region.tally[0].live]
    least, support = bound(state), load(region.sums, live[0])  # the last value's support is tried first
    for x in state.free[: state.counts[0].free]:
        for at in range(state.stop[x] - 1, graph.first[x] - 1, -1):
            value_bound = least + load(state.rows, state.domain[at])
            if exceeds(value_bound, support) and not exceeds(value_bound, ceiling):
                for row in live:
                    if not exceeds(value_bound, load(region.sums, row)):
                        support = load(region.sums, row)
                        break
            if exceeds(value_bound, support):
                remove(graph, state, state.domain[at])


@inlined
def record_leaf(graph: ConstraintGraph, state: NodeState, snapshots: Snapshots, region: WeightedRegion) -> None:
    """Record the complete assignment if its exact cost is in the search region, and weigh the new upper bounds."""
    incumbents, counts = region.incumbents, region.incumbents.counts[0]
    point, first_new = incumbents.costs[counts.solutions], counts.upper_bounds
    _add_up(graph, state, point)
    for x in range(len(state.free)):
        incumbents.choices[counts.solutions, x] = state.domain[graph.first[x]] - graph.first[x]
    for hit in range(record_under(incumbents, region.order[: region.tally[0].live], point)):
        store(region.sums, incumbents.hits[hit], filled(region.sums, _UNREACHABLE))
    for row in range(first_new, counts.upper_bounds):
        store(region.sums, row, weigh(graph.sums, incumbents.upper_bounds, row))
        # It is live at every ancestor, so it moves into the prefix of each snapshot in turn, longest first.
        at = row
        for mark in snapshots.marks[: state.counts[0].snapshots]:
            region.order[at], region.order[mark.upper_bounds] = region.order[mark.upper_bounds], row
            at = mark.upper_bounds
            mark.upper_bounds += 1


@inlined
def _add_up(graph: ConstraintGraph, state: NodeState, total: Ints) -> None:
    """Write the exact cost of the complete assignment to `total`."""
    for k in range(len(total)):
        cost = 0
        for x in range(len(state.free)):
            cost = min(cost + graph.unary[state.domain[graph.first[x]], k], MAX_TOP)
            for index in range(graph.edge_first[x], graph.edge_first[x + 1]):
                if graph.edges[index].has_costs and graph.edges[index].is_forward:
                    cost = min(cost + graph.cells[chosen_cell(graph, state, x, index), k], MAX_TOP)
        total[k] = cost
