"""Runs the core's constraints to a fixed point, the cheap ones first."""

from movcsp.learning.core.differences import propagate_differences
from movcsp.learning.core.nogoods import propagate_nogoods
from movcsp.learning.core.state import IS_AWAKE, PENDING, State
from movcsp.learning.core.sums import propagate_sum
from movcsp.runtime.jit import helper


@helper
def propagate(state: State) -> bool:
    """Returns False on a failure or an overflow. Propagators beyond the sums are woken, and left to the caller."""
    registers, agenda = state.registers[0], state.agenda
    while True:
        while registers.propagated < registers.entries:
            entry = state.trail[registers.propagated]
            view = state.views[entry.subject]
            registers.steps += 10
            if not propagate_nogoods(state, entry.subject, entry.old_bound, entry.bound):
                return False
            if view.entry == registers.propagated:  # or else a later entry does this
                if not propagate_differences(state, entry.subject):
                    return False
                for position in range(view.first_wake, view.end_wake):
                    propagator = state.wakes[position]
                    if propagator < len(state.sums) and not agenda[propagator, IS_AWAKE]:
                        agenda[registers.pending, PENDING] = propagator
                        registers.pending += 1
                    agenda[propagator, IS_AWAKE] = 1
            registers.propagated += 1
        if not registers.pending:
            return not registers.has_overflowed
        registers.pending -= 1
        index = agenda[registers.pending, PENDING]
        agenda[index, IS_AWAKE] = 0
        if not propagate_sum(state, index):
            return False
