"""Best-first search at one deadline, in short dives (hybrid best-first search, Allouche et al., 2015).

The open nodes outlast a budget of work, so a search can be put aside, shared out and taken up again with nothing lost,
and their least bound rises as it goes.
"""

import math

import numpy as np

from movcsp.network import Ints
from movcsp.runtime.halting import halted, poll
from movcsp.runtime.jit import bare_kernel
from movcsp.scheduling.flow.bounds.scalarisations import LaneCosts
from movcsp.scheduling.flow.flat_graph import Layout, Packed, Records
from movcsp.scheduling.flow.search.depth_first import dive, leave_open
from movcsp.scheduling.flow.search.incumbents import Target, is_full, new_target, weigh_corners
from movcsp.scheduling.flow.search.open_nodes import KEY, Heap, pop, root_heap, swap
from movcsp.scheduling.flow.search.state import Tree, new_tree

_DIVE = 100  # nodes
_ENDLESS = 2**40


class Explorer:
    """Dives on one thread. Flows carry over from one dive to the next, and so do pseudo-costs."""

    def __init__(self, packed: Packed, costs: LaneCosts, history: Records | None = None) -> None:
        self._packed = packed
        self._costs = costs
        self._layout = packed.layout._replace(durations=packed.layout.durations.copy())
        self._tree = new_tree(self._layout, len(costs.weights))
        if history is not None:
            self._tree.history[:] = history
        self._finds: list[Ints] = []
        self.nodes = 0

    @property
    def history(self) -> Records:
        return self._tree.history

    def root(self, mask: np.ndarray | None = None) -> Heap:
        return root_heap(self._packed.allowed if mask is None else mask, len(self._costs.weights))

    def explore(
        self,
        deadline: int,
        corners: Ints,
        heap: Heap,
        budget: float,
        signal: Ints,
        *,
        most_open: int = 2**62,
        lists_all: bool = False,
    ) -> Heap:
        """Work on open nodes until none is left, `budget` nodes are spent or the signal is on. Returns those left.

        Past `most_open` nodes the search is depth-first, which needs no more memory.
        """
        layout, tree = self._layout, self._tree
        layout.durations[-1] = -deadline
        until, size = self.nodes + math.ceil(min(budget, _ENDLESS)), len(heap)
        rows = heap[:0]
        while size and self.nodes < until and not poll(signal):
            if size + len(tree.counts) >= len(rows):
                rows = np.empty((2 * (size + len(tree.counts)), heap.shape[1]), dtype=np.int64)
                rows[:size] = heap[:size]
                heap = rows
            target = new_target(layout, len(self._costs.weights), self._packed.room, corners, lists_all)
            effort = until - self.nodes, _DIVE, most_open
            size, nodes = _dive_best_first(layout, self._costs, tree, target, rows, size, effort, signal)
            self.nodes += nodes

            corner_count, find_count = target.sizes[0].item()
            corners = target.corners[:corner_count]
            if find_count:
                self._finds.append(target.finds[:find_count].copy())
        return heap[:size].copy()

    def relax(self, deadline: int, corners: Ints, signal: Ints) -> tuple[Ints, Ints] | None:
        """Bound and round the root alone. Returns each lane's bound, and its rise for each unit by which the deadline
        is cut; or None if the root was closed."""
        nodes = self.nodes
        if not len(self.explore(deadline, corners, self.root(), 1, signal)) or self.nodes == nodes:
            return None
        return self._tree.bounds[0].copy(), self._tree.flows["flow"][0, :, -1].copy()

    def take_finds(self) -> tuple[Ints, list[Ints]]:
        """The vectors and the picks of the solutions found since the last call."""
        width = 1 + len(self._packed.room)
        finds, self._finds = self._finds, []
        rows = np.concatenate(finds) if finds else np.zeros((0, width), dtype=np.int64)
        return rows[:, :width], [row[width:].copy() for row in rows]


@bare_kernel
def _dive_best_first(
    layout: Layout,
    costs: LaneCosts,
    tree: Tree,
    target: Target,
    heap: Heap,
    size: int,
    effort: tuple[int, int, int],
    signal: Ints,
) -> tuple[int, int]:
    """Stops early when the target or the heap needs more room. Returns the heap's size, and the nodes taken.

    One call makes many dives, since threads would otherwise queue for the GIL between them.
    """
    budget, dive_length, most_open = effort
    nodes, spare = 0, len(heap) - 1
    weigh_corners(costs, target)
    while True:
        is_crowded = size > most_open
        if not is_crowded:
            pop(heap, size)
        size -= 1
        swap(heap, size, spare)
        length = budget - nodes if is_crowded else min(budget - nodes, dive_length)
        nodes += dive(layout, costs, tree, target, heap[spare], length, signal)
        size = leave_open(layout, costs, tree, heap[spare], heap, size)
        if len(costs.options) == 1 and size and (not target.sizes[0].corners or heap[0, KEY] > target.limits[0, 0]):
            size = 0
        if not size or nodes >= budget or is_full(target) or size + len(tree.counts) > spare or halted(signal):
            return size, nodes
