"""Solves a graph by the quickest means that fit it: merging arcs, elimination, parts alone, and the flow search."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from itertools import takewhile

import numpy as np

from movcsp.runtime.run import Run
from movcsp.scheduling.elimination.bucket_elimination import eliminated
from movcsp.scheduling.flow.branch_and_bound import Earlier, Sweep
from movcsp.scheduling.flow.rounds import searched
from movcsp.scheduling.graph.conditioning import cases
from movcsp.scheduling.graph.event_graph import (
    SINK,
    Arc,
    Collapsed,
    Graph,
    InfeasibleError,
    best_of,
    front_arc,
    no_front,
)
from movcsp.scheduling.graph.reduction import reduced
from movcsp.scheduling.graph.series_parallel import Merger
from movcsp.scheduling.graph.two_terminal_subgraphs import Part, innermost_parts, with_parts_replaced
from movcsp.scheduling.tactics import SchedulingTactics

_MOST_ELIMINATION = 2e10  # sums, about half a second
_LARGE = 2000  # events
_LEAST_DENT = 20  # one event in this many


@dataclass
class Collapser:
    run: Run
    tactics: SchedulingTactics
    earlier: Earlier
    most_points: int  # the memory budget of the archives
    on_front: Callable[[Arc], None] | None = None  # takes solutions of the whole graph as the flow search finds them
    has_reported: bool = False
    nodes: int = 0
    methods: set[str] = field(default_factory=set)
    _solved: dict[Hashable, tuple[int, Collapsed]] = field(default_factory=dict)  # parts, and up to which time

    def collapse(self, graph: Graph, *, is_whole: bool = True, in_parts: bool = True) -> Collapsed:
        """The graph's front. If the run is halted, what can be said of it within a moment.

        `is_whole` is false for one case of the whole graph, and for an estimate of it.
        """
        try:
            return self._decomposed(graph, is_whole, in_parts)
        except InfeasibleError:
            return Collapsed(no_front(graph))

    def _decomposed(self, graph: Graph, is_whole: bool, in_parts: bool) -> Collapsed:
        while True:
            graph = reduced(graph, self.run.signal, merge=self.tactics.merging)
            if (front := self._without_search(graph)) is not None:
                return Collapsed(front)
            if not (in_parts and self.tactics.subgraphs) or self.run.halted:
                break
            if not (parts := _worth_solving(innermost_parts(graph), graph)):
                if its_cases := cases(graph, self.tactics.conditioning_arcs):
                    return self._by_cases(graph, its_cases, is_whole)
                break
            solved = self._solve_parts(parts)
            if any(part.bound is not None for part in solved):
                return self._between_bounds(graph, parts, solved)
            graph = with_parts_replaced(graph, parts, [part.front for part in solved])
        sweep = Sweep(graph, self.earlier, self.tactics.scalarisations)
        self.has_reported = is_whole
        return self._searched([sweep], self.on_front if is_whole else None)[0]

    def _estimate(self, graph: Graph) -> Collapsed:
        return self.collapse(graph, is_whole=False, in_subgraphs=False)

    def _by_cases(self, graph: Graph, its_cases: list[Graph], is_whole: bool) -> Collapsed:
        self.methods.add("cases")
        solved = [self.collapse(case, is_whole=False) for case in takewhile(lambda _: not self.run.halted, its_cases)]
        fronts = [no_front(graph), *(case.front for case in solved)]
        if len(solved) == len(its_cases) and all(case.bound is None for case in solved):
            return Collapsed(best_of(fronts, graph))
        if not is_whole:  # one look at the whole graph will bound all its cases
            return Collapsed(best_of(fronts, graph), graph.least_vector())
        estimate = self._estimate(graph)
        return Collapsed(best_of([*fronts, estimate.front], graph), estimate.everything())

    def _without_search(self, graph: Graph) -> Arc | None:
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

    def _solve_parts(self, parts: list[Part]) -> list[Collapsed]:
        """Parts that are alike, as repeated floors are and as the cases of a rule make them, are solved once."""
        self.methods.add("parts")
        signatures = [part.graph.signature() for part in parts]
        hard: dict[Hashable, Graph] = {}
        for signature, part in sorted(zip(signatures, parts, strict=True), key=lambda pair: -pair[1].graph.latest):
            if signature in hard or self._solved.get(signature, (-math.inf,))[0] >= part.graph.latest:
                continue
            if (front := self._without_search(part.graph)) is None:
                hard[signature] = part.graph
            else:
                self._solved[signature] = part.graph.latest, Collapsed(front)
        sweeps = [Sweep(graph, Earlier(), self.tactics.scalarisations) for graph in hard.values()]
        for (signature, graph), result in zip(hard.items(), self._searched(sweeps, None), strict=True):
            self._solved[signature] = graph.latest, result
        return [_for_graph(self._solved[sign][1], part.graph) for sign, part in zip(signatures, parts, strict=True)]

    def _between_bounds(self, graph: Graph, parts: list[Part], solved: list[Collapsed]) -> Collapsed:
        """After a halt: solutions come from the parts' solutions, and the bound from their bounds."""
        found = with_parts_replaced(graph, parts, [part.front for part in solved])
        relaxed = with_parts_replaced(graph, parts, [front_arc(part.everything()) for part in solved])
        return Collapsed(self._estimate(found).front, self._estimate(relaxed).everything())

    def _searched(self, sweeps: list[Sweep], on_front: Callable[[Arc], None] | None) -> list[Collapsed]:
        results = searched(sweeps, self.run, self.most_points, on_front)
        self.nodes += sum(sweep.nodes for sweep in sweeps)
        self.methods.update("flow search" for _ in sweeps)
        return results


def _worth_solving(parts: list[Part], graph: Graph) -> list[Part]:
    """A few small parts make no dent in a large graph, and would only hold up its first pass."""
    is_dent = sum(len(part.region.inside) for part in parts) * _LEAST_DENT >= graph.events
    return parts if is_dent or graph.events < _LARGE else []


def _for_graph(solved: Collapsed, graph: Graph) -> Collapsed:
    """The result of one graph, with the recipes of another that has the same signature."""
    recipe = tuple((arc.recipe, picks) for arc, (_, picks) in zip(graph.arcs, solved.front.recipe, strict=True))
    return solved._replace(front=solved.front._replace(recipe=recipe))


def _only_arc(graph: Graph, merger: Merger) -> Arc | None:
    """The front of a graph that has come down to one arc or lag from the origin to the sink, and plain choices."""
    crossing = [arc for arc in graph.arcs if arc.tail != arc.head]
    crossing += [front_arc(np.array([[length] + [0] * len(graph.top)])) for _, _, length in graph.lags]
    if graph.events > 2 or len(crossing) != 1 or any(arc.key is not None for arc in graph.arcs):
        return None
    front: Arc | None = merger.efficient(crossing[0])
    for arc in graph.arcs:
        if front is not None and len(front.durations) and arc.head != SINK:
            front = merger.in_series(front, arc)
    return None if front is None else front.keeping(np.flatnonzero(front.durations <= graph.latest))
