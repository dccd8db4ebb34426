"""Spells a `Network` out as plain tables, which is all that wcsp and cfn can hold.

A timed variable gets a value for each (option, start). A limit becomes a chain of running totals, and so does
a resource at each moment at which it could run short.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from movcsp.arrays import Ints
from movcsp.errors import MovcspError
from movcsp.network import Network, NetworkVariable, Resource
from movcsp.network.links import link_ends

MAX_WRITTEN_CELLS = 5_000_000


class DenseFunction(NamedTuple):
    scope: tuple[int, ...]
    costs: Ints  # [value, ..., component]


class Relation(NamedTuple):
    """The only tuples that the scope may take."""

    scope: tuple[int, ...]
    rows: Ints


class Tabulated:
    """A network as variables, dense cost functions and lists of allowed tuples.

    `values` has the names of each variable's values, or None for 0, 1, ...
    """

    def __init__(self, network: Network) -> None:
        self.names: list[str] = []
        self.values: list[list[str] | None] = []
        self.sizes: list[int] = []
        self.terms = [DenseFunction((), network.constant)]
        self.relations: list[Relation] = []
        self._network = network
        self._cells_left = MAX_WRITTEN_CELLS
        self._options: list[Ints] = []
        self._times: dict[int, tuple[Ints, Ints]] = {}  # the start and the finish of each value
        for variable in network.variables:
            self._add_variable(variable)
        self._add_tables()
        for limit in range(network.objective_count, len(network.components)):
            self.add_limit(limit)
        for resource in network.resources:
            self._add_resource(resource)

    def _add_variable(self, variable: NetworkVariable) -> None:
        position, count = len(self.names), len(variable.costs)
        labels = list(map(str, range(count) if variable.labels is None else variable.labels))
        if (timing := variable.timing) is None:
            options, costs = np.arange(count), variable.costs
        else:
            window = timing.latest - timing.earliest + 1
            self._spend(count * window, f"the start times of '{variable.name}'")
            options, starts = np.divmod(np.arange(count * window), window)
            starts += timing.earliest
            self._times[position] = starts, starts + np.array(timing.durations)[options]
            labels = [f"{labels[option]}_at_{start}" for option, start in zip(options, starts, strict=True)]
            costs = variable.costs[options]
            if (end := self._network.end) is not None and end.variable == position:
                waiting = starts.astype(object)[:, None] * np.array(end.rate, dtype=object)
                costs = np.minimum(costs + waiting, self._network.top).astype(np.int64)
        self._declare(variable.name, labels)
        self._options.append(options)
        self.terms.append(DenseFunction((position,), costs))

    def _declare(self, name: str, labels: list[str]) -> None:
        self.names.append(name)
        self.sizes.append(len(labels))
        self.values.append(None if labels == list(map(str, range(len(labels)))) else labels)

    def _add_tables(self) -> None:
        for x, y, costs in self._network.tables:
            self._spend_on_pair(x, y)
            self.terms.append(DenseFunction((x, y), costs[np.ix_(self._options[x], self._options[y])]))
        times = self._times
        for x, y, kind, lag in self._network.links:
            self._spend_on_pair(x, y)
            from_finish, to_finish = link_ends(kind)
            self._allow_only(x, y, times[x][from_finish][:, None] + lag <= times[y][to_finish])
        for x, y in self._network.no_overlaps:
            self._spend_on_pair(x, y)
            (x_start, x_finish), (y_start, y_finish) = times[x], times[y]
            self._allow_only(x, y, (x_finish[:, None] <= y_start) | (x_start[:, None] >= y_finish))

    def _allow_only(self, x: int, y: int, allowed: NDArray[np.bool_]) -> None:
        self.terms.append(DenseFunction((x, y), ~allowed[:, :, None] * self._network.top))

    def add_limit(self, component: int) -> None:
        """Keeps a component under its top by tables alone."""
        name, top = self._network.components[component][:2]
        # A cost of 0 adds nothing, and one at the top is forbidden where it stands.
        adding = [term for term in self.terms if term.scope and (term.costs[..., component] % top).any()]
        terms = [(scope, costs[..., component]) for scope, costs in adding]
        self._add_chain(name, terms, self._network.constant[component : component + 1], top)

    def _add_resource(self, resource: Resource) -> None:
        """Use only rises when something starts, so those moments are enough."""
        name, capacity, users, uses = resource
        for moment in sorted({start for x in users for start in self._times[x][0].tolist()}):
            terms: list[tuple[tuple[int, ...], Ints]] = []
            for x, amounts in zip(users, uses, strict=True):
                starts, finishes = self._times[x]
                self._spend(len(starts), f"the resource '{name}'")
                if (running := np.array(amounts)[self._options[x]] * ((starts <= moment) & (moment < finishes))).any():
                    terms.append(((x,), running))
            if sum(int(running.max()) for _, running in terms) > capacity:
                self._add_chain(f"{name}_at_{moment}", terms, np.zeros(1, dtype=np.int64), capacity + 1)

    def _add_chain(self, name: str, terms: list[tuple[tuple[int, ...], Ints]], totals: Ints, top: int) -> None:
        """A variable for the sum after each of the terms, from the one number in `totals`. All stay under `top`."""
        for step, (scope, amounts) in enumerate(terms):
            self._spend(len(totals) * amounts.size, f"the limit '{name}'")
            sums = np.add.outer(totals, amounts)
            if not (fitting := sums < top).any():
                self.terms.append(DenseFunction((), self._network.top))
                return
            totals, new_places = np.unique(sums[fitting], return_inverse=True)
            rows, new = np.column_stack([np.argwhere(fitting), new_places]), len(self.names)
            self._declare(f"{name}_total_{step + 1}", list(map(str, totals)))
            self.relations.append(
                Relation((new - 1, *scope, new), rows) if step else Relation((*scope, new), rows[:, 1:])
            )

    def _spend_on_pair(self, x: int, y: int) -> None:
        self._spend(self.sizes[x] * self.sizes[y], f"the table of '{self.names[x]}' and '{self.names[y]}'")

    def _spend(self, cells: int, what: str) -> None:
        self._cells_left -= cells
        if self._cells_left < 0:
            raise MovcspError(
                f"With {what}, the file would hold more than {MAX_WRITTEN_CELLS:,} costs.",
                remedy="These formats list every start time and every running total of a limit. Use coarser units.",
            )
