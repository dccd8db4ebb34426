"""Best-first search at one deadline, in short dives (hybrid best-first search, Allouche et al., 2015).

The open nodes outlast a budget of work, so a search can be put aside, shared out and taken up again with nothing lost,
and their least bound rises as it goes.
"""

import math

import numpy as np

from movcsp.arrays import Ints
from movcsp.runtime.halting import halted, poll
from movcsp.runtime.jit import bare_kernel
from movcsp.scheduling.flow.bounds.scalarisations import ScalarCosts
from movcsp.scheduling.flow.flat_graph import DEADLINE, FlatGraph, Records, ScaledGraph
from movcsp.scheduling.flow.search.depth_first import dive, leave_open
from movcsp.scheduling.flow.search.dive_region import DiveRegion, is_full, new_region, weigh_upper_bounds
from movcsp.scheduling.flow.search.open_nodes import KEY, Heap, pop, root_heap, swap
from movcsp.scheduling.flow.search.state import DiveTree, new_tree

_ENDLESS = 2**40


class BestFirstSearch:
    """Searches one deadline at a time, on one thread. Flows and pseudo-costs carry over from one dive to the next."""

    def __init__(
        self, scaled: ScaledGraph, costs: ScalarCosts, dive_nodes: int, history: Records | None = None
    ) -> None:
        self._dive_nodes = dive_nodes
        self._scaled = scaled
        self._costs = costs
        self._graph = scaled.flat._replace(durations=scaled.flat.durations.copy())
        self._tree = new_tree(self._graph, len(costs.weights))
        if history is not None:
            self._tree.history[:] = history
        self._vectors: list[list[int]] = []
        self._picks: list[Ints] = []
        self.nodes = 0

    @property
    def history(self) -> Records:
        return self._tree.history

    def root(self, mask: np.ndarray | None = None) -> Heap:
        """A heap of just the root node, with all allowed options or those in `mask`."""
        return root_heap(self._scaled.allowed if mask is None else mask, len(self._costs.weights))

    def explore(
        self,
        deadline: int,
        upper_bounds: Ints,
        heap: Heap,
        budget: float,
        signal: Ints,
        *,
        most_open: int = 2**62,
        lists_all: bool = False,
    ) -> Heap:
        """Look for solutions that meet the deadline, at or below one of `upper_bounds`. Returns the nodes left open.

        It stops when `heap` is exhausted, `budget` nodes are spent or the signal is on. Past `most_open` open nodes it
        goes depth-first, which needs no more memory. With `lists_all`, solutions do not shrink the search region.
        """
        graph, tree = self._graph, self._tree
        graph.durations[DEADLINE] = -deadline
        until, size = self.nodes + math.ceil(min(budget, _ENDLESS)), len(heap)
        rows = heap[:0]
        while size and self.nodes < until and not poll(signal):
            if size + len(tree.counts) >= len(rows):
                rows = np.empty((2 * (size + len(tree.counts)), heap.shape[1]), dtype=np.int64)
                rows[:size] = heap[:size]
                heap = rows
            region = new_region(self._scaled, self._costs, upper_bounds, lists_all)
            effort = until - self.nodes, self._dive_nodes, most_open
            size, nodes = _dive_best_first(graph, self._costs, tree, region, rows, size, effort, signal)
            self.nodes += nodes

            upper_bounds = region.incumbents.upper_bounds[: region.incumbents.counts[0]["upper_bounds"]]
            vectors, picks = region.incumbents.found()
            self._vectors += vectors.tolist()
            self._picks += [row.copy() for row in picks]
        return heap[:size].copy()

    def relax(self, deadline: int, upper_bounds: Ints, signal: Ints) -> tuple[Ints, Ints] | None:
        """Bound and round the root node alone; None if that closes it.

        Returns the bound of each scalarisation, and how much it rises for each unit by which the deadline is cut.
        """
        nodes = self.nodes
        if not len(self.explore(deadline, upper_bounds, self.root(), 1, signal)) or self.nodes == nodes:
            return None
        return self._tree.bounds[0].copy(), self._tree.flows["flow"][0, :, DEADLINE].copy()

    def take_incumbents(self) -> tuple[Ints, list[Ints]]:
        """The rows (time, costs...), and the option of each arc, of the solutions found since the last call."""
        taken = np.array(self._vectors, dtype=np.int64).reshape(-1, len(self._tree.totals)), self._picks
        self._vectors, self._picks = [], []
        return taken


@bare_kernel
def _dive_best_first(
    graph: FlatGraph,
    costs: ScalarCosts,
    tree: DiveTree,
    region: DiveRegion,
    heap: Heap,
    size: int,
    effort: tuple[int, int, int],
    signal: Ints,
) -> tuple[int, int]:
    """Dive from the best open node, again and again. Returns the heap's new size, and the nodes taken.

    It stops early if the incumbents or the heap are nearly full. One call makes many dives, since threads would
    otherwise queue for the GIL between them.
    """
    budget, dive_length, most_open = effort
    nodes, spare = 0, len(heap) - 1
    incumbents = region.incumbents
    weigh_upper_bounds(costs, region)
    while True:
        is_crowded = size > most_open
        if not is_crowded:
            pop(heap, size)
        size -= 1
        swap(heap, size, spare)
        length = budget - nodes if is_crowded else min(budget - nodes, dive_length)
        nodes += dive(graph, costs, tree, region, heap[spare], length, signal)
        size = leave_open(graph, costs, tree, heap[spare], heap, size)
        # With one scalarisation the key is the bound, so if the best node is out of reach then all are.
        is_ordered = len(costs.options) == 1 and size > 0
        if is_ordered and (not incumbents.counts[0].upper_bounds or heap[0, KEY] > region.sums[0, 0]):
            size = 0
        if not size or nodes >= budget or is_full(incumbents) or size + len(tree.counts) > spare or halted(signal):
            return size, nodes
