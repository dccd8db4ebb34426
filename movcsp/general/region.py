"""What a solve knows so far: its best solutions, and the part of the objective space that is still open."""

import numpy as np

from movcsp.corners import carve
from movcsp.general.problem import Flags, Problem
from movcsp.general.weights import Scale
from movcsp.network import Ints
from movcsp.run import Outcome, Run, Solutions
from movcsp.vectors import closure, covered, non_dominated


class Region:
    """Costs and corners are counted from the problem's base. The solve is complete when no corner is left."""

    def __init__(self, problem: Problem, run: Run, visible: Flags) -> None:
        self.problem = problem
        self.run = run
        self.nodes = 0
        self.costs = np.zeros((0, problem.objectives), dtype=np.int64)
        self.options = np.zeros((0, problem.variables), dtype=np.int32)
        self.corners = problem.room[None, : problem.objectives].copy()
        self.visible = visible
        self._half_spaces: list[tuple[Scale, Ints]] = []
        if run.known is not None:
            self.corners = carve(self.corners, np.maximum(run.known - problem.base, 0))
        if run.known_bound is not None:
            self.corners = self.corners[covered(self.corners + problem.base, run.known_bound)]

    @property
    def is_complete(self) -> bool:
        return not len(self.corners)

    @property
    def is_over(self) -> bool:
        return self.is_complete or self.run.halted

    @property
    def spread(self) -> Ints:
        """How far the front stretches in each objective, as far as is known."""
        room = self.problem.room[: self.problem.objectives]
        return np.maximum(np.ptp(self.costs, axis=0), room >> 20) if len(self.costs) > 2 else room

    def add(self, costs: Ints, options: np.ndarray) -> int:
        """Take in feasible solutions, and return how many of them were worth keeping."""
        if not len(costs):
            return 0
        old = len(self.costs)
        costs, options = np.concatenate([self.costs, costs]), np.concatenate([self.options, options])
        kept = non_dominated(costs, keep_ties=self.run.all_solutions)
        if self.run.all_solutions:
            kept = kept[_first_of_each(np.column_stack([costs[kept], options[kept][:, self.visible]]))]
        fresh = kept[kept >= old]
        self.costs, self.options = costs[kept], options[kept]
        self.corners = carve(self.corners, costs[fresh], keep_ties=self.run.all_solutions)
        self.run.points = len(kept)
        if self.run.on_solutions and len(fresh):
            self.run.on_solutions(self._solutions(costs[fresh], options[fresh]))
        return len(fresh)

    def close(self, searched: Ints | None = None) -> None:
        """Drop the corners that lie under those which were searched to the end, or else all."""
        self.corners = self.corners[:0] if searched is None else self.corners[~covered(-self.corners, -searched)]

    def bound_by(self, scale: Scale, bound: Ints) -> None:
        """Note that no solution under an open corner weighs less than `bound`, in any lane."""
        self._half_spaces.append((scale, bound))

    def floors(self) -> Ints:
        """Vectors such that every feasible cost is at or above one, unless the run knew it already."""
        return np.concatenate([self.costs, self._corner_floors()])

    def outcome(self, method: str) -> Outcome:
        bound = None if self.is_complete else closure(self._corner_floors()) + self.problem.base
        return Outcome(self._solutions(self.costs, self.options), bound, self.nodes, method)

    def _solutions(self, costs: Ints, options: np.ndarray) -> Solutions:
        return Solutions(costs + self.problem.base, options.astype(np.int64), np.zeros(options.shape, dtype=np.int64))

    def _corner_floors(self) -> Ints:
        """For each corner, the least that each objective can cost under it, given the half-spaces."""
        corners = self.corners
        floors = np.zeros_like(corners)
        for scale, bound in self._half_spaces:
            slack = scale.weigh(corners)["lanes"] - bound.astype(np.int64)
            is_open = (slack >= 0).all(axis=1)
            corners, floors, slack = corners[is_open], floors[is_open], slack[is_open]
            for k, (weights, shift) in enumerate(zip(scale.weights["lanes"], scale.shifts, strict=True)):
                if (used := weights > 0).any():
                    fall = (slack[:, used] // weights[used]).min(axis=1)
                    floors[:, k] = np.maximum(floors[:, k], np.maximum((corners[:, k] >> shift) - fall, 0) << shift)
        return floors


def _first_of_each(rows: Ints) -> Ints:
    whole_rows = np.ascontiguousarray(rows).view(np.dtype((np.void, rows.shape[1] * rows.itemsize)))
    return np.sort(np.unique(whole_rows.ravel(), return_index=True)[1])
