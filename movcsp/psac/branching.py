"""What the search decides next: an option of a variable, or else the order of two tasks that overlap."""

import numpy as np

from movcsp.arrays import Floats, Ints
from movcsp.psac.domains import first_value, is_open, is_top_at, open_options, options_of, values_of
from movcsp.psac.state import NetworkState
from movcsp.runtime.jit import helper, inlined

NOTHING = -1
_LEAST_COST_RANGE = 0.05  # for a variable whose costs all lie in tables


@helper
def choose_variable(state: NetworkState, conflicts: Ints, weights: Floats) -> int:
    """Visible before hidden, then the widest range of costs and the most conflicts for the fewest options."""
    best, best_key = NOTHING, (2, 0.0)
    for x in range(len(state.variables)):
        count = open_options(state, x)
        if count > 1:
            key = (
                state.variables[x].hidden,
                -(_LEAST_COST_RANGE + _cost_range(state, x, weights)) * conflicts[x] / count,
            )
            if key < best_key:
                best, best_key = x, key
    return best


@helper
def choose_option(state: NetworkState, x: int, weights: Floats) -> int:
    """The option of the value with the least weighted cost."""
    best, least = NOTHING, np.inf
    for option in options_of(state, x):
        for u in values_of(state.store, option):
            cost = _weighted(state.store, u, weights)
            if not is_top_at(state.store, u) and cost < least:
                best, least = option, cost
    return best


@inlined
def _cost_range(state: NetworkState, x: int, weights: Floats) -> float:
    """How far apart the given costs of x's open options lie. The present ones may have been extended away."""
    least, most = np.inf, 0.0
    for option in options_of(state, x):
        if is_open(state.store, option):
            cost = _weighted(state.given, first_value(state.store, option), weights)
            least, most = min(least, cost), max(most, cost)
    return most - least


@inlined
def _weighted(costs: Ints, row: int, weights: Floats) -> float:
    total = 0.0
    for j in range(len(weights)):
        total += weights[j] * costs[row, j]
    return total


@helper
def choose_overlap(state: NetworkState) -> int:
    """With all options chosen: the arc from the first task that overlaps another when all start at their earliest."""
    best, soonest = NOTHING, 0
    for index in range(len(state.arcs)):
        arc = state.arcs[index]
        if arc.has_no_overlap:
            a, b = chosen_option(state, arc.x), chosen_option(state, arc.y)
            x_start, y_start = earliest_start(state, a), earliest_start(state, b)
            overlaps = x_start + state.options[a].duration > y_start and y_start + state.options[b].duration > x_start
            if overlaps and (best == NOTHING or x_start < soonest):
                best, soonest = index, x_start
    return best


@inlined
def chosen_option(state: NetworkState, x: int) -> int:
    option = state.variables[x].first_option
    while not is_open(state.store, option):
        option += 1
    return option


@inlined
def earliest_start(state: NetworkState, option: int) -> int:
    return first_value(state.store, option) - state.options[option].origin
