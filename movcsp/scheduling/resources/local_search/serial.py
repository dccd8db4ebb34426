"""One pass of the serial schedule generation scheme, in either direction of time, which also chooses options."""

from movcsp.arrays import Ints
from movcsp.runtime.jit import helper, spliced
from movcsp.scheduling.resources.local_search.layout import (
    AMOUNT,
    DEMANDS,
    DURATION,
    KIND,
    LAG,
    MOVABLE,
    OPTION,
    OPTIONS,
    OTHER,
    OTHER_EDGE,
    OWN_EDGE,
    RESERVING,
    RESOURCE,
    START,
    SUCCESSORS,
    TABLES,
    SearchLayout,
)
from movcsp.scheduling.resources.local_search.ordering import arrange
from movcsp.scheduling.resources.local_search.placement import KEEP_OPTIONS, OptionRule, best_placement, room_of
from movcsp.scheduling.resources.local_search.pricing import choose, price_and_excess, reprice
from movcsp.scheduling.resources.local_search.profiles import BASE, RUNNING, copy_profile, occupy, release
from movcsp.scheduling.resources.local_search.short_loops import has_short_loops
from movcsp.scheduling.resources.local_search.workspace import (
    COUNT,
    CURRENT,
    FLOOR,
    HELD,
    IS_LIMITED,
    LATENESS,
    PENALTY,
    WAITING,
    WORK,
    Workspace,
)

_RETRIES = 4  # placements undone for each member, before a pass gives up on the links that run against its order
_MORE_RETRIES = 40


@helper
def generate(layout: SearchLayout, space: Workspace, scope: int, direction: int, style: int, rule: OptionRule) -> float:
    """Place the scope's members anew. Capacities and no-overlaps hold; the result is by how much times do not."""
    has_short_loops()
    variables, options, demands, marks = layout.variables, layout.options, layout.demands, space.marks
    plan, totals, order = space.plans[CURRENT], space.totals[CURRENT], space.lists[scope, direction]
    count, sign = space.scopes[scope, COUNT], 1 - 2 * direction
    arrange(variables, layout.links, plan, marks, space.lists[scope], count, direction, style)
    copy_profile(space.steps, space.extents, BASE + 2 * scope + direction, RUNNING)
    steps, lasts = space.steps[RUNNING], space.extents[RUNNING]
    reserving = 0  # these come first, and once more at the end, to give back what the others have left unused
    while reserving < count and variables[order[reserving], KIND] == RESERVING:
        reserving += 1
    place, retries, work = 0, _RETRIES * count + _MORE_RETRIES, 300 + 5 * len(lasts)
    is_exceeding = price_and_excess(totals, space.limits, space.weights)[1] > 0
    while place < count + reserving:
        x = order[place if place < count else place - count]
        if place >= count:
            release(space.steps, space.extents, options, demands, plan[x], direction)
        choices, tables = (
            variables[x + 1, OPTIONS] - variables[x, OPTIONS],
            variables[x + 1, TABLES] - variables[x, TABLES],
        )
        is_held = marks[x, HELD] > 0 or (place < count and (rule.urgency == KEEP_OPTIONS or place < reserving))
        if choices > 1 and (space.numbers[IS_LIMITED] or tables):
            reprice(layout, plan, totals, space.limits, space.weights, space.dials[PENALTY], space.prices, x)
            work += 30 + 2 * choices * len(totals) * (1 + tables)
        work += 70 + 2 * choices + 6 * (variables[x + 1, SUCCESSORS] - variables[x, SUCCESSORS])
        room = room_of(layout, space, plan, scope, direction, style, x)
        option, start, lateness = best_placement(layout, space, direction, x, room, rule, is_held, is_exceeding)
        if option != plan[x, OPTION]:
            choose(layout, plan, totals, x, option)
            is_exceeding = is_exceeding and price_and_excess(totals, space.limits, space.weights)[1] > 0
        finish = start + options[option, DURATION]
        plan[x, direction], plan[x, 1 - direction] = sign * start, sign * finish
        marks[x, WAITING], marks[x, LATENESS] = 0, lateness
        for row in range(options[option, DEMANDS], options[option + 1, DEMANDS]):
            work += 4 * occupy(steps, lasts, demands[row, RESOURCE], demands[row, AMOUNT], start, finish)
        place += 1
        if lateness and retries > 0 and place <= count:
            for _ in range(place - _place_to_resume(layout, plan, marks, order, place, direction)):
                place, retries = place - 1, retries - 1
                release(space.steps, space.extents, options, demands, plan[order[place]], direction)
                marks[order[place], WAITING] = 1
    total = 0.0
    for place in range(count):
        total += marks[order[place], LATENESS]
        marks[order[place], HELD] = max(marks[order[place], HELD] - 1, 0)
    space.numbers[WORK] += work
    return total


@spliced
def _place_to_resume(layout: SearchLayout, plan: Ints, marks: Ints, order: Ints, placed: int, direction: int) -> int:
    """That of the first successor for which the last one placed is too late. Each such is told how long to wait."""
    variables, links = layout.variables, layout.links
    sign, x, resume = 1 - 2 * direction, order[placed - 1], placed
    for row in range(variables[x, SUCCESSORS - direction], variables[x + 1, SUCCESSORS - direction]):
        y, edge = links[row, OTHER], links[row, OTHER_EDGE]
        time = sign * plan[x, links[row, OWN_EDGE]] + links[row, LAG]
        if marks[y, WAITING] or sign * plan[y, edge] >= time or (edge == START and variables[y, KIND] != MOVABLE):
            continue
        for place in range(placed):
            if order[place] == y:
                marks[y, FLOOR + (edge ^ direction)] = max(marks[y, FLOOR + (edge ^ direction)], time)
                resume = min(resume, place)
    return resume
