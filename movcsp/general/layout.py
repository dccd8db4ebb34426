"""The part of a search that never changes: who is next to whom, and where each row of lanes is kept.

A search's rows are, in order: the unary costs of the values, the tables' shifts, the prices of the cliques, the price
and the step of each limit, and Φ∅.
"""

from typing import NamedTuple

import numpy as np

from movcsp.general.cliques import Cliques
from movcsp.general.lanes import Rows
from movcsp.general.problem import Flags, Problem, column_sums, offsets
from movcsp.general.weights import Scale
from movcsp.network import Ints

# A table as one of its variables sees it. The cell of the values u (its own) and v is
# `cell + u * own_stride + v * other_stride`, and their shifts are the rows `own_shift + u` and `other_shift + v`.
_EDGE_NUMBERS = ("other", "cell", "own_stride", "other_stride", "own_shift", "other_shift")
_EDGE_FLAGS = ("is_weighed", "has_load")  # it takes part in the bound by itself; it has costs on limits
EDGE = np.dtype([(name, np.int64) for name in _EDGE_NUMBERS] + [(name, np.bool_) for name in _EDGE_FLAGS], align=True)
LIMIT = np.dtype([(name, np.int64) for name in ("component", "first", "stop", "row", "shift", "most_price")])


class Layout(NamedTuple):
    first: Ints
    owner: Ints
    room: Ints
    unary: Ints
    cells: Ints
    forbidden: Flags
    cell_lanes: Rows
    edge_first: Ints  # [variable + 1]; a variable's edges are sorted by their other variable
    edges: np.ndarray
    has_weighed_edges: bool
    clique_first: Ints
    members: Ints
    is_exact: Flags
    clique_row: int
    limits: np.ndarray
    scopes: Ints  # the variables of each limit
    row_count: int
    scale: Scale


def edges_of(problem: Problem) -> tuple[Ints, np.ndarray, Ints]:
    """`edge_first` and `edges` with their cells filled in, and the table of each edge."""
    count = len(problem.x)
    own, other = np.concatenate([problem.x, problem.y]), np.concatenate([problem.y, problem.x])
    order = np.lexsort((other, own))
    table, is_from_x = order % max(count, 1), order < count
    columns = problem.sizes[problem.y]
    cell = problem.block_first[problem.block] - problem.first[problem.x] * columns - problem.first[problem.y]
    edges = np.zeros(2 * count, dtype=EDGE)
    edges["other"], edges["cell"] = other[order], cell[table]
    edges["own_stride"] = np.where(is_from_x, columns[table], 1)
    edges["other_stride"] = np.where(is_from_x, 1, columns[table])
    edges["is_weighed"] = problem.table_most[:, : problem.objectives].any(axis=1)[table]
    edges["has_load"] = problem.table_most[:, problem.objectives :].any(axis=1)[table]
    return offsets(np.bincount(own, minlength=problem.variables)), edges, table


def lay_out(problem: Problem, cliques: Cliques, scale: Scale, price_limits: bool) -> Layout:
    edge_first, edges, table = edges_of(problem)
    edges["is_weighed"] |= (problem.table_forbids & ~cliques.covers)[table]

    own = np.repeat(np.arange(problem.variables), np.diff(edge_first))
    shift_first = len(problem.unary) + offsets(problem.sizes[own] * edges["is_weighed"])
    edges["own_shift"] = shift_first[:-1] - problem.first[own]
    both_sides = np.argsort(table, kind="stable").reshape(-1, 2)
    edges["other_shift"][both_sides] = edges["own_shift"][both_sides[:, ::-1]]

    has_weighed_edges = bool(edges["is_weighed"].any())
    cell_lanes = scale.weigh(problem.cells if has_weighed_edges else problem.cells[:0])
    if has_weighed_edges:
        cell_lanes["lanes"][problem.forbidden] = np.iinfo(cell_lanes["lanes"].dtype).max

    clique_row = int(shift_first[-1])
    limit_row = clique_row + len(cliques.is_exact)
    limits, scopes = _limits(problem, scale, limit_row, price_limits)
    return Layout(
        *(problem.first, problem.owner, problem.room, problem.unary, problem.cells, problem.forbidden, cell_lanes),
        *(edge_first, edges, has_weighed_edges),
        *(cliques.first, cliques.members, cliques.is_exact, clique_row),
        *(limits, scopes, limit_row + 2 * len(limits) + 1, scale),
    )


def _limits(problem: Problem, scale: Scale, row: int, are_priced: bool) -> tuple[np.ndarray, Ints]:
    most = problem.unary_most[:, problem.objectives :]
    limit, scopes = np.nonzero(most.T)
    first = offsets(np.bincount(limit, minlength=problem.limits))
    limits = np.zeros(problem.limits, dtype=LIMIT)
    limits["component"] = problem.objectives + np.arange(problem.limits)
    limits["first"], limits["stop"] = first[:-1], first[1:]
    limits["row"] = row + 2 * np.arange(problem.limits)
    for k, (reach, room) in enumerate(zip(column_sums(most), problem.room[problem.objectives :].tolist(), strict=True)):
        limits["shift"][k] = shift = max(reach.bit_length() - scale.limit_bits, 0)
        limits["most_price"][k] = scale.cap // (reach >> shift) if are_priced and reach > room else 0
    return limits, np.ascontiguousarray(scopes)
