"""One pass of the serial schedule generation scheme, in either direction of time, which also chooses options.

The plan that a pass sets out from is its guide. When that was packed in the other direction, it says how late each task
may finish without delaying any other. A task that would be sooner takes a cheaper option, and one that would be later
takes a faster one if that is cheap enough, or else hands the delay on. Times are in the direction of the pass.
"""

from typing import NamedTuple

from movcsp.arrays import Ints
from movcsp.runtime.jit import helper, inlined
from movcsp.scheduling.resources.local_search.layout import (
    AMOUNT,
    DEMANDS,
    DURATION,
    EARLIEST,
    KIND,
    LAG,
    LATEST,
    MOVABLE,
    OPTION,
    OPTIONS,
    OTHER,
    OTHER_EDGE,
    OWN_EDGE,
    PREDECESSORS,
    RESERVING,
    RESOURCE,
    RIVALS,
    SUCCESSORS,
    TABLES,
    Layout,
)
from movcsp.scheduling.resources.local_search.ordering import IN_PLACE, arrange
from movcsp.scheduling.resources.local_search.pricing import choose, price_and_excess, reprice
from movcsp.scheduling.resources.local_search.profiles import (
    RUNNING,
    base_profile,
    copy_profile,
    first_fit,
    occupy,
    release,
)
from movcsp.scheduling.resources.local_search.workspace import (
    COUNT,
    CURRENT,
    DEADLINE,
    DELAYED,
    FAR,
    FLOOR,
    GUIDE,
    HELD,
    IS_LIMITED,
    LATENESS,
    PENALTY,
    SPAN,
    WAITING,
    WORK,
    Workspace,
    uniform,
)

_FIXED_START = 1000.0  # how much worse it is to move a fixed start than to be late
_RETRIES = 4  # placements undone for each member, before a pass gives up on the links that run against its order


class Rule(NamedTuple):
    """How a pass chooses options."""

    urgency: float  # the price of each step that a task is behind its guide; below 0, options stay as they are
    reluctance: float  # the price of each step that a task gets longer
    boldness: float  # the chance to consider an option that uses more of a resource, for a task that is not behind


