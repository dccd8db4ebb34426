"""Algorithm 1: the three equivalence-preserving transformations. The vector α that they move is `amounts[u]`."""

from movcsp.network import MAX_TOP
from movcsp.psac.state import (
    COSTS_ROSE,
    LOWER,
    PRUNE,
    SPARE,
    TOP,
    Record,
    State,
    notify,
    options_of,
    remove,
    save,
    values_of,
)
from movcsp.runtime.jit import helper, inlined

MAX_SHIFT = 3 * MAX_TOP  # a cost less two shifts still fits in 64 bits


@helper
def p_project(s: State, arc: Record, option: int, u: int) -> None:
    """P-Project: Φx(u) gains α, and Φxy(u, v) loses it for every v. A value whose cost reaches ⊤ is removed."""
    for j in range(len(s.top)):
        if s.cells[u, j] + s.amounts[u, j] >= s.top[j]:
            remove(s, arc.x, option, u)
            return
    _shift(s, arc, u, 1)
    notify(s, arc.x, COSTS_ROSE)


@inlined
def p_extend(s: State, arc: Record, u: int) -> None:
    """P-Extend: Φx(u) loses α, which is at most Φx(u), and Φxy(u, v) gains it for every v."""
    _shift(s, arc, u, -1)


@inlined
def p_project_unary(s: State, x: int) -> None:
    """P-ProjectUnary: Φ∅ gains α, here the cell SPARE, and Φx(u) loses it for every u."""
    for option in options_of(s, x):
        for u in values_of(s.cells, option):
            if s.cells[u, 0] != TOP:
                save(s, u)
                for j in range(len(s.top)):
                    s.cells[u, j] -= s.cells[SPARE, j]
    save(s, LOWER)
    for j in range(len(s.top)):
        s.cells[LOWER, j] = min(s.cells[LOWER, j] + s.cells[SPARE, j], s.top[j])
    s.registers[0].bound_rose = True
    s.registers[0].pending |= PRUNE


@inlined
def _shift(s: State, arc: Record, u: int, sign: int) -> None:
    shift = arc.shifts + u
    save(s, u)
    save(s, shift)
    for j in range(len(s.top)):
        s.cells[u, j] += sign * s.amounts[u, j]
        s.cells[shift, j] += sign * s.amounts[u, j]
        if abs(s.cells[shift, j]) > MAX_SHIFT:
            s.registers[0].overflowed = True
