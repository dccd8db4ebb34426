"""One pass through the layers, which can pause."""

import numpy as np

from movcsp.arrays import Flags, Ints
from movcsp.scheduling.resources.labels.beam import most_promising
from movcsp.scheduling.resources.labels.dominance import Sieve, new_sieve
from movcsp.scheduling.resources.labels.goals import Goals
from movcsp.scheduling.resources.labels.layers import arcs_from, follow_arcs
from movcsp.scheduling.resources.labels.layout import (
    END,
    FIRST_GOAL,
    LAST_GOAL,
    OPTION,
    PARENT,
    START,
    Clocks,
    Labels,
    Times,
)
from movcsp.scheduling.resources.labels.remainder import Remainder, new_remainder

_LAYER_WORK = 250  # microseconds of NumPy for each call of the kernel
_MOST_GROWTH = 3  # a layer that is being built is cut at this many times the greatest width


def greatest_width(root: Labels, layers: int, memory: int) -> int:
    """The width that fits in `memory` bytes: the parents, the children twice while they are joined, and the history."""
    label = sum(part.nbytes for part in root)
    return max(memory // ((2 + 2 * _MOST_GROWTH) * label + 8 * layers), 1)


class Pass:
    """Keeps at most `width` labels in a layer. For a goal that `is_cut` by none that went, it misses nothing."""

    def __init__(self, layout: Clocks, goals: Goals, root: Labels, width: int, most_width: int, batch: int) -> None:
        self.layout, self.goals, self.width = layout, goals, width
        self.is_cut: Flags = np.zeros(len(goals.ends), dtype=bool)
        self.labels = 0  # that were kept, in all layers
        self.work = 0  # in microseconds
        self._most_children = _MOST_GROWTH * most_width
        self._batch = batch  # the most labels that are compared with each other
        self._layer = root
        self._arcs = arcs_from(layout, root)
        self._children: list[Labels] = []
        self._history: list[tuple[np.ndarray, Times]] = []  # for each layer, the parents and the (option, start)s
        self._scratch: tuple[Remainder, Sieve, Labels, Labels] | None = None

    def __getstate__(self) -> dict[str, object]:
        return {**self.__dict__, "_scratch": None}

    @property
    def is_over(self) -> bool:
        return not len(self._arcs)

    def step(self, work: int, signal: Ints) -> None:
        """Go on for about `work` microseconds, but no further than the end of the layer."""
        layout, arcs = self.layout, self._arcs
        if self._scratch is None:
            options, layer = int(np.diff(layout.first).max()), self._layer
            room = options * min(self.width * len(layout.predecessors), max(self._batch // options, 1))
            self._scratch = new_remainder(layout), new_sieve(layout, room), layer.blank(room), layer.blank(2 * room)
        done, count, spent = follow_arcs(layout, self.goals, self._layer, arcs, *self._scratch, 1000 * work, signal)
        self._arcs = arcs[done:]
        self._children.append(Labels._make(part[:count].copy() for part in self._scratch[-1]))
        self.labels += count
        self.work += spent // 1000 + _LAYER_WORK
        if not len(self._arcs):
            self._end_layer()
        elif sum(len(part.times) for part in self._children) > self._most_children:
            self._children = [self._best_children()]

    def schedules(self) -> tuple[Ints, Ints, Ints]:
        """Of a pass that is over: the options and the starts, [schedule, layer], and the ends."""
        rows = np.arange(len(self._layer.times) if len(self._history) == len(self.layout.predecessors) else 0)
        ends = self._layer.times[rows, END].astype(np.int64)
        moves = np.zeros((len(rows), len(self.layout.predecessors), 2), dtype=np.int64)
        for layer, (parents, placements) in reversed(list(enumerate(self._history))):
            moves[:, layer], rows = placements[rows], parents[rows]
        return moves[:, :, 0], moves[:, :, 1], ends

    def _end_layer(self) -> None:
        self._layer = self._layer.blank(0)
        self._layer = layer = self._best_children()
        self._history.append((layer.numbers[:, PARENT].astype(np.int32), layer.times[:, [OPTION, START]]))
        if len(layer.times):
            self._arcs = arcs_from(self.layout, layer)

    def _best_children(self) -> Labels:
        parts, self._children = self._children, []
        children = Labels(*map(np.concatenate, zip(*parts, strict=True))) if len(parts) > 1 else parts[0]
        del parts
        if len(children.times) <= self.width or len(self._history) + 1 == len(self.layout.predecessors):
            return children
        chosen = most_promising(self.goals, children, self.width)
        goals, gone = len(self.is_cut), children.times[:, FIRST_GOAL : LAST_GOAL + 1][~chosen]
        opened, closed = np.bincount(gone[:, 0], minlength=goals), np.bincount(gone[:, 1] + 1, minlength=goals + 1)
        self.is_cut |= (opened - closed[:-1]).cumsum() > 0
        self.work += len(chosen) // 4
        return children.take(np.flatnonzero(chosen))
