"""The network as the local search reads it: variables in the order of their links, and options by duration."""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.network import Network
from movcsp.runtime.run import Solutions
from movcsp.scheduling.resources.flat_project import AFTER, BEFORE, FlatProject, flat_project
from movcsp.scheduling.resources.local_search.link_order import link_order

START, FINISH, OPTION = range(3)  # the columns of a plan, which has a row for each variable

# The columns of `variables`. Up to TABLES, each is where the variable's rows begin, and the next variable's says where
# they end. In direction d of time, column PREDECESSORS + d has the links that hold a variable back.
OPTIONS, PREDECESSORS, SUCCESSORS, RIVALS, TABLES, EARLIEST, LATEST, KIND = range(8)
OTHER, OTHER_EDGE, OWN_EDGE, LAG = range(4)  # of `links`; an edge is START or FINISH
DURATION, DEMANDS, CHOICE = range(3)  # of `options`; CHOICE is its index in the network's variable
RESOURCE, AMOUNT = range(2)  # of `demands`
OFFSET, OWN_STRIDE, OTHER_STRIDE = range(1, 4)  # of `tables`, after OTHER

# The kinds of variable. All but the first have a fixed start.
MOVABLE = 0
FIXED = 1  # one option: the origin, or a break in a capacity
RESERVING = 2  # several options, and a use of resources: a peak
MEASURING = 3  # several options, and no use: a clock, or a variable that is not timed

_MOST_TABLE_COSTS = 2**23
_MOST_VARIABLES = 2**18


class SearchLayout(NamedTuple):
    """Only usable options are kept. Costs have one more component, which counts the forbidden pairs of options."""

    variables: Ints  # [variable + 1, column]
    options: Ints  # [option + 1, column]
    demands: Ints  # [row, column]
    links: Ints  # [row, column]: each link from both its ends, then each no-overlap pair from both
    tables: Ints  # [row, column]: each table from both its ends
    costs: Ints  # [option or pair of options, component + 1]
    constant: Ints  # [component + 1]
    top: Ints
    rate: Ints
    end: int  # or -1


def suits(network: Network) -> bool:
    """Whether every variable has a usable option, no total cost can overflow, and the tables are small enough."""
    if not 0 < len(network.variables) < _MOST_VARIABLES:
        return False
    project, tables = flat_project(network), _distinct_tables(network)
    if sum(costs.size for costs in tables.values()) > _MOST_TABLE_COSTS:
        return False
    dearest = {key: _with_forbidden(costs, project.top)[:, :-1].max(axis=0) for key, costs in tables.items()}
    terms = [*np.maximum.reduceat(project.costs * project.usable[:, None], project.first[:-1]), project.constant]
    total = np.sum(terms + [dearest[id(table.costs)] for table in network.tables], axis=0, dtype=float)
    has_choice = np.logical_or.reduceat(project.usable, project.first[:-1]) & (project.earliest <= project.latest)
    return bool(has_choice.all() and total.max(initial=0) < 2.0**62)


class Numbering:
    """Turns the network's solutions into plans over the layout's variables and options, and back."""

    def __init__(self, project: FlatProject) -> None:
        owners = np.repeat(np.arange(len(project.earliest)), np.diff(project.first))
        self.variables = link_order(project)  # the network's, for each of the layout's
        self.ranks = np.argsort(self.variables)
        usable = np.flatnonzero(project.usable)
        self.options = usable[np.lexsort((project.durations[usable], self.ranks[owners[usable]]))]
        self.owners = self.ranks[owners[self.options]]
        self.choices = self.options - project.first[owners[self.options]]  # each option's index in its variable
        self._first = project.first[self.variables]
        self._durations = project.durations[self.options]
        # An option that is not usable stands for its variable's longest.
        self._places = np.searchsorted(self.owners, self.ranks[owners], side="right") - 1
        self._places[self.options] = np.arange(len(self.options))

    def plans(self, options: Ints, starts: Ints) -> Ints:
        chosen, starts = self._places[options[:, self.variables] + self._first], starts[:, self.variables]
        return np.ascontiguousarray(np.stack([starts, starts + self._durations[chosen], chosen], axis=2))

    def solutions(self, costs: Ints, plans: Ints) -> Solutions:
        options, starts = self.choices[plans[:, self.ranks, OPTION]], plans[:, self.ranks, START]
        return Solutions(costs, np.ascontiguousarray(options), np.ascontiguousarray(starts))


