"""The loop of the search: propagate, then learn from a failure or branch."""

from movcsp.arrays import Ints
from movcsp.learning.core.analysis import learn
from movcsp.learning.core.branching import GOES_ON, NEEDS_ROOM, PAUSED, REFUTED, branch
from movcsp.learning.core.propagation import propagate
from movcsp.learning.core.state import IS_AWAKE, State
from movcsp.learning.timetable import Timetables, propagate_timetable
from movcsp.runtime.halting import halted
from movcsp.runtime.jit import bare_kernel


@bare_kernel
def search(state: State, timetables: Timetables, assumptions: Ints, last_step: int, signal: Ints) -> int:
    """Go on from where the state is, and return why it stopped. Each resource is a propagator after the sums."""
    registers, resources = state.registers[0], len(timetables.resources)
    while not registers.is_refuted:
        if registers.has_overflowed:
            return NEEDS_ROOM
        if registers.has_failed:
            learn(state)
        elif registers.steps >= last_step or halted(signal):
            return PAUSED
        elif propagate(state):
            is_fixed_point = True
            for resource in range(resources):
                if is_fixed_point and state.agenda[len(state.sums) + resource, IS_AWAKE]:
                    state.agenda[len(state.sums) + resource, IS_AWAKE] = 0
                    is_consistent = propagate_timetable(state, timetables, resource)
                    is_fixed_point = is_consistent and registers.propagated == registers.entries
            if is_fixed_point:
                status = branch(state, assumptions)
                if status != GOES_ON:
                    return status
    return REFUTED
