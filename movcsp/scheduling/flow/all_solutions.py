"""Every efficient solution, once the front is known: each point is searched again, with no choice merged away."""

from collections.abc import Iterator

import numpy as np

from movcsp.network import Ints
from movcsp.runtime.run import Run
from movcsp.scheduling.flow.bounds.scalarisations import lane_costs
from movcsp.scheduling.flow.flat_graph import packed
from movcsp.scheduling.flow.search.best_first import Explorer
from movcsp.scheduling.graph.axes import Axes
from movcsp.scheduling.graph.event_graph import Arc, Graph, front_arc

_BATCH = 2000  # nodes


class Lister:
    def __init__(self, graph: Graph, axes: Axes, visible: frozenset[int], most_lanes: int) -> None:
        self._graph = graph
        self._axes = axes
        self._packed = packed(graph, visible)
        self._explorer = Explorer(self._packed, lane_costs(self._packed, graph.traded, most_lanes))
        self.is_complete = False

    @property
    def nodes(self) -> int:
        return self._explorer.nodes

    def batches(self, points: Ints, run: Run) -> Iterator[Arc]:
        """The solutions that reach these objective values, some of them more than once."""
        for point in points:
            for deadline, corner in self._boxes(point):
                heap = self._explorer.root()
                while len(heap):
                    if run.halted:
                        return
                    heap = self._explorer.explore(
                        deadline, corner, heap, _BATCH, run.signal, most_open=0, lists_all=True
                    )
                    vectors, picks = self._explorer.take_finds()
                    if picks:
                        vectors = self._packed.in_costs(vectors)
                        yield front_arc(vectors, self._graph.arcs, self._packed.choices(np.array(picks)))
        self.is_complete = True

    def _boxes(self, point: Ints) -> Iterator[tuple[int, Ints]]:
        """Deadlines and corners that together hold just what costs no more than the point."""
        axes, graph, layout = self._axes, self._graph, self._packed
        room = axes.room_up_to(point)
        by_cost = axes.latest(room)
        latest = graph.latest if by_cost is None else min(graph.latest, by_cost)
        for deadline in range(graph.shortest() if axes.is_mixed.any() else latest, latest + 1):
            most = axes.select(room - 1 - axes.rate * deadline)
            corner = np.minimum((most - layout.least) // layout.unit, layout.room)[: graph.traded]
            if corner.min() >= 0:
                yield deadline, corner[None]
