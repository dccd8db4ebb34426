"""A network as the kernels see it, and the trail that undoes their changes.

All that changes on the way down the tree is a row of `cells`. A value, an (option, start) pair, is known by the row
that holds its Φx. Tables are never rewritten: Φxy(u, v) is the given cost less the shifts of u and of v.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from movcsp.network import Ints
from movcsp.runtime.jit import constant, helper, inlined

Records = NDArray[Any]
Record = Any

# Rows of `cells`. After the windows come the no-overlaps' orders, the values and the shifts.
LOWER = constant(0)  # Φ∅
ZERO = constant(1)  # ⊥
SPARE = constant(2)  # a vector that is being worked out
FAMILY = constant(3)  # see `archive`
WINDOWS = 4  # for each option, the first and the last of its values that are left

TOP = -1  # in the first component, marks a vector as ⊤: a removed value or a forbidden pair
UNBOUNDED = 2**62

# What may be pending for a variable, most urgent first.
PROJECT_UNARY = constant(1)
PRUNE = constant(2)
WINDOW_MOVED = constant(4)
RETIME = constant(8)
FORWARD = constant(16)
SIMPLE = constant(32)
DIRECTIONAL = constant(64)
EXISTENTIAL_NEARBY = constant(128)
EXISTENTIAL = constant(256)

COSTS_ROSE = PROJECT_UNARY | PRUNE | DIRECTIONAL | EXISTENTIAL_NEARBY
DOMAIN_SHRANK = PROJECT_UNARY | WINDOW_MOVED | FORWARD | SIMPLE | DIRECTIONAL | EXISTENTIAL_NEARBY


def integers(*names: str) -> np.dtype[Any]:
    return np.dtype([(name, np.int64) for name in names])


VARIABLE = integers(
    *("first_option", "end_option", "first_arc", "end_arc"),
    *("is_timed", "earliest", "hidden", "rank", "pending"),  # `rank` is the place in `sequence`
)
OPTION = integers("origin", "duration")  # the option's value that starts at time t is `origin + t`
# An arc is a binary function seen from x. Its lags are those of the links from x to y, or -UNBOUNDED.
ARC = integers(
    *("x", "y", "reverse", "shifts"),  # the shift of x's value u is in the row `shifts + u`
    *("has_table", "table", "x_stride", "y_stride"),
    *("has_timing", "ss", "sf", "fs", "ff"),
    *("has_no_overlap", "order"),  # the row `order` says whether x is to go first
)
REGISTERS = integers(
    *("objectives", "tasks", "pending", "bound_rose", "archived", "trail_top", "epoch", "overflowed"),
)


class State(NamedTuple):
    cells: Ints
    given: Ints  # the network's own costs: of Φ∅ and the values in the same rows as in `cells`, then of the tables
    top: Ints
    variables: Records
    options: Records
    arcs: Records
    sequence: Ints  # the variables in the order of P-DAC*, which moves costs to the first
    amounts: Ints  # [value, component]: what is about to be projected or extended
    totals: Ints  # [value, component]: sums over all neighbours, for P-EAC*
    candidates: Ints  # [position, value then cost]: the queue of a sliding minimum
    archive: Ints  # [solution, objective then family]
    trail: Ints  # [entry, a cell's old content then its row]
    saved_in: Ints  # for each cell, the epoch in which it was last put on the trail
    registers: Records  # one record


@inlined
def options_of(s: State, x: int) -> range:
    return range(s.variables[x].first_option, s.variables[x].end_option)


@inlined
def arcs_of(s: State, x: int) -> range:
    return range(s.variables[x].first_arc, s.variables[x].end_arc)


@inlined
def window(cells: Ints, option: int) -> tuple[int, int]:
    """The first and last value of an option. Some between them may be ⊤; an option that is gone has them crossed."""
    return cells[WINDOWS + option, 0], cells[WINDOWS + option, 1]


@inlined
def values_of(cells: Ints, option: int) -> range:
    return range(cells[WINDOWS + option, 0], cells[WINDOWS + option, 1] + 1)


@inlined
def is_open(cells: Ints, option: int) -> bool:
    return cells[WINDOWS + option, 0] <= cells[WINDOWS + option, 1]


@inlined
def open_options(s: State, x: int) -> int:
    count = 0
    for option in options_of(s, x):
        count += is_open(s.cells, option)
    return count


@inlined
def notify(s: State, x: int, tasks: int) -> None:
    """Put on x's agenda those of the tasks that the level asks for."""
    tasks &= s.registers[0].tasks
    s.variables[x].pending |= tasks
    s.registers[0].pending |= tasks


@inlined
def save(s: State, row: int) -> None:
    """Call before changing a cell. Each is saved once between two decisions."""
    registers = s.registers[0]
    if s.saved_in[row] != registers.epoch:
        s.saved_in[row] = registers.epoch
        width = s.cells.shape[1]
        for j in range(width):
            s.trail[registers.trail_top, j] = s.cells[row, j]
        s.trail[registers.trail_top, width] = row
        registers.trail_top += 1


@helper
def undo(s: State, mark: int) -> None:
    """Go back to the consistent state at which the trail was `mark` long."""
    registers = s.registers[0]
    width = s.cells.shape[1]
    for entry in range(registers.trail_top - 1, mark - 1, -1):
        for j in range(width):
            s.cells[s.trail[entry, width], j] = s.trail[entry, j]
    for x in range(len(s.variables)):
        s.variables[x].pending = 0
    registers.pending = 0
    registers.trail_top = mark
    registers.epoch += 1


@helper
def narrow(s: State, x: int, option: int, first: int, last: int) -> None:
    """Keep only the option's values from `first` to `last`, which lie within its window."""
    while first <= last and s.cells[first, 0] == TOP:
        first += 1
    while first <= last and s.cells[last, 0] == TOP:
        last -= 1
    save(s, WINDOWS + option)
    s.cells[WINDOWS + option, 0], s.cells[WINDOWS + option, 1] = first, last
    notify(s, x, DOMAIN_SHRANK)


@helper
def remove(s: State, x: int, option: int, u: int) -> None:
    save(s, u)
    s.cells[u, 0] = TOP
    first, last = window(s.cells, option)
    narrow(s, x, option, first, last)
