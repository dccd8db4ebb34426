"""The search region of a dive, weighed in each scalarisation, and the recording of the solutions found in it."""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.pareto.incumbents import Incumbents, new_incumbents, record
from movcsp.pareto.local_upper_bounds import holds
from movcsp.runtime.jit import helper, inlined
from movcsp.scheduling.flow.bounds.scalarisations import ScalarCosts
from movcsp.scheduling.flow.flat_graph import ScaledGraph
from movcsp.scheduling.graph.event_graph import FIRST_COST

_MOST_SOLUTIONS = 64  # in one call of the kernel
_SPARE_ROWS = 64


class DiveRegion(NamedTuple):
    """A solution is wanted if it is within `max_cost`, and its traded costs are at or below a local upper bound."""

    incumbents: Incumbents  # its costs are rows (time, costs...), and its choices an option for each arc
    max_cost: Ints  # [column]
    sums: Ints  # [local upper bound, scalarisation]: its weighted sum
    gaps: Ints  # like `sums`, less the current node's lower bounds, and only for those within the node's reach
    lists_all: bool  # whether every choice on the visible arcs is wanted, so that solutions leave the region as it is


def new_region(scaled: ScaledGraph, costs: ScalarCosts, upper_bounds: Ints, lists_all: bool) -> DiveRegion:
    incumbents = new_incumbents(
        upper_bounds,
        spare_rows=4 * upper_bounds.size + 3 * len(upper_bounds) + _SPARE_ROWS,
        solutions=_MOST_SOLUTIONS,
        variables=len(scaled.flat.arcs),
        columns=FIRST_COST + len(scaled.max_cost),
        most_hits=0 if lists_all else 2**62,
    )
    sums = np.empty((len(incumbents.upper_bounds), len(costs.weights)), dtype=np.int64)
    return DiveRegion(incumbents, scaled.max_cost, sums, np.empty_like(sums), lists_all)


@helper
def weigh_upper_bounds(costs: ScalarCosts, region: DiveRegion) -> None:
    """Fill in `sums`. Columns that are only limited count at their `max_cost`."""
    upper_bounds = region.incumbents.upper_bounds
    for row in range(region.incumbents.counts[0].upper_bounds):
        for scalarisation in range(len(costs.weights)):
            total = 0
            for column in range(len(region.max_cost)):
                cost = upper_bounds[row, column] if column < upper_bounds.shape[1] else region.max_cost[column]
                total += costs.weights[scalarisation, column] * (cost >> costs.shifts[column])
            region.sums[row, scalarisation] = total


@inlined
def is_wanted(region: DiveRegion, totals: Ints) -> bool:
    """Whether a solution with these costs, one for each column, is in the region."""
    for column in range(len(totals)):
        if totals[column] > region.max_cost[column]:
            return False
    upper_bounds = region.incumbents.upper_bounds
    for row in range(region.incumbents.counts[0].upper_bounds):
        if holds(upper_bounds, row, totals[: upper_bounds.shape[1]]):
            return True
    return False


@inlined
def is_full(incumbents: Incumbents) -> bool:
    """Whether one more solution, or the local upper bounds that it makes, might not fit."""
    counts, (rows, traded) = incumbents.counts[0], incumbents.upper_bounds.shape
    return counts.solutions == len(incumbents.costs) or counts.upper_bounds * (traded + 1) > rows


@helper
def record_picks(costs: ScalarCosts, region: DiveRegion, totals: Ints, picks: Ints) -> None:
    """Record a wanted solution, whose `totals` are its time and costs, and update the search region."""
    incumbents, row = region.incumbents, region.incumbents.counts[0].solutions
    for column in range(len(totals)):
        incumbents.costs[row, column] = totals[column]
    for arc in range(len(picks)):
        incumbents.choices[row, arc] = picks[arc]
    record(incumbents, totals[FIRST_COST : FIRST_COST + incumbents.upper_bounds.shape[1]])
    weigh_upper_bounds(costs, region)
