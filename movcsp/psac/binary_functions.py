"""Reads the binary functions, which are stored as a table on options, lags between starts, and shifts."""

from movcsp.arrays import Ints
from movcsp.psac.domains import first_value, is_open, is_top_at, options_of, values_of, window
from movcsp.psac.state import MARK, UNBOUNDED, ZERO, NetworkState, Record
from movcsp.runtime.jit import constant, helper, inlined, spliced

# What `lower_cost_vectors` minimises over v, for each u.
BINARY = constant(0)  # Φxy(u, v)
FULL = constant(1)  # Φxy(u, v) ⊕ Φy(v)
SURPLUS = constant(2)  # Φxy(u, v) - amounts[v], over the pairs that FULL sees from the other side

_Y_AFTER = 0  # the first side of a no-overlap
_VALUE, _COST = 0, 1  # columns of `candidates`


@inlined
def table_row(arc: Record, a: int, b: int) -> int:
    """The row of `given` for x's option a and y's option b."""
    return arc.table + a * arc.x_stride + b * arc.y_stride


@inlined
def least_delay(store: Ints, arc: Record, x_duration: int, y_duration: int) -> int:
    """How long after x's start y may start, by the links from x to y and the order that the search has chosen."""
    delay = max(arc.ss, arc.fs + x_duration, arc.sf - y_duration, arc.ff + x_duration - y_duration)
    return max(delay, x_duration) if store[arc.order, MARK] else delay


@inlined
def allowed_delays(state: NetworkState, arc: Record, a: int, b: int, side: int) -> tuple[int, int]:
    """The range of y's start less x's, for options a and b. A no-overlap splits it into two sides, y after x first."""
    x_duration, y_duration = state.options[a].duration, state.options[b].duration
    least = least_delay(state.store, arc, x_duration, y_duration)
    most = -least_delay(state.store, state.arcs[arc.reverse], y_duration, x_duration)
    if not arc.has_no_overlap:
        return least, most
    return (max(least, x_duration), most) if side == _Y_AFTER else (least, min(most, -y_duration))


@inlined
def pair_cost(state: NetworkState, row: int, u_shift: int, v_shift: int, j: int) -> int:
    return state.given[row, j] - state.store[u_shift, j] - state.store[v_shift, j]


@inlined
def is_below_top(state: NetworkState, row: int, u_shift: int, v_shift: int, unary: int) -> bool:
    """Whether Φxy(u, v) ⊕ the row `unary` is not ⊤.

    ⊤ ⊖ α is ⊤, but a shift also lowers the pairs that were ⊤. One that it takes below 0 still counts as ⊤.
    """
    for j in range(len(state.top)):
        if not 0 <= pair_cost(state, row, u_shift, v_shift, j) < state.top[j] - state.store[unary, j]:
            return False
    return True


@inlined
def _addend(state: NetworkState, kind: int, v: int, j: int) -> int:
    """What this kind of minimum adds to Φxy(u, v), in component j."""
    return 0 if kind == BINARY else state.store[v, j] if kind == FULL else -state.amounts[v, j]


@inlined
def _counted_unary(kind: int, u: int, v: int) -> int:
    """The row whose cost, added to Φxy(u, v), decides whether this kind of minimum sees the pair as ⊤."""
    return ZERO if kind == BINARY else v if kind == FULL else u


@helper
def lower_cost_vectors(state: NetworkState, arc: Record, kind: int) -> None:
    """Set `amounts[u]`, for each value of x, to the LCV over y's values, or to UNBOUNDED if they all give ⊤."""
    is_timed = state.variables[arc.x].is_timed or state.variables[arc.y].is_timed
    for a in options_of(state, arc.x):
        if not is_open(state.store, a):
            continue
        for u in values_of(state.store, a):
            for j in range(len(state.top)):
                state.amounts[u, j] = UNBOUNDED
        for b in options_of(state, arc.y):
            row = table_row(arc, a, b)
            if not is_open(state.store, b) or is_top_at(state.given, row):
                continue
            if not is_timed:
                _lower_by_pair(state, arc, kind, row, state.options[a].origin, state.options[b].origin)
                continue
            offset = state.options[b].origin - state.options[a].origin
            for side in range(1 + arc.has_no_overlap):
                least, most = allowed_delays(state, arc, a, b, side)
                if least <= most:
                    _lower_by_range(state, arc, kind, a, b, offset + least, offset + most)


@inlined
def _lower_by_pair(state: NetworkState, arc: Record, kind: int, row: int, u: int, v: int) -> None:
    """Let one pair lower `amounts[u]`."""
    u_shift, v_shift = arc.shifts + u, state.arcs[arc.reverse].shifts + v
    if is_below_top(state, row, u_shift, v_shift, _counted_unary(kind, u, v)):
        for j in range(len(state.top)):
            cost = pair_cost(state, row, u_shift, v_shift, j) + _addend(state, kind, v, j)
            state.amounts[u, j] = min(state.amounts[u, j], cost)


@spliced
def _lower_by_range(state: NetworkState, arc: Record, kind: int, a: int, b: int, nearest: int, farthest: int) -> None:
    """Let each value u of option a meet the values of b from `u + nearest` to `u + farthest`, in linear time.

    That range slides along with u, so a queue of ascending costs holds the best v of one component at its head.
    """
    row, y_shifts = table_row(arc, a, b), state.arcs[arc.reverse].shifts
    first, last = window(state.store, b)
    queue = state.candidates
    for j in range(len(state.top)):
        head = tail = 0
        entering = max(first, first_value(state.store, a) + nearest)
        for u in values_of(state.store, a):
            while entering <= min(last, u + farthest):
                if not is_top_at(state.store, entering):
                    cost = _addend(state, kind, entering, j) - state.store[y_shifts + entering, j]
                    while head < tail and queue[tail - 1, _COST] >= cost:
                        tail -= 1
                    queue[tail, _VALUE], queue[tail, _COST] = entering, cost
                    tail += 1
                entering += 1
            while head < tail and queue[head, _VALUE] < u + nearest:
                head += 1
            if head == tail or is_top_at(state.store, u):
                continue
            best = queue[head, _VALUE]
            cost = state.given[row, j] - state.store[arc.shifts + u, j] + queue[head, _COST]
            if cost >= state.amounts[u, j]:
                continue
            if is_below_top(state, row, arc.shifts + u, y_shifts + best, _counted_unary(kind, u, best)):
                state.amounts[u, j] = cost
                continue
            for v in range(max(first, u + nearest), entering):  # rare: the best is ⊤ through another component
                if not is_top_at(state.store, v):
                    _lower_by_pair(state, arc, kind, row, u, v)
