"""Conflict analysis: from a failure to the nogood of its first unique implication point (UIP).

A marked entry stands for the literal `view >= needed`, which may be weaker than the entry's own bound.
"""

from movcsp.learning.core.nogoods import store, swap
from movcsp.learning.core.state import (
    BOUND,
    DECISION,
    DIFFERENCE,
    HEADER,
    LAST_USED,
    NOGOOD,
    NONE,
    ONE,
    ROOT,
    SIZE,
    SUM,
    VIEW,
    State,
)
from movcsp.learning.core.sums import explain_sum
from movcsp.learning.core.trail import backjump, entry_of, list_literal, tighten, undo
from movcsp.runtime.jit import helper, inlined

_BUMP_GROWTH = 1.02  # with each conflict, so that earlier ones fade
_MOST_ACTIVITY = 1e100
_MOST_VISITS = 100  # literals, to show that one is redundant


@helper
def learn(state: State) -> None:
    """Learn from the failure that is the last entry, jump back and assert the nogood; or set `is_refuted`."""
    registers = state.registers[0]
    registers.conflicts += 1
    point = _mark_to_first_uip(state)
    if registers.nogood_rows + HEADER + len(state.views) > len(state.nogoods):
        registers.has_overflowed |= 1
    if registers.has_overflowed:
        return
    if point == NONE:
        registers.is_refuted = 1
        return
    nogood = registers.nogood_rows
    first = nogood + HEADER
    size = _write_nogood(state, point, first)
    level, glue = ROOT, ONE
    for row in range(first + 1, first + size):
        own_level = state.trail[entry_of(state, state.nogoods[row, VIEW], state.nogoods[row, BOUND])].level
        glue += state.levels[own_level].marks > 0
        state.levels[own_level].marks = 0
        if own_level > level:
            level = own_level
            swap(state.nogoods, first + 1, row)
    for own_level in range(level + 1):
        state.levels[own_level].marks = 0
    backjump(state, level)
    store(state, size, glue)
    tighten(state, state.nogoods[first, VIEW] ^ 1, 1 - state.nogoods[first, BOUND], NOGOOD, nogood, NONE)
    registers.bump *= _BUMP_GROWTH
    if registers.bump > _MOST_ACTIVITY:
        for x in range(len(state.variables)):
            state.variables[x].activity /= _MOST_ACTIVITY
        registers.bump /= _MOST_ACTIVITY


@inlined
def _explain(state: State, position: int, needed: int) -> None:
    """List literals that were true before an entry, and imply that its view is at least `needed`."""
    entry = state.trail[position]
    if entry.kind == SUM:
        explain_sum(state, position, needed)
    elif entry.kind == DIFFERENCE:
        difference = state.differences[entry.reason]
        list_literal(state, difference.source, needed - difference.lag)
        list_literal(state, difference.guard_view, difference.guard_bound)
    elif entry.kind == NOGOOD:
        for row in range(entry.reason + HEADER + 1, entry.reason + HEADER + state.nogoods[entry.reason, SIZE]):
            list_literal(state, state.nogoods[row, VIEW], state.nogoods[row, BOUND])
    else:
        for row in range(entry.reason, entry.detail):
            list_literal(state, state.listed[row, VIEW], state.listed[row, BOUND])


@inlined
def _mark_to_first_uip(state: State) -> int:
    """Replace the latest marked entry by its reason until it is alone in its level. Returns it, or NONE."""
    registers = state.registers[0]
    first_listed, position = registers.listed, registers.entries - 1
    failure = state.trail[position]
    opposite = state.lower[failure.subject ^ 1]
    list_literal(state, failure.subject ^ 1, opposite)
    needed = 1 - opposite
    while True:
        _explain(state, position, needed)
        if state.trail[position].kind == NOGOOD:
            state.nogoods[state.trail[position].reason + 1, LAST_USED] = registers.conflicts
        undo(state, position)
        registers.steps += 8 * (registers.listed - first_listed)
        for row in range(first_listed, registers.listed):
            _mark(state, state.listed[row, VIEW], state.listed[row, BOUND])
        registers.listed = first_listed
        position -= 1
        while position >= 0 and not state.trail[position].is_marked:
            position -= 1
        if position < 0:
            return NONE
        entry = state.trail[position]
        if state.levels[entry.level].marks == 1:
            return position
        state.levels[entry.level].marks -= 1
        entry.is_marked, needed = 0, entry.needed


@inlined
def _mark(state: State, view: int, bound: int) -> None:
    position = entry_of(state, view, bound)
    if position == NONE:
        return
    entry, variable = state.trail[position], state.variables[view >> 1]
    if not entry.is_marked:
        entry.is_marked, entry.needed = 1, bound
        state.levels[entry.level].marks += 1
        if variable.bumped_in != state.registers[0].conflicts:
            variable.activity += state.registers[0].bump
            variable.bumped_in, variable.pivot_view, variable.pivot_bound = state.registers[0].conflicts, view, bound
    entry.needed = max(entry.needed, bound)


@inlined
def _write_nogood(state: State, point: int, first: int) -> int:
    """Write the UIP and the marked literals that no others imply, from the row `first` on. Returns how many."""
    conflict, end = state.registers[0].conflicts, first + 1
    state.registers[0].steps += point >> 1
    uip_view = state.views[state.trail[point].subject]
    uip_view.slot, uip_view.slot_in = first, conflict
    for position in range(ROOT, point + 1):
        entry = state.trail[position]
        if not entry.is_marked:
            continue
        entry.is_marked = 0
        view = state.views[entry.subject]
        if position == point or not _is_redundant(state, position):
            if view.slot_in != conflict:
                view.slot, view.slot_in = end, conflict
                end += 1
            state.nogoods[view.slot, VIEW], state.nogoods[view.slot, BOUND] = entry.subject, entry.needed
        _note_implied(state, entry.subject, entry.needed)
    return end - first


@inlined
def _note_implied(state: State, view: int, bound: int) -> None:
    record, conflict = state.views[view], state.registers[0].conflicts
    if record.implied_in != conflict or record.implied < bound:
        record.implied, record.implied_in = bound, conflict


@inlined
def _is_redundant(state: State, marked: int) -> bool:
    """Whether the reasons of a marked entry lead back to earlier literals of the nogood alone, within a few steps."""
    registers = state.registers[0]
    registers.visits += 1
    first_listed = row = registers.listed
    list_literal(state, state.trail[marked].subject, state.trail[marked].needed)
    is_redundant = True
    while row < registers.listed:
        view, bound = state.listed[row, VIEW], state.listed[row, BOUND]
        row += 1
        if state.views[view].implied_in == registers.conflicts and state.views[view].implied >= bound:
            continue
        position = entry_of(state, view, bound)
        if position == NONE:
            continue
        entry = state.trail[position]
        if entry.visited_in == registers.visits and entry.visited_bound >= bound:
            continue
        if entry.kind == DECISION or not state.levels[entry.level].marks or row - first_listed > _MOST_VISITS:
            is_redundant = False
            break
        entry.visited_in, entry.visited_bound = registers.visits, bound
        _explain(state, position, bound)
    is_redundant &= not registers.has_overflowed
    registers.steps += 4 * (registers.listed - first_listed)
    for row in range(first_listed, registers.listed if is_redundant else first_listed):
        _note_implied(state, state.listed[row, VIEW], state.listed[row, BOUND])
    registers.listed = first_listed
    return is_redundant
