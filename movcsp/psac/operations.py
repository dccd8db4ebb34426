"""Algorithm 1: the three equivalence-preserving transformations. The vector α that they move is `amounts[u]`."""

from movcsp.network import MAX_TOP
from movcsp.psac.domains import is_top_at, options_of, remove, values_of
from movcsp.psac.revisions import COSTS_ROSE, PRUNE, notify
from movcsp.psac.state import LOWER_BOUND, SCRATCH, NetworkState, Record
from movcsp.psac.trail import save
from movcsp.runtime.jit import helper, inlined

MAX_SHIFT = 3 * MAX_TOP  # a cost less two shifts still fits in 64 bits


@helper
def p_project(state: NetworkState, arc: Record, option: int, u: int) -> None:
    """P-Project: Φx(u) gains α, and Φxy(u, v) loses it for every v. A value whose cost reaches ⊤ is removed."""
    for j in range(len(state.top)):
        if state.store[u, j] + state.amounts[u, j] >= state.top[j]:
            remove(state, arc.x, option, u)
            return
    _shift(state, arc, u, 1)
    notify(state, arc.x, COSTS_ROSE)


@inlined
def p_extend(state: NetworkState, arc: Record, u: int) -> None:
    """P-Extend: Φx(u) loses α, which is at most Φx(u), and Φxy(u, v) gains it for every v."""
    _shift(state, arc, u, -1)


@inlined
def p_project_unary(state: NetworkState, x: int) -> None:
    """P-ProjectUnary: Φ∅ gains α, here the row SCRATCH, and Φx(u) loses it for every u."""
    for option in options_of(state, x):
        for u in values_of(state.store, option):
            if not is_top_at(state.store, u):
                save(state, u)
                for j in range(len(state.top)):
                    state.store[u, j] -= state.store[SCRATCH, j]
    save(state, LOWER_BOUND)
    for j in range(len(state.top)):
        state.store[LOWER_BOUND, j] = min(state.store[LOWER_BOUND, j] + state.store[SCRATCH, j], state.top[j])
    state.registers[0].bound_rose = True
    state.registers[0].pending |= PRUNE


@inlined
def _shift(state: NetworkState, arc: Record, u: int, sign: int) -> None:
    shift = arc.shifts + u
    save(state, u)
    save(state, shift)
    for j in range(len(state.top)):
        state.store[u, j] += sign * state.amounts[u, j]
        state.store[shift, j] += sign * state.amounts[u, j]
        if abs(state.store[shift, j]) > MAX_SHIFT:
            state.registers[0].overflowed = True
