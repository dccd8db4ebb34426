"""What changes as a search goes down, and how it is put back: domains by a trail, rows of lanes by snapshots.

In each lane, a feasible solution within the domains weighs at least Φ∅ plus its unary costs, its shifted cells and
what it leaves unpaid at the prices, and none of these terms is negative. Nothing is promised about other tuples,
so their shifted cells may wrap around: they are read as unsigned, which can only make a projection smaller.
"""

from typing import NamedTuple

import numpy as np

from movcsp.general.bounds.scalarisations import weigh
from movcsp.general.presolve.flat_network import Flags, Problem
from movcsp.general.search.constraint_graph import Layout
from movcsp.network import Ints
from movcsp.runtime.jit import inlined
from movcsp.runtime.simd import Lanes, Rows, filled, load, minimum, new_rows, store, unsigned_minimum

COUNTS = np.dtype([(name, np.int64) for name in ("trail", "pending", "free", "cliques", "saved", "snapshots")])
SNAPSHOT = np.dtype([(name, np.int64) for name in ("depth", "trail", "cliques", "saved", "corners")])


class State(NamedTuple):
    rows: Rows
    domain: Ints  # the live values of x stand from first[x] up to stop[x]
    stop: Ints
    place: Ints  # [value], where it stands in `domain`
    alive: Flags  # [value]
    is_fixed: Flags  # [variable]: it has one value, and its costs have gone to Φ∅ and its neighbours
    degree: Ints  # [variable], its neighbours that are not fixed
    loads: Ints  # [component], what the tables between fixed variables put on each limit
    free: Ints  # the variables that are not fixed, in the layout's order
    cliques: Ints  # those that can still matter come first
    pending: Ints  # variables that are down to one value
    trail: Ints  # a removed value, or ~x for a fixed variable
    failures: np.ndarray  # [variable], how often branching on it failed at once
    scores: np.ndarray  # [variable], scratch for branching
    counts: np.ndarray  # one COUNTS

    def copy(self) -> "State":
        rows = new_rows(len(self.rows), self.rows)
        rows["lanes"] = self.rows["lanes"]
        copy = State._make([rows, *map(np.copy, self[1:])])
        copy.counts[["trail", "saved", "snapshots"]] = 0
        return copy


class Snapshots(NamedTuple):
    marks: np.ndarray  # SNAPSHOT
    rows: Rows
    homes: Ints  # where each saved row belongs


def first_state(problem: Problem, layout: Layout) -> State:
    rows = new_rows(layout.row_count, layout.scale.weights)
    values, variables = len(problem.unary), problem.variables
    rows["lanes"][:values] = layout.scale.weigh(problem.unary)["lanes"]
    rows["lanes"][values:] = 0
    domain = np.lexsort((~problem.usable, problem.owner))
    sizes = np.add.reduceat(problem.usable, problem.first[:-1], dtype=np.int64)
    counts = np.zeros(1, dtype=COUNTS)
    counts["pending"], counts["free"], counts["cliques"] = (sizes <= 1).sum(), variables, len(layout.kinds)
    return State(
        rows=rows,
        domain=domain,
        stop=problem.first[:-1] + sizes,
        place=np.argsort(domain),
        alive=problem.usable.copy(),
        is_fixed=np.zeros(variables, dtype=bool),
        degree=np.diff(layout.edge_first),
        loads=np.zeros(len(problem.room), dtype=np.int64),
        free=layout.order.copy(),
        cliques=np.arange(len(layout.kinds)),
        pending=np.argsort(sizes > 1),
        trail=np.zeros(values + variables, dtype=np.int64),
        failures=np.zeros(variables),
        scores=np.zeros(variables),
        counts=counts,
    )


