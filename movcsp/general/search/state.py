"""The state of the search at a node, and backtracking: domains are restored from a trail, and costs from snapshots.

The invariant: in each weighted sum, a feasible solution within the domains costs at least Φ∅ plus its unary costs, its
shifted cells and each multiplier times its constraint's residual, and none of these terms is negative. Nothing is
promised about other tuples, so their shifted cells may wrap around: they are read as unsigned, which can only make a
projection smaller.
"""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Flags, Ints
from movcsp.general.bounds.scalarisations import weigh
from movcsp.general.presolve.flat_network import FlatNetwork
from movcsp.general.search.constraint_graph import ConstraintGraph
from movcsp.runtime.jit import inlined
from movcsp.runtime.simd import Lanes, Rows, load, minimum, new_rows, store, unsigned_minimum

# How much is in use of the state's arrays of these names, and of the snapshots' `saved` rows and marks.
COUNTS = np.dtype([(name, np.int64) for name in ("trail", "pending", "free", "cliques", "saved", "snapshots")])
# A node's depth, three of its COUNTS, and the number of local upper bounds that it can reach.
SNAPSHOT = np.dtype([(name, np.int64) for name in ("depth", "trail", "cliques", "saved", "upper_bounds")])
BOUND_ROW = -1  # Φ∅, counted from the end of the rows


class NodeState(NamedTuple):
    rows: Rows  # unary costs, shifts, multipliers and Φ∅, as constraint_graph.py lists them
    domain: Ints  # the live values of x stand from first[x] up to stop[x]
    stop: Ints
    place: Ints  # [value], where it stands in `domain`
    alive: Flags  # [value]
    is_fixed: Flags  # [variable]: it has one value, and its costs have gone to Φ∅ and its neighbours
    degree: Ints  # [variable], its neighbours that are not fixed
    loads: Ints  # [component], what the tables between fixed variables put on each limit
    free: Ints  # the variables that are not fixed, in the graph's order
    cliques: Ints  # those that can still matter come first
    pending: Ints  # variables that are down to one value, but not yet fixed
    trail: Ints  # a removed value, or ~x for a fixed variable
    failures: np.ndarray  # [variable], how often branching on it failed at once
    scores: np.ndarray  # [variable], scratch for branching
    counts: np.ndarray  # one COUNTS

    def copy(self) -> "NodeState":
        """An independent copy that takes this node as its root: it has no trail and no snapshots."""
        rows = new_rows(len(self.rows), self.rows)
        rows["lanes"] = self.rows["lanes"]
        copy = NodeState._make([rows, *map(np.copy, self[1:])])
        copy.counts[["trail", "saved", "snapshots"]] = 0
        return copy


class Snapshots(NamedTuple):
    """A stack of the rows as they were at some ancestors of the current node."""

    marks: np.ndarray  # SNAPSHOT
    rows: Rows
    sources: Ints  # [saved row], the row of the state that it came from


def first_state(network: FlatNetwork, graph: ConstraintGraph) -> NodeState:
    """The root, before any propagation."""
    rows = new_rows(graph.row_count, graph.sums.weights)
    values, variables = len(network.unary), network.variables
    rows["lanes"][:values] = graph.sums.weigh(network.unary)["lanes"]
    rows["lanes"][values:] = 0
    domain = np.lexsort((~network.usable, network.owner))
    sizes = np.add.reduceat(network.usable, network.first[:-1], dtype=np.int64)
    counts = np.zeros(1, dtype=COUNTS)
    counts["pending"], counts["free"], counts["cliques"] = (sizes <= 1).sum(), variables, len(graph.kinds)
    return NodeState(
        rows=rows,
        domain=domain,
        stop=network.first[:-1] + sizes,
        place=np.argsort(domain),
        alive=network.usable.copy(),
        is_fixed=np.zeros(variables, dtype=bool),
        degree=np.diff(graph.edge_first),
        loads=np.zeros(len(network.max_cost), dtype=np.int64),
        free=graph.order.copy(),
        cliques=np.arange(len(graph.kinds)),
        pending=np.argsort(sizes > 1),
        trail=np.zeros(values + variables, dtype=np.int64),
        failures=np.zeros(variables),
        scores=np.zeros(variables),
        counts=counts,
    )


