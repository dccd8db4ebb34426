"""P-Project and P-Extend on all lanes at once, as in Kolmogorov's TRW-S. Tables are shifted, not rewritten."""

from movcsp.general.search.constraint_graph import Layout
from movcsp.general.search.state import State, bound, project_unary, raise_bound, remove
from movcsp.network import Ints
from movcsp.runtime.halting import halted
from movcsp.runtime.jit import inlined
from movcsp.runtime.simd import Lanes, exceeds, filled, load, minimum, part_of, store, unsigned_minimum


@inlined
def sweep(layout: Layout, state: State, is_forward: bool, ceiling: Lanes, signal: Ints) -> None:
    """Visit the free variables forwards or backwards, carrying costs along. Values above `ceiling` go."""
    count = state.counts[0].free
    for step in range(count):
        x = state.free[step if is_forward else count - 1 - step]
        behind = ahead = 0
        for index in range(layout.edge_first[x], layout.edge_first[x + 1]):
            edge = layout.edges[index]
            if edge.is_swept and not state.is_fixed[edge.other]:
                if edge.is_forward != is_forward:
                    project(layout, state, x, index)
                    behind += 1
                else:
                    ahead += 1
        raise_bound(layout, state, project_unary(layout, state, x))
        slack = ceiling - bound(state)
        if exceeds(bound(state), ceiling) or halted(signal):
            return
        for at in range(state.stop[x] - 1, layout.first[x] - 1, -1):
            if exceeds(load(state.rows, state.domain[at]), slack):
                remove(layout, state, state.domain[at])
        if ahead:
            # Passing everything down a single table solves a tree in one sweep.
            _extend(layout, state, x, is_forward, 1.0 if ahead == 1 and not is_forward else 1 / max(behind, ahead))


@inlined
def project(layout: Layout, state: State, x: int, index: int) -> None:
    """P-Project one of the tables of x onto each of its values."""
    rows, edge, cap = state.rows, layout.edges[index], layout.scale.cap
    others = state.domain[layout.first[edge.other] : state.stop[edge.other]]
    stride, other_shift = edge.other_stride, edge.other_shift
    for value in state.domain[layout.first[x] : state.stop[x]]:
        cells, shift = edge.lanes_cell + value * edge.own_stride, load(rows, edge.own_shift + value)
        least = filled(rows, cap)
        for other in others:
            cell = load(layout.cell_lanes, cells + other * stride) - load(rows, other_shift + other) - shift
            least = unsigned_minimum(least, cell)
        store(rows, edge.own_shift + value, shift + least)
        store(rows, value, minimum(load(rows, value) + least, cap))


@inlined
def _extend(layout: Layout, state: State, x: int, is_forward: bool, fraction: float) -> None:
    """P-Extend a share of each unary cost of x into each table that lies ahead."""
    rows = state.rows
    for value in state.domain[layout.first[x] : state.stop[x]]:
        left = load(rows, value)
        share = part_of(left, fraction)
        for index in range(layout.edge_first[x], layout.edge_first[x + 1]):
            edge = layout.edges[index]
            if edge.is_swept and not state.is_fixed[edge.other] and edge.is_forward == is_forward:
                share = minimum(share, left)
                left = left - share
                store(rows, edge.own_shift + value, load(rows, edge.own_shift + value) - share)
        store(rows, value, left)
