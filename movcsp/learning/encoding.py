"""A timed network as a formula with timetables, and the way between its solutions and the formula's."""

import numpy as np

from movcsp.arrays import Ints
from movcsp.learning.choices import OptionLiterals
from movcsp.learning.core.formula import FALSE, TRUE, Formula, Literal, negation
from movcsp.learning.core.state import TIME
from movcsp.learning.costs import add_costs
from movcsp.learning.orders import Orders
from movcsp.learning.timetable import RESOURCE, USER, Timetables
from movcsp.learning.workloads import add_workloads
from movcsp.network import Network
from movcsp.scheduling.resources.flat_project import AFTER, BEFORE, FROM_FINISH, LAG, TO_FINISH, FlatProject

_LONG_HORIZON = 2**18  # from which refuting a schedule at each time in turn is slow


class Encoding:
    """Each variable has a choice, and views of its start and its finish. Each must have an option that is usable."""

    def __init__(self, network: Network, project: FlatProject) -> None:
        self.formula = formula = Formula()
        self.project = project
        self.rungs: list[tuple[Literal, int]] = []  # of the resources' users
        self.choices = [self._choice(x) for x in range(len(network.variables))]
        latest = _latest_starts(project)
        self.times = [self._add_times(x, most) for x, most in enumerate(latest)]
        for before, after, from_finish, to_finish, lag in project.links.tolist():
            formula.require_difference(self.times[before][from_finish], self.times[after][to_finish], lag)
        self._orders = Orders(formula, self.times)
        for x, y in network.no_overlaps:
            self._orders.keep_apart(x, y)
        if max(latest) - project.earliest.min() > _LONG_HORIZON:
            self._orders.forbid_overloads(project, self.choices)
        end_start = self.times[project.end][0] if project.end >= 0 else None
        self.objectives = add_costs(formula, network, self.choices, end_start)
        self.timetables = self._timetables()
        if end_start is not None:
            add_workloads(formula, project, self.choices, end_start)
        options = [(x, option) for x, choice in enumerate(self.choices) for option in choice.options]
        self._options = np.array([(option, *self.choices[x].literal(option)) for x, option in options]).T.copy()
        self._starts = np.array([start for start, _ in self.times])
        self._tables = network.tables

    def solution(self, lower: Ints) -> tuple[Ints, Ints, Ints]:
        """The objectives' costs, the options and the starts that the bounds of a solved formula stand for."""
        project, (numbers, views, bounds) = self.project, self._options
        options, starts = numbers[lower[views] >= bounds], lower[self._starts]
        costs = project.constant + project.costs[project.first[:-1] + options].sum(axis=0)
        costs += project.rate * starts[project.end]
        for x, y, table in self._tables:
            costs += table[options[x], options[y]]
        return costs[: len(self.objectives)], options, starts

    def values(self, options: Ints, starts: Ints) -> Ints:
        """The values of the formula's variables in a solution, as far as they guide a search."""
        values = np.zeros(len(self.formula.stages), dtype=np.int64)
        for choice, option in zip(self.choices, options.tolist(), strict=True):
            for view, chosen in choice.sets.items():
                values[view >> 1] = chosen >> option & 1
        finishes = starts + self.project.durations[self.project.first[:-1] + options]
        values[np.array(self.times) >> 1] = np.column_stack([starts, finishes])
        views, firsts, seconds = np.array(self._orders.pairs, dtype=np.int64).reshape(-1, 3).T
        values[views >> 1] = finishes[firsts] <= starts[seconds]
        return values

    def amounts(self, x: int, column: Ints) -> list[int]:
        """A variable's part of an array that has a number for each option."""
        return list(column[self.project.first[x] : self.project.first[x + 1]].tolist())

    def _choice(self, x: int) -> OptionLiterals:
        first, end = self.project.first[x : x + 2]
        options = np.flatnonzero(self.project.usable[first:end]).tolist()
        costs = self.project.costs[first:end].tolist()
        return OptionLiterals(self.formula, options, min(options, key=costs.__getitem__))

    def _add_times(self, x: int, latest: int) -> tuple[int, int]:
        formula, earliest = self.formula, int(self.project.earliest[x])
        shortest, ladder = self.choices[x].ladder(self.amounts(x, self.project.durations))
        start = formula.integer(earliest, latest, TIME)
        if not shortest and not ladder:
            return start, start
        rungs = [(TRUE, 0), *ladder]
        finish = formula.integer(earliest + shortest, latest + shortest + rungs[-1][1], TIME)
        for (reaches, extra), (exceeds, _) in zip(rungs, [*ladder, (FALSE, 0)], strict=True):
            formula.require_difference(start, finish, shortest + extra, reaches)
            formula.require_difference(finish, start, -shortest - extra, negation(exceeds))
        return start, finish

    def _timetables(self) -> Timetables:
        project, resources = self.project, []
        users: list[tuple[int, ...]] = []
        uses = project.uses * project.usable[:, None]
        most_uses = np.maximum.reduceat(uses, project.first[:-1])
        for column, capacity in enumerate(project.capacities.tolist()):
            if most_uses[:, column].sum() <= capacity:
                continue
            first_user, views = len(users), []
            # A reason leaves out the users that come first, if it can.
            for x in sorted(np.flatnonzero(most_uses[:, column]).tolist(), key=lambda x: most_uses[x, column]):
                least, ladder = self.choices[x].ladder(self.amounts(x, uses[:, column]))
                start, finish = self.times[x]
                users.append((start, finish, least, len(self.rungs), len(self.rungs) + len(ladder), 0, 0, 0, 0))
                self.rungs += ladder
                views += [start ^ 1, finish, *(literal[0] for literal, _ in ladder)]
            self.formula.subscribe(views)
            resources.append((first_user, len(users), capacity))
        events, profile = np.arange(2 * len(users), dtype=np.int64), np.zeros((2 * len(users), 2), dtype=np.int64)
        return Timetables(np.array(resources, RESOURCE), np.array(users, USER), events, profile)


def _latest_starts(project: FlatProject) -> list[int]:
    """Starts that are late enough for the earliest schedule of any choice of options and order of tasks.

    There each start ends a chain that holds each task at most once. The end's start also keeps its costs below ⊤.
    """
    longest = np.maximum.reduceat(project.durations, project.first[:-1])
    shortest = np.minimum.reduceat(project.durations, project.first[:-1])
    links, delays = project.links, np.maximum(longest, 0)
    lags = links[:, LAG] + links[:, FROM_FINISH] * longest[links[:, BEFORE]]
    np.maximum.at(delays, links[:, BEFORE], lags - links[:, TO_FINISH] * shortest[links[:, AFTER]])
    latest = np.minimum(project.latest, project.earliest.max() + delays.sum()).tolist()
    for rate, top in zip(project.rate.tolist(), project.top.tolist(), strict=True):
        if rate:
            latest[project.end] = min(latest[project.end], (top - 1) // rate)
    return list(latest)
