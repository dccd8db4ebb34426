"""Random changes to a window's plan, which the next pass repairs."""

from movcsp.arrays import Ints
from movcsp.runtime.jit import helper, inlined
from movcsp.scheduling.resources.local_search.layout import (
    FINISH,
    KIND,
    MOVABLE,
    OPTION,
    OPTIONS,
    RESERVING,
    START,
    SearchLayout,
)
from movcsp.scheduling.resources.local_search.pricing import choose
from movcsp.scheduling.resources.local_search.short_loops import has_short_loops
from movcsp.scheduling.resources.local_search.workspace import (
    BACKWARD,
    CURRENT,
    DELAYED,
    HELD,
    SHIFT,
    TIME_STEP,
    WINDOW,
    Workspace,
    below,
    log_uniform,
    uniform,
)

_OTHER_OPTION, _OTHER_PLACE, _SHUFFLE = 0.45, 0.28, 0.05  # the chances of the moves; the rest goes to cuts
_PEAK = 0.1  # the chance that the option to change is a peak's
_DRAWS = 5  # to find a variable that a move can change


@helper
def perturb(layout: SearchLayout, space: Workspace, members: Ints, direction: int) -> bool:
    """Make one change before a pass in this direction. Returns whether it has moved a task later in the order."""
    has_short_loops()
    variables, plan, marks, numbers = layout.variables, space.plans[CURRENT], space.marks, space.numbers
    draw, x = uniform(numbers), members[below(numbers, len(members))]
    if draw < _OTHER_OPTION:
        leader = space.lists[WINDOW, BACKWARD, 0]
        if variables[leader, KIND] == RESERVING and uniform(numbers) < _PEAK:
            x = leader
        for _ in range(_DRAWS):
            if variables[x + 1, OPTIONS] - variables[x, OPTIONS] > 1:
                break
            x = members[below(numbers, len(members))]
        choose(layout, plan, space.totals[CURRENT], x, _other_option(variables, plan, numbers, x))
        marks[x, HELD] = 1 + (uniform(numbers) < 0.5)
    elif draw < _OTHER_OPTION + _OTHER_PLACE:
        for _ in range(_DRAWS):
            if marks[x, DELAYED]:
                break
            x = members[below(numbers, len(members))]
        is_later = uniform(numbers) < 0.5
        distance = 1 + int((_length(plan, x) + _length(plan, members[below(numbers, len(members))])) * uniform(numbers))
        marks[x, SHIFT] += distance if is_later else -distance
        return is_later
    elif draw < _OTHER_OPTION + _OTHER_PLACE + _SHUFFLE:
        for y in members:
            if plan[y, START] <= plan[x, FINISH] and plan[x, START] <= plan[y, FINISH]:
                marks[y, SHIFT] += int(_length(plan, x) * (2 * uniform(numbers) - 1))
    else:
        # Time passes from the tasks on one side of a cut to those on the other.
        sign, cut = 1 - 2 * direction, plan[x, 1 - direction]
        time = int(log_uniform(numbers, 1.0, 1 + 3 * space.dials[TIME_STEP])) * (1 if uniform(numbers) < 0.5 else -1)
        for y in members:
            if sign * plan[y, 1 - direction] <= sign * cut and variables[y, KIND] == MOVABLE:
                plan[y, 1 - direction] += time
    return False


@inlined
def _length(plan: Ints, x: int) -> int:
    return int(abs(plan[x, FINISH] - plan[x, START]))


@inlined
def _other_option(variables: Ints, plan: Ints, numbers: Ints, x: int) -> int:
    """Most often one of a similar duration."""
    first, last, option = variables[x, OPTIONS], variables[x + 1, OPTIONS] - 1, plan[x, OPTION]
    distance = int(log_uniform(numbers, 1.0, 1.0 + last - first))
    is_longer = option == first or (option < last and uniform(numbers) < 0.5)
    return int(min(option + distance, last) if is_longer else max(option - distance, first))
