"""Theorem 3: pruning by the kernel's copy of the archive's costs (the paper's NDS), sorted by the first objective.

The paper tests a bound against the solutions themselves, where the other engines use local upper bounds. A solution
that only equals a bound prunes it if both are in one tie group. To find one solution for each point, all is group 0.
To find all efficient solutions, a group is a subtree in which only hidden variables and starts are left to choose.
"""

from movcsp.psac.state import LOWER_BOUND, MARK, TIE_GROUP, NetworkState
from movcsp.runtime.jit import helper, inlined

NO_GROUP = -1


@inlined
def is_pruned(state: NetworkState, row: int) -> bool:
    """Whether Φ∅ ⊕ a row is ⊤, or dominated by a solution (Theorem 3)."""
    store = state.store
    for j in range(len(state.top)):
        if store[LOWER_BOUND, j] + store[row, j] >= state.top[j]:
            return True
    return is_dominated(state, LOWER_BOUND, row)


@inlined
def is_dominated(state: NetworkState, first: int, second: int) -> bool:
    """Whether a solution prunes the sum of two rows."""
    store, archive, objectives = state.store, state.archive, state.registers[0].objectives
    for index in range(_count_up_to(state, store[first, 0] + store[second, 0]) - 1, -1, -1):
        is_equal = True
        for j in range(objectives):
            cost = store[first, j] + store[second, j]
            if archive[index, j] > cost:
                break
            is_equal &= archive[index, j] == cost
        else:
            return not is_equal or archive[index, objectives] == store[TIE_GROUP, MARK]
        if objectives <= 2:  # the solutions before this one are worse still in the second objective
            break
    return False


@helper
def add_solution(state: NetworkState, row: int) -> None:
    """Put a row that is not dominated in the place of the solutions at or above it. The archive needs a spare row."""
    archive, registers = state.archive, state.registers[0]
    kept = 0
    for index in range(registers.archived):
        survives = False
        for j in range(registers.objectives):
            survives |= archive[index, j] < state.store[row, j]
        for j in range(archive.shape[1]):
            archive[kept, j] = archive[index, j]
        kept += survives
    registers.archived = kept + 1
    while kept > 0 and archive[kept - 1, 0] > state.store[row, 0]:
        for j in range(archive.shape[1]):
            archive[kept, j] = archive[kept - 1, j]
        kept -= 1
    for j in range(registers.objectives):
        archive[kept, j] = state.store[row, j]
    archive[kept, registers.objectives] = state.store[TIE_GROUP, MARK]


@inlined
def _count_up_to(state: NetworkState, first_cost: int) -> int:
    low, high = 0, state.registers[0].archived
    while low < high:
        middle = (low + high) // 2
        if state.archive[middle, 0] <= first_cost:
            low = middle + 1
        else:
            high = middle
    return low
