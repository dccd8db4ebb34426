"""Limits on sums. One that is only a rule about pairs, or a clause, becomes tables; any other is a component."""

from dataclasses import replace
from functools import lru_cache
from heapq import nsmallest
from itertools import combinations

import numpy as np

from movcsp.dsl.analysis.domains import MAX_CELLS
from movcsp.dsl.analysis.ranges import MAX_SIZE
from movcsp.dsl.compiler.cases import first_that_holds
from movcsp.dsl.compiler.costs import Costs
from movcsp.dsl.compiler.draft import Draft
from movcsp.dsl.expressions.nodes import Compare, Variable, linear

_MAX_CLIQUE = 150  # variables; past that, the pairs of an at-most-one cost more than a component
_MAX_PAIR_CELLS = MAX_CELLS // 20
_MAX_SHARED_MASK = 64  # options


def at_most_one_flag(draft: Draft, inequality: Compare) -> bool:
    """A shortcut for `sum(x) <= 1` over 0/1 variables, of which models have thousands. Says whether it applied."""
    terms, constant = linear(inequality.difference)
    if constant != -1 or inequality.relation != "<=" or len(terms) > _MAX_CLIQUE:
        return False
    flags = [draft.columns[x] for factor, x in terms if factor == 1 and type(x) is Variable and x.numbers == (0, 1)]
    if len(flags) < len(terms):
        return False
    draft.reserve_tables(len(flags) ** 2 // 2)
    mask = _both((False, True), (False, True))
    for x, y in combinations(sorted(flags), 2):
        draft.ban_pairs(x, y, mask)
    return True


def limit_without_component(draft: Draft, costs: Costs, cap: int) -> bool:
    """Keep the cost at most `cap` if that needs no new component, and say whether it was done."""
    if cap < 0:
        draft.is_infeasible = True
    if cap < 0 or cap >= costs.most:
        return True
    for objective in draft.objectives:
        if objective.costs.has_tables_of(costs):
            objective.cap = min(objective.cap, cap)
            return True
    if costs.rate:
        return False
    if not costs.binary and (_at_most_one(draft, costs, cap) or _clause(draft, costs, cap)):
        return True
    return _one_table(draft, costs, cap)


def limit_if(draft: Draft, flag: Variable, when: int, costs: Costs, cap: int) -> None:
    """Keep the cost at most `cap` while a hidden 0/1 variable is `when`: that value uses up all the room above it."""
    room = costs.most - cap
    if cap < 0:
        draft.ban_options(draft.columns[flag], [when])
    elif room > 0:
        unary = {**costs.unary, draft.columns[flag]: [room * (value == when) for value in (0, 1)]}
        draft.add_limit(replace(costs, unary=unary, most=costs.most + room), costs.most)


def _at_most_one(draft: Draft, costs: Costs, cap: int) -> bool:
    """If any two variables that have a cost are too much, ban such pairs."""
    cheapest = [min(filter(None, cells)) for cells in costs.unary.values()]
    affordable = [cost for cost in cheapest if cost <= cap]
    if len(affordable) > _MAX_CLIQUE or (len(affordable) > 1 and sum(nsmallest(2, affordable)) <= cap):
        return False
    members = [
        (x, tuple(map(bool, cells)))
        for (x, cells), cost in zip(costs.unary.items(), cheapest, strict=True)
        if cost <= cap
    ]
    if len(members) > 1 and any(len(used) > _MAX_SHARED_MASK for _, used in members):
        return False
    for x, cells in costs.unary.items():
        if max(cells) > cap:
            draft.ban_options(x, [option for option, cell in enumerate(cells) if cell > cap])
    draft.reserve_tables(len(members) ** 2 // 2)
    for (x, x_used), (y, y_used) in combinations(sorted(members), 2):
        draft.ban_pairs(x, y, _both(x_used, y_used))
    return True


@lru_cache(maxsize=1024)
def _both(first: tuple[bool, ...], second: tuple[bool, ...]) -> np.ndarray:
    return np.logical_and.outer(first, second)


def _clause(draft: Draft, costs: Costs, cap: int) -> bool:
    """If the cost is too much only when all variables are at their dearest, require that one is not."""
    if not 2 < len(costs.unary) <= _MAX_CLIQUE:
        return False
    relieved = []
    for x, cells in costs.unary.items():
        dearest = max(cells)
        if any(cell < dearest and costs.most - dearest + cell > cap for cell in cells):
            return False
        relieved.append((x, np.array([cell < dearest for cell in cells])))
    first_that_holds(draft, relieved, may_fail=False)
    return True


def _one_table(draft: Draft, costs: Costs, cap: int) -> bool:
    """If there are only two variables, ban the pairs that cost too much."""
    variables = sorted({*costs.unary, *(x for pair in costs.binary for x in pair)})
    if len(variables) != 2:
        return False
    sizes = [len(draft.variables[x].numbers) for x in variables]
    if sizes[0] * sizes[1] > _MAX_PAIR_CELLS:
        return False
    draft.reserve(sizes[0] * sizes[1])
    dtype = object if costs.most > MAX_SIZE else np.int64
    rows, columns = (np.array(costs.unary.get(x, [0] * n), dtype=dtype) for x, n in zip(variables, sizes, strict=True))
    draft.ban(variables, np.add.outer(rows, columns) + sum(costs.binary.values()) > cap)
    return True
