"""A network's components as a graph's axes: the time of the sink, and columns of costs."""

import numpy as np

from movcsp.network import Ints, Network


class Axes:
    """Each component is `constant + rate * time + column`. One that only time moves has no column."""

    def __init__(self, network: Network) -> None:
        self._objectives = objectives = network.objective_count
        self._constant = network.constant
        self.room = network.top - network.constant
        self.rate = np.array(network.end.rate if network.end else [0] * len(self.room), dtype=np.int64)

        tables = {id(table.costs): table.costs.reshape(-1, len(self.room)) for table in network.tables}
        vectors = np.concatenate([*(variable.costs for variable in network.variables), *tables.values()])
        has_costs = vectors[(vectors < self.room).all(axis=1)].any(axis=0)
        self.is_mixed = has_costs & (self.rate > 0)
        # Under a limit that time shares in, a lower cost buys time, so that cost is traded like an objective.
        is_traded = has_costs & (np.arange(len(self.room)) < objectives) | self.is_mixed
        self._padding = int(not is_traded.any())  # a column of zeros, so that there always is a cost to trade
        self._components = np.concatenate([np.flatnonzero(is_traded), np.flatnonzero(has_costs & ~is_traded)])
        self.traded = int(is_traded.sum()) + self._padding
        self.top = self.select(self.room, padding=1)
        self.time_counts = bool(self.rate[:objectives].any() or self.is_mixed.any())

    def select(self, vectors: Ints, padding: int = 0) -> Ints:
        """The components that have a column, in the columns' order."""
        chosen = vectors.take(self._components, axis=-1)
        return np.insert(chosen, 0, padding, axis=-1) if self._padding else chosen

    def columns(self, costs: Ints) -> Ints:
        """Cost vectors as columns. A vector that is ⊤ stays so, whichever component made it so."""
        return np.where((costs < self.room).all(axis=-1, keepdims=True), self.select(costs), self.top)

    def room_up_to(self, point: Ints) -> Ints:
        """Like `room`, for the vectors whose objectives are at or below a point."""
        return np.concatenate([point + 1 - self._constant[: len(point)], self.room[len(point) :]])

    def latest(self, room: Ints) -> int | None:
        """The last time at which no component uses up its `room` by time alone."""
        limits = zip(room.tolist(), self.rate.tolist(), strict=True)
        return min(((space - 1) // rate for space, rate in limits if rate), default=None)

    def network_costs(self, vectors: Ints) -> Ints:
        """Rows (time, columns...) as the network's cost vectors."""
        costs = self._constant + vectors[:, :1] * self.rate
        costs[:, self._components] += vectors[:, 1 + self._padding :]
        return costs

    def graph_vectors(self, costs: Ints) -> Ints | None:
        """Objective values as the least rows (time, columns...) that cost as much, if each objective is one axis."""
        timed = np.flatnonzero(self.rate[: self._objectives])
        if self.is_mixed.any() or len(timed) > 1:
            return None
        above = np.zeros((len(costs), len(self.room)), dtype=np.int64)
        above[:, : self._objectives] = costs - self._constant[: self._objectives]
        times = -(-above[:, timed[0]] // self.rate[timed[0]]) if len(timed) else np.zeros(len(costs), dtype=np.int64)
        return np.column_stack([times, self.select(above)])
