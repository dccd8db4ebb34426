"""Cuts a window out of a plan: what comes before it stays packed forwards, and what comes after it backwards."""

from movcsp.runtime.jit import helper
from movcsp.scheduling.resources.local_search.layout import (
    AMOUNT,
    DEMANDS,
    FINISH,
    KIND,
    MOVABLE,
    OPTION,
    RESOURCE,
    START,
    SearchLayout,
)
from movcsp.scheduling.resources.local_search.profiles import BASE, copy_profile, mirror_profile, occupy
from movcsp.scheduling.resources.local_search.short_loops import has_short_loops
from movcsp.scheduling.resources.local_search.workspace import (
    BACKWARD,
    COUNT,
    CURRENT,
    DEADLINE,
    FAR,
    FORWARD,
    KEPT,
    MEMBERS,
    SPAN,
    WAITING,
    WHOLE,
    WINDOW,
    WORK,
    Workspace,
)


@helper
def open_window(layout: SearchLayout, space: Workspace, first: int, last: int) -> None:
    """Make a window of these places in the backward pass that has just made the current plan from the kept one."""
    has_short_loops()
    plan, kept, marks = space.plans[CURRENT], space.plans[KEPT], space.marks
    total = space.scopes[WHOLE, COUNT]
    low, high = FAR, -FAR
    for place in range(total):
        x = space.lists[WHOLE, BACKWARD, place]
        marks[x, WAITING] = x != layout.end and (first <= place < last or layout.variables[x, KIND] != MOVABLE)
        if place >= last and x != layout.end and plan[x, OPTION] == kept[x, OPTION]:
            plan[x, START], plan[x, FINISH] = kept[x, START], kept[x, FINISH]
        if marks[x, WAITING]:
            low, high = min(low, kept[x, START], kept[x, FINISH]), max(high, kept[x, START], kept[x, FINISH])
    margin = (high - low) // 2 + (abs(space.numbers[DEADLINE] - kept[layout.end, START]) if layout.end >= 0 else 0)
    low, high = low - margin, high + margin
    profile, count = BASE + 2 * WINDOW + FORWARD, 0
    copy_profile(space.steps, space.extents, BASE + 2 * WHOLE + FORWARD, profile)
    for x in space.lists[WHOLE, MEMBERS, :total]:
        if marks[x, WAITING]:
            space.lists[WINDOW, MEMBERS, count] = space.lists[WINDOW, FORWARD, count] = x
            if plan[x, OPTION] == kept[x, OPTION]:
                plan[x, START], plan[x, FINISH] = kept[x, START], kept[x, FINISH]
            marks[x, WAITING] = 0
            count += 1
        elif plan[x, START] < high and low < plan[x, FINISH]:
            for row in range(layout.options[plan[x, OPTION], DEMANDS], layout.options[plan[x, OPTION] + 1, DEMANDS]):
                resource, amount = layout.demands[row, RESOURCE], layout.demands[row, AMOUNT]
                start, finish = max(plan[x, START], low - 1), min(plan[x, FINISH], high + 1)
                occupy(space.steps[profile], space.extents[profile], resource, amount, start, finish)
    mirror_profile(space.steps, space.extents, profile, BASE + 2 * WINDOW + BACKWARD)
    for place in range(count):
        space.lists[WINDOW, BACKWARD, place] = space.lists[WINDOW, MEMBERS, count - 1 - place]
    space.scopes[WINDOW, COUNT] = count
    space.scopes[WINDOW, SPAN + FORWARD], space.scopes[WINDOW, SPAN + BACKWARD] = low, -high
    space.numbers[WORK] += 40 * total
