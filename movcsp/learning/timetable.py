"""Time-tabling: no task may run where the compulsory parts of the others leave too little of a resource.

A task's compulsory part lasts from its latest start to its earliest finish. A reason covers the shortest time that
will do, and names only as many tasks, with as little use, as it takes to fill the resource.
"""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.learning.core.state import NONE, ONE, ZERO_VIEW, Record, Records, State
from movcsp.learning.core.sums import true_rungs_end
from movcsp.learning.core.trail import entry_of, list_literal, tighten_by_listed
from movcsp.runtime.jit import helper, inlined

RESOURCE = np.dtype([(name, np.int64) for name in ("first_user", "end_user", "capacity")])
# A user's use is `least_use` plus a ladder. The fields from `use` on hold what the profile was built from.
_USER_FIELDS = ("start", "finish", "least_use", "first_rung", "end_rung", "use", "rung", "begin", "end")
USER = np.dtype([(name, np.int64) for name in _USER_FIELDS])
TIME, HEIGHT = 0, 1  # the columns of the profile

# Tasks that are tied by greatest lags can push each other along in small steps for ever. Only overloads must be seen.
_MOST_REPEATS = 64
_NEVER = 2**62
_START_AFTER, _FINISH_BEFORE, _USE_LESS = range(3)  # the rules


class Timetables(NamedTuple):
    resources: Records
    users: Records
    events: Ints  # [2 * user + whether it is the end of the compulsory part], by resource, and nearly in order of time
    profile: Ints  # [step, column]: each height lasts until the next step


@helper
def propagate_timetable(state: State, timetables: Timetables, index: int) -> bool:
    """Returns False on a failure or an overflow."""
    resource, profile, lower = timetables.resources[index], timetables.profile, state.lower
    steps, peak = _build_profile(state, timetables, resource)
    if steps == 0:
        return True
    capacity, highest = resource.capacity, profile[peak, HEIGHT]
    if highest > capacity:
        moment = (profile[peak, TIME] + profile[peak + 1, TIME] - 1) // 2
        first_listed = state.registers[0].listed
        _explain_load(state, timetables.users, resource, NONE, moment, moment + 1, highest - capacity - 1)
        return tighten_by_listed(state, ZERO_VIEW, ONE, first_listed)
    for number in range(resource.first_user, resource.end_user):
        user = timetables.users[number]
        is_fixed = lower[user.start] == user.begin and -lower[user.finish ^ 1] == user.end
        can_grow = user.rung < user.end_rung and user.begin < user.end
        if can_grow or (not is_fixed and user.use + highest > capacity):
            state.registers[0].steps += 20
            obstacles = _obstacles(state, user, profile, steps, capacity)
            for rule in range(len(obstacles)):
                if obstacles[rule] != NONE and not _avoid(state, timetables, resource, number, rule, obstacles[rule]):
                    return False
    return True


@inlined
def _obstacles(state: State, user: Record, profile: Ints, steps: int, capacity: int) -> tuple[int, int, int]:
    """For each rule, the step that does most, or NONE.

    They are the last that is too high before the earliest finish, the first that is too high after the latest start,
    and the highest in the compulsory part.
    """
    early = late = busiest = NONE
    step = _step_at(profile, steps, state.lower[user.start])
    while step + 1 < steps and profile[step, TIME] < -state.lower[user.finish ^ 1]:
        begin, end, height = profile[step, TIME], profile[step + 1, TIME], profile[step, HEIGHT]
        if max(begin, user.begin) < min(end, user.end):
            busiest = step if busiest == NONE or height > profile[busiest, HEIGHT] else busiest
        elif height + user.use > capacity:
            early = step if begin < user.end else early
            late = step if end > user.begin and late == NONE else late
        step += 1
    return early, late, busiest


