"""Dynamic programming over a decision diagram, in passes of growing width.

Each pass prunes with the solutions that the earlier ones found. One that drops no label for lack of width is a proof.
"""

from collections.abc import Iterator

import numpy as np

from movcsp.arrays import Floats, Ints
from movcsp.general.bounds.scalarisations import directions, scalarise
from movcsp.general.diagrams.completion_bounds import MULTIPLIERS, CompletionBounds, completion_bounds
from movcsp.general.diagrams.construction import ARC, Diagram, build_diagram
from movcsp.general.diagrams.labels import STEP, LabelPass, bytes_per_candidate, run_pass
from movcsp.general.diagrams.state_encoding import StateEncoding
from movcsp.general.diagrams.upper_bound_tree import in_z_order
from movcsp.general.presolve.flat_network import FlatNetwork
from movcsp.general.tactics import GeneralTactics
from movcsp.pareto.search_region import SearchRegion
from movcsp.runtime.threads import Threads

_GROWTH = 8  # of the width, or of the number of subproblems, from one pass to the next
_ROW_BYTES = 128  # of one completion bound
_LONG_PASS = 128  # times `first_effort`: the labels in a pass from which workers and sectors pay
_ROWS_A_LABEL = 4  # completion bounds that take as long as one label
_SECTOR = 0.2  # the share of all directions that a sector's weighted sums span


def most_arcs(encoding: StateEncoding, tactics: GeneralTactics) -> int:
    """The number of arcs in the largest diagram that the memory allows."""
    return tactics.memory // (ARC.itemsize + 8 * len(encoding.carried) * encoding.has_table_costs)


class DynamicProgramme:
    """Runs passes over one diagram, and adds what they find and prove to the search region."""

    def __init__(
        self, network: FlatNetwork, region: SearchRegion, tactics: GeneralTactics, diagram: Diagram, max_load: int
    ) -> None:
        self._network = network
        self._region = region
        self._tactics = tactics
        self._diagram = diagram
        self._max_load = max_load  # on the carried limit; 0 unless that is relaxed
        self._directions = directions(self._network, tactics.weighted_sums)
        memory = tactics.memory_of_each(region.run.pool.width)
        self._most_candidates = max(memory // bytes_per_candidate(len(diagram.max_cost)), 1)
        self._widest = min(max(memory // (len(diagram.order) * STEP.itemsize), 1), self._most_candidates)
        self._width = min(max(tactics.first_effort // 4, 1), self._widest)
        self._is_long = False
        self._spread = region.spread
        self._whole: CompletionBounds | None = None
        self._sectors: dict[int, CompletionBounds | None] | None = None

    @classmethod
    def within(
        cls, arcs: int, network: FlatNetwork, region: SearchRegion, tactics: GeneralTactics, encoding: StateEncoding
    ) -> "DynamicProgramme | None":
        """Build the diagram. None if it has more than `arcs` arcs, or it or its bounds do not fit in the memory."""
        is_relaxed = tactics.limit_multipliers and len(encoding.carried) > network.objectives
        states = tactics.memory // (_ROW_BYTES * (MULTIPLIERS if is_relaxed else 1))
        diagram = build_diagram(encoding, min(arcs, most_arcs(encoding, tactics)), min(arcs, states), region.run.signal)
        if diagram is None:
            return None
        return cls(network, region, tactics, diagram, network.max_total[encoding.carried[-1]] if is_relaxed else 0)

    def first_pass(self) -> None:
        """Find solutions over the whole range of the front, in one narrow pass."""
        self._pass(subproblems=1)

    def prove(self) -> None:
        """Widen the passes, then divide the upper bounds among ever more subproblems, until the front is complete.

        The region stays open if the run is halted, or if even the smallest subproblems have too many labels for the
        memory.
        """
        region, subproblems = self._region, 1
        while not region.is_over:
            if self._sectors is None and self._sectors_pay():
                self._sectors = {}
            elif self._width < self._widest:
                self._width = min(self._width * _GROWTH, self._widest)
            elif subproblems < min(len(region.upper_bounds), _GROWTH**2):
                subproblems *= _GROWTH
            else:
                return
            self._pass(subproblems)

    def _sectors_pay(self) -> bool:
        """Whether to divide a long front of two objectives into sectors, each with finer weighted sums of its own.

        Their completion bounds must cost little beside the labels. In a plain Pareto sum dominance does all the work,
        and sectors would only repeat it.
        """
        layers = len(self._diagram.order)
        rows = int(self._diagram.layer_first[-1]) * (MULTIPLIERS if self._max_load else 1)
        if not self._tactics.sectors or self._network.objectives != 2 or rows == layers + 1:
            return False
        most_rows = min(_ROWS_A_LABEL * self._width * layers, self._tactics.memory // _ROW_BYTES)
        return self._is_long and rows * len(self._directions) <= most_rows

    def _pass(self, subproblems: int) -> None:
        region = self._region
        pool = region.run.pool if self._is_long else Threads(1)
        labels = 0
        for result in pool.run(run_pass, self._jobs(subproblems, pool.width), region.run.signal):
            labels += result.nodes
            if result.searched is not None:
                region.close(result.searched)
            region.add(result.costs, result.options)
        region.nodes += labels
        self._is_long |= labels >= _LONG_PASS * self._tactics.first_effort

    def _jobs(self, subproblems: int, workers: int) -> Iterator[LabelPass]:
        region = self._region
        candidates = min(self._width * int(self._network.sizes.max()) + 1, self._most_candidates)
        for completions, upper_bounds in self._sectors_with_bounds():
            count = min(max(subproblems, workers if self._sectors is None else 1), len(upper_bounds))
            if completions is None or not count:
                return
            for group in np.array_split(in_z_order(upper_bounds), count):
                yield LabelPass(self._diagram, completions, group, region.run.all_solutions, self._width, candidates)

    def _sectors_with_bounds(self) -> Iterator[tuple[CompletionBounds | None, Ints]]:
        """Yield completion bounds with the local upper bounds that they suit: all at once, or sector by sector."""
        upper_bounds, spread = self._region.upper_bounds, self._region.spread
        change = (spread + 1.0) / (self._spread + 1.0)
        if self._whole is None or (not self._sectors and change.max() > 1.5 * change.min()):
            self._spread = spread
            self._whole = self._bound_completions(self._directions)
        if self._sectors is None or self._whole is None:
            yield self._whole, upper_bounds
            return
        tightest = (self._whole.sums.weigh(upper_bounds)["lanes"] - self._whole.root["lanes"]).argmin(axis=1)
        for sector in np.unique(tightest).tolist():
            if sector not in self._sectors:
                near = np.maximum(self._directions[sector] + _SECTOR * (self._directions - 0.5), 0)
                self._sectors[sector] = self._bound_completions(near)
            yield self._sectors[sector], upper_bounds[tightest == sector]

    def _bound_completions(self, weights: Floats) -> CompletionBounds | None:
        """Completion bounds for these directions. The root's also tighten the region's lower bound set."""
        region = self._region
        sums = scalarise(self._network, weights, self._spread)
        completions = completion_bounds(self._diagram, sums, self._max_load, region.run.signal)
        if completions is not None:
            region.bound_by(sums.half_spaces(completions.root["lanes"][0]))
        return completions
