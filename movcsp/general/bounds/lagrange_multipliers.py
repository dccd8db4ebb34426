"""Cliques and limits in the bound. Each has a price in each lane: its Lagrange multiplier, moved one at a time.

Raising a price charges the values that use the clique or the limit, and pays Φ∅ back for all there is of it.
"""

from typing import Any

from movcsp.general.presolve.cliques import AT_LEAST_ONE, AT_MOST_ONE, EXACTLY_ONE
from movcsp.general.search.constraint_graph import Layout
from movcsp.general.search.state import State, keep_only, project_unary, raise_bound, remove
from movcsp.runtime.jit import inlined
from movcsp.runtime.simd import Lanes, filled, load, maximum, minimum, store, where_greater

_PRICE_TRIALS = 2


@inlined
def price_cliques(layout: Layout, state: State) -> None:
    """Needs each free variable's least unary cost to be zero, and keeps it so."""
    counts = state.counts[0]
    for at in range(counts.cliques - 1, -1, -1):
        clique = state.cliques[at]
        if not _price_clique(layout, state, clique):
            counts.cliques -= 1
            state.cliques[at], state.cliques[counts.cliques] = state.cliques[counts.cliques], clique


@inlined
def _price_clique(layout: Layout, state: State, clique: int) -> bool:
    """Set the price halfway between the two best bids. Returns whether the clique can still matter."""
    rows, cap = state.rows, layout.scale.cap
    members = layout.members[layout.clique_first[clique] : layout.clique_first[clique + 1]]
    kind = layout.kinds[clique]
    best = second = filled(rows, -cap)
    bidders = bidder = taken = 0
    for value in members:
        if state.alive[value] and state.is_fixed[layout.owner[value]]:
            taken += 1
        elif state.alive[value]:
            bid = _least_other(layout, state, value) - load(rows, value)
            best, second = maximum(best, bid), maximum(second, minimum(best, bid))
            bidders, bidder = bidders + 1, value
    if taken and kind != AT_LEAST_ONE:
        return False
    if not taken and bidders <= 1 and kind != AT_MOST_ONE:
        if bidders:
            keep_only(layout, state, bidder)
        else:
            raise_bound(layout, state, filled(rows, cap))
        return kind == AT_LEAST_ONE

    rise = (best + second) >> 1
    matters = bidders > 1 and not taken
    if kind != EXACTLY_ONE:
        # At most one is priced from zero up, at least one from zero down, and what no longer matters at zero.
        price = load(rows, layout.clique_row + clique)
        lowest = filled(rows, -cap if matters and kind == AT_LEAST_ONE else 0) - price
        highest = filled(rows, cap if matters and kind == AT_MOST_ONE else 0) - price
        rise = (minimum(maximum(best, lowest), highest) + minimum(maximum(second, lowest), highest)) >> 1
        store(rows, layout.clique_row + clique, price + rise)
    gain = filled(rows, 0) if taken else filled(rows, 0) - rise
    for value in members:
        if state.alive[value] and not state.is_fixed[layout.owner[value]]:
            store(rows, value, load(rows, value) + rise)
            gain = minimum(gain + project_unary(layout, state, layout.owner[value]), cap)
    for _ in range(1, taken):
        gain = minimum(gain + rise, cap)
    raise_bound(layout, state, gain)
    return matters


@inlined
def _least_other(layout: Layout, state: State, value: int) -> Lanes:
    x = layout.owner[value]
    first = layout.first[x]
    if state.stop[x] == first + 2:
        return load(state.rows, state.domain[first] + state.domain[first + 1] - value)
    least = filled(state.rows, layout.scale.cap)
    for other in state.domain[first : state.stop[x]]:
        least = least if other == value else minimum(least, load(state.rows, other))
    return least


@inlined
def enforce_limits(layout: Layout, state: State) -> bool:
    """Remove the values that no longer fit under a limit. False at a dead end."""
    for limit in layout.limits:
        k, scope = limit.component, layout.scopes[limit.first : limit.stop]
        slack = layout.room[k] - state.loads[k]
        for x in scope:
            slack -= _lightest(layout, state, x, k)
            if slack < 0:
                return False
        if slack >= limit.heaviest:
            continue
        for x in scope:
            if not state.is_fixed[x]:
                most = slack + _lightest(layout, state, x, k)
                for at in range(state.stop[x] - 1, layout.first[x] - 1, -1):
                    if layout.unary[state.domain[at], k] > most:
                        remove(layout, state, state.domain[at])
    return True


@inlined
def _lightest(layout: Layout, state: State, x: int, k: int) -> int:
    least = layout.room[k] + 1
    for value in state.domain[layout.first[x] : state.stop[x]]:
        least = min(least, layout.unary[value, k])
    return least


@inlined
def price_limits(layout: Layout, state: State) -> None:
    """Needs each free variable's least unary cost to be zero, and keeps it so."""
    for limit in layout.limits:
        if limit.most_price:
            _price_limit(layout, state, limit)


@inlined
def _price_limit(layout: Layout, state: State, limit: Any) -> None:
    """Try a step up and a step down. A lane's step doubles when it gains, and shrinks when it does not."""
    rows, k, shift = state.rows, limit.component, limit.shift
    scope = layout.scopes[limit.first : limit.stop]
    left = layout.room[k] >> shift
    for x in scope:
        if state.is_fixed[x]:
            left -= layout.unary[state.domain[layout.first[x]], k] >> shift
    old = price = load(rows, limit.row)
    step = maximum(load(rows, limit.row + 1), (price >> 5) + max(limit.most_price >> 12, 1))
    gain = filled(rows, 0)
    for _ in range(_PRICE_TRIALS):
        higher, lower = minimum(price + step, limit.most_price) - old, maximum(price - step, 0) - old
        gain_higher, gain_lower = higher * -left, lower * -left
        for x in scope:
            if not state.is_fixed[x]:
                least_higher = least_lower = filled(rows, layout.scale.cap)
                for value in state.domain[layout.first[x] : state.stop[x]]:
                    weight = layout.unary[value, k] >> shift
                    least_higher = minimum(least_higher, load(rows, value) + higher * weight)
                    least_lower = minimum(least_lower, load(rows, value) + lower * weight)
                gain_higher = minimum(gain_higher + least_higher, layout.scale.cap)
                gain_lower = minimum(gain_lower + least_lower, layout.scale.cap)
        better = maximum(gain_higher, gain_lower)
        price = where_greater(better, gain, where_greater(gain_higher, gain_lower, higher, lower) + old, price)
        step = where_greater(better, gain, minimum(step + step, limit.most_price), step >> 2)
        gain = maximum(gain, better)
    store(rows, limit.row, price)
    store(rows, limit.row + 1, step)
    for x in scope:
        if not state.is_fixed[x]:
            for value in state.domain[layout.first[x] : state.stop[x]]:
                store(rows, value, load(rows, value) + (price - old) * (layout.unary[value, k] >> shift))
            project_unary(layout, state, x)
    raise_bound(layout, state, gain)