@inlined
def _avoid(state: State, timetables: Timetables, resource: Record, number: int, rule: int, step: int) -> bool:
    """Make a user start after a step, finish before it, or use no more than it leaves."""
    user, profile = timetables.users[number], timetables.profile
    begin, end, load = profile[step, TIME], profile[step + 1, TIME], profile[step, HEIGHT] + user.use
    if rule == _START_AFTER:
        begin = min(end, user.end) - 1
        view, bound = user.start, end
    elif rule == _FINISH_BEFORE:
        end = max(begin, user.begin) + 1
        view, bound = user.finish ^ 1, -begin
    else:
        base, rung = profile[step, HEIGHT] - user.use + user.least_use, user.rung
        while rung < user.end_rung and base + state.rungs[rung].value <= resource.capacity:
            rung += 1
        if rung == user.end_rung:
            return True
        begin = (max(begin, user.begin) + min(end, user.end) - 1) // 2
        end, load = begin + 1, base + state.rungs[rung].value
        view, bound = state.rungs[rung].subject ^ 1, 1 - state.rungs[rung].bound
    latest, first_listed = state.views[view].entry, state.registers[0].listed
    if state.lower[view] >= bound or (latest != NONE and state.trail[latest].repeats > _MOST_REPEATS):
        return True
    if rule != _FINISH_BEFORE:
        list_literal(state, user.finish, begin + 1)
    if rule != _START_AFTER:
        list_literal(state, user.start ^ 1, 1 - end)
    excess = _explain_load(state, timetables.users, resource, number, begin, end, load - resource.capacity - 1)
    if rule != _USE_LESS:
        _explain_use(state, user, excess)
    return tighten_by_listed(state, view, bound, first_listed)


@inlined
def _event_time(users: Records, event: int) -> int:
    user = users[event >> 1]
    if user.begin >= user.end or not user.use:
        return _NEVER
    return user.end if event & 1 else user.begin


@inlined
def _build_profile(state: State, timetables: Timetables, resource: Record) -> tuple[int, int]:
    """Add up the compulsory parts. Returns the number of steps, the last of which has no height, and the highest."""
    users, events, profile = timetables.users, timetables.events, timetables.profile
    for number in range(resource.first_user, resource.end_user):
        user = users[number]
        user.rung = true_rungs_end(state, user.first_rung, user.end_rung)
        user.use = user.least_use + (state.rungs[user.rung - 1].value if user.rung > user.first_rung else 0)
        user.begin, user.end = -state.lower[user.start ^ 1], state.lower[user.finish]
    first, end = 2 * resource.first_user, 2 * resource.end_user
    state.registers[0].steps += 6 * (end - first)
    count = 0
    for position in range(first, end):
        event = events[position]
        time = _event_time(users, event)
        if time == _NEVER:
            continue
        events[position] = events[first + count]
        place = count
        while place and profile[place - 1, TIME] > time:
            profile[place, TIME], events[first + place] = profile[place - 1, TIME], events[first + place - 1]
            place -= 1
        profile[place, TIME], events[first + place] = time, event
        count += 1
    steps = height = peak = 0
    for position in range(count):
        event, time = events[first + position], profile[position, TIME]
        height += -users[event >> 1].use if event & 1 else users[event >> 1].use
        if position + 1 == count or profile[position + 1, TIME] > time:
            profile[steps, TIME], profile[steps, HEIGHT] = time, height
            peak = steps if height > profile[peak, HEIGHT] else peak
            steps += 1
    return steps, peak


@inlined
def _step_at(profile: Ints, steps: int, time: int) -> int:
    """The first step that ends after a time."""
    low, high = 0, steps - 1
    while low < high:
        middle = (low + high) >> 1
        if profile[middle + 1, TIME] <= time:
            low = middle + 1
        else:
            high = middle
    return low


@helper
def _explain_load(state: State, users: Records, resource: Record, but: int, begin: int, end: int, excess: int) -> int:
    """List that the users other than `but` run from `begin` to `end`, less up to `excess` of use. Returns the rest."""
    state.registers[0].steps += 2 * (resource.end_user - resource.first_user)
    for number in range(resource.first_user, resource.end_user):
        user = users[number]
        if number == but or user.begin > begin or user.end < end:
            continue
        if user.use <= excess:
            excess -= user.use
            continue
        list_literal(state, user.start ^ 1, -begin)
        list_literal(state, user.finish, end)
        excess = _explain_use(state, user, excess)
    return excess


@inlined
def _explain_use(state: State, user: Record, excess: int) -> int:
    """List the lowest rung that gives up no more than `excess` of a user's use, and return what is left of that."""
    for number in range(user.rung - 1, user.first_rung - 1, -1):
        rung = state.rungs[number]
        step = rung.value - (state.rungs[number - 1].value if number > user.first_rung else 0)
        if step > excess or entry_of(state, rung.subject, rung.bound) == NONE:
            list_literal(state, rung.subject, rung.bound)
            break
        excess -= step
    return excess
