"""Solves a graph by the quickest method that fits: reductions, bucket elimination, subgraphs alone, or flow search."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from itertools import takewhile

import numpy as np

from movcsp.runtime.run import Run
from movcsp.scheduling.elimination.bucket_elimination import eliminated
from movcsp.scheduling.flow.branch_and_bound import EarlierRun, FlowSearch
from movcsp.scheduling.flow.rounds import searched
from movcsp.scheduling.graph.conditioning import conditioned_graphs
from movcsp.scheduling.graph.event_graph import SINK, Arc, Graph, GraphResult, InfeasibleError, best_of, front_arc
from movcsp.scheduling.graph.reduction import reduced
from movcsp.scheduling.graph.series_parallel import Merger
from movcsp.scheduling.graph.two_terminal_subgraphs import Subgraph, innermost_subgraphs, with_subgraphs_replaced
from movcsp.scheduling.tactics import SchedulingTactics

_MOST_ELIMINATION = 2e10  # sums, about half a second
_LARGE = 2000  # events
_LEAST_SHARE = 20  # subgraphs of a large graph must hold one event in this many


@dataclass
class GraphSolver:
    """Solves the graphs of one run, and notes the methods and the nodes that they took."""

    run: Run
    tactics: SchedulingTactics
    earlier: EarlierRun
    most_points: int  # the memory budget of the flow searches
    on_front: Callable[[Arc], None] | None = None  # takes solutions of the whole graph as the flow search finds them
    has_reported: bool = False
    nodes: int = 0
    methods: set[str] = field(default_factory=set)
    _solved: dict[Hashable, tuple[int, GraphResult]] = field(default_factory=dict)  # by signature: latest, result

    def solve(self, graph: Graph, *, is_whole: bool = True, decompose: bool = True) -> GraphResult:
        """The graph's front or, if the run is halted, the solutions and the bound that a moment's work gives.

        `is_whole` says that the graph is the run's whole problem, so its solutions go to `on_front` as they are found.
        With `decompose`, subgraphs are solved alone and rules are conditioned on.
        """
        try:
            return self._decomposed(graph, is_whole, decompose)
        except InfeasibleError:
            return GraphResult(graph.no_front())

    def _decomposed(self, graph: Graph, is_whole: bool, decompose: bool) -> GraphResult:
        while True:
            graph = reduced(graph, self.run.signal, merge=self.tactics.merging)
            if (front := self._without_search(graph)) is not None:
                return GraphResult(front)
            if not (decompose and self.tactics.subgraphs) or self.run.halted:
                break
            if not (subgraphs := _worth_solving(innermost_subgraphs(graph), graph)):
                if conditioned := conditioned_graphs(graph, self.tactics.conditioning_arcs):
                    return self._by_conditioning(graph, conditioned, is_whole)
                break
            solved = self._solve_subgraphs([subgraph.graph for subgraph in subgraphs])
            if any(result.bound is not None for result in solved):
                return self._between_bounds(graph, subgraphs, solved)
            graph = with_subgraphs_replaced(graph, subgraphs, [result.front for result in solved])
        search = FlowSearch(graph, self.earlier, self.tactics)
        self.has_reported = is_whole
        return self._searched([search], self.on_front if is_whole else None)[0]

    def _estimate(self, graph: Graph) -> GraphResult:
        """Solutions and a bound for a graph after a halt, from the root heuristic alone if it needs a search."""
        return self.solve(graph, is_whole=False, decompose=False)

    def _by_conditioning(self, graph: Graph, conditioned: list[Graph], is_whole: bool) -> GraphResult:
        self.methods.add("cases")  # the released name of conditioning
        solved = [self.solve(each, is_whole=False) for each in takewhile(lambda _: not self.run.halted, conditioned)]
        fronts = [graph.no_front(), *(result.front for result in solved)]
        if len(solved) == len(conditioned) and all(result.bound is None for result in solved):
            return GraphResult(best_of(fronts, graph))
        if not is_whole:  # the caller's estimate of the whole graph will give a better bound
            return GraphResult(best_of(fronts, graph), graph.least_vector())
        estimate = self._estimate(graph)
        return GraphResult(best_of([*fronts, estimate.front], graph), estimate.lower_bound_set())

    def _without_search(self, graph: Graph) -> Arc | None:
        """The front, if the graph is down to one arc or is narrow enough for bucket elimination."""
        if (front := _only_arc(graph, Merger(graph, self.run.signal))) is not None:
            self.methods.add("reduction")
            return front
        # A search costs about the square of the arcs for each point, and an arc has about as many options as it adds.
        options = sum(len(arc.durations) for arc in graph.arcs)
        search_work = len(graph.arcs) ** 2 * options
        most_work = min(self.tactics.elimination * search_work, _MOST_ELIMINATION)
        front = eliminated(graph, most_work, self.run.signal) if most_work and not self.run.halted else None
        if front is not None:
            self.methods.add("elimination")
        return front

    def _solve_subgraphs(self, graphs: list[Graph]) -> list[GraphResult]:
        """Solve each subgraph alone. Equal ones, as repeated storeys and conditioning give, are solved once."""
        self.methods.add("parts")  # the released name of this method
        signatures = [graph.signature() for graph in graphs]
        hard: dict[Hashable, Graph] = {}
        for signature, graph in sorted(zip(signatures, graphs, strict=True), key=lambda pair: -pair[1].latest):
            if signature in hard or self._solved.get(signature, (-math.inf,))[0] >= graph.latest:
                continue
            if (front := self._without_search(graph)) is None:
                hard[signature] = graph
            else:
                self._solved[signature] = graph.latest, GraphResult(front)
        searches = [FlowSearch(graph, EarlierRun(), self.tactics) for graph in hard.values()]
        for (signature, graph), result in zip(hard.items(), self._searched(searches, None), strict=True):
            self._solved[signature] = graph.latest, result
        return [_for_graph(self._solved[key][1], graph) for key, graph in zip(signatures, graphs, strict=True)]

    def _between_bounds(self, graph: Graph, subgraphs: list[Subgraph], solved: list[GraphResult]) -> GraphResult:
        """After a halt: the graph's solutions from those of its subgraphs, and its bound from their bounds."""
        found = with_subgraphs_replaced(graph, subgraphs, [result.front for result in solved])
        relaxed = with_subgraphs_replaced(graph, subgraphs, [front_arc(result.lower_bound_set()) for result in solved])
        return GraphResult(self._estimate(found).front, self._estimate(relaxed).lower_bound_set())

    def _searched(self, searches: list[FlowSearch], on_front: Callable[[Arc], None] | None) -> list[GraphResult]:
        results = searched(searches, self.run, self.most_points, on_front)
        self.nodes += sum(search.nodes for search in searches)
        self.methods.update("flow search" for _ in searches)
        return results


