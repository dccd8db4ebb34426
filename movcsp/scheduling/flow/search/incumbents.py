"""What a dive looks for, and where it puts what it finds."""

from typing import NamedTuple

import numpy as np

from movcsp.network import Ints
from movcsp.pareto.local_upper_bounds import holds, split
from movcsp.runtime.jit import helper, inlined
from movcsp.scheduling.flow.bounds.scalarisations import LaneCosts
from movcsp.scheduling.flow.flat_graph import Layout, Records, records

_MOST_FINDS = 64  # in one dive


class Target(NamedTuple):
    """A solution is wanted if it meets the deadline, is within `room`, and its traded costs are under a corner."""

    room: Ints  # [column], inclusive
    corners: Ints  # [corner, traded column], inclusive
    limits: Ints  # [corner, lane]: the corner's own cost in each lane
    slacks: Ints  # [corner, lane], scratch: limit less bound, for the corners within reach of a node
    hits: Ints  # scratch
    finds: Ints  # [solution, (time, costs..., picks...)]
    sizes: Records  # [1]: corners, finds
    lists_all: bool  # whether each choice on the visible arcs is wanted, so that a find lowers no corner


def new_target(layout: Layout, lanes: int, room: Ints, corners: Ints, lists_all: bool) -> Target:
    capacity = 4 * len(corners) * (corners.shape[1] + 1) + 64
    target = Target(
        room,
        np.empty((capacity, corners.shape[1]), dtype=np.int64),
        np.empty((capacity, lanes), dtype=np.int64),
        np.empty((capacity, lanes), dtype=np.int64),
        np.empty(capacity, dtype=np.int64),
        np.empty((_MOST_FINDS, 1 + len(room) + len(layout.arcs)), dtype=np.int64),
        records(1, "corners finds"),
        lists_all,
    )
    target.corners[: len(corners)] = corners
    target.sizes[0] = len(corners), 0
    return target


@helper
def weigh_corners(costs: LaneCosts, target: Target) -> None:
    for corner in range(target.sizes[0].corners):
        for lane in range(len(costs.weights)):
            limit = 0
            for column in range(len(target.room)):
                cost = target.corners[corner, column] if column < target.corners.shape[1] else target.room[column]
                limit += costs.weights[lane, column] * (cost >> costs.shifts[column])
            target.limits[corner, lane] = limit


@inlined
def is_wanted(target: Target, totals: Ints) -> bool:
    for column in range(len(totals)):
        if totals[column] > target.room[column]:
            return False
    for corner in range(target.sizes[0].corners):
        if holds(target.corners, corner, totals[: target.corners.shape[1]]):
            return True
    return False


@inlined
def is_full(target: Target) -> bool:
    """Whether one more find might not fit."""
    most_corners = target.sizes[0].corners * (target.corners.shape[1] + 1)
    return target.sizes[0].finds == len(target.finds) or most_corners > len(target.corners)


@helper
def record(costs: LaneCosts, target: Target, totals: Ints, picks: Ints) -> None:
    """Keep a solution, whose `totals` are its time and costs, and carve it out of the corners."""
    sizes = target.sizes[0]
    for place in range(len(totals)):
        target.finds[sizes.finds, place] = totals[place]
    for arc in range(len(picks)):
        target.finds[sizes.finds, len(totals) + arc] = picks[arc]
    sizes.finds += 1
    if target.lists_all:
        return

    point, hits = totals[1 : 1 + target.corners.shape[1]], 0
    for corner in range(sizes.corners):
        if holds(target.corners, corner, point):
            target.hits[hits] = corner
            hits += 1
    sizes.corners = split(target.corners, sizes.corners, target.hits[:hits], point, target.lists_all)
    for hit in range(hits - 1, -1, -1):
        sizes.corners -= 1
        for column in range(len(point)):
            target.corners[target.hits[hit], column] = target.corners[sizes.corners, column]
    weigh_corners(costs, target)
