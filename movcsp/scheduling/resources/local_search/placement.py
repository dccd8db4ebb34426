"""Where, and with which option, a pass puts one variable. Times are in the direction of the pass.

The plan that a pass sets out from is its guide. When that was packed in the other direction, it says how late each task
may finish without delaying any other. A task that would be sooner takes a cheaper option. One that would be *behind*
takes a faster one if that is cheap enough, or else hands the delay on. It is *late* if it breaks a window, or a link to
a variable that is placed already.
"""

from typing import NamedTuple

from movcsp.arrays import Ints
from movcsp.runtime.jit import inlined, spliced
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
    RESOURCE,
    RIVALS,
    SUCCESSORS,
    SearchLayout,
)
from movcsp.scheduling.resources.local_search.ordering import IN_PLACE
from movcsp.scheduling.resources.local_search.profiles import RUNNING, first_fit
from movcsp.scheduling.resources.local_search.short_loops import has_short_loops
from movcsp.scheduling.resources.local_search.workspace import (
    CURRENT,
    DEADLINE,
    DELAYED,
    FAR,
    FLOOR,
    GUIDE,
    PENALTY,
    SPAN,
    WAITING,
    WORK,
    Workspace,
    uniform,
)

KEEP_OPTIONS = -1.0
_FIXED_START = 1000.0  # how much worse it is to move a fixed start than to be late


class OptionRule(NamedTuple):
    """How a pass chooses options."""

    urgency: float  # the price of each step that a task is behind, or KEEP_OPTIONS
    reluctance: float  # the price of each step that a task gets longer
    boldness: float  # the chance to consider an option that uses more of a resource, for a task that is not behind


class Room(NamedTuple):
    ready_start: int
    ready_finish: int
    guide_start: int  # after which it is behind
    guide_finish: int
    due_start: int  # after which it is late
    due_finish: int


@spliced
def room_of(layout: SearchLayout, space: Workspace, plan: Ints, scope: int, direction: int, style: int, x: int) -> Room:
    variables, links, marks, sign = layout.variables, layout.links, space.marks, 1 - 2 * direction
    ready_start, ready_finish = max(marks[x, FLOOR], space.scopes[scope, SPAN + direction]), marks[x, FLOOR + 1]
    due_start, due_finish, guide_start = FAR, -space.scopes[scope, SPAN + 1 - direction], FAR
    if direction == 0:
        ready_start, due_start = max(ready_start, variables[x, EARLIEST]), variables[x, LATEST]
    else:
        latest = min(variables[x, LATEST], space.numbers[DEADLINE] if x == layout.end else FAR)
        ready_finish, due_finish = max(ready_finish, -latest), min(due_finish, -variables[x, EARLIEST])
    is_movable = variables[x, KIND] == MOVABLE
    heeds_all = is_movable & (style == IN_PLACE)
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
    guide_finish = min(marks[x, GUIDE] if is_movable else FAR, due_finish)
    return Room(ready_start, ready_finish, min(guide_start, due_start), guide_finish, due_start, due_finish)


@spliced
def best_placement(
    layout: SearchLayout,
    space: Workspace,
    direction: int,
    x: int,
    room: Room,
    rule: OptionRule,
    is_held: bool,
    may_lag: bool,
) -> tuple[int, int, int]:
    """The option, its start and its lateness. Unless it `may_lag`, no option is taken that falls further behind."""
    variables, options, demands, prices, numbers = (
        layout.variables,
        layout.options,
        layout.demands,
        space.prices,
        space.numbers,
    )
    plan, steps, lasts = space.plans[CURRENT], space.steps[RUNNING], space.extents[RUNNING]
    current, first, is_movable = plan[x, OPTION], variables[x, OPTIONS], variables[x, KIND] == MOVABLE
    penalty = space.dials[PENALTY] * (1.0 if is_movable else _FIXED_START)
    best, best_score, best_start, best_late, urgency, most_behind = current, 0.0, 0, 0, 0.0, 0
    for turn in range(first - 1, variables[x + 1, OPTIONS]):  # the current option, then the others
        if turn >= first and (turn == current or prices[turn] >= best_score):
            continue
        option = current if turn < first else turn
        duration = options[option, DURATION]
        start = earliest = max(room.ready_start, room.ready_finish - duration)
        price = prices[option] + rule.reluctance * max(duration - options[current, DURATION], 0)
        if turn >= first:
            if start + duration - room.guide_finish > most_behind:
                break
            behind, late = _overruns(room, start, duration)
            if price + urgency * behind + penalty * late >= best_score:
                continue
            is_safe = most_behind > 0 or not is_movable or _uses_no_more(options, demands, option, current)
            if not is_safe and uniform(numbers) > rule.boldness:
                continue
        first_demand, last_demand = options[option, DEMANDS], options[option + 1, DEMANDS]
        while True:
            fitting = first_fit(steps, lasts, demands, first_demand, last_demand, start, duration)
            start = _after_rivals(variables, layout.links, plan, space.marks, direction, x, fitting, duration)
            numbers[WORK] += 35 * (last_demand - first_demand) + 3 * (variables[x + 1, RIVALS] - variables[x, RIVALS])
            if start == fitting:
                break
        behind, late = _overruns(room, start, duration)
        if turn < first:
            space.marks[x, DELAYED] = start - earliest
            most_behind = FAR if may_lag else behind
            urgency = max(rule.urgency, 0.0) * (0.5 + uniform(numbers)) if most_behind else 0.0
        score = price + urgency * behind + penalty * late
        if turn < first or (score < best_score and behind <= most_behind):
            best, best_score, best_start, best_late = option, score, start, late
        if is_held and (is_movable or not best_late):
            break
    return best, best_start, best_late


@inlined
def _overruns(room: Room, start: int, duration: int) -> tuple[int, int]:
    """How far behind, and how late."""
    behind = max(max(start + duration - room.guide_finish, start - room.guide_start), 0)
    return behind, max(max(start + duration - room.due_finish, start - room.due_start), 0)


@inlined
def _uses_no_more(options: Ints, demands: Ints, option: int, other: int) -> bool:
    has_short_loops()
    row, last = options[other, DEMANDS], options[other + 1, DEMANDS]
    for own in range(options[option, DEMANDS], options[option + 1, DEMANDS]):
        while row < last and demands[row, RESOURCE] != demands[own, RESOURCE]:
            row += 1
        if row == last or demands[row, AMOUNT] < demands[own, AMOUNT]:
            return False
    return True


@inlined
def _after_rivals(
    variables: Ints, links: Ints, plan: Ints, marks: Ints, direction: int, x: int, start: int, duration: int
) -> int:
    """The start, moved past placed variables that it may not overlap."""
    has_short_loops()
    sign = 1 - 2 * direction
    for row in range(variables[x, RIVALS], variables[x + 1, RIVALS]):
        y = links[row, OTHER]
        if not marks[y, WAITING] and start + duration > sign * plan[y, direction]:
            start = max(start, sign * plan[y, 1 - direction])
    return start
