"""Best-first search at one deadline, in short dives (hybrid best-first search, Allouche et al., 2015).

The open nodes outlast a budget of work, so a search can be put aside, shared out and taken up again with nothing lost,
and their least bound rises as it goes.
"""

import heapq
from typing import NamedTuple

import numpy as np

from movcsp.halting import poll
from movcsp.network import Ints
from movcsp.timed.dive import dive, open_nodes
from movcsp.timed.lanes import LaneCosts
from movcsp.timed.layout import Packed, Records
from movcsp.timed.target import new_target
from movcsp.timed.tree import new_tree

_DIVE = 100  # nodes


class Node(NamedTuple):
    total: int  # of its bounds, which orders the heap
    bounds: tuple[int, ...]  # [lane]
    mask: bytes  # its options, as bits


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

    def root(self, mask: np.ndarray | None = None) -> Node:
        allowed = self._packed.allowed if mask is None else mask
        return Node(0, (0,) * len(self._costs.weights), np.packbits(allowed).tobytes())

    def explore(
        self,
        deadline: int,
        corners: Ints,
        heap: list[Node],
        budget: float,
        signal: Ints,
        *,
        most_open: int = 2**62,
        lists_all: bool = False,
    ) -> None:
        """Work on the heap of open nodes until it is empty, `budget` nodes are spent or the signal is on.

        Past `most_open` nodes the search is depth-first, which needs no more memory.
        """
        layout, tree = self._layout, self._tree
        layout.durations[-1] = -deadline
        until = self.nodes + budget
        while heap and self.nodes < until and not poll(signal):
            is_crowded = len(heap) > most_open
            node = heap.pop() if is_crowded else heapq.heappop(heap)
            mask = np.unpackbits(np.frombuffer(node.mask, dtype=np.uint8)).view(np.bool_)
            target = new_target(layout, len(node.bounds), self._packed.room, corners, lists_all)
            length = int(min(until - self.nodes, 2**40 if is_crowded else _DIVE))
            self.nodes += dive(layout, self._costs, tree, target, mask, length, signal)

            corner_count, find_count = target.sizes[0].item()
            corners = target.corners[:corner_count]
            if find_count:
                self._finds.append(target.finds[:find_count].copy())
            if tree.status["depth"][0] >= 0:
                masks, all_bounds = open_nodes(layout, self._costs, tree)
                for bits, bounds in zip(np.packbits(masks, axis=1), all_bounds.tolist(), strict=True):
                    best = tuple(map(max, bounds, node.bounds))
                    heapq.heappush(heap, Node(sum(best), best, bits.tobytes()))
            if len(node.bounds) == 1 and heap and (not corner_count or heap[0].total > target.limits[0, 0]):
                heap.clear()

    def relax(self, deadline: int, corners: Ints, signal: Ints) -> tuple[Ints, Ints] | None:
        """Bound and round the root alone. Returns each lane's bound, and its rise for each unit by which the deadline
        is cut; or None if the root was closed."""
        heap = [self.root()]
        nodes = self.nodes
        self.explore(deadline, corners, heap, 1, signal)
        if not heap or self.nodes == nodes:
            return None
        return self._tree.bounds[0].copy(), self._tree.flows["flow"][0, :, -1].copy()

    def take_finds(self) -> tuple[Ints, list[Ints]]:
        """The vectors and the picks of the solutions found since the last call."""
        width = 1 + len(self._packed.room)
        finds, self._finds = self._finds, []
        rows = np.concatenate(finds) if finds else np.zeros((0, width), dtype=np.int64)
        return rows[:, :width], [row[width:].copy() for row in rows]
