"""The trail: every rise of a bound, with its reason, in the order in which they happened.

Kernels cannot allocate. What finds an array full sets `has_overflowed` and is lost, and Python starts again from the
root with larger arrays.
"""

from movcsp.learning.core.state import BOUND, IS_AWAKE, LISTED, LISTED_IS_FULL, NONE, PENDING, VIEW, State
from movcsp.runtime.jit import inlined


@inlined
def tighten(state: State, view: int, bound: int, kind: int, reason: int, detail: int) -> bool:
    """Make a literal true that is not yet. Returns False if propagation must stop; a failure is the last entry."""
    registers = state.registers[0]
    if registers.entries == len(state.trail):
        registers.has_overflowed |= 1
        return False
    entry, previous = state.trail[registers.entries], state.views[view].entry
    entry.subject, entry.bound, entry.old_bound, entry.previous = view, bound, state.lower[view], previous
    entry.level, entry.kind, entry.reason, entry.detail = registers.level, kind, reason, detail
    entry.repeats = 0
    if previous >= state.levels[registers.level].first_entry:
        entry.repeats = state.trail[previous].repeats + 1
    state.views[view].entry = registers.entries
    registers.entries += 1
    state.lower[view] = bound
    if bound + state.lower[view ^ 1] > 0:
        registers.has_failed = 1
        registers.is_refuted |= registers.level == 0
        return False
    return True


@inlined
def list_literal(state: State, view: int, bound: int) -> None:
    """Add a true literal to the reason that is being written out."""
    registers = state.registers[0]
    if registers.listed == len(state.listed):
        registers.has_overflowed |= LISTED_IS_FULL
    else:
        state.listed[registers.listed, VIEW], state.listed[registers.listed, BOUND] = view, bound
        registers.listed += 1


@inlined
def tighten_by_listed(state: State, view: int, bound: int, first_listed: int) -> bool:
    """`tighten`, because of the literals that were listed from a row on."""
    registers = state.registers[0]
    return not registers.has_overflowed and tighten(state, view, bound, LISTED, first_listed, registers.listed)


@inlined
def entry_of(state: State, view: int, bound: int) -> int:
    """The entry that made a true literal true, or NONE if it holds at the root."""
    index = state.views[view].entry
    while index != NONE and state.trail[index].old_bound >= bound:
        index = state.trail[index].previous
    return index if index != NONE and state.trail[index].level else NONE


@inlined
def lower_before(state: State, view: int, position: int) -> int:
    """A view's lower bound when the trail was `position` long."""
    index, bound = state.views[view].entry, state.lower[view]
    while index >= position:
        index, bound = state.trail[index].previous, state.trail[index].old_bound
    return bound


@inlined
def open_level(state: State) -> None:
    """Go one level down from a fixed point. What holds at the root needs no entries, so those are dropped."""
    registers = state.registers[0]
    if registers.level == 0:
        for index in range(registers.entries):
            state.views[state.trail[index].subject].entry = NONE
        registers.entries = registers.propagated = registers.listed = 0
    registers.level += 1
    level = state.levels[registers.level]
    level.first_entry, level.first_listed, level.marks = registers.entries, registers.listed, 0


@inlined
def undo(state: State, entries: int) -> None:
    """Shorten the trail."""
    registers = state.registers[0]
    for index in range(registers.entries - 1, entries - 1, -1):
        entry = state.trail[index]
        state.lower[entry.subject], state.views[entry.subject].entry = entry.old_bound, entry.previous
    registers.entries = entries


@inlined
def backjump(state: State, level: int) -> None:
    """Go back to the fixed point of a level, if that is above the current one."""
    registers = state.registers[0]
    if level < registers.level:
        undo(state, state.levels[level + 1].first_entry)
        registers.level, registers.listed = level, state.levels[level + 1].first_listed
        registers.propagated, registers.has_failed = registers.entries, 0
        for position in range(registers.pending):
            state.agenda[state.agenda[position, PENDING], IS_AWAKE] = 0
        for propagator in range(len(state.sums), len(state.agenda)):
            state.agenda[propagator, IS_AWAKE] = 0
        registers.pending = 0
