"""What the search decides next: an option of a variable, or else the order of two tasks that overlap."""

import numpy as np
from numpy.typing import NDArray

from movcsp.jit import helper, inlined
from movcsp.network import Ints
from movcsp.psac.state import TOP, State, is_open, open_options, options_of, values_of, window

NOTHING = -1


@helper
def choose_variable(s: State, conflicts: Ints) -> int:
    """Visible before hidden, then the fewest options for the most conflicts.

    Tasks come in the order of their links, so that the start of each is settled along with its option.
    """
    best, best_key = NOTHING, (2, 0.0)
    for x in s.sequence:
        count = open_options(s, x)
        if count > 1:
            key = (s.variables[x].hidden, 0.0 if s.variables[x].is_timed else count / conflicts[x])
            if key < best_key:
                best, best_key = x, key
    return best


@helper
def choose_option(s: State, x: int, weights: NDArray[np.float64]) -> int:
    """The option of the value with the least weighted cost."""
    best, least = NOTHING, np.inf
    for option in options_of(s, x):
        for u in values_of(s.cells, option):
            cost = 0.0
            for j in range(len(s.top)):
                cost += weights[j] * s.cells[u, j]
            if s.cells[u, 0] != TOP and cost < least:
                best, least = option, cost
    return best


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
