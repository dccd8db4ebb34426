"""Variable elimination over sets of vectors. Passes grow wider, and each prunes with what the earlier ones found."""

import numpy as np

from movcsp.general.completions import PRICES, Completions, complete
from movcsp.general.corner_tree import in_space_order
from movcsp.general.diagram import ARC, Diagram, unfold
from movcsp.general.encoding import Encoding
from movcsp.general.labels import STEP, Pass, bytes_per_candidate, run_pass
from movcsp.general.region import Region
from movcsp.general.tactics import Tactics
from movcsp.general.weights import choose_scale, directions
from movcsp.network import Ints
from movcsp.pool import Threads

_GROWTH = 8
_WORTH_SHARING = 256  # times the first effort: the labels of a pass, after which the next one goes to the pool


def most_arcs(encoding: Encoding, tactics: Tactics) -> int:
    """How large a diagram the memory allows."""
    return tactics.memory // (ARC.itemsize + 8 * len(encoding.carried) * encoding.has_table_costs)


class Elimination:
    def __init__(self, region: Region, tactics: Tactics, diagram: Diagram, reach: int) -> None:
        self._region = region
        self._tactics = tactics
        self._diagram = diagram
        self._reach = reach
        self._most_candidates = max(tactics.memory // bytes_per_candidate(len(diagram.room)), 1)
        self._widest = min(max(tactics.memory // (len(diagram.order) * STEP.itemsize), 1), self._most_candidates)
        self._width = min(max(tactics.first_effort // 4, 1), self._widest)
        self._last_labels = 0
        self._completions: Completions | None = None
        self._spread: Ints = region.spread

    @classmethod
    def within(cls, arcs: int, region: Region, tactics: Tactics, encoding: Encoding) -> "Elimination | None":
        """None unless the problem unfolds into this many arcs, and their completions fit in the memory."""
        problem = region.problem
        is_priced = tactics.limit_prices and len(encoding.carried) > problem.objectives
        states = tactics.memory // (128 * (PRICES if is_priced else 1))
        diagram = unfold(encoding, min(arcs, most_arcs(encoding, tactics)), min(arcs, states), region.run.signal)
        return diagram and cls(region, tactics, diagram, problem.reach[encoding.carried[-1]] if is_priced else 0)

    def first_pass(self) -> None:
        """Find solutions over the whole range of the front."""
        self._pass(slices=1)

    def prove(self) -> None:
        """Leaves corners open if it is stopped, or if slices of the front do not bring the labels within the memory."""
        region, slices = self._region, 1
        while not region.is_over:
            if self._width == self._widest:
                if slices >= min(len(region.corners), _GROWTH**2):
                    return
                slices *= _GROWTH
            self._width = min(self._width * _GROWTH, self._widest)
            self._pass(slices)

    def _pass(self, slices: int) -> None:
        region = self._region
        if region.is_over or (completions := self._current_completions()) is None:
            return
        is_long = self._last_labels >= _WORTH_SHARING * self._tactics.first_effort
        pool = region.run.pool if is_long else Threads(1)
        parts = np.array_split(in_space_order(region.corners), min(max(slices, pool.width), len(region.corners)))
        candidates = min(self._width * int(region.problem.sizes.max()) + 1, self._most_candidates)
        jobs = [
            Pass(self._diagram, completions, part, region.run.all_solutions, self._width, candidates) for part in parts
        ]
        self._last_labels = 0
        for harvest in pool.run(run_pass, jobs, region.run.signal):
            region.nodes += harvest.nodes
            self._last_labels += harvest.nodes
            if harvest.searched is not None:
                region.close(harvest.searched)
            new = region.add(harvest.costs, harvest.options)

    def _current_completions(self) -> Completions | None:
        """They are worked out again when the front turns out to have other proportions than they were weighed for."""
        region = self._region
        change = (region.spread + 1.0) / (self._spread + 1.0)
        if self._completions is None or change.max() > 1.5 * change.min():
            self._spread = region.spread
            scale = choose_scale(region.problem, directions(region.problem, self._tactics.lanes), self._spread)
            self._completions = complete(self._diagram, scale, self._reach, region.run.signal)
            if self._completions is not None:
                region.bound_by(scale, self._completions.root["lanes"][0])
        return self._completions
