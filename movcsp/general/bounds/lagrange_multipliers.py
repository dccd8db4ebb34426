"""Lagrangian relaxation of cliques and limits, by coordinate ascent on their multipliers.

Each has one multiplier for each weighted sum. Raising it adds to the unary costs of the values that use the clique or
the limit, and takes the multiplier times the right-hand side off Φ∅.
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
    """Update the multiplier of each clique that can still matter, and raise Φ∅.

    Each free variable's least unary cost must be zero, and stays so.
    """
    counts = state.counts[0]
    for at in range(counts.cliques - 1, -1, -1):
        clique = state.cliques[at]
        if not _relax_clique(graph, state, clique):
            counts.cliques -= 1
            state.cliques[at], state.cliques[counts.cliques] = state.cliques[counts.cliques], clique


@inlined
def _relax_clique(graph: ConstraintGraph, state: NodeState, clique: int) -> bool:
    """Set a clique's multiplier halfway between the two greatest savings. Returns whether it can still matter.

    A member's saving is how much cheaper it is than the best other value of its variable.
    """
    rows, top = state.rows, graph.sums.top
    members = graph.members[graph.clique_first[clique] : graph.clique_first[clique + 1]]
    kind = graph.kinds[clique]
    best = second = filled(rows, -top)
    candidates = candidate = taken = 0
    for value in members:
        if state.alive[value] and state.is_fixed[graph.owner[value]]:
            taken += 1
        elif state.alive[value]:
            saving = _least_other(graph, state, value) - load(rows, value)
            best, second = maximum(best, saving), maximum(second, minimum(best, saving))
            candidates, candidate = candidates + 1, value
    if taken and kind != AT_LEAST_ONE:
        return False
    if not taken and candidates <= 1 and kind != AT_MOST_ONE:
        if candidates:
            keep_only(graph, state, candidate)
        else:
            raise_bound(graph, state, filled(rows, top))
        return kind == AT_LEAST_ONE

    rise = (best + second) >> 1
    matters = candidates > 1 and not taken
    if kind != EXACTLY_ONE:
        # The multiplier is ≥ 0 for at most one, ≤ 0 for at least one, and 0 once the clique no longer matters.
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
    """The least unary cost among the other live values of this value's variable."""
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
    """Remove the values that no longer fit under a limit. False if some limit cannot be kept."""
    for limit in graph.limits:
        k, scope = limit.component, graph.scopes[limit.first : limit.stop]
        residual = graph.max_cost[k] - state.loads[k]
        for x in scope:
            residual -= _lightest(graph, state, x, k)
            if residual < 0:
                return False
        if residual >= limit.heaviest:
            continue
        for x in scope:
            if not state.is_fixed[x]:
                most = residual + _lightest(graph, state, x, k)
                for at in range(state.stop[x] - 1, graph.first[x] - 1, -1):
                    if graph.unary[state.domain[at], k] > most:
                        remove(graph, state, state.domain[at])
    return True


@inlined
def _lightest(graph: ConstraintGraph, state: NodeState, x: int, k: int) -> int:
    """The least load that a live value of x puts on the limit that is component k."""
    least = graph.max_cost[k] + 1
    for value in state.domain[graph.first[x] : state.stop[x]]:
        least = min(least, graph.unary[value, k])
    return least


@inlined
def relax_limits(graph: ConstraintGraph, state: NodeState) -> None:
    """Update the multiplier of each relaxed limit, and raise Φ∅.

    Each free variable's least unary cost must be zero, and stays so.
    """
    for limit in graph.limits:
        if limit.max_multiplier:
            _relax_limit(graph, state, limit)


@inlined
def _relax_limit(graph: ConstraintGraph, state: NodeState, limit: Any) -> None:
    """Move a limit's multiplier a step up or down if that gains. The step doubles if so, and shrinks if not."""
    rows, k, shift = state.rows, limit.component, limit.shift
    scope = graph.scopes[limit.first : limit.stop]
    residual = graph.max_cost[k] >> shift
    for x in scope:
        if state.is_fixed[x]:
            residual -= graph.unary[state.domain[graph.first[x]], k] >> shift
    old = multiplier = load(rows, limit.multiplier_row)
    step = maximum(load(rows, limit.step_row), (multiplier >> 5) + max(limit.max_multiplier >> 12, 1))
    gain = filled(rows, 0)
    for _ in range(_STEP_TRIALS):
        higher, lower = minimum(multiplier + step, limit.max_multiplier) - old, maximum(multiplier - step, 0) - old
        gain_higher, gain_lower = higher * -residual, lower * -residual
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
    store(rows, limit.multiplier_row, multiplier)
    store(rows, limit.step_row, step)
    for x in scope:
        if not state.is_fixed[x]:
            for value in state.domain[graph.first[x] : state.stop[x]]:
                store(rows, value, load(rows, value) + (multiplier - old) * (graph.unary[value, k] >> shift))
            subtract_least_unary(graph, state, x)
    raise_bound(graph, state, gain)
