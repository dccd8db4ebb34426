"""What an unfinished flow search has proved: lower bounds within the search region that is still open."""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.pareto.half_spaces import HalfSpaces, lower_bound_set
from movcsp.scheduling.flow.found_points import FoundPoints
from movcsp.scheduling.flow.root_heuristic import LinearBound
from movcsp.scheduling.flow.search.open_nodes import least_bounds
from movcsp.scheduling.flow.subproblems import DeadlineState, FlowProblem
from movcsp.scheduling.graph.event_graph import FIRST_COST, TIME


class OpenBounds(NamedTuple):
    """Combines the linear bounds of the root heuristic with the bounds of each deadline's open nodes."""

    problem: FlowProblem
    found: FoundPoints
    states: dict[int, DeadlineState]
    linear_bounds: list[LinearBound]  # soonest first

    def bound_set(self, open_regions: dict[int, Ints]) -> Ints:
        """Rows (time, costs...) such that every solution that no found point dominates is at or above one."""
        problem, found = self.problem, self.found
        width = FIRST_COST + len(problem.scaled.max_cost)
        rows = [np.zeros((0, width), dtype=np.int64)]
        if found.traded > 1:
            for deadline, upper_bounds in open_regions.items():
                rows.append(np.insert(self._least_below(deadline, upper_bounds), TIME, problem.shortest, axis=1))
            return np.concatenate(rows)

        # With one cost the search region is a staircase, and each step reaches back only to the point before it.
        for deadline, cost in self._least_costs(open_regions).items():
            if cost <= open_regions[deadline].item():
                count = found.count_by(deadline)
                time = found.vectors[count - 1, TIME] if count else problem.shortest
                rows.append(np.array([[time, cost] + [0] * (width - 2)], dtype=np.int64))
        return np.concatenate(rows)

    def gaps(self, open_regions: dict[int, Ints]) -> dict[int, float]:
        """With one traded cost: by what share the best cost at each open deadline may exceed the least."""
        least = int(self.problem.scaled.least[0]) / int(self.problem.scaled.unit[0])
        return {
            deadline: (open_regions[deadline].item() + 1 - cost) / (least + cost + 1)
            for deadline, cost in self._least_costs(open_regions).items()
        }

    def _least_costs(self, open_regions: dict[int, Ints]) -> dict[int, int]:
        """With one traded cost: a lower bound on it at each open deadline.

        A bound at one deadline holds at all sooner ones, so every deadline that was ever searched counts.
        """
        problem, least, costs = self.problem, 0, {}
        for deadline in sorted({*open_regions, *self.states}, reverse=True):
            upper_bound = self.found.upper_bounds_at(deadline, problem.scaled.max_cost, problem.latest)
            if len(upper_bound):
                is_open = len(problem.open_region(self.found, deadline, self.states.get(deadline)))
                under = self._least_below(deadline, upper_bound) if is_open else upper_bound[:0]
                least = max(least, int(under[0, 0]) if len(under) else upper_bound.item() + 1)
            if deadline in open_regions:
                costs[deadline] = least
        return costs

    def _least_below(self, deadline: int, upper_bounds: Ints) -> Ints:
        """For each of these local upper bounds that may hold a solution, a vector at or below all its solutions."""
        problem = self.problem
        bounds = np.zeros(len(problem.costs.weights), dtype=np.int64)
        line = next((line for line in self.linear_bounds if line.deadline >= deadline), None)
        if line is not None:
            reach = line.bounds.astype(object) + line.slopes.astype(object) * (line.deadline - deadline)
            bounds = np.clip(reach, 0, 2**61).astype(np.int64)
        state = self.states.get(deadline)
        if state is not None and state.can_resume(upper_bounds):
            open_nodes = state.heap[:1] if len(bounds) == 1 else state.heap
            bounds = np.maximum(bounds, least_bounds(open_nodes, len(bounds)))
        limits = np.tile(problem.scaled.max_cost[self.found.traded :], (len(upper_bounds), 1))
        half_spaces = HalfSpaces(problem.costs.weights, problem.costs.shifts, bounds)
        return lower_bound_set(np.hstack([upper_bounds, limits]), half_spaces)