@helper
def generate(layout: Layout, space: Workspace, scope: int, direction: int, style: int, rule: Rule) -> float:
    """Place the scope's members anew. Capacities and no-overlaps hold; the result is by how much times do not."""
    variables, links, options, demands = layout.variables, layout.links, layout.options, layout.demands
    plan, totals, marks, prices, numbers = (
        space.plans[CURRENT],
        space.totals[CURRENT],
        space.marks,
        space.prices,
        space.numbers,
    )
    steps, lasts = space.steps[RUNNING], space.extents[RUNNING]
    count, order, penalty = space.scopes[scope, COUNT], space.lists[scope, direction], space.dials[PENALTY]
    arrange(variables, links, plan, marks, space.lists[scope], count, direction, style)
    copy_profile(space.steps, space.extents, base_profile(scope, direction), RUNNING)
    reserving = 0  # these come first, and once more at the end, to give back what the others have left unused
    while reserving < count and variables[order[reserving], KIND] == RESERVING:
        reserving += 1
    sign, place, retries, work = 1 - 2 * direction, 0, _RETRIES * count + 40, 200 + 2 * len(lasts)
    is_exceeding = price_and_excess(totals, space.limits, space.weights)[1] > 0
    while place < count + reserving:
        x = order[place if place < count else place - count]
        kind, current = variables[x, KIND], plan[x, OPTION]
        if place >= count:
            start, finish = sign * plan[x, direction], sign * plan[x, 1 - direction]
            release(space.steps, space.extents, options, demands, current, start, finish)
        ready_start, ready_finish, due_start, due_finish, guide_start = _bounds(
            layout, space, scope, direction, style, x
        )
        guide_finish = min(marks[x, GUIDE] if kind == MOVABLE else FAR, due_finish)
        first, last = variables[x, OPTIONS], variables[x + 1, OPTIONS]
        is_held = marks[x, HELD] > 0 or (place < count and (rule.urgency < 0 or place < reserving))
        if last - first > 1 and (numbers[IS_LIMITED] or variables[x, TABLES] < variables[x + 1, TABLES]):
            reprice(layout, plan, totals, space.limits, space.weights, penalty, prices, x)
            work += 2 * (last - first) * len(totals) * (1 + variables[x + 1, TABLES] - variables[x, TABLES])
        work += 70 + 3 * (last - first) + 4 * (variables[x + 1, RIVALS] - variables[x, RIVALS])
        hardness = penalty if kind == MOVABLE else penalty * _FIXED_START
        urgency, best, best_score, best_start, best_late, most_behind = 0.0, current, 0.0, 0, 0, 0
        for turn in range(first - 1, last):  # the current option, then the others
            option = current if turn < first else turn
            duration = options[option, DURATION]
            start = earliest = max(ready_start, ready_finish - duration)
            price = prices[option] + rule.reluctance * max(duration - options[current, DURATION], 0)
            if turn >= first:
                behind = max(start + duration - guide_finish, start - guide_start, 0)
                late = max(start + duration - due_finish, start - due_start, 0)
                if (
                    option == current
                    or behind > most_behind
                    or price + urgency * behind + hardness * late >= best_score
                ):
                    continue
                is_safe = most_behind > 0 or kind != MOVABLE or _uses_no_more(options, demands, option, current)
                if not is_safe and uniform(numbers) > rule.boldness:
                    continue
            while True:
                start = first_fit(
                    steps, lasts, demands, options[option, DEMANDS], options[option + 1, DEMANDS], start, duration
                )
                clear = _after_rivals(variables, links, plan, marks, direction, x, start, duration)
                work += 20 * (options[option + 1, DEMANDS] - options[option, DEMANDS])
                if clear == start:
                    break
                start = clear
            behind = max(start + duration - guide_finish, start - guide_start, 0)
            late = max(start + duration - due_finish, start - due_start, 0)
            if turn < first:
                marks[x, DELAYED] = start - earliest
                most_behind = FAR if is_exceeding else behind
                urgency = max(rule.urgency, 0.0) * (0.5 + uniform(numbers)) if most_behind else 0.0
            score = price + urgency * behind + hardness * late
            if turn < first or (score < best_score and behind <= most_behind):
                best, best_score, best_start, best_late = option, score, start, late
            if is_held and (kind == MOVABLE or not best_late):
                break
        if best != current:
            choose(layout, plan, totals, x, best)
            is_exceeding = is_exceeding and price_and_excess(totals, space.limits, space.weights)[1] > 0
        finish = best_start + options[best, DURATION]
        plan[x, direction], plan[x, 1 - direction] = sign * best_start, sign * finish
        marks[x, WAITING], marks[x, LATENESS] = 0, best_late
        for row in range(options[best, DEMANDS], options[best + 1, DEMANDS]):
            occupy(steps, lasts, demands[row, RESOURCE], demands[row, AMOUNT], best_start, finish)
        place += 1
        if best_late and retries > 0 and place <= count:
            undone = _unschedule(layout, space, order[:place], direction)
            place, retries = place - undone, retries - undone
    lateness = 0.0
    for x in order[:count]:
        lateness += marks[x, LATENESS]
        marks[x, HELD] = max(marks[x, HELD] - 1, 0)
    numbers[WORK] += work
    return lateness


