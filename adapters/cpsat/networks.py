"""A bare network as a CP-SAT model."""

from collections.abc import Callable

import numpy as np

from movcsp.adapters.cpsat.choices import Choice, Tables
from movcsp.adapters.cpsat.formulation import Formulation
from movcsp.adapters.cpsat.linear import Linear
from movcsp.adapters.cpsat.program import Program
from movcsp.adapters.cpsat.resources import User, cumulative
from movcsp.adapters.cpsat.timing import Activity, link, no_overlap
from movcsp.arrays import Ints
from movcsp.network import Network


def formulate_network(network: Network, check_time: Callable[[], None]) -> Formulation:
    program = Program()
    tables = Tables(program)
    choices = [Choice(program, len(variable.costs)) for variable in network.variables]
    terms = [[Linear(constant=cost)] for cost in network.constant.tolist()]  # for each component

    for choice, variable in zip(choices, network.variables, strict=True):
        check_time()
        costs = _forbid_tops(tables, [choice], variable.costs, network.top)
        for parts, column in zip(terms, costs.T.tolist(), strict=True):
            parts.append(choice.select(column))
    for x, y, table in network.tables:
        check_time()
        costs = _forbid_tops(tables, [choices[x], choices[y]], table, network.top)
        for component, parts in enumerate(terms):
            parts.append(tables.dense([choices[x].literals, choices[y].literals], costs[..., component]))

    activities = _schedule(program, network, choices)
    if network.end is not None:
        for parts, rate in zip(terms, network.end.rate, strict=True):
            parts.append(activities[network.end.variable].start * int(rate))
    totals = [Linear.sum((1, part) for part in parts) for parts in terms]
    for total, top in zip(totals, network.top.tolist(), strict=True):
        program.require(total - top, "<")

    starts = [activities[index].start if index in activities else Linear() for index in range(len(choices))]
    visible = [index for index, variable in enumerate(network.variables) if not variable.hidden]
    return Formulation(program, totals[: network.objective_count], choices, starts, visible)


def _forbid_tops(tables: Tables, scope: list[Choice], costs: Ints, top: Ints) -> Ints:
    """Rule out the tuples that cost ⊤, and give the costs with those set to 0, which keeps the sums small."""
    is_top = np.any(costs >= top, axis=-1, keepdims=True)
    places = np.argwhere(is_top[..., 0]).tolist()
    tables.forbid([[choice.literals[option] for choice, option in zip(scope, place, strict=True)] for place in places])
    return np.where(is_top, 0, costs)


def _schedule(program: Program, network: Network, choices: list[Choice]) -> dict[int, Activity]:
    activities = {
        index: Activity(program, timing.earliest, timing.latest, choices[index].select(timing.durations))
        for index, variable in enumerate(network.variables)
        if (timing := variable.timing) is not None
    }
    for before, after, kind, lag in network.links:
        link(program, activities[before], activities[after], kind, lag)
    for x, y in network.no_overlaps:
        no_overlap(program, [activities[x], activities[y]])
    durations = {index: x.timing.durations for index, x in enumerate(network.variables) if x.timing is not None}
    for _, capacity, indices, uses in network.resources:
        users = [User(activities[x], choices[x], durations[x], row) for x, row in zip(indices, uses, strict=True)]
        cumulative(program, users, Linear(constant=capacity))
    return activities
