"""A network as flat arrays that kernels can read, without its constant costs and the limits that cannot bind."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from movcsp.arrays import Flags, Ints
from movcsp.network import Network
from movcsp.runtime.jit import bare_kernel

_LOW_BITS = 30  # of a cost, which are summed apart from its high bits


@dataclass(frozen=True, eq=False)
class FlatNetwork:
    """Unary costs and binary tables, counted from `base`. No entry is above `max_cost`.

    An option is a choice of one variable, counted from 0. Values number the options of all variables in turn: option a
    of x is the value `first[x] + a`. The components of a cost are the objectives, then the limits; a cost on a limit is
    a load. Tables that share an array share a block of cells, in which the option of `y` runs fastest.
    """

    objectives: int
    base: Ints  # [objective], the constant plus each variable's least unary cost
    max_cost: Ints  # [component], the most that a solution may cost; limits that cannot bind are left out
    first: Ints  # [variable + 1], its first value
    visible: Flags  # [variable], not hidden from the user
    unary: Ints  # [value, component], zero where not usable
    usable: Flags  # [value], its unary cost alone is within `max_cost`
    x: Ints  # [table], its first variable
    y: Ints  # [table], its second variable
    block: Ints  # [table], its block of cells
    block_first: Ints  # [block + 1], its first cell
    cells: Ints  # [cell, component], zero where forbidden
    forbidden: Flags  # [cell]
    block_max: Ints  # [block, component], its greatest cost
    block_forbidden: Ints  # [block], how many cells it forbids

    @property
    def variables(self) -> int:
        return len(self.first) - 1

    @property
    def limits(self) -> int:
        return len(self.max_cost) - self.objectives

    @cached_property
    def sizes(self) -> Ints:
        """[variable], its number of options."""
        return np.diff(self.first)

    @cached_property
    def owner(self) -> Ints:
        """The variable of each value."""
        return np.repeat(np.arange(self.variables), self.sizes)

    @cached_property
    def unary_max(self) -> Ints:
        """[variable, component], the greatest cost."""
        return np.maximum.reduceat(self.unary, self.first[:-1])

    @cached_property
    def table_max(self) -> Ints:
        """[table, component], the greatest cost."""
        return self.block_max[self.block]

    @cached_property
    def max_total(self) -> list[int]:
        """[component], the sum of every cost function's greatest cost."""
        return column_sums(np.concatenate([self.unary_max, self.table_max]))

    @cached_property
    def table_has_costs(self) -> Flags:
        """[table], whether it adds to an objective."""
        return np.asarray(self.table_max[:, : self.objectives].any(axis=1))

    @cached_property
    def table_has_load(self) -> Flags:
        """[table], whether it adds to a limit."""
        return np.asarray(self.table_max[:, self.objectives :].any(axis=1))

    @cached_property
    def table_forbids(self) -> Flags:
        """[table], whether it forbids a pair of values."""
        return self.block_forbidden[self.block] > 0


def flatten(network: Network) -> FlatNetwork | None:
    """Flatten a network that has variables. None if its unary costs alone make it infeasible."""
    top, objectives = network.top, network.objective_count
    first = offsets([len(variable.costs) for variable in network.variables])
    unary = np.concatenate([variable.costs for variable in network.variables])
    if not np.diff(first).all():
        return None
    least = np.minimum.reduceat(np.where((unary < top).all(axis=1, keepdims=True), unary, top), first[:-1])
    base = [constant + total for constant, total in zip(network.constant.tolist(), column_sums(least), strict=True)]
    if any(cost >= limit for cost, limit in zip(base, top.tolist(), strict=True)):
        return None
    max_cost = top - 1 - np.array(base, dtype=np.int64)
    unary = unary - np.repeat(least, np.diff(first), axis=0)
    usable = (unary <= max_cost).all(axis=1)
    unary[~usable] = 0

    arrays = {id(table.costs): table.costs for table in network.tables}
    numbers = {key: number for number, key in enumerate(arrays)}
    scopes = [(table.x, table.y, numbers[id(table.costs)]) for table in network.tables]
    x, y, block = np.array(scopes, dtype=np.int64).reshape(-1, 3).T.copy()
    block_first = offsets([costs.size // len(top) for costs in arrays.values()])
    cells = np.empty((block_first[-1], len(top)), dtype=np.int64)
    for costs, (start, stop) in zip(arrays.values(), pairwise(block_first.tolist()), strict=True):
        cells[start:stop].reshape(costs.shape)[:] = costs
    forbidden = np.zeros(len(cells), dtype=bool)
    block_max, block_forbidden = (
        np.zeros((len(arrays), len(top)), dtype=np.int64),
        np.zeros(len(arrays), dtype=np.int64),
    )
    if arrays:
        _forbid_cells(cells, max_cost, block_first, forbidden, block_max, block_forbidden)

    max_total = column_sums(np.concatenate([np.maximum.reduceat(unary, first[:-1]), block_max[block]]))
    kept = [k for k, most in enumerate(max_cost.tolist()) if k < objectives or max_total[k] > most]
    return FlatNetwork(
        objectives,
        np.array(base[:objectives], dtype=np.int64),
        np.array([min(int(max_cost[k]), max_total[k]) for k in kept], dtype=np.int64),
        first,
        np.array([not variable.hidden for variable in network.variables]),
        unary.take(kept, axis=1),
        usable,
        x,
        y,
        block,
        block_first,
        cells if len(kept) == len(top) else cells.take(kept, axis=1),
        forbidden,
        block_max.take(kept, axis=1),
        block_forbidden,
    )


@bare_kernel
def _forbid_cells(cells: Ints, max_cost: Ints, first: Ints, forbidden: Flags, most: Ints, counts: Ints) -> None:
    """Flag and zero the cells above `max_cost`, and note each block's greatest costs and forbidden cells."""
    for block in range(len(first) - 1):
        for cell in range(first[block], first[block + 1]):
            is_forbidden = False
            for k in range(len(max_cost)):
                is_forbidden |= cells[cell, k] > max_cost[k]
            forbidden[cell] = is_forbidden
            counts[block] += is_forbidden
            for k in range(len(max_cost)):
                cells[cell, k] *= not is_forbidden
                most[block, k] = max(most[block, k], cells[cell, k])


def offsets(lengths: list[int] | Ints) -> Ints:
    """Where runs of these lengths start when they are laid end to end, and where the last one stops."""
    starts = np.zeros(len(lengths) + 1, dtype=np.int64)
    starts[1:] = np.cumsum(lengths)
    return starts


def runs(starts: Ints, lengths: Ints) -> Ints:
    """The concatenation of `range(start, start + length)` for each start and length."""
    return np.arange(lengths.sum()) + np.repeat(starts - offsets(lengths)[:-1], lengths)


def column_sums(costs: Ints) -> list[int]:
    """The sum of each column, exact however far past int64 it goes."""
    highs, lows = (costs >> _LOW_BITS).sum(axis=0).tolist(), (costs & (2**_LOW_BITS - 1)).sum(axis=0).tolist()
    return [(high << _LOW_BITS) + low for high, low in zip(highs, lows, strict=True)]
