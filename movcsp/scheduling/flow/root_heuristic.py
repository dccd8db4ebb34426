"""The quick first pass: solutions and bounds across the whole range of deadlines, before any part is proved."""

from typing import NamedTuple

import numpy as np

from movcsp.network import Ints
from movcsp.runtime.halting import poll
from movcsp.scheduling.flow.archive import Archive
from movcsp.scheduling.flow.search.best_first import Explorer
from movcsp.scheduling.flow.subproblems import Problem

_COARSE, _FINE = 32, 512  # the most samples in the first pass, and in the second that a large graph gets
_OPTIONS_A_SAMPLE = 20
_SHORT_DIVE = 40  # nodes, where rounding alone will not do


class Line(NamedTuple):
    """At any deadline t up to this one, each lane costs at least `bounds + slopes * (deadline - t)`."""

    deadline: int
    bounds: Ints
    slopes: Ints


class Survey:
    """Leaves what it finds in `archive`, `lines` and `shortest`, and stops early when the signal is on."""

    def __init__(self, problem: Problem, archive: Archive, signal: Ints) -> None:
        self._problem = problem
        self._signal = signal
        self._anything = problem.packed.room[None, : archive.traded]
        self.explorer = Explorer(problem.packed, problem.costs)
        self.archive = archive
        self.lines: list[Line] = []
        self.shortest = problem.shortest

    def run(self) -> None:
        problem = self._problem
        if not problem.time_counts:
            self._sample(problem.latest)
            return
        for mask in self._uniform_choices():
            self.explorer.explore(problem.latest, self._anything, self.explorer.root(mask), 1, self._signal)
        self._sample(problem.latest)
        span = int(self.archive.vectors[-1, 0] if len(self.archive.vectors) else problem.latest) - self.shortest
        worthwhile = len(problem.packed.allowed) // _OPTIONS_A_SAMPLE + 1
        for count in [_COARSE, min(worthwhile, _FINE)] if worthwhile >= 2 * _COARSE else [min(worthwhile, _COARSE)]:
            for deadline in sorted({self.shortest + span * step // count for step in range(count)}, reverse=True):
                self._sample(deadline)
        self._close_in_on_shortest()

    def _uniform_choices(self) -> list[np.ndarray]:
        """Every arc at its first option, and at its middle one: solutions that need no flow, however large the plan."""
        arcs, allowed = self._problem.packed.layout.arcs, self._problem.packed.allowed
        masks = []
        for offsets in (0, arcs["size"] // 2):
            mask = np.zeros_like(allowed)
            mask[arcs["first"] + offsets] = True
            masks.append(np.where(np.repeat(arcs["ruled"], arcs["size"]), allowed, mask))
        return [mask for mask in masks if allowed[mask].all()]

    def _sample(self, deadline: int) -> None:
        """Bound the root at a deadline, and round it."""
        packed = self._problem.packed
        if line := self.explorer.relax(deadline, self._anything, self._signal):
            self.lines.append(Line(deadline, *line))
        self.archive = self._problem.with_finds(self.archive, self.explorer)
        if len(packed.room) > 1 or len(packed.layout.rules) or not self.archive.count_by(deadline):
            self._dive(deadline, self.archive.corners_at(deadline, packed.room, latest=deadline))

    def _close_in_on_shortest(self) -> None:
        """Rules and limits can put the shortest time later than the links do. Until it is known there is no gap."""
        low = self.shortest
        while len(self.archive.vectors) and low < self.archive.vectors[0, 0] and not poll(self._signal):
            deadline = (low + int(self.archive.vectors[0, 0])) // 2
            is_exhausted = self._dive(deadline, self._anything)
            if not self.archive.count_by(deadline):
                low = deadline + 1
                self.shortest = low if is_exhausted else self.shortest

    def _dive(self, deadline: int, corners: Ints) -> bool:
        """True if nothing is left to find."""
        heap = self.explorer.explore(deadline, corners, self.explorer.root(), _SHORT_DIVE, self._signal)
        self.archive = self._problem.with_finds(self.archive, self.explorer)
        return not len(heap)