def _worth_solving(subgraphs: list[Subgraph], graph: Graph) -> list[Subgraph]:
    """The subgraphs, or none if they are a tiny share of a large graph and would only delay its first front."""
    is_enough = sum(len(subgraph.separation.inside) for subgraph in subgraphs) * _LEAST_SHARE >= graph.events
    return subgraphs if is_enough or graph.events < _LARGE else []


def _for_graph(solved: GraphResult, graph: Graph) -> GraphResult:
    """The result of one graph, with the recipes of another that has the same signature."""
    recipe = tuple((arc.recipe, picks) for arc, (_, picks) in zip(graph.arcs, solved.front.recipe, strict=True))
    return solved._replace(front=solved.front._replace(recipe=recipe))


def _only_arc(graph: Graph, merger: Merger) -> Arc | None:
    """The front of a graph that is only one arc or lag from the origin to the sink, and loops; otherwise None."""
    crossing = [arc for arc in graph.arcs if arc.tail != arc.head]
    crossing += [front_arc(np.array([[length] + [0] * len(graph.top)])) for _, _, length in graph.lags]
    if graph.events > 2 or len(crossing) != 1 or any(arc.key is not None for arc in graph.arcs):
        return None
    front: Arc | None = merger.efficient(crossing[0])
    for arc in graph.arcs:
        if front is not None and len(front.durations) and arc.head != SINK:
            front = merger.in_series(front, arc)
    return None if front is None else front.keeping(np.flatnonzero(front.durations <= graph.latest))
