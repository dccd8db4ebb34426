"""P-NC* on the implicit components of the resources, which is time-tabling; and where the search must delay a task.

A resource is a component for each moment, whose ⊤ is the capacity plus one. A value (option, start) costs its use in
the moments that it covers. The LCV of a variable's values is then its compulsory part, and Φ∅ the sum of those parts.
"""

from movcsp.psac.branching import NOTHING, chosen_option, earliest_start
from movcsp.psac.domains import is_open, is_top_at, open_options, options_of, remove, window
from movcsp.psac.state import CAPACITY, UNBOUNDED, NetworkState
from movcsp.runtime.jit import helper, inlined


@helper
def time_table(state: NetworkState) -> bool:
    """Remove each value that overloads a moment along with the others' compulsory parts. False if none is left."""
    load, origin = state.load, state.registers[0].first_moment
    for resource in range(len(state.uses)):
        for moment in range(len(load)):
            load[moment] = 0
        for x in range(len(state.variables)):
            since, until, least = _compulsory_part(state, resource, x)
            for moment in range(since, until):
                load[moment - origin] += least
        for x in range(len(state.variables)):
            since, until, least = _compulsory_part(state, resource, x)
            for option in options_of(state, x):
                if state.uses[resource, option] and is_open(state.store, option):
                    _prune_starts(state, resource, x, option, (since, until, least))
            if not open_options(state, x):
                return False
    return True


@helper
def _compulsory_part(state: NetworkState, resource: int, x: int) -> tuple[int, int, int]:
    """The moments that all of x's values cover, from and up to, and the least that they use then."""
    since, until, least = -UNBOUNDED, UNBOUNDED, UNBOUNDED
    for option in options_of(state, x):
        if is_open(state.store, option):
            first, last = window(state.store, option)
            since = max(since, last - state.options[option].origin)
            until = min(until, first - state.options[option].origin + state.options[option].duration)
            least = min(least, state.uses[resource, option])
    return (since, until, least) if 0 < least < UNBOUNDED else (0, 0, 0)


@inlined
def _prune_starts(state: NetworkState, resource: int, x: int, option: int, own: tuple[int, int, int]) -> None:
    origin, duration = state.options[option].origin, state.options[option].duration
    first, last = window(state.store, option)
    room = state.uses[resource, CAPACITY] - state.uses[resource, option]
    next_full = UNBOUNDED
    for moment in range(last - origin + duration - 1, first - origin - 1, -1):
        others = state.load[moment - state.registers[0].first_moment] - (own[2] if own[0] <= moment < own[1] else 0)
        if others > room:
            next_full = moment
        if origin + moment <= last and next_full < moment + duration and not is_top_at(state.store, origin + moment):
            remove(state, x, option, origin + moment)


@helper
def choose_delay(state: NetworkState) -> tuple[int, int]:
    """With all options chosen: a task of the first overload when all start at their earliest, and a moment.

    The tasks of the overload all run at that moment, so one of them must start after it.
    """
    best, best_moment, soonest = NOTHING, 0, UNBOUNDED
    for resource in range(len(state.uses)):
        for x in range(len(state.variables)):
            option = chosen_option(state, x)
            start = earliest_start(state, option)
            if state.uses[resource, option] and start < soonest:
                task, moment = _overload(state, resource, start)
                if task != NOTHING:
                    best, best_moment, soonest = task, moment, start
    return best, best_moment


@inlined
def _overload(state: NetworkState, resource: int, moment: int) -> tuple[int, int]:
    """If the moment is overloaded: of its tasks that can still avoid their last common moment, the most urgent."""
    load, last_common = 0, UNBOUNDED
    for x in range(len(state.variables)):
        option = chosen_option(state, x)
        if _runs_at(state, resource, option, moment):
            load += state.uses[resource, option]
            last_common = min(last_common, earliest_start(state, option) + state.options[option].duration - 1)
    best, most_urgent = NOTHING, UNBOUNDED
    for x in range(len(state.variables) if load > state.uses[resource, CAPACITY] else 0):
        option = chosen_option(state, x)
        latest = window(state.store, option)[1] - state.options[option].origin
        if _runs_at(state, resource, option, moment) and last_common < latest < most_urgent:
            best, most_urgent = x, latest
    return best, last_common


@inlined
def _runs_at(state: NetworkState, resource: int, option: int, moment: int) -> bool:
    start = earliest_start(state, option)
    return state.uses[resource, option] > 0 and start <= moment < start + state.options[option].duration
