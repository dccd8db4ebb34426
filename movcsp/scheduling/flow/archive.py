"""The best solutions so far, and the corners that they leave open at each deadline."""

from typing import NamedTuple

import numpy as np

from movcsp.network import Ints
from movcsp.pareto.local_upper_bounds import carve
from movcsp.pareto.vectors import covered, non_dominated

_FEW_PAIRS = 10_000  # that are quicker to compare directly than to sort


class Archive(NamedTuple):
    """Solutions that do not dominate one another, soonest first, in a layout's units."""

    vectors: Ints  # [solution, (time, costs...)]
    picks: list[Ints | None]  # None for a point of an earlier run
    traded: int

    def adding(self, vectors: Ints, picks: list[Ints | None]) -> "Archive":
        if not len(vectors):
            return self
        vectors, picks = np.concatenate([self.vectors, vectors]), self.picks + picks
        kept = non_dominated(vectors[:, : 1 + self.traded])
        return Archive(vectors[kept], [picks[row] for row in kept.tolist()], self.traded)

    def without_picks(self) -> "Archive":
        return self._replace(picks=[None] * len(self.picks))

    def own(self) -> tuple[Ints, list[Ints]]:
        """The vectors and picks of the solutions that have picks."""
        rows = [row for row, picks in enumerate(self.picks) if picks is not None]
        return self.vectors[rows], [picks for picks in self.picks if picks is not None]

    def count_by(self, deadline: int) -> int:
        return int(self.vectors[:, 0].searchsorted(deadline, "right"))

    def deadline_by(self, time: int, latest: int) -> int | None:
        """The last deadline up to `time` at which a corner lies: `latest`, or just before a solution ends."""
        if time >= latest:
            return latest
        count = self.count_by(time + 1)
        return int(self.vectors[count - 1, 0]) - 1 if count else None

    def corners_at(self, deadline: int, room: Ints, latest: int) -> Ints:
        """The corners of traded costs that lie at this deadline, and not at a later one too."""
        count = self.count_by(deadline)
        costs = self.vectors[:, 1 : 1 + self.traded]
        if self.traded == 1:
            corner = np.minimum(costs[count - 1 : count] - 1, room[0]) if count else room[None, :1]
            return corner if corner[0, 0] >= 0 else corner[:0]
        corners = carve(room[None, : self.traded], costs[non_dominated(costs[:count])])
        if deadline >= latest:
            return corners
        next_costs = costs[count : self.count_by(deadline + 1)]
        return corners[is_under(-corners, -next_costs)]


def is_under(vectors: Ints, corners: Ints) -> np.ndarray:
    """For each vector, whether it is at or below some corner."""
    if len(vectors) * len(corners) > _FEW_PAIRS:
        return covered(-vectors, -corners)
    return np.logical_or.reduce((vectors[:, None] <= corners[None]).all(axis=2), axis=1)
