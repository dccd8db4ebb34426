"""The root heuristic: quick solutions and bounds at a sample of deadlines, before branch and bound begins."""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.runtime.halting import poll
from movcsp.scheduling.flow.found_points import FoundPoints
from movcsp.scheduling.flow.search.best_first import BestFirstSearch
from movcsp.scheduling.flow.subproblems import FlowProblem
from movcsp.scheduling.graph.event_graph import TIME

_COARSE, _FINE = 32, 512  # the most samples in the first pass, and in the second that a large graph gets
_OPTIONS_A_SAMPLE = 20
_SHORT_DIVE = 40  # nodes, where rounding alone will not do


class LinearBound(NamedTuple):
    """At any deadline t up to `deadline`, each scalarisation costs at least `bounds + slopes * (deadline - t)`."""

    deadline: int
    bounds: Ints
    slopes: Ints


class RootHeuristic:
    """`run` adds solutions to `found` and bounds to `linear_bounds`, and may raise `shortest`. The signal stops
    it."""

    def __init__(self, problem: FlowProblem, found: FoundPoints, signal: Ints) -> None:
        self._problem = problem
        self._signal = signal
        self._anything = problem.scaled.max_cost[None, : found.traded]
        self.search = BestFirstSearch(problem.scaled, problem.costs, problem.dive_nodes)
        self.found = found
        self.linear_bounds: list[LinearBound] = []
        self.shortest = problem.shortest

    def run(self) -> None:
        problem = self._problem
        if not problem.time_counts:
            self._sample(problem.latest)
            return
        for mask in self._uniform_choices():
            self.search.explore(problem.latest, self._anything, self.search.root(mask), 1, self._signal)
        self._sample(problem.latest)
        span = int(self.found.vectors[-1, TIME] if len(self.found.vectors) else problem.latest) - self.shortest
        worthwhile = len(problem.scaled.allowed) // _OPTIONS_A_SAMPLE + 1
        for count in [_COARSE, min(worthwhile, _FINE)] if worthwhile >= 2 * _COARSE else [min(worthwhile, _COARSE)]:
            for deadline in sorted({self.shortest + span * step // count for step in range(count)}, reverse=True):
                self._sample(deadline)
        self._close_in_on_shortest()

    def _uniform_choices(self) -> list[np.ndarray]:
        """Masks of options with every arc at its first, and at its middle one. They give solutions without any flow."""
        arcs, allowed = self._problem.scaled.flat.arcs, self._problem.scaled.allowed
        masks = []
        for offsets in (0, arcs["size"] // 2):
            mask = np.zeros_like(allowed)
            mask[arcs["first"] + offsets] = True
            masks.append(np.where(np.repeat(arcs["ruled"], arcs["size"]), allowed, mask))
        return [mask for mask in masks if allowed[mask].all()]

    def _sample(self, deadline: int) -> None:
        """Bound and round the root node at a deadline, and dive briefly where rounding alone is likely to fail."""
        scaled = self._problem.scaled
        if line := self.search.relax(deadline, self._anything, self._signal):
            self.linear_bounds.append(LinearBound(deadline, *line))
        self.found = self._problem.with_incumbents(self.found, self.search)
        if len(scaled.max_cost) > 1 or len(scaled.flat.rules) or not self.found.count_by(deadline):
            self._dive(deadline, self.found.upper_bounds_at(deadline, scaled.max_cost, latest=deadline))

    def _close_in_on_shortest(self) -> None:
        """Bisect for the shortest feasible time, which rules and limits can put later than the critical path.

        The gap of a partial front is infinite until that time is known.
        """
        low = self.shortest
        while len(self.found.vectors) and low < self.found.vectors[0, TIME] and not poll(self._signal):
            deadline = (low + int(self.found.vectors[0, TIME])) // 2
            is_exhausted = self._dive(deadline, self._anything)
            if not self.found.count_by(deadline):
                low = deadline + 1
                self.shortest = low if is_exhausted else self.shortest

    def _dive(self, deadline: int, upper_bounds: Ints) -> bool:
        """Search a deadline for a few nodes. True if that exhausts it."""
        heap = self.search.explore(deadline, upper_bounds, self.search.root(), _SHORT_DIVE, self._signal)
        self.found = self._problem.with_incumbents(self.found, self.search)
        return not len(heap)
