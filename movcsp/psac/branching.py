"""What the search decides next: an option of a variable, or else the order of two tasks that overlap."""

import numpy as np
from numpy.typing import NDArray

from movcsp.network import Ints
from movcsp.psac.state import TOP, State, is_open, open_options, options_of, values_of, window
from movcsp.runtime.jit import helper, inlined

Weights = NDArray[np.float64]  # of the components, so that the largest cost of each counts as 1

NOTHING = -1
_LEAST_STAKE = 0.05  # for a variable whose costs all lie in tables


@helper
def choose_variable(s: State, conflicts: Ints, weights: Weights) -> int:
    """Visible before hidden, then the most at stake and the most conflicts for the fewest options."""
    best, best_key = NOTHING, (2, 0.0)
    for x in range(len(s.variables)):
        count = open_options(s, x)
        if count > 1:
            key = (s.variables[x].hidden, -(_LEAST_STAKE + _stake(s, x, weights)) * conflicts[x] / count)
            if key < best_key:
                best, best_key = x, key
    return best


@helper
def choose_option(s: State, x: int, weights: Weights) -> int:
    """The option of the value with the least weighted cost."""
    best, least = NOTHING, np.inf
    for option in options_of(s, x):
        for u in values_of(s.cells, option):
            cost = _weighted(s.cells, u, weights)
            if s.cells[u, 0] != TOP and cost < least:
                best, least = option, cost
    return best


@inlined
def _stake(s: State, x: int, weights: Weights) -> float:
    """How far apart the given costs of x's open options lie. The present ones may have been extended away."""
    least, most = np.inf, 0.0
    for option in options_of(s, x):
        if is_open(s.cells, option):
            cost = _weighted(s.given, window(s.cells, option)[0], weights)
            least, most = min(least, cost), max(most, cost)
    return most - least


@inlined
def _weighted(costs: Ints, row: int, weights: Weights) -> float:
    total = 0.0
    for j in range(len(weights)):
        total += weights[j] * costs[row, j]
    return total


@helper
def choose_overlap(s: State) -> int:
    """With all options chosen: the arc from the first task that overlaps another when all start at their earliest."""
    best, soonest = NOTHING, 0
    for index in range(len(s.arcs)):
        arc = s.arcs[index]
        if arc.has_no_overlap:
            a, b = chosen_option(s, arc.x), chosen_option(s, arc.y)
            x_start, y_start = earliest_start(s, a), earliest_start(s, b)
            overlaps = x_start + s.options[a].duration > y_start and y_start + s.options[b].duration > x_start
            if overlaps and (best == NOTHING or x_start < soonest):
                best, soonest = index, x_start
    return best


@inlined
def chosen_option(s: State, x: int) -> int:
    option = s.variables[x].first_option
    while not is_open(s.cells, option):
        option += 1
    return option


@inlined
def earliest_start(s: State, option: int) -> int:
    return window(s.cells, option)[0] - s.options[option].origin
