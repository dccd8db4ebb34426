"""The points that a flow search has found, by time, and the search region that they leave at each deadline."""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.pareto.local_upper_bounds import update_search_region
from movcsp.pareto.vectors import covered, non_dominated
from movcsp.scheduling.graph.event_graph import FIRST_COST, TIME

_FEW_PAIRS = 10_000  # that are quicker to compare directly than to sort


class FoundPoints(NamedTuple):
    """Non-dominated solutions of one graph, soonest first, in the flat graph's units.

    It is immutable, so that each subproblem can start from it and add its own.
    """

    vectors: Ints  # rows (time, costs...)
    picks: list[Ints | None]  # an option for each arc; None for a point that was found elsewhere
    traded: int

    def adding(self, vectors: Ints, picks: list[Ints | None]) -> "FoundPoints":
        if not len(vectors):
            return self
        vectors, picks = np.concatenate([self.vectors, vectors]), self.picks + picks
        kept = non_dominated(vectors[:, : FIRST_COST + self.traded])
        return FoundPoints(vectors[kept], [picks[row] for row in kept.tolist()], self.traded)

    def without_picks(self) -> "FoundPoints":
        """The points alone, which are all that a worker needs."""
        return self._replace(picks=[None] * len(self.picks))

    def own(self) -> tuple[Ints, list[Ints]]:
        """The vectors and picks of the solutions that have picks."""
        rows = [row for row, picks in enumerate(self.picks) if picks is not None]
        return self.vectors[rows], [picks for picks in self.picks if picks is not None]

    def count_by(self, deadline: int) -> int:
        """How many of the points meet the deadline."""
        return int(self.vectors[:, TIME].searchsorted(deadline, "right"))

    def deadline_by(self, time: int, latest: int) -> int | None:
        """The last deadline up to `time` that needs a search: `latest`, or one unit before a point. None if none
        does."""
        if time >= latest:
            return latest
        count = self.count_by(time + 1)
        return int(self.vectors[count - 1, TIME]) - 1 if count else None

    def upper_bounds_at(self, deadline: int, max_cost: Ints, latest: int) -> Ints:
        """The local upper bounds on the traded costs at this deadline, but for those that a later deadline has too."""
        count = self.count_by(deadline)
        costs = self.vectors[:, FIRST_COST : FIRST_COST + self.traded]
        if self.traded == 1:
            upper_bound = np.minimum(costs[count - 1 : count] - 1, max_cost[0]) if count else max_cost[None, :1]
            return upper_bound if upper_bound[0, 0] >= 0 else upper_bound[:0]
        upper_bounds = update_search_region(max_cost[None, : self.traded], costs[non_dominated(costs[:count])])
        if deadline >= latest:
            return upper_bounds
        next_costs = costs[count : self.count_by(deadline + 1)]
        return upper_bounds[is_under(-upper_bounds, -next_costs)]


def is_under(vectors: Ints, upper_bounds: Ints) -> np.ndarray:
    """For each vector, whether it is at or below one of the local upper bounds."""
    if len(vectors) * len(upper_bounds) > _FEW_PAIRS:
        return covered(-vectors, -upper_bounds)
    return np.logical_or.reduce((vectors[:, None] <= upper_bounds[None]).all(axis=2), axis=1)
