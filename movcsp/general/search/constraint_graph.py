"""The part of a search that never changes: the constraint graph, and the meaning of each row of a node's state.

A row holds one number for each weighted sum. In order, the rows are: the unary costs of the values, the tables' shifts,
the multipliers of the cliques, the multiplier and the step of each limit, and Φ∅.
"""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Flags, Ints
from movcsp.general.bounds.scalarisations import Scalarisations
from movcsp.general.presolve.cliques import Cliques
from movcsp.general.presolve.flat_network import FlatNetwork, column_sums, offsets
from movcsp.general.tactics import GeneralTactics
from movcsp.runtime.simd import Rows

# A table as one of its variables sees it. The cell of the values u (its own) and v is
# `cell + u * own_stride + v * other_stride`, and their shifts are the rows `own_shift + u` and `other_shift + v`.
EDGE = np.dtype(
    [
        *((name, np.int64) for name in ("other", "cell", "own_stride", "other_stride", "own_shift", "other_shift")),
        ("sums_cell", np.int64),  # as `cell`, in `cell_sums`
        ("has_costs", np.bool_),  # on objectives
        ("has_load", np.bool_),  # on limits
        ("is_forward", np.bool_),  # its other variable comes later in the order
        (
            "is_swept",
            np.bool_,
        ),  # soft arc consistency uses it; otherwise it counts only once one of its variables is fixed
    ],
    align=True,
)
LIMIT = np.dtype(
    [
        ("component", np.int64),  # of the cost vectors
        ("first", np.int64),  # its variables are `scopes[first:stop]`
        ("stop", np.int64),
        ("multiplier_row", np.int64),
        ("step_row", np.int64),  # how far the multiplier moves next
        ("heaviest", np.int64),  # the greatest load of one value
        ("shift", np.int64),  # bits dropped from loads before the multiplier applies
        ("max_multiplier", np.int64),  # 0 if the limit is not relaxed
    ]
)

_LARGEST_SWEPT = 2**19  # cells of a table
_LOAD_PRIORITY = 9  # in branching, the heaviest variable of a limit counts as having this many more neighbours


class ConstraintGraph(NamedTuple):
    """What the search's kernels read. Fields without a comment are those of `FlatNetwork` and `Cliques`."""

    order: Ints  # of the variables in a sweep
    first: Ints
    owner: Ints
    max_cost: Ints
    unary: Ints
    cells: Ints
    forbidden: Flags
    cell_sums: Rows  # the weighted sums of the swept tables' cells
    edge_first: Ints  # [variable + 1], into `edges`
    edges: np.ndarray  # EDGE
    has_sweeps: bool  # some table is swept
    clique_first: Ints
    members: Ints
    kinds: Ints
    clique_row: int  # the row of the first clique's multiplier
    limits: np.ndarray  # LIMIT
    scopes: Ints  # the variables of each limit
    priority: np.ndarray  # [variable], for branching: higher if it can use up the limits, lowest for a witness
    row_count: int
    sums: Scalarisations


def edges_of(network: FlatNetwork, order: Ints) -> tuple[Ints, np.ndarray, Ints]:
    """Two edges for each table, sorted by variable: `edge_first`, `edges` without shifts, and each edge's table."""
    count = len(network.x)
    own, other = np.concatenate([network.x, network.y]), np.concatenate([network.y, network.x])
    by_own = np.argsort(own, kind="stable")
    table, is_from_x = by_own % max(count, 1), by_own < count
    columns = network.sizes[network.y]
    cell = network.block_first[network.block] - network.first[network.x] * columns - network.first[network.y]
    edges = np.zeros(2 * count, dtype=EDGE)
    edges["other"], edges["cell"] = other[by_own], cell[table]
    rank = np.argsort(order)
    edges["is_forward"] = (rank[other] > rank[own])[by_own]
    edges["own_stride"] = np.where(is_from_x, columns[table], 1)
    edges["other_stride"] = np.where(is_from_x, 1, columns[table])
    edges["has_costs"] = network.table_has_costs[table]
    edges["has_load"] = network.table_has_load[table]
    return offsets(np.bincount(own, minlength=network.variables)), edges, table