@inlined
def _bounds(
    layout: Layout, space: Workspace, scope: int, direction: int, style: int, x: int
) -> tuple[int, int, int, int, int]:
    """The earliest start and finish, the latest start and finish, and the latest start that the guide allows."""
    variables, links, plan, marks = layout.variables, layout.links, space.plans[CURRENT], space.marks
    sign, ready_start, ready_finish = 1 - 2 * direction, marks[x, FLOOR], marks[x, FLOOR + 1]
    ready_start = max(ready_start, space.scopes[scope, SPAN + direction])
    due_start, due_finish, guide_start = FAR, -space.scopes[scope, SPAN + 1 - direction], FAR
    if direction == 0:
        ready_start, due_start = max(ready_start, variables[x, EARLIEST]), variables[x, LATEST]
    else:
        latest = min(variables[x, LATEST], space.numbers[DEADLINE] if x == layout.end else FAR)
        ready_finish, due_finish = max(ready_finish, -latest), min(due_finish, -variables[x, EARLIEST])
    heeds_all = style == IN_PLACE and variables[x, KIND] == MOVABLE
    for row in range(variables[x, PREDECESSORS + direction], variables[x + 1, PREDECESSORS + direction]):
        y = links[row, OTHER]
        if heeds_all or not marks[y, WAITING]:
            time = sign * plan[y, links[row, OTHER_EDGE]] + links[row, LAG]
            if links[row, OWN_EDGE] == direction:
                ready_start = max(ready_start, time)
            else:
                ready_finish = max(ready_finish, time)
    for row in range(variables[x, SUCCESSORS - direction], variables[x + 1, SUCCESSORS - direction]):
        y = links[row, OTHER]
        time = sign * plan[y, links[row, OTHER_EDGE]] - links[row, LAG]
        due = FAR if marks[y, WAITING] else time
        if links[row, OWN_EDGE] == direction:
            guide_start, due_start = min(guide_start, time), min(due_start, due)
        else:
            due_finish = min(due_finish, due)
    return ready_start, ready_finish, due_start, due_finish, min(guide_start, due_start)


@inlined
def _uses_no_more(options: Ints, demands: Ints, option: int, other: int) -> bool:
    row, last = options[other, DEMANDS], options[other + 1, DEMANDS]
    for own in range(options[option, DEMANDS], options[option + 1, DEMANDS]):
        while row < last and demands[row, RESOURCE] < demands[own, RESOURCE]:
            row += 1
        if (
            row == last
            or demands[row, RESOURCE] > demands[own, RESOURCE]
            or demands[row, AMOUNT] < demands[own, AMOUNT]
        ):
            return False
    return True


@inlined
def _after_rivals(
    variables: Ints, links: Ints, plan: Ints, marks: Ints, direction: int, x: int, start: int, duration: int
) -> int:
    """The start, moved past placed variables that it may not overlap."""
    sign = 1 - 2 * direction
    for row in range(variables[x, RIVALS], variables[x + 1, RIVALS]):
        y = links[row, OTHER]
        if not marks[y, WAITING] and start + duration > sign * plan[y, direction]:
            start = max(start, sign * plan[y, 1 - direction])
    return start


@helper
def _unschedule(layout: Layout, space: Workspace, placed: Ints, direction: int) -> int:
    """Where the last one placed is too late for a successor placed before it, undo all from there. Returns how many."""
    variables, links, plan, marks = layout.variables, layout.links, space.plans[CURRENT], space.marks
    sign, x, resume = 1 - 2 * direction, placed[-1], len(placed)
    for row in range(variables[x, SUCCESSORS - direction], variables[x + 1, SUCCESSORS - direction]):
        y, edge = links[row, OTHER], links[row, OTHER_EDGE]
        time = sign * plan[x, links[row, OWN_EDGE]] + links[row, LAG]
        if marks[y, WAITING] or sign * plan[y, edge] >= time or (edge == 0 and variables[y, KIND] != MOVABLE):
            continue
        for place in range(len(placed)):
            if placed[place] == y:
                marks[y, FLOOR + (edge ^ direction)] = max(marks[y, FLOOR + (edge ^ direction)], time)
                resume = min(resume, place)
    for y in placed[resume:]:
        start, finish = sign * plan[y, direction], sign * plan[y, 1 - direction]
        release(space.steps, space.extents, layout.options, layout.demands, plan[y, OPTION], start, finish)
        marks[y, WAITING] = 1
    return len(placed) - resume
