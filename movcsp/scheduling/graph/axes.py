"""Converts between a network's cost vectors and a graph's rows (time of the sink, cost columns...)."""

import numpy as np

from movcsp.arrays import Ints
from movcsp.network import Network


class Axes:
    """Writes each component of a network as `constant + rate * time + column`.

    A component that depends on time alone has no column. `net_top` is the network's ⊤ less its constant.
    """

    def __init__(self, network: Network) -> None:
        self._objectives = objectives = network.objective_count
        self._constant = network.constant
        self.net_top = network.top - network.constant
        self.rate = np.array(network.end.rate if network.end else [0] * len(self.net_top), dtype=np.int64)

        tables = {id(table.costs): table.costs.reshape(-1, len(self.net_top)) for table in network.tables}
        vectors = np.concatenate([*(variable.costs for variable in network.variables), *tables.values()])
        has_costs = vectors[(vectors < self.net_top).all(axis=1)].any(axis=0)
        self.is_mixed = has_costs & (self.rate > 0)
        # Under a limit that time shares in, a lower cost buys time, so that cost is traded like an objective.
        is_traded = has_costs & (np.arange(len(self.net_top)) < objectives) | self.is_mixed
        self._padding = int(not is_traded.any())  # a column of zeros, so that there always is a cost to trade
        self._components = np.concatenate([np.flatnonzero(is_traded), np.flatnonzero(has_costs & ~is_traded)])
        self.traded = int(is_traded.sum()) + self._padding
        self.top = self.select(self.net_top, padding=1)
        self.time_counts = bool(self.rate[:objectives].any() or self.is_mixed.any())

    def select(self, vectors: Ints, padding: int = 0) -> Ints:
        """The components that have a column, in the columns' order."""
        chosen = vectors.take(self._components, axis=-1)
        return np.insert(chosen, 0, padding, axis=-1) if self._padding else chosen

    def columns(self, costs: Ints) -> Ints:
        """Cost vectors as columns. A vector that is ⊤ stays so, whichever component made it so."""
        return np.where((costs < self.net_top).all(axis=-1, keepdims=True), self.select(costs), self.top)

    def net_top_up_to(self, point: Ints) -> Ints:
        """`net_top`, lowered so that only vectors whose objectives are at or below `point` stay under it."""
        return np.concatenate([point + 1 - self._constant[: len(point)], self.net_top[len(point) :]])

    def latest(self, net_top: Ints, deadline: int) -> int:
        """The last time, up to `deadline`, at which `rate * time` is below `net_top` in every component."""
        limits = zip(net_top.tolist(), self.rate.tolist(), strict=True)
        return min([deadline, *((top - 1) // rate for top, rate in limits if rate)])

    def network_costs(self, vectors: Ints) -> Ints:
        """Rows (time, columns...) as the network's cost vectors."""
        costs = self._constant + vectors[:, :1] * self.rate
        costs[:, self._components] += vectors[:, 1 + self._padding :]
        return costs

    def comparable(self, costs: Ints) -> Ints:
        """The rows that are no worse than the constant in each objective that is nothing else, and so has no axis."""
        has_axis = (self.rate > 0) | np.isin(np.arange(len(self.rate)), self._components)
        return costs[(has_axis[: self._objectives] | (costs <= self._constant[: self._objectives])).all(axis=1)]

    def graph_vectors(self, costs: Ints) -> Ints | None:
        """Objective values as rows (time, columns...), with times rounded up.

        None if a component depends on both time and options, or several objectives on time.
        """
        timed = np.flatnonzero(self.rate[: self._objectives])
        if self.is_mixed.any() or len(timed) > 1:
            return None
        above = np.zeros((len(costs), len(self.net_top)), dtype=np.int64)
        above[:, : self._objectives] = costs - self._constant[: self._objectives]
        times = -(-above[:, timed[0]] // self.rate[timed[0]]) if len(timed) else np.zeros(len(costs), dtype=np.int64)
        return np.column_stack([times, self.select(above)])
