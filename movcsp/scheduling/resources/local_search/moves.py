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
    Layout,
)
from movcsp.scheduling.resources.local_search.pricing import choose
from movcsp.scheduling.resources.local_search.workspace import (
    CURRENT,
    DELAYED,
    HELD,
    SHIFT,
    TIME_STEP,
    TUNE,
    Workspace,
    below,
    log_uniform,
    uniform,
)

_DRAWS = 5


@helper
def perturb(layout: Layout, space: Workspace, members: Ints, direction: int) -> bool:
    """Make one change before a pass in this direction. Returns whether it has moved a task later in the order."""
    variables, plan, marks, numbers = layout.variables, space.plans[CURRENT], space.marks, space.numbers
    draw, x = uniform(numbers), members[below(numbers, len(members))]
    if draw < space.dials[TUNE]:
        if variables[members[0], KIND] == RESERVING and uniform(numbers) < 0.2:
            x = members[0]
        for _ in range(_DRAWS):
            if variables[x + 1, OPTIONS] - variables[x, OPTIONS] > 1:
                break
            x = members[below(numbers, len(members))]
        choose(layout, plan, space.totals[CURRENT], x, _other_option(variables, plan, numbers, x))
        marks[x, HELD] = 1 + below(numbers, 2)
    elif draw < space.dials[TUNE + 1]:
        for _ in range(_DRAWS):
            if marks[x, DELAYED]:
                break
            x = members[below(numbers, len(members))]
        is_later = uniform(numbers) < 0.5
        distance = 1 + int((_length(plan, x) + _length(plan, members[below(numbers, len(members))])) * uniform(numbers))
        marks[x, SHIFT] += distance if is_later else -distance
        return is_later
    elif draw < space.dials[TUNE + 2]:
        for y in members:
            if plan[y, START] <= plan[x, FINISH] and plan[x, START] <= plan[y, FINISH]:
                marks[y, SHIFT] += int(_length(plan, x) * (2 * uniform(numbers) - 1))
    else:
        # Time passes from the tasks on one side of a cut to those on the other.
        sign, cut = 1 - 2 * direction, plan[x, 1 - direction]
        time = int(log_uniform(numbers, 1.0, 1 + 3 * space.dials[TIME_STEP])) * (2 * below(numbers, 2) - 1)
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
