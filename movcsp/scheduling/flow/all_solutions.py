"""Every efficient solution, once the front is known: each point is searched again, with no choice merged away."""

from collections.abc import Iterator

import numpy as np

from movcsp.arrays import Ints
from movcsp.runtime.run import Run
from movcsp.scheduling.flow.bounds.scalarisations import scalarised
from movcsp.scheduling.flow.flat_graph import scaled_graph
from movcsp.scheduling.flow.search.best_first import BestFirstSearch
from movcsp.scheduling.graph.axes import Axes
from movcsp.scheduling.graph.event_graph import Arc, Graph, front_arc
from movcsp.scheduling.tactics import SchedulingTactics

_BATCH = 2000  # nodes


class SolutionLister:
    """Lists the solutions at given points. `is_complete` turns true once `batches` has run to its end."""

    def __init__(self, graph: Graph, axes: Axes, visible: frozenset[int], tactics: SchedulingTactics) -> None:
        self._graph = graph
        self._axes = axes
        self._scaled = scaled_graph(graph, visible)
        costs = scalarised(self._scaled, graph.traded, tactics.scalarisations)
        self.search = BestFirstSearch(self._scaled, costs, tactics.dive_nodes)
        self.is_complete = False

    def batches(self, points: Ints, run: Run) -> Iterator[Arc]:
        """The solutions that reach these objective values, some of them more than once."""
        for point in points:
            for deadline, box in self._boxes(point):
                heap = self.search.root()
                while len(heap):
                    if run.halted:
                        return
                    heap = self.search.explore(deadline, box, heap, _BATCH, run.signal, most_open=0, lists_all=True)
                    vectors, picks = self.search.take_incumbents()
                    if picks:
                        vectors = self._scaled.in_costs(vectors)
                        yield front_arc(vectors, self._graph.arcs, self._scaled.choices(np.array(picks)))
        self.is_complete = True

    def _boxes(self, point: Ints) -> Iterator[tuple[int, Ints]]:
        """Pairs of a deadline and a local upper bound that together hold just the solutions at or below `point`."""
        axes, graph, scaled = self._axes, self._graph, self._scaled
        net_top = axes.net_top_up_to(point)
        latest = axes.latest(net_top, graph.latest)
        for deadline in range(graph.shortest() if axes.is_mixed.any() else latest, latest + 1):
            most = axes.select(net_top - 1 - axes.rate * deadline)
            upper_bound = np.minimum((most - scaled.least) // scaled.unit, scaled.max_cost)[: graph.traded]
            if upper_bound.min() >= 0:
                yield deadline, upper_bound[None]