def lay_out(network: Network, project: FlatProject, numbering: Numbering) -> SearchLayout:
    count, ranks = len(network.variables), numbering.ranks
    variables = np.zeros((count + 1, KIND + 1), dtype=np.int64)
    variables[:, OPTIONS] = np.searchsorted(numbering.owners, np.arange(count + 1))
    variables[:-1, EARLIEST] = project.earliest[numbering.variables]
    variables[:-1, LATEST] = project.latest[numbering.variables]

    uses = project.uses[numbering.options]
    users, resources = np.nonzero(uses)
    options = np.zeros((len(uses) + 1, CHOICE + 1), dtype=np.int64)
    options[:-1, DURATION] = project.durations[numbering.options]
    options[:-1, CHOICE] = numbering.choices
    options[:, DEMANDS] = np.searchsorted(users, np.arange(len(uses) + 1))

    before, after = ranks[project.links[:, BEFORE]], ranks[project.links[:, AFTER]]
    tail, head, lag = project.links[:, AFTER + 1 :].T
    pairs = ranks[np.array(network.no_overlaps, dtype=np.int64).reshape(-1, 2)]
    pairs = np.concatenate([pairs, pairs[:, ::-1]])
    sides = {
        PREDECESSORS: np.column_stack([after, before, tail, head, lag]),
        SUCCESSORS: np.column_stack([before, after, head, tail, lag]),
        RIVALS: np.pad(pairs, ((0, 0), (0, LAG))),
    }
    links = np.zeros((0, LAG + 1), dtype=np.int64)
    for column, rows in sides.items():
        begins, rows = _grouped(rows, count)
        variables[:, column], links = begins + len(links), np.concatenate([links, rows])

    tables, costs = _tables(network, project.costs[numbering.options], ranks)
    variables[:, TABLES], tables = _grouped(tables, count)
    is_user = np.isin(np.arange(count), np.concatenate([numbering.owners[users], pairs[:, 0]]))
    kinds = np.where(np.diff(variables[:, OPTIONS]) == 1, FIXED, np.where(is_user, RESERVING, MEASURING))
    variables[:-1, KIND] = np.where(variables[:-1, EARLIEST] < variables[:-1, LATEST], MOVABLE, kinds)
    return SearchLayout(
        variables=variables,
        options=options,
        demands=np.column_stack([resources, uses[users, resources]]),
        links=links,
        tables=tables,
        costs=costs,
        constant=np.append(project.constant, 0),
        top=np.append(project.top, 1),
        rate=np.append(project.rate, 0),
        end=int(ranks[project.end]) if project.end >= 0 else -1,
    )


def _grouped(rows: Ints, count: int) -> tuple[Ints, Ints]:
    """Where the rows of each variable begin once they are sorted by their first column, and their other columns."""
    rows = rows[np.argsort(rows[:, 0], kind="stable")]
    return np.searchsorted(rows[:, 0], np.arange(count + 1)), np.ascontiguousarray(rows[:, 1:])


def _tables(network: Network, unary_costs: Ints, ranks: Ints) -> tuple[Ints, Ints]:
    """A row for each end of each table, led by its variable, and all costs: those of options, then those of pairs."""
    costs, offsets, size = [np.pad(unary_costs, ((0, 0), (0, 1)))], {}, len(unary_costs)
    for key, table in _distinct_tables(network).items():
        costs.append(_with_forbidden(table, network.top))
        offsets[key], size = size, size + len(costs[-1])
    rows = []
    for x, y, table in network.tables:
        offset, width = offsets[id(table)], table.shape[1]
        rows += [(ranks[x], ranks[y], offset, width, 1), (ranks[y], ranks[x], offset, 1, width)]
    return np.array(rows, dtype=np.int64).reshape(-1, OTHER_STRIDE + 2), np.concatenate(costs)


def _distinct_tables(network: Network) -> dict[int, Ints]:
    return {id(table.costs): table.costs for table in network.tables}


def _with_forbidden(table: Ints, top: Ints) -> Ints:
    costs = table.reshape(-1, len(top))
    is_forbidden = (costs >= top).any(axis=1, keepdims=True)
    return np.hstack([costs * ~is_forbidden, is_forbidden])
