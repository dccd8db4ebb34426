"""What a solve knows so far: its best solutions, and the part of the objective space that is still open."""

import numpy as np

from movcsp.general.bounds.scalarisations import Scalarisations
from movcsp.general.presolve.flat_network import Flags, FlatNetwork
from movcsp.network import Ints
from movcsp.pareto.local_upper_bounds import carve
from movcsp.pareto.vectors import closure, covered, non_dominated
from movcsp.runtime.halting import halt
from movcsp.runtime.run import Outcome, Run, Solutions

# A solve stops, with a partial front, once it holds more than either.
MOST_SOLUTIONS = 2**20
MOST_OPTIONS = 2**27  # solutions times variables

_BATCH = 1024
# By the number of objectives, how often the corners allowed are halved: with more, each split costs far more.
_FEWER_CORNERS = {1: 0, 2: 0, 3: 0, 4: 2, 5: 5, 6: 5, 7: 5, 8: 6}
_FEWEST_CORNERS = 12


class Region:
    """Costs and corners are counted from the problem's base. The solve is complete when no corner is left."""

    def __init__(self, network: FlatNetwork, run: Run, visible: Flags, most_corners: int) -> None:
        self.network = network
        self.run = run
        self.nodes = 0
        self.costs = np.zeros((0, network.objectives), dtype=np.int64)
        self.options = np.zeros((0, network.variables), dtype=np.int32)
        self.upper_bounds = network.max_cost[None, : network.objectives].copy()
        self.visible = visible
        self._most_corners = max(most_corners >> _FEWER_CORNERS.get(network.objectives, _FEWEST_CORNERS), 1)
        self._is_crowded = False
        self._seen: set[bytes] = set()
        self._half_spaces: list[tuple[Scalarisations, Ints]] = []
        if run.known is not None:
            self._carve(np.maximum(run.known - network.base, 0))
        if run.known_bound is not None:
            self.upper_bounds = self.upper_bounds[covered(self.upper_bounds + network.base, run.known_bound)]

    @property
    def is_complete(self) -> bool:
        return not len(self.upper_bounds)

    @property
    def is_infeasible(self) -> bool:
        return self.is_complete and not len(self.costs)

    @property
    def is_over(self) -> bool:
        return self.is_complete or self.run.halted

    @property
    def _is_full(self) -> bool:
        return len(self.options) > MOST_SOLUTIONS or self.options.size > MOST_OPTIONS

    @property
    def unapplied(self) -> Ints:
        """Costs that may be missing from the corners, which many objectives would make too numerous."""
        return self.costs if self._is_crowded else self.costs[:0]

    @property
    def spread(self) -> Ints:
        """How far the front stretches in each objective, as far as is known."""
        max_cost = self.network.max_cost[: self.network.objectives]
        return np.maximum(np.ptp(self.costs, axis=0), max_cost >> 20) if len(self.costs) > 2 else max_cost

    def add(self, costs: Ints, options: np.ndarray) -> int:
        """Take in feasible solutions, and return how many of them were worth keeping."""
        if self.run.all_solutions:
            unseen = self._unseen(costs, options)
            costs, options = costs[unseen], options[unseen]
        if not len(costs):
            return 0
        old = len(self.costs)
        kept = self._survivors(costs)
        costs, options = np.concatenate([self.costs, costs]), np.concatenate([self.options, options])
        fresh = kept[kept >= old]
        self.costs, self.options = costs[kept], options[kept]
        self._carve(costs[fresh])
        self.run.points = len(kept)
        if self.run.on_solutions and len(fresh):
            self.run.on_solutions(self._solutions(costs[fresh], options[fresh]))
        if self._is_full:
            halt(self.run.signal)
        return len(fresh)

    def close(self, searched: Ints | None = None) -> None:
        """Drop the corners that lie under those which were searched to the end, or else all."""
        self.upper_bounds = (
            self.upper_bounds[:0] if searched is None else self.upper_bounds[~covered(-self.upper_bounds, -searched)]
        )

    def bound_by(self, sums: Scalarisations, bound: Ints) -> None:
        """Note that no solution under an open corner weighs less than `bound`, in any lane."""
        self._half_spaces.append((sums, bound))

    def floors(self) -> Ints:
        """Vectors such that every feasible cost is at or above one, unless the run knew it already."""
        return np.concatenate([self.costs, self._corner_floors()])

    def outcome(self, method: str) -> Outcome:
        bound = None if self.is_complete else closure(self._corner_floors()) + self.network.base
        if bound is not None and self._is_full:
            method += ", stopped by the number of solutions"
        return Outcome(self._solutions(self.costs, self.options), bound, self.nodes, method)

    def _unseen(self, costs: Ints, options: np.ndarray) -> list[int]:
        """The rows that differ, in cost or in a variable that is not hidden, from all that came before."""
        unseen = []
        for row, (cost, chosen) in enumerate(zip(costs, options[:, self.visible], strict=True)):
            if (key := cost.tobytes() + chosen.tobytes()) not in self._seen:
                self._seen.add(key)
                unseen.append(row)
        return unseen

    def _survivors(self, new: Ints) -> Ints:
        """Which rows stay, of the old costs followed by the new. A large archive is not compared with itself again."""
        old, ties = self.costs, self.run.all_solutions
        if self.network.objectives <= 2 or len(old) < max(_BATCH, 2 * len(new)):
            return non_dominated(np.concatenate([old, new]), keep_ties=ties)
        fresh = non_dominated(new, keep_ties=ties)
        fresh = fresh[~covered(new[fresh], old, strictly=ties)]
        return np.concatenate([np.flatnonzero(~covered(old, new[fresh], strictly=True)), len(old) + fresh])

    def _carve(self, costs: Ints) -> None:
        """Points from all over the front go first, so that they are the ones that count if room or time runs out."""
        batches = -(-len(costs) // (_BATCH if self.network.objectives > 2 else _BATCH**2))
        ties, most = self.run.all_solutions, self._most_corners
        for batch in range(batches):
            if self._is_crowded or (batch and self.run.halted):
                return
            points = costs[batch::batches]
            self.upper_bounds = carve(self.upper_bounds, points, keep_ties=ties, most=most)
            if len(self.upper_bounds) * self.network.objectives > most:
                self._is_crowded = bool(covered(-points, -self.upper_bounds, strictly=ties).any())

    def _solutions(self, costs: Ints, options: np.ndarray) -> Solutions:
        return Solutions(costs + self.network.base, options.astype(np.int64), np.zeros(options.shape, dtype=np.int64))

    def _corner_floors(self) -> Ints:
        """For each corner, the least that each objective can cost under it, given the half-spaces."""
        upper_bounds = self.upper_bounds
        floors = np.zeros_like(upper_bounds)
        for sums, bound in self._half_spaces:
            slack = sums.weigh(upper_bounds)["lanes"] - bound.astype(np.int64)
            is_open = (slack >= 0).all(axis=1)
            upper_bounds, floors, slack = upper_bounds[is_open], floors[is_open], slack[is_open]
            for k, (weights, shift) in enumerate(zip(sums.weights["lanes"], sums.shifts, strict=True)):
                if (used := weights > 0).any():
                    fall = (slack[:, used] // weights[used]).min(axis=1)
                    floors[:, k] = np.maximum(
                        floors[:, k], np.maximum((upper_bounds[:, k] >> shift) - fall, 0) << shift
                    )
        return floors
