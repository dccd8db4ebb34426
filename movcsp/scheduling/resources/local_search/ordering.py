"""The order in which a pass places its variables: that of their starts in the plan that it sets out from."""

from movcsp.arrays import Ints
from movcsp.runtime.jit import constant, helper, inlined
from movcsp.scheduling.resources.local_search.layout import (
    FINISH,
    KIND,
    MEASURING,
    OTHER,
    PREDECESSORS,
    RESERVING,
    SUCCESSORS,
)
from movcsp.scheduling.resources.local_search.short_loops import has_short_loops
from movcsp.scheduling.resources.local_search.workspace import FAR, FLOOR, GUIDE, MEMBERS, SHIFT, WAITING

# What to do where a variable would come before one of its predecessors.
PULL = constant(0)  # the predecessor comes sooner
PUSH = constant(1)  # the variable comes later
IN_PLACE = constant(2)  # it does, and keeps clear of the predecessor's old times: a feasible plan stays feasible
STYLES = constant(3)

_BITS = 19
_MASK = 2**_BITS - 1
_FARTHEST = 2**43


@inlined
def packed(key: int, x: int, direction: int) -> int:
    """A number that sorts by the key, and then by the variable in the direction of the links."""
    return (min(max(key, -_FARTHEST), _FARTHEST) << _BITS) + (x ^ (_MASK * direction))


@helper
def sort_packed(order: Ints, direction: int) -> None:
    """Sort `packed` numbers by Shell's method, which is quick on nearly sorted lists, and leave their variables."""
    has_short_loops()
    gap = 1
    while 40 * gap < len(order):
        gap = 5 * gap + 2
    while gap:
        for place in range(gap, len(order)):
            item, hole = order[place], place
            while hole >= gap and order[hole - gap] > item:
                order[hole] = order[hole - gap]
                hole -= gap
            order[hole] = item
        gap //= 5
    for place in range(len(order)):
        order[place] = (order[place] & _MASK) ^ (_MASK * direction)


@helper
def arrange(
    variables: Ints, links: Ints, plan: Ints, marks: Ints, lists: Ints, count: int, direction: int, style: int
) -> None:
    """Sort a scope's list for this direction by start plus SHIFT, and mark its members as waiting to be placed."""
    has_short_loops()
    sign, members, order = 1 - 2 * direction, lists[MEMBERS], lists[direction, :count]
    for x in order:
        marks[x, WAITING], marks[x, FLOOR], marks[x, FLOOR + 1] = 1, -FAR, -FAR
        marks[x, GUIDE] = sign * plan[x, 1 - direction]
        marks[x, SHIFT] += sign * plan[x, FINISH if variables[x, KIND] == MEASURING else direction]
    if style != IN_PLACE:
        is_rising = (style == PUSH) == (direction == 0)
        side = PREDECESSORS if is_rising else SUCCESSORS
        for place in range(count):
            x = members[place if is_rising else count - 1 - place]
            key = marks[x, SHIFT]
            for row in range(variables[x, side], variables[x + 1, side]):
                y = links[row, OTHER]
                if marks[y, WAITING] and (y < x) == is_rising:
                    key = max(key, marks[y, SHIFT]) if style == PUSH else min(key, marks[y, SHIFT])
            marks[x, SHIFT] = key
    for place in range(count):
        x = order[place]
        order[place] = packed(-FAR if variables[x, KIND] == RESERVING else marks[x, SHIFT], x, direction)
        marks[x, SHIFT] = 0
    sort_packed(order, direction)
