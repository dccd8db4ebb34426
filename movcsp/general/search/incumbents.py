"""A running search's own copy of the corners, and the solutions that it finds under them."""

from typing import NamedTuple

import numpy as np

from movcsp.general.bounds.scalarisations import Scale, weigh
from movcsp.general.search.constraint_graph import Layout
from movcsp.general.search.state import Snapshots, State, bound, chosen_cell, remove
from movcsp.network import MAX_TOP, Ints
from movcsp.pareto.local_upper_bounds import NO_ROOM, holds, is_at, split
from movcsp.runtime.jit import inlined
from movcsp.runtime.simd import Lanes, Rows, as_rows, exceeds, filled, load, maximum, new_rows, store

TALLY = np.dtype([(name, np.int64) for name in ("corners", "live", "solutions", "nodes")])

_SPARE_CORNERS = 8192
_MOST_SOLUTIONS = 1024
_MOST_OBJECTIVES = 6  # with more, corners are split only between slices
_MOST_HITS = 256  # splitting takes the square of their number


class Finds(NamedTuple):
    corners: Ints
    lanes: Rows  # [corner], negative once it has been split
    order: Ints  # the corners that a node can still reach come first, so each ancestor's are a longer prefix
    hits: Ints
    costs: Ints  # [solution, objective]
    options: np.ndarray
    keeps_ties: bool
    dominators: Rows  # a bound that reaches one of these in every lane is dominated
    tally: np.ndarray  # one TALLY


def new_finds(layout: Layout, corners: Ints, uncarved: Ints, keeps_ties: bool) -> Finds:
    """`uncarved` are costs of solutions for which there was no room among the corners."""
    is_splitting = not len(uncarved) and corners.shape[1] <= _MOST_OBJECTIVES
    count, length = len(corners), len(corners) + _SPARE_CORNERS * is_splitting
    finds = Finds(
        np.empty((length, corners.shape[1]), dtype=np.int64),
        new_rows(length, layout.scale.weights),
        np.arange(length),
        np.empty(length, dtype=np.int64),
        np.empty((_MOST_SOLUTIONS, corners.shape[1]), dtype=np.int64),
        np.empty((_MOST_SOLUTIONS, len(layout.first) - 1), dtype=np.int32),
        keeps_ties,
        _dominators(layout.scale, uncarved + keeps_ties),
        np.array([(count, count, 0, 0)], dtype=TALLY),
    )
    finds.corners[:count] = corners
    finds.lanes["lanes"][:count] = layout.scale.weigh(corners)["lanes"]
    return finds


def _dominators(scale: Scale, costs: Ints) -> Rows:
    """The first lanes are the objectives themselves, unless there are too few."""
    weights = scale.weights["lanes"]
    objectives, lanes = weights.shape
    least = np.zeros((len(costs) if objectives <= lanes else 0, lanes), dtype=weights.dtype)
    if len(least):
        least[:, :objectives] = -(-costs >> scale.shifts) * weights.diagonal()
    return as_rows(least)


@inlined
def is_dominated(finds: Finds, least: Lanes) -> bool:
    for row in range(len(finds.dominators)):  # noqa: SIM110 (kernels have no generators)
        if not exceeds(load(finds.dominators, row), least):
            return True
    return False


@inlined
def is_full(finds: Finds) -> bool:
    """Whether to stop for lack of room. A search that was given no spare corners goes on without."""
    spare = len(finds.corners) - finds.tally[0].corners
    return finds.tally[0].solutions == len(finds.costs) or 0 < spare < _SPARE_CORNERS // 4


@inlined
def narrow_corners(finds: Finds, least: Lanes) -> Lanes:
    """Keep the live corners that lie in every half-space, and return the most that they allow in each lane."""
    ceiling = filled(finds.lanes, -1)
    live = 0
    for at in range(finds.tally[0].live):
        corner = finds.order[at]
        if not exceeds(least, load(finds.lanes, corner)):
            ceiling = maximum(ceiling, load(finds.lanes, corner))
            finds.order[at], finds.order[live] = finds.order[live], corner
            live += 1
    finds.tally[0].live = live
    return ceiling


@inlined
def prune_values(layout: Layout, state: State, finds: Finds, ceiling: Lanes) -> None:
    """Remove each value whose bound leaves no live corner."""
    live = finds.order[: finds.tally[0].live]
    least, witness = bound(state), load(finds.lanes, live[0])
    for x in state.free[: state.counts[0].free]:
        for at in range(state.stop[x] - 1, layout.first[x] - 1, -1):
            weight = least + load(state.rows, state.domain[at])
            if exceeds(weight, witness) and not exceeds(weight, ceiling):
                for corner in live:
                    if not exceeds(weight, load(finds.lanes, corner)):
                        witness = load(finds.lanes, corner)
                        break
            if exceeds(weight, witness):
                remove(layout, state, state.domain[at])


@inlined
def record(layout: Layout, state: State, snapshots: Snapshots, finds: Finds) -> None:
    """Keep the complete assignment if its exact cost is under a corner, and carve that cost out."""
    tally = finds.tally[0]
    point = finds.costs[tally.solutions]
    _add_up(layout, state, point)
    is_new, hits = False, 0
    for corner in finds.order[: tally.live]:
        if holds(finds.corners, corner, point):
            is_new = True
            finds.hits[hits] = corner
            hits += not (finds.keeps_ties and is_at(finds.corners, corner, point))
    if not is_new:
        return
    for x in range(len(state.free)):
        finds.options[tally.solutions, x] = state.domain[layout.first[x]] - layout.first[x]
    tally.solutions += 1
    if not 0 < hits <= _MOST_HITS:
        return
    count = split(finds.corners, tally.corners, finds.hits[:hits], point, finds.keeps_ties)
    if count == NO_ROOM:
        return
    for corner in finds.hits[:hits]:
        store(finds.lanes, corner, filled(finds.lanes, -1))
    for corner in range(tally.corners, count):
        store(finds.lanes, corner, weigh(layout.scale, finds.corners, corner))
        # Into the prefix of each snapshot in turn, longest first.
        at = corner
        for mark in snapshots.marks[: state.counts[0].snapshots]:
            finds.order[at], finds.order[mark.corners] = finds.order[mark.corners], corner
            at = mark.corners
            mark.corners += 1
    tally.corners = count


@inlined
def _add_up(layout: Layout, state: State, total: Ints) -> None:
    for k in range(len(total)):
        cost = 0
        for x in range(len(state.free)):
            cost = min(cost + layout.unary[state.domain[layout.first[x]], k], MAX_TOP)
            for index in range(layout.edge_first[x], layout.edge_first[x + 1]):
                if layout.edges[index].has_costs and layout.edges[index].is_forward:
                    cost = min(cost + layout.cells[chosen_cell(layout, state, x, index), k], MAX_TOP)
        total[k] = cost
