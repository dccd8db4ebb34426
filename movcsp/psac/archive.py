"""The costs of the non-dominated solutions found so far (the paper's NDS), sorted by the first objective.

A solution that only equals a bound prunes it if both are of one family. To find one solution for each point, all is
family 0. To find all efficient solutions, a family is a subtree in which only hidden variables and starts are left.
"""

from movcsp.psac.state import FAMILY, LOWER, State
from movcsp.runtime.jit import helper, inlined

NO_FAMILY = -1


@inlined
def is_hopeless(s: State, row: int) -> bool:
    """Whether Φ∅ ⊕ a cell is ⊤, or dominated by a solution (Theorem 3)."""
    cells = s.cells
    for j in range(len(s.top)):
        if cells[LOWER, j] + cells[row, j] >= s.top[j]:
            return True
    return is_dominated(s, LOWER, row)


@inlined
def is_dominated(s: State, first: int, second: int) -> bool:
    """Whether a solution prunes the sum of two cells."""
    cells, archive, objectives = s.cells, s.archive, s.registers[0].objectives
    for index in range(_count_up_to(s, cells[first, 0] + cells[second, 0]) - 1, -1, -1):
        is_equal = True
        for j in range(objectives):
            cost = cells[first, j] + cells[second, j]
            if archive[index, j] > cost:
                break
            is_equal &= archive[index, j] == cost
        else:
            return not is_equal or archive[index, objectives] == cells[FAMILY, 0]
        if objectives <= 2:  # the solutions before this one are worse still in the second objective
            break
    return False


@helper
def add_solution(s: State, row: int) -> None:
    """Put a cell that is not dominated in the place of the solutions at or above it. There must be room for it."""
    archive, registers = s.archive, s.registers[0]
    kept = 0
    for index in range(registers.archived):
        survives = False
        for j in range(registers.objectives):
            survives |= archive[index, j] < s.cells[row, j]
        for j in range(archive.shape[1]):
            archive[kept, j] = archive[index, j]
        kept += survives
    registers.archived = kept + 1
    while kept > 0 and archive[kept - 1, 0] > s.cells[row, 0]:
        for j in range(archive.shape[1]):
            archive[kept, j] = archive[kept - 1, j]
        kept -= 1
    for j in range(registers.objectives):
        archive[kept, j] = s.cells[row, j]
    archive[kept, registers.objectives] = s.cells[FAMILY, 0]


@inlined
def _count_up_to(s: State, first_cost: int) -> int:
    low, high = 0, s.registers[0].archived
    while low < high:
        middle = (low + high) // 2
        if s.archive[middle, 0] <= first_cost:
            low = middle + 1
        else:
            high = middle
    return low
