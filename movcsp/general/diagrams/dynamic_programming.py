"""Variable elimination over sets of vectors. Passes grow wider, and each prunes with what the earlier ones found."""

from collections.abc import Iterator

import numpy as np

from movcsp.general.bounds.scalarisations import Reals, directions, scalarise
from movcsp.general.diagrams.completion_bounds import MULTIPLIERS, CompletionBounds, completion_bounds
from movcsp.general.diagrams.construction import ARC, Diagram, unfold
from movcsp.general.diagrams.labels import STEP, LabelPass, bytes_per_candidate, run_pass
from movcsp.general.diagrams.state_encoding import StateEncoding
from movcsp.general.diagrams.upper_bound_tree import in_space_order
from movcsp.general.search_region import Region
from movcsp.general.tactics import GeneralTactics
from movcsp.network import Ints
from movcsp.runtime.threads import Threads

_GROWTH = 8
_ROW_BYTES = 128
_LONG_PASS = 128  # labels, times the first effort
_ROWS_A_LABEL = 4  # of completions, that cost as much
_SECTOR = 0.2  # the share of all directions that a sector's lanes span


def most_arcs(encoding: StateEncoding, tactics: GeneralTactics) -> int:
    """How large a diagram the memory allows."""
    return tactics.memory // (ARC.itemsize + 8 * len(encoding.carried) * encoding.has_table_costs)


class DynamicProgramme:
    def __init__(self, region: Region, tactics: GeneralTactics, diagram: Diagram, max_total: int) -> None:
        self._region = region
        self._tactics = tactics
        self._diagram = diagram
        self._reach = max_total
        self._directions = directions(region.network, tactics.weighted_sums)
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
        cls, arcs: int, region: Region, tactics: GeneralTactics, encoding: StateEncoding
    ) -> "DynamicProgramme | None":
        """None unless the problem unfolds into this many arcs, and their completions fit in the memory."""
        network = region.network
        is_relaxed = tactics.limit_multipliers and len(encoding.carried) > network.objectives
        states = tactics.memory // (_ROW_BYTES * (MULTIPLIERS if is_relaxed else 1))
        diagram = unfold(encoding, min(arcs, most_arcs(encoding, tactics)), min(arcs, states), region.run.signal)
        if diagram is None:
            return None
        return cls(region, tactics, diagram, network.max_total[encoding.carried[-1]] if is_relaxed else 0)

    def first_pass(self) -> None:
        """Find solutions over the whole range of the front."""
        self._pass(slices=1)

    def prove(self) -> None:
        """Leaves corners open if it is stopped, or if slices of the front do not bring the labels within the memory."""
        region, slices = self._region, 1
        while not region.is_over:
            if self._sectors is None and self._sectors_pay():
                self._sectors = {}
            elif self._width < self._widest:
                self._width = min(self._width * _GROWTH, self._widest)
            elif slices < min(len(region.upper_bounds), _GROWTH**2):
                slices *= _GROWTH
            else:
                return
            self._pass(slices)

    def _sectors_pay(self) -> bool:
        """A long front of two objectives needs finer lanes, if their completions cost little beside its labels.

        In a plain Pareto sum dominance does all the work, and sectors would only repeat it.
        """
        layers = len(self._diagram.order)
        rows = int(self._diagram.layer_first[-1]) * (MULTIPLIERS if self._reach else 1)
        if not self._tactics.sectors or self._region.network.objectives != 2 or rows == layers + 1:
            return False
        most_rows = min(_ROWS_A_LABEL * self._width * layers, self._tactics.memory // _ROW_BYTES)
        return self._is_long and rows * len(self._directions) <= most_rows

    def _pass(self, slices: int) -> None:
        region = self._region
        pool = region.run.pool if self._is_long else Threads(1)
        labels = 0
        for result in pool.run(run_pass, self._jobs(slices, pool.width), region.run.signal):
            labels += result.nodes
            if result.searched is not None:
                region.close(result.searched)
            region.add(result.costs, result.options)
        region.nodes += labels
        self._is_long |= labels >= _LONG_PASS * self._tactics.first_effort

    def _jobs(self, slices: int, workers: int) -> Iterator[LabelPass]:
        region = self._region
        candidates = min(self._width * int(region.network.sizes.max()) + 1, self._most_candidates)
        for completions, upper_bounds in self._stretches():
            count = min(max(slices, workers if self._sectors is None else 1), len(upper_bounds))
            if completions is None or not count:
                return
            for part in np.array_split(in_space_order(upper_bounds), count):
                yield LabelPass(self._diagram, completions, part, region.run.all_solutions, self._width, candidates)

    def _stretches(self) -> Iterator[tuple[CompletionBounds | None, Ints]]:
        """The open corners, whole or sector by sector, with the completions that suit them."""
        upper_bounds, spread = self._region.upper_bounds, self._region.spread
        change = (spread + 1.0) / (self._spread + 1.0)
        if self._whole is None or (not self._sectors and change.max() > 1.5 * change.min()):
            self._spread = spread
            self._whole = self._complete(self._directions)
        if self._sectors is None or self._whole is None:
            yield self._whole, upper_bounds
            return
        tightest = (self._whole.sums.weigh(upper_bounds)["lanes"] - self._whole.root["lanes"]).argmin(axis=1)
        for lane in np.unique(tightest).tolist():
            if lane not in self._sectors:
                near = np.maximum(self._directions[lane] + _SECTOR * (self._directions - 0.5), 0)
                self._sectors[lane] = self._complete(near)
            yield self._sectors[lane], upper_bounds[tightest == lane]

    def _complete(self, lanes: Reals) -> CompletionBounds | None:
        region = self._region
        sums = scalarise(region.network, lanes, self._spread)
        completions = completion_bounds(self._diagram, sums, self._reach, region.run.signal)
        if completions is not None:
            region.bound_by(sums, completions.root["lanes"][0])
        return completions
