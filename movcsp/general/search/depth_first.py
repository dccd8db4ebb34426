"""Depth-first branch and bound over lanes. A path of decisions says all that is left to do, so a search can stop,
be split and go on anywhere."""

from typing import NamedTuple

import numpy as np

from movcsp.general.bounds.lagrange_multipliers import enforce_limits, price_cliques, price_limits
from movcsp.general.bounds.soft_arc_consistency import sweep
from movcsp.general.search.branching import LONG_DIVE, TIGHTEST, choose
from movcsp.general.search.constraint_graph import Layout
from movcsp.general.search.incumbents import Finds, is_dominated, is_full, narrow_corners, prune_values, record
from movcsp.general.search.state import (
    Snapshots,
    State,
    bound,
    fix_pending,
    keep_only,
    project_unary,
    raise_bound,
    remove,
    restore,
    take_snapshot,
)
from movcsp.network import Ints
from movcsp.runtime.halting import halted
from movcsp.runtime.jit import bare_kernel, inlined, spliced
from movcsp.runtime.simd import Lanes, exceeds

# A decision takes a value with its refusal still to come, takes it for good, or refuses it.
OPEN, TAKEN, REFUSED = range(3)
DECISION = np.dtype([("value", np.int64), ("kind", np.int64)])
EXHAUSTED = -1


class Effort(NamedTuple):
    nodes: int
    guide: int = TIGHTEST  # the lane whose cheapest values are tried first; a given one makes a dive to one leaf
    rounds: int = 8  # of propagation at a node, at most
    patience: int = 3  # another round follows one that closed 2**-patience of some lane's gap


@bare_kernel
def explore(
    layout: Layout,
    state: State,
    snapshots: Snapshots,
    finds: Finds,
    path: np.ndarray,
    length: int,
    effort: Effort,
    signal: Ints,
) -> int:
    """Search below `path[:length]` and its open decisions. Returns the length of the path that is left, or EXHAUSTED.

    A state that is used again starts over from where it first stood.
    """
    tally = finds.tally[0]
    last_node = tally.nodes + effort.nodes
    depth, back_to = 0, 0 if state.counts[0].snapshots else -1
    while True:
        if back_to >= 0:
            depth, tally.live = restore(layout, state, snapshots, back_to)
        # Follow the path to its next open decision, but not before the root has its snapshot to come back to.
        is_feasible = True
        while state.counts[0].snapshots and is_feasible and depth < length and path[depth].kind != OPEN:
            is_feasible = _decide(layout, state, path[depth].value, path[depth].kind)
            depth += 1
        is_feasible, ceiling = _propagate(layout, state, finds, is_feasible, effort, signal)
        tally.nodes += depth == length
        if halted(signal) or is_full(finds):
            return length
        if is_feasible and state.counts[0].free:
            if depth == length and tally.nodes > last_node:
                return length
            if depth == length:
                path[depth].value, path[depth].kind = choose(layout, state, ceiling, effort.guide), OPEN
                length += 1
            take_snapshot(layout, state, snapshots, depth, tally.live)
            back_to = -1
            if path[depth].kind == OPEN:
                if not _decide(layout, state, path[depth].value, OPEN):
                    raise_bound(layout, state, ceiling + 1)  # the value has gone since the path was made
                depth += 1
            continue
        if is_feasible:
            record(layout, state, snapshots, finds)
            if effort.guide != TIGHTEST:
                return length
        elif depth:
            state.failures[layout.owner[path[depth - 1].value]] += 1
        # Back up to the last open decision, and refuse its value.
        while depth and path[depth - 1].kind != OPEN:
            depth -= 1
        if not depth:
            return EXHAUSTED
        path[depth - 1].kind = REFUSED
        length, back_to = depth, depth - 1


@inlined
def _decide(layout: Layout, state: State, value: int, kind: int) -> bool:
    """False if the decision leaves its variable no value."""
    if not state.alive[value]:
        return kind == REFUSED
    x = layout.owner[value]
    if state.stop[x] == layout.first[x] + 1:
        return kind != REFUSED
    if kind == REFUSED:
        remove(layout, state, value)
    else:
        keep_only(layout, state, value)
    return True


@inlined
def _project_all(layout: Layout, state: State) -> None:
    for x in state.free[: state.counts[0].free]:
        raise_bound(layout, state, project_unary(layout, state, x))


@spliced
def _propagate(
    layout: Layout, state: State, finds: Finds, is_feasible: bool, effort: Effort, signal: Ints
) -> tuple[bool, Lanes]:
    """Raise Φ∅ and prune while it pays. Returns whether the node lives, and the most that its corners allow."""
    counts = state.counts[0]
    before = ceiling = bound(state)
    rounds, most_rounds = 0, effort.rounds
    # A long dive prices only now and then, or it would take the square of its length.
    if effort.guide != TIGHTEST and finds.tally[0].nodes % (1 + counts.free // LONG_DIVE):
        most_rounds = 0
    while is_feasible and fix_pending(layout, state) and enforce_limits(layout, state):
        if counts.pending:
            continue
        _project_all(layout, state)
        ceiling = narrow_corners(finds, bound(state))
        if not finds.tally[0].live or is_dominated(finds, bound(state)):
            break
        prune_values(layout, state, finds, ceiling)
        if counts.pending:
            continue
        is_stalled = rounds > 0 and not exceeds(bound(state) - before, (ceiling - bound(state)) >> effort.patience)
        if is_stalled or rounds == most_rounds or not counts.free or (rounds > 0 and halted(signal)):
            return True, ceiling
        rounds += 1
        before = bound(state)
        _project_all(layout, state)
        price_limits(layout, state)
        price_cliques(layout, state)
        if layout.has_sweeps:
            for turn in range(2):
                sweep(layout, state, turn == 0, ceiling, signal)
    return False, ceiling
