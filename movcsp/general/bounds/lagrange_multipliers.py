"""Cliques and limits in the bound. Each has a price in each lane: its Lagrange multiplier, moved one at a time.

Raising a price charges the values that use the clique or the limit, and pays Φ∅ back for all there is of it.
"""

from typing import Any

from movcsp.general.bounds.soft_arc_consistency import subtract_least_unary
from movcsp.general.presolve.cliques import AT_LEAST_ONE, AT_MOST_ONE, EXACTLY_ONE
from movcsp.general.search.constraint_graph import ConstraintGraph
from movcsp.general.search.state import NodeState, keep_only, raise_bound, remove
from movcsp.runtime.jit import inlined
from movcsp.runtime.simd import Lanes, filled, load, maximum, minimum, store, where_greater

_STEP_TRIALS = 2


@inlined
def relax_cliques(graph: ConstraintGraph, state: NodeState) -> None:
    """Needs each free variable's least unary cost to be zero, and keeps it so."""
    counts = state.counts[0]
    for at in range(counts.cliques - 1, -1, -1):
        clique = state.cliques[at]
        if not _relax_clique(graph, state, clique):
            counts.cliques -= 1
            state.cliques[at], state.cliques[counts.cliques] = state.cliques[counts.cliques], clique


@inlined
def _relax_clique(graph: ConstraintGraph, state: NodeState, clique: int) -> bool:
    """Set the price halfway between the two best bids. Returns whether the clique can still matter."""
    rows, top = state.rows, graph.sums.top
    members = graph.members[graph.clique_first[clique] : graph.clique_first[clique + 1]]
    kind = graph.kinds[clique]
    best = second = filled(rows, -top)
    bidders = bidder = taken = 0
    for value in members:
        if state.alive[value] and state.is_fixed[graph.owner[value]]:
            taken += 1
        elif state.alive[value]:
            bid = _least_other(graph, state, value) - load(rows, value)
            best, second = maximum(best, bid), maximum(second, minimum(best, bid))
            bidders, bidder = bidders + 1, value
    if taken and kind != AT_LEAST_ONE:
        return False
    if not taken and bidders <= 1 and kind != AT_MOST_ONE:
        if bidders:
            keep_only(graph, state, bidder)
        else:
            raise_bound(graph, state, filled(rows, top))
        return kind == AT_LEAST_ONE

    rise = (best + second) >> 1
    matters = bidders > 1 and not taken
    if kind != EXACTLY_ONE:
        # At most one is priced from zero up, at least one from zero down, and what no longer matters at zero.
        multiplier = load(rows, graph.clique_row + clique)
        lowest = filled(rows, -top if matters and kind == AT_LEAST_ONE else 0) - multiplier
        highest = filled(rows, top if matters and kind == AT_MOST_ONE else 0) - multiplier
        rise = (minimum(maximum(best, lowest), highest) + minimum(maximum(second, lowest), highest)) >> 1
        store(rows, graph.clique_row + clique, multiplier + rise)
    gain = filled(rows, 0) if taken else filled(rows, 0) - rise
    for value in members:
        if state.alive[value] and not state.is_fixed[graph.owner[value]]:
            store(rows, value, load(rows, value) + rise)
            gain = minimum(gain + subtract_least_unary(graph, state, graph.owner[value]), top)
    for _ in range(1, taken):
        gain = minimum(gain + rise, top)
    raise_bound(graph, state, gain)
    return matters


@inlined
def _least_other(graph: ConstraintGraph, state: NodeState, value: int) -> Lanes:
    x = graph.owner[value]
    first = graph.first[x]
    if state.stop[x] == first + 2:
        return load(state.rows, state.domain[first] + state.domain[first + 1] - value)
    least = filled(state.rows, graph.sums.top)
    for other in state.domain[first : state.stop[x]]:
        least = least if other == value else minimum(least, load(state.rows, other))
    return least


@inlined
def enforce_limits(graph: ConstraintGraph, state: NodeState) -> bool:
    """Remove the values that no longer fit under a limit. False at a dead end."""
    for limit in graph.limits:
        k, scope = limit.component, graph.scopes[limit.first : limit.stop]
        slack = graph.max_cost[k] - state.loads[k]
        for x in scope:
            slack -= _lightest(graph, state, x, k)
            if slack < 0:
                return False
        if slack >= limit.heaviest:
            continue
        for x in scope:
            if not state.is_fixed[x]:
                most = slack + _lightest(graph, state, x, k)
                for at in range(state.stop[x] - 1, graph.first[x] - 1, -1):
                    if graph.unary[state.domain[at], k] > most:
                        remove(graph, state, state.domain[at])
    return True


@inlined
def _lightest(graph: ConstraintGraph, state: NodeState, x: int, k: int) -> int:
    least = graph.max_cost[k] + 1
    for value in state.domain[graph.first[x] : state.stop[x]]:
        least = min(least, graph.unary[value, k])
    return least


@inlined
def relax_limits(graph: ConstraintGraph, state: NodeState) -> None:
    """Needs each free variable's least unary cost to be zero, and keeps it so."""
    for limit in graph.limits:
        if limit.max_multiplier:
            _relax_limit(graph, state, limit)


@inlined
def _relax_limit(graph: ConstraintGraph, state: NodeState, limit: Any) -> None:
    """Try a step up and a step down. A lane's step doubles when it gains, and shrinks when it does not."""
    rows, k, shift = state.rows, limit.component, limit.shift
    scope = graph.scopes[limit.first : limit.stop]
    left = graph.max_cost[k] >> shift
    for x in scope:
        if state.is_fixed[x]:
            left -= graph.unary[state.domain[graph.first[x]], k] >> shift
    old = multiplier = load(rows, limit.row)
    step = maximum(load(rows, limit.row + 1), (multiplier >> 5) + max(limit.max_multiplier >> 12, 1))
    gain = filled(rows, 0)
    for _ in range(_STEP_TRIALS):
        higher, lower = minimum(multiplier + step, limit.max_multiplier) - old, maximum(multiplier - step, 0) - old
        gain_higher, gain_lower = higher * -left, lower * -left
        for x in scope:
            if not state.is_fixed[x]:
                least_higher = least_lower = filled(rows, graph.sums.top)
                for value in state.domain[graph.first[x] : state.stop[x]]:
                    weight = graph.unary[value, k] >> shift
                    least_higher = minimum(least_higher, load(rows, value) + higher * weight)
                    least_lower = minimum(least_lower, load(rows, value) + lower * weight)
                gain_higher = minimum(gain_higher + least_higher, graph.sums.top)
                gain_lower = minimum(gain_lower + least_lower, graph.sums.top)
        better = maximum(gain_higher, gain_lower)
        multiplier = where_greater(
            better, gain, where_greater(gain_higher, gain_lower, higher, lower) + old, multiplier
        )
        step = where_greater(better, gain, minimum(step + step, limit.max_multiplier), step >> 2)
        gain = maximum(gain, better)
    store(rows, limit.row, multiplier)
    store(rows, limit.row + 1, step)
    for x in scope:
        if not state.is_fixed[x]:
            for value in state.domain[graph.first[x] : state.stop[x]]:
                store(rows, value, load(rows, value) + (multiplier - old) * (graph.unary[value, k] >> shift))
            subtract_least_unary(graph, state, x)
    raise_bound(graph, state, gain)
