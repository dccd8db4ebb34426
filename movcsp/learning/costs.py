"""A network's costs as linear sums: one for each component, which an objective's variable or a limit bounds."""

import numpy as np

from movcsp.arrays import Ints
from movcsp.learning.choices import OptionLiterals
from movcsp.learning.core.formula import Formula, Ladder, negation
from movcsp.learning.core.state import DERIVED
from movcsp.network import Network


def add_costs(formula: Formula, network: Network, choices: list[OptionLiterals], end_start: int | None) -> list[int]:
    """Returns a view for each objective, which is at least its cost. `end_start` is the view of the end's start."""
    top = network.top
    unary = [variable.costs.copy() for variable in network.variables]
    ladders: list[list[Ladder]] = [[] for _ in top]
    for x, y, costs in network.tables:
        rest = _add_forbidden_pairs(formula, choices[x], choices[y], costs, top)
        is_allowed = (rest < top).all(axis=2, keepdims=True)
        for variable, axis in ((x, 1), (y, 0)):
            least = np.where(is_allowed, rest, top).min(axis=axis, keepdims=True)
            rest = np.where(is_allowed, rest - least, 0)
            options = choices[variable].options
            unary[variable][options] = np.minimum(unary[variable][options] + least.squeeze(axis), top)
        for component in np.flatnonzero(rest.any(axis=(0, 1))).tolist():
            ladders[component].append(_table_ladder(formula, choices[x], choices[y], rest[:, :, component]))
    objectives = []
    for component, most in enumerate((top - 1).tolist()):
        constant, products = int(network.constant[component]), []
        for choice, costs in zip(choices, unary, strict=True):
            least, ladder = choice.ladder(costs[:, component].tolist())
            constant += least
            ladders[component].append(ladder)
        if network.end is not None and end_start is not None and network.end.rate[component]:
            products.append((min(network.end.rate[component], most + 1), end_start))
        constant = min(constant, most + 1)
        if component < network.objective_count:
            objectives.append(formula.integer(constant, most, DERIVED))
            formula.require_sum(ladders[component], [*products, (1, objectives[-1] ^ 1)], -constant)
        else:
            formula.require_sum(ladders[component], products, most - constant)
    return objectives


def _add_forbidden_pairs(formula: Formula, x: OptionLiterals, y: OptionLiterals, costs: Ints, top: Ints) -> Ints:
    """Keep the table's ⊤ arc consistent, and return its costs for the options that can be chosen."""
    costs = costs[np.ix_(x.options, y.options)]
    is_allowed = np.asarray((costs < top).all(axis=2))
    for own, other, rows in ((x, y, is_allowed), (y, x, is_allowed.T)):
        others = [other.literal(option) for option in other.options]
        for option, row in zip(own.options, rows, strict=True):
            forbidden = np.flatnonzero(~row)
            if len(forbidden) == 1:
                formula.forbid(own.literal(option), others[forbidden[0]])
            elif len(forbidden):
                formula.forbid(own.literal(option), *(negation(others[column]) for column in np.flatnonzero(row)))
    return costs


def _table_ladder(formula: Formula, x: OptionLiterals, y: OptionLiterals, costs: Ints) -> Ladder:
    """A ladder that is at least the cost of the chosen pair."""
    amounts, ranks = np.unique(np.append(costs, 0), return_inverse=True)
    rank = formula.integer(0, len(amounts) - 1, DERIVED)
    columns = [y.literal(option) for option in y.options]
    for option, row in zip(x.options, ranks[:-1].reshape(costs.shape), strict=True):
        for column, least in zip(columns, row.tolist(), strict=True):
            if least:
                formula.forbid(x.literal(option), column, negation((rank, least)))
    return [((rank, least), amount) for least, amount in enumerate(amounts.tolist()) if least]
