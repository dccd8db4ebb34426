"""Difference constraints: while its guard is true, a target view is at least a source view plus a lag."""

from movcsp.learning.core.state import DIFFERENCE, NONE, ONE, ZERO_VIEW, State
from movcsp.learning.core.trail import list_literal, tighten, tighten_by_listed
from movcsp.runtime.jit import helper, inlined

_SUSPECT_REPEATS = 3  # a view that has risen this often in one level may lie on a cycle


@inlined
def propagate_differences(state: State, view: int) -> bool:
    """Enforce the differences that have this view as their source or their guard."""
    lower, record = state.lower, state.views[view]
    state.registers[0].steps += record.end_difference - record.first_difference
    for index in range(record.first_difference, record.end_difference):
        difference = state.differences[index]
        source, target = difference.source, difference.target
        least = lower[source] + difference.lag
        if least <= lower[target]:
            continue
        if lower[difference.guard_view] >= difference.guard_bound:
            latest = state.views[target].entry
            is_suspect = latest != NONE and state.trail[latest].repeats >= _SUSPECT_REPEATS
            if is_suspect and _fails_on_cycle(state, index):
                return False
            if not tighten(state, target, least, DIFFERENCE, index, state.views[source].entry):
                return False
        elif least + lower[target ^ 1] > 0 and lower[difference.guard_view ^ 1] + difference.guard_bound <= 0:
            first_listed = state.registers[0].listed
            spare = (least + lower[target ^ 1] - 1) // 2
            list_literal(state, source, lower[source] - spare)
            list_literal(state, target ^ 1, 1 - least + spare)
            if not tighten_by_listed(state, difference.guard_view ^ 1, 1 - difference.guard_bound, first_listed):
                return False
    return True


@helper
def _fails_on_cycle(state: State, index: int) -> bool:
    """Fail if the target itself led to this rise, for it would go on rising to the end of its domain.

    The reason is the guards on the cycle, whatever the bounds.
    """
    registers, target = state.registers[0], state.differences[index].target
    first_listed = registers.listed
    position = state.views[state.differences[index].source].entry
    while position >= state.levels[registers.level].first_entry:
        registers.steps += 2
        list_literal(state, state.differences[index].guard_view, state.differences[index].guard_bound)
        entry = state.trail[position]
        if entry.subject == target:
            tighten_by_listed(state, ZERO_VIEW, ONE, first_listed)
            return True
        if entry.kind != DIFFERENCE:
            break
        index, position = entry.reason, entry.detail
    registers.listed = first_listed
    return False
