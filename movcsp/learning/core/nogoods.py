"""Nogoods: sets of literals, each on another view, that are not all true. The first two of each are watched."""

from movcsp.arrays import Ints
from movcsp.learning.core.state import BOUND, GLUE, HEADER, LAST_USED, NOGOOD, NONE, ROOT, SIZE, VIEW, State
from movcsp.learning.core.trail import backjump, tighten
from movcsp.runtime.jit import bare_kernel, inlined


@inlined
def watch(state: State, nogood: int, row: int, blocker: int) -> None:
    """Visit a nogood when the literal in `row` becomes true, unless the one in the row `blocker` is false."""
    registers, view = state.registers[0], state.views[state.nogoods[row, VIEW]]
    if view.end_watch == view.watch_limit:
        count, first = view.end_watch - view.first_watch, registers.watch_rows
        if first + 2 * count + 2 > len(state.watches):
            registers.has_overflowed |= 1
            return
        for position in range(count):
            state.watches[first + position] = state.watches[view.first_watch + position]
        view.first_watch, view.end_watch, view.watch_limit = first, first + count, first + 2 * count + 2
        registers.watch_rows = view.watch_limit
    new = state.watches[view.end_watch]
    new.bound, new.nogood = state.nogoods[row, BOUND], nogood
    new.blocker_view, new.blocker_bound = state.nogoods[blocker, VIEW], state.nogoods[blocker, BOUND]
    view.end_watch += 1


@inlined
def swap(literals: Ints, first: int, second: int) -> None:
    literals[first, VIEW], literals[second, VIEW] = literals[second, VIEW], literals[first, VIEW]
    literals[first, BOUND], literals[second, BOUND] = literals[second, BOUND], literals[first, BOUND]


@inlined
def store(state: State, size: int, glue: int) -> None:
    """Keep the nogood whose literals have been written after the last one's, with room for its header."""
    registers = state.registers[0]
    nogood = registers.nogood_rows
    state.nogoods[nogood, SIZE], state.nogoods[nogood, GLUE] = size, glue
    state.nogoods[nogood + 1, LAST_USED] = registers.conflicts
    registers.nogood_rows += HEADER + size
    registers.learnt += glue > 0
    for side in range(2 if size > 1 else 0):
        watch(state, nogood, nogood + HEADER + side, nogood + HEADER + 1 - side)


@inlined
def propagate_nogoods(state: State, view: int, old_bound: int, bound: int) -> bool:
    """Visit the watches that a rise of this view has made true."""
    lower, literals, record = state.lower, state.nogoods, state.views[view]
    position, end = record.first_watch, record.end_watch
    state.registers[0].steps += (end - position) >> 1
    is_consistent = True
    while position < end and is_consistent:
        visited = state.watches[position]
        position += 1
        if not old_bound < visited.bound <= bound or lower[visited.blocker_view ^ 1] + visited.blocker_bound > 0:
            continue
        first = visited.nogood + HEADER
        nogood = first - HEADER  # in 64 bits, as everywhere else
        if literals[first, VIEW] == view:
            swap(literals, first, first + 1)
        other_view, other_bound = literals[first, VIEW], literals[first, BOUND]
        visited.blocker_view, visited.blocker_bound = other_view, other_bound
        if lower[other_view ^ 1] + other_bound > 0:
            continue
        row, end_row = first + 2, first + literals[nogood, SIZE]
        while row < end_row and lower[literals[row, VIEW]] >= literals[row, BOUND]:
            row += 1
        state.registers[0].steps += 4 + row - first
        if row < end_row:
            swap(literals, first + 1, row)
            watch(state, nogood, first + 1, first)
            position, end = position - 1, end - 1
            state.watches[position] = state.watches[end]
        else:
            is_consistent = tighten(state, other_view ^ 1, 1 - other_bound, NOGOOD, nogood, NONE)
    record.end_watch = end
    return is_consistent


@bare_kernel
def add_nogoods(state: State, given: Ints, starts: Ints) -> None:
    """Go back to the root, and add the nogoods that begin at these rows of `given`, less what the root decides."""
    registers = state.registers[0]
    backjump(state, ROOT)
    for position in range(len(starts)):
        start, nogood = starts[position], registers.nogood_rows
        first = end = nogood + HEADER
        is_needed = True
        for row in range(start + HEADER, start + HEADER + given[start, SIZE]):
            view, bound = given[row, VIEW], given[row, BOUND]
            is_needed &= state.lower[view ^ 1] + bound <= 0
            if state.lower[view] < bound:
                state.nogoods[end, VIEW], state.nogoods[end, BOUND] = view, bound
                end += 1
        if is_needed:
            registers.is_refuted |= end == first
            store(state, end - first, given[start, GLUE])
            state.nogoods[nogood + 1, LAST_USED] = given[start + 1, LAST_USED]
            if end == first + 1:
                tighten(state, state.nogoods[first, VIEW] ^ 1, 1 - state.nogoods[first, BOUND], NOGOOD, nogood, NONE)


@bare_kernel
def find_nogoods(nogoods: Ints, starts: Ints) -> int:
    """Write the row at which each nogood begins to `starts`, and return their number."""
    row = count = 0
    while row < len(nogoods):
        starts[count] = row
        row += HEADER + nogoods[row, SIZE]
        count += 1
    return count
