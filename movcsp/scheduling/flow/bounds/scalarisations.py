"""Weighted-sum scalarisations of a graph's cost columns. Each has a flow of its own, which bounds that sum."""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.pareto.weights import lattice_weights
from movcsp.scheduling.flow.flat_graph import ScaledGraph

_LARGEST_SUM = 2**48  # of a scalarisation's costs
_LARGEST_PRODUCT = 2**59  # of a flow and all durations together
_FLOW_HEADROOM = 64  # how far flows may pass the sum of the arcs' mean slopes
_FINENESS = 1024  # a column's least whole weight, where it has to be divided into shares


class ScalarCosts(NamedTuple):
    """Costs in each scalarisation: Σ weight * (cost >> shift). Shifting rounds each term down, so bounds stay valid."""

    weights: Ints  # [scalarisation, column]
    shifts: Ints  # [column]
    options: Ints  # [scalarisation, option]
    rules: Ints  # [scalarisation, entry]
    most_flow: int  # on any arc, so that no product with durations overflows


def scalarised(scaled: ScaledGraph, traded: int, most: int) -> ScalarCosts:
    """Scalarise the traded columns, and those limits that a choice of options can exceed.

    Weights are as large as is safe, because flows are whole numbers and should follow the hulls' slopes closely.
    """
    flat, spread = scaled.flat, scaled.spread
    matters = (np.arange(len(spread)) < traded) | (spread > scaled.max_cost)
    starts, durations = flat.arcs["first"], flat.durations
    sizes = np.maximum(spread, 1)
    leeway = np.maximum.reduceat(durations, starts) - np.minimum.reduceat(durations, starts)
    slopes = (np.maximum.reduceat(flat.costs, starts) / np.where(leeway > 0, leeway, np.inf)[:, None]).sum(axis=0)
    most_flow = _LARGEST_PRODUCT // (sum(np.maximum.reduceat(np.abs(durations), starts).tolist()) + 1)

    # What a column's whole spread is worth in a scalarisation that has no other column.
    worth = min(_LARGEST_SUM, most_flow / _FLOW_HEADROOM / max((slopes / sizes).max(), 1e-30))
    shares = lattice_weights(int(matters.sum()), most) @ np.eye(len(spread))[matters]
    fineness = 1 if len(shares) == 1 else _FINENESS
    shifts = np.ceil(np.log2(sizes * fineness / max(worth, 1))).clip(0, 62).astype(np.int64)
    weights = (shares * worth / np.maximum(sizes / 2.0**shifts, 1)).astype(np.int64)
    options, rules = (weights @ (np.maximum(costs, 0) >> shifts).T for costs in (flat.costs, flat.rule_costs))
    return ScalarCosts(weights, shifts, np.ascontiguousarray(options), np.ascontiguousarray(rules), most_flow)
