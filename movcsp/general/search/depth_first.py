"""The kernel of the depth-first branch and bound.

A path of decisions describes all that is left to search, so a search can stop, be split and go on elsewhere.
"""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.general.bounds.lagrange_multipliers import enforce_limits, relax_cliques, relax_limits
from movcsp.general.bounds.soft_arc_consistency import p_project_unary, sweep
from movcsp.general.search.branching import LONG_DIVE, TIGHTEST, choose
from movcsp.general.search.constraint_graph import ConstraintGraph
from movcsp.general.search.incumbents import (
    WeightedRegion,
    filter_upper_bounds,
    is_dominated,
    is_full,
    prune_values,
    record_leaf,
)
from movcsp.general.search.state import (
    NodeState,
    Snapshots,
    bound,
    fix_pending,
    keep_only,
    raise_bound,
    remove,
    restore,
    take_snapshot,
)
from movcsp.runtime.halting import halted
from movcsp.runtime.jit import bare_kernel, inlined, spliced
from movcsp.runtime.simd import Lanes, exceeds

# The kinds of decision: x = value with the branch x ≠ value still to come; x = value alone; and x ≠ value.
OPEN, TAKEN, REFUSED = range(3)
DECISION = np.dtype([("value", np.int64), ("kind", np.int64)])
EXHAUSTED = -1  # in place of a path's length: nothing is left to search
_NO_BACKTRACK = -1  # in place of the depth to go back to


class Effort(NamedTuple):
    """How long one call of `explore` may run, and how hard it propagates."""

    nodes: int
    guide: int = TIGHTEST  # the weighted sum that orders the values; any but TIGHTEST makes a dive to one leaf
    rounds: int = 8  # of propagation at a node, at most
    patience: int = 3  # another round follows one that closed 2**-patience of the gap in some weighted sum


@bare_kernel
def explore(
    graph: ConstraintGraph,
    state: NodeState,
    snapshots: Snapshots,
    region: WeightedRegion,
    path: np.ndarray,
    length: int,
    effort: Effort,
    signal: Ints,
) -> int:
    """Search below `path[:length]`, and then the other branch of each of its OPEN decisions.

    Returns the length of the path that is left when effort, time or memory runs out, or EXHAUSTED. A state that is used
    again starts over from its root.
    """
    tally = region.tally[0]
    last_node = tally.nodes + effort.nodes
    depth, back_to = 0, 0 if state.counts[0].snapshots else _NO_BACKTRACK
    while True:
        if back_to != _NO_BACKTRACK:
            depth, tally.live = restore(graph, state, snapshots, back_to)
        # Follow the path to its next open decision, but not before the root has its snapshot to come back to.
        is_feasible = True
        while state.counts[0].snapshots and is_feasible and depth < length and path[depth].kind != OPEN:
            is_feasible = _decide(graph, state, path[depth].value, path[depth].kind)
            depth += 1
        is_feasible, ceiling = _propagate(graph, state, region, is_feasible, effort, signal)
        tally.nodes += depth == length
        if halted(signal) or is_full(region):
            return length
        if is_feasible and state.counts[0].free:
            if depth == length and tally.nodes > last_node:
                return length
            if depth == length:
                path[depth].value, path[depth].kind = choose(graph, state, ceiling, effort.guide), OPEN
                length += 1
            take_snapshot(graph, state, snapshots, depth, tally.live)
            back_to = _NO_BACKTRACK
            if path[depth].kind == OPEN:
                if not _decide(graph, state, path[depth].value, OPEN):
                    raise_bound(graph, state, ceiling + 1)  # the value has gone since the path was made
                depth += 1
            continue
        if is_feasible:
            record_leaf(graph, state, snapshots, region)
            if effort.guide != TIGHTEST:
                return length
        elif depth:
            state.failures[graph.owner[path[depth - 1].value]] += 1
        # Back up to the last open decision, and refuse its value.
        while depth and path[depth - 1].kind != OPEN:
            depth -= 1
        if not depth:
            return EXHAUSTED
        path[depth - 1].kind = REFUSED
        length, back_to = depth, depth - 1


@inlined
def _decide(graph: ConstraintGraph, state: NodeState, value: int, kind: int) -> bool:
    """Apply a decision to the domains. False if it leaves its variable no value."""
    if not state.alive[value]:
        return kind == REFUSED
    x = graph.owner[value]
    if state.stop[x] == graph.first[x] + 1:
        return kind != REFUSED
    if kind == REFUSED:
        remove(graph, state, value)
    else:
        keep_only(graph, state, value)
    return True


@inlined
def _project_unary_costs(graph: ConstraintGraph, state: NodeState) -> None:
    for x in state.free[: state.counts[0].free]:
        p_project_unary(graph, state, x)


@spliced
def _propagate(
    graph: ConstraintGraph,
    state: NodeState,
    region: WeightedRegion,
    is_feasible: bool,
    effort: Effort,
    signal: Ints,
) -> tuple[bool, Lanes]:
    """Raise Φ∅ and remove values, in rounds, for as long as that pays.

    Returns False if the node is pruned, and the ceiling: the greatest weighted sums of its live upper bounds.
    """
    counts = state.counts[0]
    before = ceiling = bound(state)
    rounds, most_rounds = 0, effort.rounds
    # A long dive raises its bound only now and then, or its time would grow with the square of its length.
    if effort.guide != TIGHTEST and region.tally[0].nodes % (1 + counts.free // LONG_DIVE):
        most_rounds = 0
    while is_feasible and fix_pending(graph, state) and enforce_limits(graph, state):
        if counts.pending:
            continue
        _project_unary_costs(graph, state)
        ceiling = filter_upper_bounds(region, bound(state))
        if not region.tally[0].live or is_dominated(region, bound(state)):
            break
        prune_values(graph, state, region, ceiling)
        if counts.pending:
            continue
        is_stalled = rounds > 0 and not exceeds(bound(state) - before, (ceiling - bound(state)) >> effort.patience)
        if is_stalled or rounds == most_rounds or not counts.free or (rounds > 0 and halted(signal)):
            return True, ceiling
        rounds += 1
        before = bound(state)
        _project_unary_costs(graph, state)
        relax_limits(graph, state)
        relax_cliques(graph, state)
        if graph.has_sweeps:
            for turn in range(2):  # forwards, then backwards
                sweep(graph, state, turn == 0, ceiling, signal)
    return False, ceiling
