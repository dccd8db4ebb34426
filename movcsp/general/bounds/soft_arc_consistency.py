"""The paper's P-Project, P-Extend and P-ProjectUnary, applied to every weighted sum at once.

Tables are never rewritten: what has moved between a table and a value is kept as that value's shift. The operations are
scheduled as in Kolmogorov's TRW-S.
"""

from movcsp.arrays import Ints
from movcsp.general.search.constraint_graph import ConstraintGraph
from movcsp.general.search.state import NodeState, bound, raise_bound, remove
from movcsp.runtime.halting import halted
from movcsp.runtime.jit import inlined
from movcsp.runtime.simd import Lanes, exceeds, filled, load, minimum, part_of, store, unsigned_minimum


@inlined
def p_project(graph: ConstraintGraph, state: NodeState, x: int, index: int) -> None:
    """P-Project: for each value of x, move its least cost in the table `graph.edges[index]` to its unary cost."""
    rows, edge, top = state.rows, graph.edges[index], graph.sums.top
    others = state.domain[graph.first[edge.other] : state.stop[edge.other]]
    stride, other_shift = edge.other_stride, edge.other_shift
    for value in state.domain[graph.first[x] : state.stop[x]]:
        cells, shift = edge.sums_cell + value * edge.own_stride, load(rows, edge.own_shift + value)
        least = filled(rows, top)
        for other in others:
            cell = load(graph.cell_sums, cells + other * stride) - load(rows, other_shift + other) - shift
            least = unsigned_minimum(least, cell)
        store(rows, edge.own_shift + value, shift + least)
        store(rows, value, minimum(load(rows, value) + least, top))


@inlined
def p_extend(graph: ConstraintGraph, state: NodeState, x: int, is_forward: bool, fraction: float) -> None:
    """P-Extend: move a `fraction` of each unary cost of x into each of its tables that lie ahead.

    Those are the tables to free variables later in the order if `is_forward`, and earlier otherwise.
    """
    rows = state.rows
    for value in state.domain[graph.first[x] : state.stop[x]]:
        left = load(rows, value)
        share = part_of(left, fraction)
        for index in range(graph.edge_first[x], graph.edge_first[x + 1]):
            edge = graph.edges[index]
            if edge.is_swept and not state.is_fixed[edge.other] and edge.is_forward == is_forward:
                share = minimum(share, left)
                left = left - share
                store(rows, edge.own_shift + value, load(rows, edge.own_shift + value) - share)
        store(rows, value, left)


@inlined
def p_project_unary(graph: ConstraintGraph, state: NodeState, x: int) -> None:
    """P-ProjectUnary: move the least unary cost of x into Φ∅."""
    raise_bound(graph, state, subtract_least_unary(graph, state, x))


@inlined
def subtract_least_unary(graph: ConstraintGraph, state: NodeState, x: int) -> Lanes:
    """Take the least unary cost of x off each of its values, and return it for the caller to add to Φ∅."""
    first, stop = graph.first[x], state.stop[x]
    if stop == first + 2:
        one, other = load(state.rows, state.domain[first]), load(state.rows, state.domain[first + 1])
        least = minimum(one, other)
        store(state.rows, state.domain[first], minimum(one - least, graph.sums.top))
        store(state.rows, state.domain[first + 1], minimum(other - least, graph.sums.top))
        return minimum(least, graph.sums.top)
    least = filled(state.rows, graph.sums.top)
    for at in range(first, stop):
        least = minimum(least, load(state.rows, state.domain[at]))
    for at in range(first, stop):
        value = state.domain[at]
        store(state.rows, value, minimum(load(state.rows, value) - least, graph.sums.top))
    return least


@inlined
def sweep(graph: ConstraintGraph, state: NodeState, is_forward: bool, ceiling: Lanes, signal: Ints) -> None:
    """Move costs towards Φ∅ in one pass over the free variables, forwards or backwards.

    Each variable projects from the tables behind it, and extends into those ahead. A value is removed if its bound
    passes `ceiling` in some weighted sum.
    """
    count = state.counts[0].free
    for step in range(count):
        x = state.free[step if is_forward else count - 1 - step]
        behind = ahead = 0
        for index in range(graph.edge_first[x], graph.edge_first[x + 1]):
            edge = graph.edges[index]
            if edge.is_swept and not state.is_fixed[edge.other]:
                if edge.is_forward != is_forward:
                    p_project(graph, state, x, index)
                    behind += 1
                else:
                    ahead += 1
        p_project_unary(graph, state, x)
        margin = ceiling - bound(state)
        if exceeds(bound(state), ceiling) or halted(signal):
            return
        for at in range(state.stop[x] - 1, graph.first[x] - 1, -1):
            if exceeds(load(state.rows, state.domain[at]), margin):
                remove(graph, state, state.domain[at])
        if ahead:
            # Extending all of the cost into a single table solves a tree in one sweep.
            p_extend(graph, state, x, is_forward, 1.0 if ahead == 1 and not is_forward else 1 / max(behind, ahead))
