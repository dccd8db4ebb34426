"""The search region as nogoods on the objectives' variables."""

import numpy as np

from movcsp.arrays import Ints
from movcsp.learning.core.formula import Literal, at_most
from movcsp.learning.core.store import Store
from movcsp.learning.encoding import Encoding
from movcsp.network import Network
from movcsp.pareto.local_upper_bounds import update_search_region
from movcsp.pareto.vectors import covered, non_dominated
from movcsp.runtime.methods import Knowledge
from movcsp.runtime.run import Solutions

_MOST_BOXES = 4096


class Region:
    """Each solution forbids what is no better in any objective, and each empty box forbids itself.

    Later ones make most of these nogoods redundant, so the store drops them as it makes room, and `restore` adds
    those that still count.
    """

    def __init__(self, network: Network, encoding: Encoding, store: Store, keeps_ties: bool) -> None:
        self.max_cost = network.top[: network.objective_count] - 1
        self.upper_bounds = self.max_cost[None]
        self.front = Solutions.none(network)
        self._encoding, self._store, self._keeps_ties = encoding, store, keeps_ties
        self._visible = [x for x, variable in enumerate(network.variables) if not variable.hidden]
        self._unmerged: list[tuple[Ints, Ints, Ints]] = []
        self._listed: dict[tuple[int, ...], set[bytes]] = {}  # with ties: the visible options found at each point
        self._lower_bounds = np.zeros_like(self.upper_bounds)
        self._empty_boxes = self.upper_bounds[:0]

    def take_in(self, knowledge: Knowledge) -> None:
        """Add what other methods have found and proved. If there is any, the store goes back to the root."""
        solutions = knowledge.solutions
        if not self._keeps_ties:
            solutions = solutions.take(~covered(solutions.costs, self.front.costs))
        rows = zip(solutions.costs, solutions.options, strict=True)
        if nogoods := [nogood for costs, options in rows for nogood in self._exclusions(costs, options)]:
            self._store.add(nogoods, replaceable=not self._keeps_ties)
            self._join(solutions)
        if not np.array_equal(knowledge.lower_bounds, self._lower_bounds):
            self._lower_bounds = knowledge.lower_bounds
            self._take_lower_bounds()

    def add(self, costs: Ints, options: Ints, starts: Ints) -> None:
        """Exclude a solution. `front` and `upper_bounds` lag behind until the next `merge`."""
        self._store.add(self._exclusions(costs, options), replaceable=not self._keeps_ties)
        self._unmerged.append((costs, options, starts))

    def merge(self) -> None:
        if self._unmerged:
            new = stacked(self._unmerged)
            self._unmerged = []
            self._join(new)
            bounds = self.upper_bounds
            self.upper_bounds = update_search_region(bounds, new.costs, keep_ties=self._keeps_ties, most=_MOST_BOXES)

    def close(self, box: Ints) -> None:
        """Note that nothing is wanted at or below a vector."""
        self.merge()
        self._store.add([self.at_or_below(box.tolist())], replaceable=True)
        self._empty_boxes = np.vstack([self._empty_boxes, box])
        self.upper_bounds = self.upper_bounds[~(self.upper_bounds <= box).all(axis=1)]

    def restore(self) -> None:
        self.merge()
        self._empty_boxes = self._empty_boxes[non_dominated(-self._empty_boxes)]
        points = [] if self._keeps_ties else self.front.costs.tolist()
        nogoods = [*map(self._at_or_above, points), *map(self.at_or_below, self._empty_boxes.tolist())]
        self._store.add(nogoods, replaceable=True)

    def limit_objectives(self) -> None:
        """Make the greatest upper bound in each objective a fact, which no nogood then has to mention."""
        beyond = self._at_or_above((self.upper_bounds.max(axis=0) + 1).tolist())
        self._store.add([[literal] for literal in beyond], replaceable=True)

    def at_or_below(self, box: list[int]) -> list[Literal]:
        return [at_most(view, most) for view, most in zip(self._encoding.objectives, box, strict=True)]

    def _at_or_above(self, point: list[int]) -> list[Literal]:
        return list(zip(self._encoding.objectives, point, strict=True))

    def _join(self, solutions: Solutions) -> None:
        both = Solutions(*map(np.concatenate, zip(self.front, solutions, strict=True)))
        self.front = both.take(non_dominated(both.costs))

    def _take_lower_bounds(self) -> None:
        points = np.maximum(self._lower_bounds, 0)
        boxes = update_search_region(self.max_cost[None], points, most=_MOST_BOXES)
        # With too many boxes some points were skipped, and those are still in their boxes.
        boxes = boxes[~covered(boxes, points) & ~covered(-boxes, -self._empty_boxes)]
        if len(boxes):
            self._store.add(map(self.at_or_below, boxes.tolist()), replaceable=True)
            self._empty_boxes = np.concatenate([self._empty_boxes, boxes])

    def _exclusions(self, costs: Ints, options: Ints) -> list[list[Literal]]:
        """What a solution forbids. With ties that is all that it dominates, and its own visible options."""
        no_better = self._at_or_above(costs.tolist())
        if not self._keeps_ties:
            return [no_better]
        listed, chosen = self._listed.setdefault(tuple(costs.tolist()), set()), options[self._visible]
        if chosen.tobytes() in listed:
            return []
        worse = [] if listed else [[*no_better, (view, cost + 1)] for view, cost in no_better]
        listed.add(chosen.tobytes())
        same = (self._encoding.choices[x].literal(o) for x, o in zip(self._visible, chosen.tolist(), strict=True))
        return [*worse, [*no_better, *same]]


def stacked(rows: list[tuple[Ints, Ints, Ints]]) -> Solutions:
    return Solutions(*map(np.array, zip(*rows, strict=True)))
