"""Limits on sums. One that is only a rule about pairs, or a clause, becomes tables; any other is a component."""

from dataclasses import replace
from functools import lru_cache
from heapq import nsmallest
from itertools import combinations

import numpy as np

from movcsp.dsl.analysis.domains import MAX_CELLS
from movcsp.dsl.analysis.ranges import MAX_SIZE
from movcsp.dsl.compiler import thresholds
from movcsp.dsl.compiler.costs import Costs
from movcsp.dsl.compiler.hidden_variables import first_that_holds
from movcsp.dsl.compiler.partial_network import PartialNetwork
from movcsp.dsl.expressions.nodes import Compare, Variable, linear

_MAX_PAIR_CELLS = MAX_CELLS // 20
_MAX_SHARED_MASK = 64  # options


def at_most_one_flag(network: PartialNetwork, inequality: Compare) -> bool:
    """A shortcut for `sum(x) <= 1` over 0/1 variables, of which models have thousands. Says whether it applied."""
    terms, constant = linear(inequality.difference)
    if constant != -1 or inequality.relation != "<=" or len(terms) > thresholds.MAX_CLIQUE:
        return False
    flags = [network.columns[x] for factor, x in terms if factor == 1 and type(x) is Variable and x.numbers == (0, 1)]
    if len(flags) < len(terms):
        return False
    network.reserve_tables(len(flags) ** 2 // 2)
    mask = _both((False, True), (False, True))
    for x, y in combinations(sorted(flags), 2):
        network.ban_pairs(x, y, mask)
    return True


def limit_without_component(network: PartialNetwork, costs: Costs, max_cost: int) -> bool:
    """Keep the cost at most `max_cost` if that needs no new component, and say whether it was done."""
    if max_cost < 0:
        network.is_infeasible = True
    if max_cost < 0 or max_cost >= costs.most:
        return True
    for objective in network.objectives:
        if objective.costs.has_tables_of(costs):
            objective.max_cost = min(objective.max_cost, max_cost)
            return True
    if costs.rate:
        return False
    if not costs.binary and (_at_most_one(network, costs, max_cost) or _clause(network, costs, max_cost)):
        return True
    return _one_table(network, costs, max_cost)


def limit_if(network: PartialNetwork, flag: Variable, when: int, costs: Costs, max_cost: int) -> None:
    """Keep the cost at most `max_cost` while a hidden 0/1 variable equals `when`.

    This is a big-M constraint: the limit is the greatest possible cost, and that value of the flag costs the excess.
    """
    excess = costs.most - max_cost
    if max_cost < 0:
        network.ban_options(network.columns[flag], [when])
    elif excess > 0:
        unary = {**costs.unary, network.columns[flag]: [excess * (value == when) for value in (0, 1)]}
        network.add_limit(replace(costs, unary=unary, most=costs.most + excess), costs.most)


def _at_most_one(network: PartialNetwork, costs: Costs, max_cost: int) -> bool:
    """If any two variables with a cost break the limit together, ban such pairs. Says whether it applied."""
    cheapest = [min(filter(None, cells)) for cells in costs.unary.values()]
    affordable = [cost for cost in cheapest if cost <= max_cost]
    if len(affordable) > thresholds.MAX_CLIQUE or (len(affordable) > 1 and sum(nsmallest(2, affordable)) <= max_cost):
        return False
    members = [
        (x, tuple(map(bool, cells)))
        for (x, cells), cost in zip(costs.unary.items(), cheapest, strict=True)
        if cost <= max_cost
    ]
    if len(members) > 1 and any(len(used) > _MAX_SHARED_MASK for _, used in members):
        return False
    for x, cells in costs.unary.items():
        if max(cells) > max_cost:
            network.ban_options(x, [option for option, cell in enumerate(cells) if cell > max_cost])
    network.reserve_tables(len(members) ** 2 // 2)
    for (x, x_used), (y, y_used) in combinations(sorted(members), 2):
        network.ban_pairs(x, y, _both(x_used, y_used))
    return True


@lru_cache(maxsize=1024)
def _both(first: tuple[bool, ...], second: tuple[bool, ...]) -> np.ndarray:
    return np.logical_and.outer(first, second)


def _clause(network: PartialNetwork, costs: Costs, max_cost: int) -> bool:
    """If the limit is broken only when every variable has its greatest cost, require that one does not."""
    if not 2 < len(costs.unary) <= thresholds.MAX_CLIQUE:
        return False
    relieved = []
    for x, cells in costs.unary.items():
        dearest = max(cells)
        if any(cell < dearest and costs.most - dearest + cell > max_cost for cell in cells):
            return False
        relieved.append((x, np.array([cell < dearest for cell in cells])))
    first_that_holds(network, relieved, may_fail=False)
    return True


def _one_table(network: PartialNetwork, costs: Costs, max_cost: int) -> bool:
    """If there are only two variables, ban the pairs that cost too much."""
    variables = sorted({*costs.unary, *(x for pair in costs.binary for x in pair)})
    if len(variables) != 2:
        return False
    sizes = [len(network.variables[x].numbers) for x in variables]
    if sizes[0] * sizes[1] > _MAX_PAIR_CELLS:
        return False
    network.reserve(sizes[0] * sizes[1])
    dtype = object if costs.most > MAX_SIZE else np.int64
    rows, columns = (np.array(costs.unary.get(x, [0] * n), dtype=dtype) for x, n in zip(variables, sizes, strict=True))
    network.ban(variables, np.add.outer(rows, columns) + sum(costs.binary.values()) > max_cost)
    return True
