"""Weighted sums of a graph's cost columns. Each lane has a flow of its own, which bounds that sum."""

import math
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from movcsp.network import Ints
from movcsp.scheduling.flow.flat_graph import Packed

_LARGEST_SUM = 2**48  # of a lane's costs
_LARGEST_PRODUCT = 2**59  # of a flow and all durations together
_FLOW_HEADROOM = 64  # how far flows may pass the sum of the arcs' mean slopes
_FINENESS = 1024  # a column's least whole weight, where it has to be divided into shares


class LaneCosts(NamedTuple):
    """A lane's cost is Σ weight * (cost >> shift). Shifting rounds each term down, so bounds stay valid."""

    weights: Ints  # [lane, column]
    shifts: Ints  # [column]
    options: Ints  # [lane, option]
    rules: Ints  # [lane, entry]
    most_flow: int  # on any arc, so that no product with durations overflows


def lane_costs(packed: Packed, traded: int, most_lanes: int) -> LaneCosts:
    """Lanes over the traded columns, and the limits that can be reached.

    Weights are as large as is safe, because flows are whole numbers and should follow the hulls' slopes closely.
    """
    layout, spread = packed.layout, packed.spread
    matters = (np.arange(len(spread)) < traded) | (spread > packed.room)
    starts, durations = layout.arcs["first"], layout.durations
    sizes = np.maximum(spread, 1)
    leeway = np.maximum.reduceat(durations, starts) - np.minimum.reduceat(durations, starts)
    slopes = (np.maximum.reduceat(layout.costs, starts) / np.where(leeway > 0, leeway, np.inf)[:, None]).sum(axis=0)
    most_flow = _LARGEST_PRODUCT // (sum(np.maximum.reduceat(np.abs(durations), starts).tolist()) + 1)

    # What a column's whole spread is worth in a lane that has no other column.
    worth = min(_LARGEST_SUM, most_flow / _FLOW_HEADROOM / max((slopes / sizes).max(), 1e-30))
    shares = _directions(int(matters.sum()), most_lanes) @ np.eye(len(spread))[matters]
    fineness = 1 if len(shares) == 1 else _FINENESS
    shifts = np.ceil(np.log2(sizes * fineness / max(worth, 1))).clip(0, 62).astype(np.int64)
    weights = shares * worth / np.maximum(sizes / 2.0**shifts, 1)
    weights = weights.astype(np.int64)
    options, rules = (weights @ (np.maximum(costs, 0) >> shifts).T for costs in (layout.costs, layout.rule_costs))
    return LaneCosts(weights, shifts, np.ascontiguousarray(options), np.ascontiguousarray(rules), most_flow)


def floors(costs: LaneCosts, corners: Ints, bounds: Ints) -> Ints:
    """For each corner that the lanes' `bounds` leave within reach, a vector at or below all that is left under it."""
    coarse = corners >> costs.shifts
    slacks = coarse @ costs.weights.T - bounds
    in_reach = (slacks >= 0).all(axis=1)
    steps = np.where(
        costs.weights > 0, slacks[in_reach, :, None] // np.maximum(costs.weights, 1), coarse.max(initial=0)
    )
    return np.maximum(coarse[in_reach] - steps.min(axis=1), 0) << costs.shifts


def _directions(columns: int, most: int) -> np.ndarray:
    """Shares spread evenly over the columns, each column alone among them."""
    if columns == 1:
        return np.ones((1, 1))
    parts = 1
    while math.comb(parts + columns, parts + 1) <= most:
        parts += 1
    mixes = combinations_with_replacement(range(columns), parts)
    shares = [np.bincount(mix, minlength=columns) / parts for mix in mixes]
    if parts < columns:
        shares.append(np.full(columns, 1 / columns))
    return np.array(shares)