def new_snapshots(layout: Layout, memory: int) -> Snapshots:
    depth = len(layout.first) + 1
    row_bytes = layout.scale.weights.itemsize + 8
    length = max(min(depth * layout.row_count, memory // row_bytes), layout.row_count)
    return Snapshots(np.zeros(depth, SNAPSHOT), new_rows(length, layout.scale.weights), np.empty(length, np.int64))


@inlined
def bound(state: State) -> Lanes:
    """Φ∅."""
    return load(state.rows, len(state.rows) - 1)


@inlined
def raise_bound(layout: Layout, state: State, gain: Lanes) -> None:
    store(state.rows, len(state.rows) - 1, minimum(bound(state) + gain, layout.scale.cap))


@inlined
def project_unary(layout: Layout, state: State, x: int) -> Lanes:
    """P-ProjectUnary: take the least unary cost of x off its values. The caller owes it to Φ∅."""
    first, stop = layout.first[x], state.stop[x]
    if stop == first + 2:
        one, other = load(state.rows, state.domain[first]), load(state.rows, state.domain[first + 1])
        least = minimum(one, other)
        store(state.rows, state.domain[first], minimum(one - least, layout.scale.cap))
        store(state.rows, state.domain[first + 1], minimum(other - least, layout.scale.cap))
        return minimum(least, layout.scale.cap)
    least = filled(state.rows, layout.scale.cap)
    for at in range(first, stop):
        least = minimum(least, load(state.rows, state.domain[at]))
    for at in range(first, stop):
        value = state.domain[at]
        store(state.rows, value, minimum(load(state.rows, value) - least, layout.scale.cap))
    return least


@inlined
def remove(layout: Layout, state: State, value: int) -> None:
    """Swap a live value out of its domain. A loop that removes values runs from the domain's end to its start."""
    counts, x = state.counts[0], layout.owner[value]
    at, last = state.place[value], state.stop[x] - 1
    moved = state.domain[last]
    state.domain[at], state.domain[last] = moved, value
    state.place[moved], state.place[value] = at, last
    state.stop[x] = last
    state.alive[value] = False
    state.trail[counts.trail] = value
    counts.trail += 1
    if last == layout.first[x] + 1:
        state.pending[counts.pending] = x
        counts.pending += 1


@inlined
def keep_only(layout: Layout, state: State, value: int) -> None:
    x = layout.owner[value]
    for at in range(state.stop[x] - 1, layout.first[x] - 1, -1):
        if state.domain[at] != value:
            remove(layout, state, state.domain[at])


@inlined
def fix_pending(layout: Layout, state: State) -> bool:
    """Fix each variable that has one value left, and check its neighbours forward. False at a dead end."""
    counts = state.counts[0]
    is_feasible = True
    while counts.pending and is_feasible:
        counts.pending -= 1
        x = state.pending[counts.pending]
        is_feasible = state.stop[x] > layout.first[x] and _fix(layout, state, x)
    kept = 0
    for index in range(counts.free):
        x = state.free[kept] = state.free[index]
        kept += not state.is_fixed[x]
    counts.free = kept
    return is_feasible


@inlined
def _fix(layout: Layout, state: State, x: int) -> bool:
    counts, rows, cap = state.counts[0], state.rows, layout.scale.cap
    value = state.domain[layout.first[x]]
    state.is_fixed[x] = True
    state.trail[counts.trail] = ~x
    counts.trail += 1
    raise_bound(layout, state, load(rows, value))
    for index in range(layout.edge_first[x], layout.edge_first[x + 1]):
        edge = layout.edges[index]
        y, cells, stride = edge.other, edge.cell + value * edge.own_stride, edge.other_stride
        state.degree[y] -= 1
        if state.is_fixed[y]:
            continue
        for at in range(state.stop[y] - 1, layout.first[y] - 1, -1):
            other = state.domain[at]
            cell = cells + other * stride
            if layout.forbidden[cell]:
                remove(layout, state, other)
            elif edge.is_swept:
                shifts = load(rows, edge.own_shift + value) + load(rows, edge.other_shift + other)
                shifted = load(layout.cell_lanes, cell - edge.cell + edge.lanes_cell) - shifts
                store(rows, other, minimum(load(rows, other) + unsigned_minimum(shifted, cap), cap))
            elif edge.has_costs:
                store(rows, other, minimum(load(rows, other) + weigh(layout.scale, layout.cells, cell), cap))
    return _shift_loads(layout, state, x, 1)


@inlined
def _shift_loads(layout: Layout, state: State, x: int, sign: int) -> bool:
    """Add or take back what the tables from x to fixed variables put on the limits. False if one is passed."""
    fits = True
    if len(layout.limits):
        for index in range(layout.edge_first[x], layout.edge_first[x + 1]):
            edge = layout.edges[index]
            if edge.has_load and state.is_fixed[edge.other]:
                cell = chosen_cell(layout, state, x, index)
                for k in range(len(layout.scale.shifts), len(layout.room)):
                    state.loads[k] += sign * layout.cells[cell, k]
                    fits &= state.loads[k] <= layout.room[k]
    return fits


@inlined
def chosen_cell(layout: Layout, state: State, x: int, index: int) -> int:
    """The cell of an edge from x, both of whose variables are fixed."""
    edge = layout.edges[index]
    own, other = state.domain[layout.first[x]], state.domain[layout.first[edge.other]]
    return edge.cell + own * edge.own_stride + other * edge.other_stride


@inlined
def take_snapshot(layout: Layout, state: State, snapshots: Snapshots, depth: int, corners: int) -> None:
    """Save the rows that can still change, unless that takes more than this depth's share of the memory."""
    counts, variables = state.counts[0], len(state.free)
    spare = len(snapshots.rows) - layout.row_count
    if counts.saved * variables > spare * (variables - counts.free + 1) or counts.saved > spare:
        return
    if counts.snapshots == len(snapshots.marks):
        return
    mark = snapshots.marks[counts.snapshots]
    mark.depth, mark.trail, mark.cliques, mark.saved = depth, counts.trail, counts.cliques, counts.saved
    mark.corners = corners
    counts.snapshots += 1
    homes, saved = snapshots.homes, counts.saved
    for x in state.free[: counts.free]:
        values = state.domain[layout.first[x] : state.stop[x]]
        saved = _note(homes, saved, values, 0)
        if layout.has_sweeps:
            for index in range(layout.edge_first[x], layout.edge_first[x + 1]):
                edge = layout.edges[index]
                if edge.is_swept and not state.is_fixed[edge.other]:
                    saved = _note(homes, saved, values, edge.own_shift)
    saved = _note(homes, saved, state.cliques[: counts.cliques], layout.clique_row)
    for row in range(layout.clique_row + len(state.cliques), layout.row_count):
        homes[saved] = row
        saved += 1
    for at in range(counts.saved, saved):
        store(snapshots.rows, at, load(state.rows, homes[at]))
    counts.saved = saved


@inlined
def _note(homes: Ints, saved: int, rows: Ints, offset: int) -> int:
    for row in rows:
        homes[saved] = offset + row
        saved += 1
    return saved


@inlined
def restore(layout: Layout, state: State, snapshots: Snapshots, depth: int) -> tuple[int, int]:
    """Go back to the last snapshot at or above a depth, and return its depth and its number of live corners."""
    counts = state.counts[0]
    while snapshots.marks[counts.snapshots - 1].depth > depth:
        counts.snapshots -= 1
        counts.saved = snapshots.marks[counts.snapshots].saved
    mark = snapshots.marks[counts.snapshots - 1]
    for at in range(mark.saved, counts.saved):
        store(state.rows, snapshots.homes[at], load(snapshots.rows, at))
    _undo(layout, state, mark.trail)
    counts.cliques = mark.cliques
    counts.pending = counts.free = 0
    for x in layout.order:
        state.free[counts.free] = x
        counts.free += not state.is_fixed[x]
    if mark.depth == depth and counts.snapshots > 1:
        counts.snapshots -= 1
        counts.saved = mark.saved
    return mark.depth, mark.corners


@inlined
def _undo(layout: Layout, state: State, length: int) -> None:
    for at in range(state.counts[0].trail - 1, length - 1, -1):
        entry = state.trail[at]
        if entry >= 0:
            state.stop[layout.owner[entry]] += 1
            state.alive[entry] = True
        else:
            state.is_fixed[~entry] = False
            _shift_loads(layout, state, ~entry, -1)
            for index in range(layout.edge_first[~entry], layout.edge_first[~entry + 1]):
                state.degree[layout.edges[index].other] += 1
    state.counts[0].trail = length