def new_snapshots(graph: ConstraintGraph, memory: int) -> Snapshots:
    """An empty stack of about `memory` bytes, which holds at least the root's snapshot."""
    depth = len(graph.first) + 1
    row_bytes = graph.sums.weights.itemsize + 8
    length = max(min(depth * graph.row_count, memory // row_bytes), graph.row_count)
    return Snapshots(np.zeros(depth, SNAPSHOT), new_rows(length, graph.sums.weights), np.empty(length, np.int64))


@inlined
def bound(state: NodeState) -> Lanes:
    """Φ∅: the node's lower bound on each weighted sum."""
    return load(state.rows, len(state.rows) + BOUND_ROW)


@inlined
def raise_bound(graph: ConstraintGraph, state: NodeState, gain: Lanes) -> None:
    """Add `gain` to Φ∅, up to ⊤."""
    store(state.rows, len(state.rows) + BOUND_ROW, minimum(bound(state) + gain, graph.sums.top))


@inlined
def remove(graph: ConstraintGraph, state: NodeState, value: int) -> None:
    """Swap a live value out of its domain. A loop that removes values runs from the domain's end to its start."""
    counts, x = state.counts[0], graph.owner[value]
    at, last = state.place[value], state.stop[x] - 1
    moved = state.domain[last]
    state.domain[at], state.domain[last] = moved, value
    state.place[moved], state.place[value] = at, last
    state.stop[x] = last
    state.alive[value] = False
    state.trail[counts.trail] = value
    counts.trail += 1
    if last == graph.first[x] + 1:
        state.pending[counts.pending] = x
        counts.pending += 1


@inlined
def keep_only(graph: ConstraintGraph, state: NodeState, value: int) -> None:
    """Remove the other values of this value's variable."""
    x = graph.owner[value]
    for at in range(state.stop[x] - 1, graph.first[x] - 1, -1):
        if state.domain[at] != value:
            remove(graph, state, state.domain[at])


@inlined
def fix_pending(graph: ConstraintGraph, state: NodeState) -> bool:
    """Fix each variable that has one value left, and check its neighbours forward. False at a dead end."""
    counts = state.counts[0]
    is_feasible = True
    while counts.pending and is_feasible:
        counts.pending -= 1
        x = state.pending[counts.pending]
        is_feasible = state.stop[x] > graph.first[x] and _fix(graph, state, x)
    kept = 0
    for index in range(counts.free):
        x = state.free[kept] = state.free[index]
        kept += not state.is_fixed[x]
    counts.free = kept
    return is_feasible


@inlined
def _fix(graph: ConstraintGraph, state: NodeState, x: int) -> bool:
    """Move the costs of x's only value to Φ∅ and to its free neighbours' values. False if that breaks a limit."""
    counts, rows, top = state.counts[0], state.rows, graph.sums.top
    value = state.domain[graph.first[x]]
    state.is_fixed[x] = True
    state.trail[counts.trail] = ~x
    counts.trail += 1
    raise_bound(graph, state, load(rows, value))
    for index in range(graph.edge_first[x], graph.edge_first[x + 1]):
        edge = graph.edges[index]
        y, cells, stride = edge.other, edge.cell + value * edge.own_stride, edge.other_stride
        state.degree[y] -= 1
        if state.is_fixed[y]:
            continue
        for at in range(state.stop[y] - 1, graph.first[y] - 1, -1):
            other = state.domain[at]
            cell = cells + other * stride
            if graph.forbidden[cell]:
                remove(graph, state, other)
            elif edge.is_swept:
                shifts = load(rows, edge.own_shift + value) + load(rows, edge.other_shift + other)
                shifted = load(graph.cell_sums, cell - edge.cell + edge.sums_cell) - shifts
                store(rows, other, minimum(load(rows, other) + unsigned_minimum(shifted, top), top))
            elif edge.has_costs:
                store(rows, other, minimum(load(rows, other) + weigh(graph.sums, graph.cells, cell), top))
    return _add_loads(graph, state, x, 1)


@inlined
def _add_loads(graph: ConstraintGraph, state: NodeState, x: int, sign: int) -> bool:
    """Add (`sign` 1) or take back (-1) the loads of the tables from x to fixed variables. False if a limit breaks."""
    fits = True
    if len(graph.limits):
        for index in range(graph.edge_first[x], graph.edge_first[x + 1]):
            edge = graph.edges[index]
            if edge.has_load and state.is_fixed[edge.other]:
                cell = chosen_cell(graph, state, x, index)
                for k in range(len(graph.sums.shifts), len(graph.max_cost)):
                    state.loads[k] += sign * graph.cells[cell, k]
                    fits &= state.loads[k] <= graph.max_cost[k]
    return fits


@inlined
def chosen_cell(graph: ConstraintGraph, state: NodeState, x: int, index: int) -> int:
    """The cell that the assignment selects in the table `graph.edges[index]` of x. Both variables are fixed."""
    edge = graph.edges[index]
    own, other = state.domain[graph.first[x]], state.domain[graph.first[edge.other]]
    return edge.cell + own * edge.own_stride + other * edge.other_stride


@inlined
def take_snapshot(
    graph: ConstraintGraph, state: NodeState, snapshots: Snapshots, depth: int, upper_bounds: int
) -> None:
    """Save the rows that can still change, unless that takes more than this depth's share of the memory.

    A node without a snapshot is recomputed from its nearest ancestor that has one.
    """
    counts, variables = state.counts[0], len(state.free)
    spare = len(snapshots.rows) - graph.row_count
    if counts.saved * variables > spare * (variables - counts.free + 1) or counts.saved > spare:
        return
    if counts.snapshots == len(snapshots.marks):
        return
    mark = snapshots.marks[counts.snapshots]
    mark.depth, mark.trail, mark.cliques, mark.saved = depth, counts.trail, counts.cliques, counts.saved
    mark.upper_bounds = upper_bounds
    counts.snapshots += 1
    sources, saved = snapshots.sources, counts.saved
    for x in state.free[: counts.free]:
        values = state.domain[graph.first[x] : state.stop[x]]
        saved = _list_rows(sources, saved, values, 0)
        if graph.has_sweeps:
            for index in range(graph.edge_first[x], graph.edge_first[x + 1]):
                edge = graph.edges[index]
                if edge.is_swept and not state.is_fixed[edge.other]:
                    saved = _list_rows(sources, saved, values, edge.own_shift)
    saved = _list_rows(sources, saved, state.cliques[: counts.cliques], graph.clique_row)
    for row in range(graph.clique_row + len(state.cliques), graph.row_count):
        sources[saved] = row
        saved += 1
    for at in range(counts.saved, saved):
        store(snapshots.rows, at, load(state.rows, sources[at]))
    counts.saved = saved


@inlined
def _list_rows(sources: Ints, saved: int, rows: Ints, offset: int) -> int:
    """Append `offset + row` for each row to `sources[:saved]`, and return the new length."""
    for row in rows:
        sources[saved] = offset + row
        saved += 1
    return saved


@inlined
def restore(graph: ConstraintGraph, state: NodeState, snapshots: Snapshots, depth: int) -> tuple[int, int]:
    """Backtrack to the last snapshot no deeper than `depth`. Returns its depth and its count of live upper bounds."""
    counts = state.counts[0]
    while snapshots.marks[counts.snapshots - 1].depth > depth:
        counts.snapshots -= 1
        counts.saved = snapshots.marks[counts.snapshots].saved
    mark = snapshots.marks[counts.snapshots - 1]
    for at in range(mark.saved, counts.saved):
        store(state.rows, snapshots.sources[at], load(snapshots.rows, at))
    _undo(graph, state, mark.trail)
    counts.cliques = mark.cliques
    counts.pending = counts.free = 0
    for x in graph.order:
        state.free[counts.free] = x
        counts.free += not state.is_fixed[x]
    if mark.depth == depth and counts.snapshots > 1:
        counts.snapshots -= 1
        counts.saved = mark.saved
    return mark.depth, mark.upper_bounds


@inlined
def _undo(graph: ConstraintGraph, state: NodeState, length: int) -> None:
    """Put back the removed values and free the fixed variables, until the trail has this length."""
    for at in range(state.counts[0].trail - 1, length - 1, -1):
        entry = state.trail[at]
        if entry >= 0:
            state.stop[graph.owner[entry]] += 1
            state.alive[entry] = True
        else:
            state.is_fixed[~entry] = False
            _add_loads(graph, state, ~entry, -1)
            for index in range(graph.edge_first[~entry], graph.edge_first[~entry + 1]):
                state.degree[graph.edges[index].other] += 1
    state.counts[0].trail = length