def build_graph(
    network: FlatNetwork, order: Ints, cliques: Cliques, sums: Scalarisations, tactics: GeneralTactics
) -> ConstraintGraph:
    """Weigh the tables, and give each shift and multiplier its row."""
    edge_first, edges, table = edges_of(network, order)
    is_wanted = network.table_has_costs | (network.table_forbids & ~cliques.covers_table)
    cell_sums, sums_first, is_swept = _weigh_tables(network, sums, is_wanted, tactics.memory)
    edges["is_swept"] = is_swept[table]
    edges["sums_cell"] = edges["cell"] + (sums_first - network.block_first)[network.block[table]]

    own = np.repeat(np.arange(network.variables), np.diff(edge_first))
    shift_first = len(network.unary) + offsets(network.sizes[own] * edges["is_swept"])
    edges["own_shift"] = shift_first[:-1] - network.first[own]
    both_sides = np.argsort(table, kind="stable").reshape(-1, 2)
    edges["other_shift"][both_sides] = edges["own_shift"][both_sides[:, ::-1]]

    clique_row = int(shift_first[-1])
    limit_row = clique_row + len(cliques.kinds)
    limits, scopes = _limits(network, sums, limit_row, tactics.limit_multipliers & ~cliques.covers_limit)
    loads = network.unary_max[:, network.objectives :] * ~cliques.covers_limit
    load_share = (loads / np.maximum(loads.max(axis=0), 1)).sum(axis=1)
    priority = np.where(cliques.is_witness, -np.inf, 1 + _LOAD_PRIORITY * load_share)
    return ConstraintGraph(
        order=order,
        first=network.first,
        owner=network.owner,
        max_cost=network.max_cost,
        unary=network.unary,
        cells=network.cells,
        forbidden=network.forbidden,
        cell_sums=cell_sums,
        edge_first=edge_first,
        edges=edges,
        has_sweeps=bool(is_swept.any()),
        clique_first=cliques.first,
        members=cliques.members,
        kinds=cliques.kinds,
        clique_row=clique_row,
        limits=limits,
        scopes=scopes,
        priority=priority,
        row_count=limit_row + 2 * len(limits) + 1,
        sums=sums,
    )


def _weigh_tables(
    network: FlatNetwork, sums: Scalarisations, is_wanted: Flags, memory: int
) -> tuple[Rows, Ints, Flags]:
    """Weigh as many wanted tables as fit in `memory`, smallest first.

    Returns the weighted sums of their cells, where each block starts among those, and which tables were weighed.
    """
    sizes = np.zeros(len(network.block_first) - 1, dtype=np.int64)
    sizes[network.block[is_wanted]] = np.diff(network.block_first)[network.block[is_wanted]]
    sizes[sizes > _LARGEST_SWEPT] = 0
    by_size = np.argsort(sizes, kind="stable")
    sizes[by_size[sizes[by_size].cumsum() > memory // sums.weights.itemsize]] = 0
    is_kept = np.repeat(sizes > 0, np.diff(network.block_first))
    cell_sums = sums.weigh(network.cells if is_kept.all() else network.cells.compress(is_kept, axis=0))
    cell_sums["lanes"][network.forbidden[is_kept]] = np.iinfo(cell_sums["lanes"].dtype).max
    return cell_sums, offsets(sizes), is_wanted & (sizes > 0)[network.block]


def _limits(network: FlatNetwork, sums: Scalarisations, row: int, are_relaxed: Flags) -> tuple[np.ndarray, Ints]:
    """The LIMIT records, whose multipliers and steps take the rows from `row` on, and their variables."""
    most = network.unary_max[:, network.objectives :]
    limit, scopes = np.nonzero(most.T)
    first = offsets(np.bincount(limit, minlength=network.limits))
    limits = np.zeros(network.limits, dtype=LIMIT)
    limits["component"] = network.objectives + np.arange(network.limits)
    limits["first"], limits["stop"] = first[:-1], first[1:]
    limits["heaviest"] = most.max(axis=0)
    limits["multiplier_row"] = row + 2 * np.arange(network.limits)
    limits["step_row"] = limits["multiplier_row"] + 1
    for k, (max_total, max_cost) in enumerate(
        zip(column_sums(most), network.max_cost[network.objectives :].tolist(), strict=True)
    ):
        limits["shift"][k] = shift = max(max_total.bit_length() - sums.limit_bits, 0)
        limits["max_multiplier"][k] = sums.top // (max_total >> shift) if are_relaxed[k] and max_total > max_cost else 0
    return limits, np.ascontiguousarray(scopes)
