"""A search region that is also held from below, by a lower bound set that rises as parts of it are searched."""

import numpy as np

from movcsp.arrays import Ints
from movcsp.network import Network
from movcsp.pareto.gap import intersection
from movcsp.pareto.local_upper_bounds import update_search_region
from movcsp.pareto.search_region import SearchRegion
from movcsp.pareto.vectors import covered
from movcsp.runtime.methods import Knowledge, TurnResult
from movcsp.runtime.run import Outcome, Run


class BoundedRegion(SearchRegion):
    """Each solution that is still wanted lies between a row of `lower_bounds` and a row of `upper_bounds`."""

    def __init__(self, network: Network, run: Run) -> None:
        visible = np.array([not variable.hidden for variable in network.variables])
        super().__init__(run, network.top[: network.objective_count] - 1, visible)
        self.lower_bounds = np.zeros((1, network.objective_count), dtype=np.int64)
        if run.known_bound is not None:
            self.raise_bounds(run.known_bound)

    def knowledge(self) -> Knowledge:
        return Knowledge(self.solutions(), self.upper_bounds, self.lower_bounds, self.run.all_solutions)

    def raise_bounds(self, lower_bounds: Ints) -> None:
        """Note another lower bound set of the solutions that are still wanted."""
        self.lower_bounds = intersection(self.lower_bounds, lower_bounds)
        self._drop_empty_boxes()

    def take(self, result: TurnResult) -> int:
        """Note what a method found and proved, and return how many of its solutions were worth keeping."""
        kept = self.add(*result.solutions)
        self.nodes += result.nodes
        if len(result.searched):
            self.close(result.searched)
            # Seen from the far corner, a lower bound set is a search region, and a searched box is a solution.
            corner = self.max_cost
            mirrored = update_search_region(corner - self.lower_bounds, np.maximum(corner - result.searched, 0))
            self.lower_bounds = corner - mirrored
        if kept or len(result.searched):
            self._drop_empty_boxes()
        return kept

    def outcome(self, method: str) -> Outcome:
        return self.outcome_with(None if self.is_complete else self.lower_bounds, method)

    def _drop_empty_boxes(self) -> None:
        self.upper_bounds = self.upper_bounds[covered(self.upper_bounds, self.lower_bounds)]
        self.lower_bounds = self.lower_bounds[covered(-self.lower_bounds, -self.upper_bounds)]
