"""An archive that also knows where in the objective space a new point may still lie."""

import numpy as np

from movcsp.arrays import Flags, Ints
from movcsp.pareto.archive import Archive
from movcsp.pareto.half_spaces import HalfSpaces, lower_bound_set
from movcsp.pareto.local_upper_bounds import update_search_region
from movcsp.pareto.vectors import closure, covered
from movcsp.runtime.run import Outcome, Run

_BATCH = 1024
# By the number of objectives, how often the upper bounds allowed are halved: with more, each split costs far more.
_HALVINGS = {1: 0, 2: 0, 3: 0, 4: 2, 5: 5, 6: 5, 7: 5, 8: 6}
_MOST_HALVINGS = 12


class SearchRegion(Archive):
    """An engine searches under `upper_bounds`, `add`s what it finds, and `close`s what it has searched to the end.

    The solve is complete when no local upper bound is left. `max_cost` is the most that a solution may cost in each
    objective, counted from `origin` as all costs here are. What the run knew already is left out from the start.
    """

    def __init__(
        self, run: Run, max_cost: Ints, visible: Flags, origin: Ints | int = 0, most_upper_bounds: int = 2**18
    ) -> None:
        super().__init__(run, len(max_cost), visible, origin)
        self.max_cost = max_cost
        self.upper_bounds = max_cost[None].copy()
        self._most_upper_bounds = max(most_upper_bounds >> _HALVINGS.get(len(max_cost), _MOST_HALVINGS), 1)
        self._is_crowded = False
        self._half_spaces: list[HalfSpaces] = []
        if run.known is not None:
            self._on_new_points(np.maximum(run.known - origin, 0))
        self._exclude_partners_points()
        if run.known_bound is not None:
            self.upper_bounds = self.upper_bounds[covered(self.upper_bounds + origin, run.known_bound)]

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
    def unsplit_costs(self) -> Ints:
        """Points that the upper bounds may not exclude, since many objectives would make those too numerous."""
        return self.costs if self._is_crowded else self.costs[:0]

    @property
    def spread(self) -> Ints:
        """How far the front stretches in each objective, as far as is known."""
        return np.maximum(np.ptp(self.costs, axis=0), self.max_cost >> 20) if len(self.costs) > 2 else self.max_cost

    def add(self, costs: Ints, options: np.ndarray, starts: Ints | None = None) -> int:
        """As `Archive.add`. The points that another solver has found meanwhile leave the search region too."""
        kept = super().add(costs, options, starts)
        self._exclude_partners_points()
        return kept

    def close(self, searched: Ints | None = None) -> None:
        """Drop the upper bounds at or below those that were `searched` to the end, or else all."""
        bounds = self.upper_bounds
        self.upper_bounds = bounds[:0] if searched is None else bounds[~covered(-bounds, -searched)]

    def bound_by(self, half_spaces: HalfSpaces) -> None:
        """Note that every solution that is still in the search region lies in these half-spaces."""
        self._half_spaces.append(half_spaces)

    def lower_bound_set(self) -> Ints:
        """Vectors such that every feasible cost is at or above one, unless the run knew it already."""
        return np.concatenate([self.costs, lower_bound_set(self.upper_bounds, *self._half_spaces)])

    def outcome(self, method: str) -> Outcome:
        """The end of the run, with a lower bound set for the upper bounds that are still open."""
        bound = None if self.is_complete else closure(lower_bound_set(self.upper_bounds, *self._half_spaces))
        return self.outcome_with(bound, method)

    def _exclude_partners_points(self) -> None:
        if self.run.newly_known:
            self._on_new_points(np.maximum(self.run.newly_known() - self.origin, 0))

    def _on_new_points(self, costs: Ints) -> None:
        """Points from all over the front go first, so that they are the ones that count if memory or time runs out."""
        objectives, ties, most = len(self.max_cost), self.run.all_solutions, self._most_upper_bounds
        batches = -(-len(costs) // (_BATCH if objectives > 2 else _BATCH**2))
        for batch in range(batches):
            if self._is_crowded or (batch and self.run.halted):
                return
            points = costs[batch::batches]
            self.upper_bounds = update_search_region(self.upper_bounds, points, keep_ties=ties, most=most)
            if len(self.upper_bounds) * objectives > most:
                self._is_crowded = bool(covered(-points, -self.upper_bounds, strictly=ties).any())
