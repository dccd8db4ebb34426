"""Reads the binary functions, which are stored as a table on options, lags between starts, and shifts."""

from movcsp.network import Ints
from movcsp.psac.state import TOP, UNBOUNDED, ZERO, Record, State, is_open, options_of, values_of, window
from movcsp.runtime.jit import constant, helper, inlined, spliced

# What `lower_cost_vectors` minimises over v, for each u.
BINARY = constant(0)  # Φxy(u, v)
FULL = constant(1)  # Φxy(u, v) ⊕ Φy(v)
SURPLUS = constant(2)  # Φxy(u, v) - amounts[v], over the pairs that FULL sees from the other side


@inlined
def table_row(arc: Record, a: int, b: int) -> int:
    """The row of `given` for x's option a and y's option b."""
    return arc.table + a * arc.x_stride + b * arc.y_stride


@inlined
def least_delay(cells: Ints, arc: Record, x_duration: int, y_duration: int) -> int:
    """How long after x's start y may start, by the links from x to y and the order that the search has chosen."""
    delay = max(arc.ss, arc.fs + x_duration, arc.sf - y_duration, arc.ff + x_duration - y_duration)
    return max(delay, x_duration) if cells[arc.order, 0] else delay


@inlined
def allowed_delays(
    cells: Ints, arc: Record, back: Record, x_duration: int, y_duration: int, part: int
) -> tuple[int, int]:
    """A range of y's start less x's start. Part 0 is the only one, unless a no-overlap splits it into 0 and 1."""
    least = least_delay(cells, arc, x_duration, y_duration)
    most = -least_delay(cells, back, y_duration, x_duration)
    if not arc.has_no_overlap:
        return least, most
    return (max(least, x_duration), most) if part == 0 else (least, min(most, -y_duration))


@inlined
def pair_cost(s: State, row: int, u_shift: int, v_shift: int, j: int) -> int:
    return s.given[row, j] - s.cells[u_shift, j] - s.cells[v_shift, j]


@inlined
def is_below_top(s: State, row: int, u_shift: int, v_shift: int, unary: int) -> bool:
    """Whether Φxy(u, v) ⊕ the cell `unary` is not ⊤.

    ⊤ ⊖ α is ⊤, but a shift also lowers the pairs that were ⊤. One that it takes below 0 still counts as ⊤.
    """
    for j in range(len(s.top)):  # noqa: SIM110 (kernels have no generators)
        if not 0 <= pair_cost(s, row, u_shift, v_shift, j) < s.top[j] - s.cells[unary, j]:
            return False
    return True


@inlined
def _addend(s: State, kind: int, v: int, j: int) -> int:
    return 0 if kind == BINARY else s.cells[v, j] if kind == FULL else -s.amounts[v, j]


@inlined
def _counted_unary(kind: int, u: int, v: int) -> int:
    return ZERO if kind == BINARY else v if kind == FULL else u


@helper
def lower_cost_vectors(s: State, arc: Record, kind: int) -> None:
    """Set `amounts[u]`, for each value of x, to the LCV over y's values, or to UNBOUNDED if they all give ⊤."""
    back = s.arcs[arc.reverse]
    is_timed = s.variables[arc.x].is_timed or s.variables[arc.y].is_timed
    for a in options_of(s, arc.x):
        if not is_open(s.cells, a):
            continue
        for u in values_of(s.cells, a):
            for j in range(len(s.top)):
                s.amounts[u, j] = UNBOUNDED
        for b in options_of(s, arc.y):
            row = table_row(arc, a, b)
            if not is_open(s.cells, b) or s.given[row, 0] == TOP:
                continue
            if not is_timed:
                _meet(s, arc, kind, row, s.options[a].origin, s.options[b].origin)
                continue
            offset = s.options[b].origin - s.options[a].origin
            for part in range(1 + arc.has_no_overlap):
                least, most = allowed_delays(s.cells, arc, back, s.options[a].duration, s.options[b].duration, part)
                if least <= most:
                    _slide(s, arc, kind, a, b, offset + least, offset + most)


@inlined
def _meet(s: State, arc: Record, kind: int, row: int, u: int, v: int) -> None:
    """Let one pair lower `amounts[u]`."""
    u_shift, v_shift = arc.shifts + u, s.arcs[arc.reverse].shifts + v
    if is_below_top(s, row, u_shift, v_shift, _counted_unary(kind, u, v)):
        for j in range(len(s.top)):
            s.amounts[u, j] = min(s.amounts[u, j], pair_cost(s, row, u_shift, v_shift, j) + _addend(s, kind, v, j))


@spliced
def _slide(s: State, arc: Record, kind: int, a: int, b: int, nearest: int, farthest: int) -> None:
    """Let each value u of option a meet the values of b from `u + nearest` to `u + farthest`, in linear time.

    That range slides along with u, so a queue of ascending costs holds the best v of one component at its head.
    """
    row, y_shifts = table_row(arc, a, b), s.arcs[arc.reverse].shifts
    first, last = window(s.cells, b)
    queue = s.candidates
    for j in range(len(s.top)):
        head = tail = 0
        entering = max(first, window(s.cells, a)[0] + nearest)
        for u in values_of(s.cells, a):
            while entering <= min(last, u + farthest):
                if s.cells[entering, 0] != TOP:
                    cost = _addend(s, kind, entering, j) - s.cells[y_shifts + entering, j]
                    while head < tail and queue[tail - 1, 1] >= cost:
                        tail -= 1
                    queue[tail, 0], queue[tail, 1] = entering, cost
                    tail += 1
                entering += 1
            while head < tail and queue[head, 0] < u + nearest:
                head += 1
            if head == tail or s.cells[u, 0] == TOP:
                continue
            best = queue[head, 0]
            cost = s.given[row, j] - s.cells[arc.shifts + u, j] + queue[head, 1]
            if cost >= s.amounts[u, j]:
                continue
            if is_below_top(s, row, arc.shifts + u, y_shifts + best, _counted_unary(kind, u, best)):
                s.amounts[u, j] = cost
                continue
            for v in range(max(first, u + nearest), entering):  # rare: the best is ⊤ through another component
                if s.cells[v, 0] != TOP:
                    _meet(s, arc, kind, row, u, v)
