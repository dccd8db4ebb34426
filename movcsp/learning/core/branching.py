"""What the search does at a fixed point: restart, assume, or decide on the most active variable."""

from movcsp.arrays import Ints
from movcsp.learning.core.state import BOUND, CHOICE, DECISION, DERIVED, NONE, ORDER, TIME, VIEW, State
from movcsp.learning.core.trail import backjump, open_level, tighten
from movcsp.runtime.jit import constant, helper, inlined

# Why a search returns. With ASSUMPTION_FAILS, the one that is false is the number `level`.
GOES_ON, PAUSED, SOLVED, ASSUMPTION_FAILS, REFUTED, NEEDS_ROOM = map(constant, range(6))

_RESTART_CONFLICTS = 25


@helper
def branch(state: State, assumptions: Ints) -> int:
    """Open a level. The first ones are for the `assumptions`, literals that hold in this search only."""
    registers = state.registers[0]
    if registers.learnt > registers.most_learnt or registers.level + 1 == len(state.levels):
        return NEEDS_ROOM
    if registers.conflicts >= registers.next_restart:
        registers.restarts += 1
        registers.next_restart = registers.conflicts + _RESTART_CONFLICTS * _luby(registers.restarts)
        backjump(state, len(assumptions))
    if registers.level < len(assumptions):
        view, bound = assumptions[registers.level, VIEW], assumptions[registers.level, BOUND]
        if state.lower[view ^ 1] + bound > 0:
            return ASSUMPTION_FAILS
    else:
        registers.steps += 2 * len(state.variables)
        # With `alternates`, every other run leaves the times until the orders are fixed.
        times_last = registers.alternates & registers.restarts
        view, bound = (
            _most_active(state, times_last) if registers.conflicts >= registers.activity_from else (NONE, NONE)
        )
        if view == NONE:
            view, bound = _next_in_order(state, times_last)
        if view == NONE:
            return SOLVED
        registers.decisions += 1
    open_level(state)
    if state.lower[view] < bound:
        tighten(state, view, bound, DECISION, NONE, NONE)
    return GOES_ON


@inlined
def _luby(index: int) -> int:
    """The term number `index` of 1, 1, 2, 1, 1, 2, 4, ..."""
    size = 1
    while size < index:
        size = 2 * size + 1
    while size != index:
        size >>= 1
        index -= size if index > size else 0
    return (size + 1) >> 1


@inlined
def _most_active(state: State, times_last: int) -> tuple[int, int]:
    """The undecided pivot of the most active variable, or its negation if the variable's guide says so."""
    lower, best, most = state.lower, NONE, 0.0
    for x in range(len(state.variables)):
        variable = state.variables[x]
        view = variable.pivot_view
        is_better = variable.activity > most and not (times_last and variable.stage == TIME)
        if is_better and lower[view] < variable.pivot_bound <= -lower[view ^ 1]:
            best, most = x, variable.activity
    if best == NONE:
        return NONE, NONE
    variable = state.variables[best]
    view, bound = variable.pivot_view, variable.pivot_bound
    has_guide = state.registers[0].is_guided and variable.stage != DERIVED
    if has_guide and (-variable.guide if view & 1 else variable.guide) < bound:
        return view ^ 1, 1 - bound
    return view, bound


@inlined
def _next_in_order(state: State, times_last: int) -> tuple[int, int]:
    """A choice as its guide has it; after the choices, a time as early as it can be, in the order of the guides."""
    lower, best, least = state.lower, NONE, (DERIVED, 0, 0)
    for x in range(len(state.variables)):
        variable = state.variables[x]
        if lower[2 * x] + lower[2 * x + 1] < 0 and variable.stage != DERIVED:
            stage = CHOICE if times_last and variable.stage == ORDER else variable.stage
            key = (stage, variable.guide * state.registers[0].is_guided, lower[2 * x])
            if key < least:
                best, least = x, key
                if stage == CHOICE:
                    break
    if best == NONE:
        return NONE, NONE
    if least[0] != TIME and state.variables[best].guide > lower[2 * best]:
        return 2 * best, lower[2 * best] + 1
    return 2 * best + 1, -lower[2 * best]
