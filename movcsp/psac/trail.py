"""The trail, which undoes changes to the store on the way back up the tree."""

from movcsp.psac.state import NetworkState
from movcsp.runtime.jit import helper, inlined


@inlined
def save(state: NetworkState, row: int) -> None:
    """Call before changing a row. Each is saved once between two decisions."""
    registers = state.registers[0]
    if state.saved_in[row] != registers.epoch:
        state.saved_in[row] = registers.epoch
        width = state.store.shape[1]
        for j in range(width):
            state.trail[registers.trail_top, j] = state.store[row, j]
        state.trail[registers.trail_top, width] = row
        registers.trail_top += 1


@helper
def undo(state: NetworkState, mark: int) -> None:
    """Go back to the consistent state at which the trail was `mark` long."""
    registers = state.registers[0]
    width = state.store.shape[1]
    for entry in range(registers.trail_top - 1, mark - 1, -1):
        for j in range(width):
            state.store[state.trail[entry, width], j] = state.trail[entry, j]
    for x in range(len(state.variables)):
        state.variables[x].pending = 0
    registers.pending = 0
    registers.trail_top = mark
    registers.epoch += 1
