"""Solves a graph by the quickest means that fit it: merging arcs, elimination, parts alone, and the flow search."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from movcsp.halting import new_signal
from movcsp.network import Ints
from movcsp.run import Run
from movcsp.timed.elimination import eliminated
from movcsp.timed.graph import SINK, Arc, Collapsed, Graph, InfeasibleError, front_arc, no_front
from movcsp.timed.merging import efficient, in_series
from movcsp.timed.parts import Part, innermost_parts, with_parts_replaced
from movcsp.timed.reduction import reduced
from movcsp.timed.slices import Slice, Worked, work_slice
from movcsp.timed.sweep import Earlier, Sweep
from movcsp.timed.tactics import Tactics

_LAST_LOOK = 2e7  # steps of flows times arcs, for a first pass that a halt came before: a fraction of a second
_MOST_ELIMINATION = 4e9  # sums


@dataclass
class Collapser:
    run: Run
    tactics: Tactics
    earlier: Earlier
    on_front: Callable[[Arc], None] | None = None  # takes solutions of the whole graph as the flow search finds them
    has_reported: bool = False
    nodes: int = 0
    methods: set[str] = field(default_factory=set)

    def collapse(self, graph: Graph, *, in_parts: bool = True) -> Collapsed:
        try:
            while True:
                graph = reduced(graph, merge=self.tactics.merging)
                if (front := self._without_search(graph)) is not None:
                    return Collapsed(front)
                parts = innermost_parts(graph) if in_parts and self.tactics.parts else []
                if not parts:
                    self.has_reported, on_front = in_parts, self.on_front if in_parts else None
                    return self._searched([Sweep(graph, self.earlier, self.tactics.lanes)], on_front)[0]
                solved = self._solve_parts(parts)
                if any(part.bound is not None for part in solved):
                    return self._between_bounds(graph, parts, solved)
                graph = with_parts_replaced(graph, parts, [part.front for part in solved])
        except InfeasibleError:
            return Collapsed(no_front(graph))

    def _without_search(self, graph: Graph) -> Arc | None:
        if (front := _only_arc(graph)) is not None:
            self.methods.add("reduction")
            return front
        # A search costs about the square of the arcs for each point, and an arc has about as many options as it adds.
        options = sum(len(arc.durations) for arc in graph.arcs)
        search_work = (len(graph.arcs) + len(graph.lags)) ** 2 * options
        most_work = min(self.tactics.elimination * search_work, _MOST_ELIMINATION)
        front = eliminated(graph, most_work, self.run.signal) if most_work and not self.run.halted else None
        if front is not None:
            self.methods.add("elimination")
        return front

    def _solve_parts(self, parts: list[Part]) -> list[Collapsed]:
        self.methods.add("parts")
        fronts = [self._without_search(part.graph) for part in parts]
        hard = [part.graph for part, front in zip(parts, fronts, strict=True) if front is None]
        searched = iter(self._searched([Sweep(graph, Earlier(), self.tactics.lanes) for graph in hard], None))
        return [next(searched) if front is None else Collapsed(front) for front in fronts]

    def _between_bounds(self, graph: Graph, parts: list[Part], solved: list[Collapsed]) -> Collapsed:
        """After a halt: solutions come from the parts' solutions, and the bound from their bounds."""
        upper = self.collapse(with_parts_replaced(graph, parts, [part.front for part in solved]), in_parts=False)
        relaxed = with_parts_replaced(graph, parts, [front_arc(part.everything()) for part in solved])
        return Collapsed(upper.front, self.collapse(relaxed, in_parts=False).everything())

    def _searched(self, sweeps: list[Sweep], on_front: Callable[[Arc], None] | None) -> list[Collapsed]:
        """Survey every graph, then prove them side by side, round by round."""
        run = self.run
        for sweep in sweeps:
            self.methods.add("flow search")
            front = sweep.survey(run.signal)
            if run.halted:
                front = sweep.survey(new_signal(int(_LAST_LOOK / len(sweeps) / (sweep.arcs + 500)) + 8))
            if on_front:
                on_front(front)
        unproved = list(range(len(sweeps)))
        while unproved and not run.halted:
            rounds = {index: sweeps[index].next_round(run.pool.width, 1 / len(unproved)) for index in unproved}
            unproved = [index for index in unproved if rounds[index] is not None]
            jobs = chain.from_iterable(_numbered(index, slices) for index, slices in rounds.items() if slices)
            for index, worked in run.pool.run(_work_numbered, jobs, run.signal):
                sweeps[index].absorb(worked)
                run.points = sum(sweep.points for sweep in sweeps)
                run.done = sum(sweep.done for sweep in sweeps) / len(sweeps)
                if on_front:
                    on_front(sweeps[index].front_of(worked))
        self.nodes += sum(sweep.nodes for sweep in sweeps)
        return [sweep.result(is_proved=index not in unproved) for index, sweep in enumerate(sweeps)]


def _numbered(index: int, slices: Iterator[Slice]) -> Iterator[tuple[int, Slice]]:
    return ((index, job) for job in slices)


def _work_numbered(job: tuple[int, Slice], signal: Ints) -> tuple[int, Worked]:
    return job[0], work_slice(job[1], signal)


def _only_arc(graph: Graph) -> Arc | None:
    """The front of a graph that has come down to one arc or lag from the origin to the sink, and plain choices."""
    crossing = [arc for arc in graph.arcs if arc.tail != arc.head]
    crossing += [front_arc(np.array([[length] + [0] * len(graph.top)])) for _, _, length in graph.lags]
    if graph.events > 2 or len(crossing) != 1 or any(arc.key is not None for arc in graph.arcs):
        return None
    front: Arc | None = efficient(crossing[0], graph.top)
    for arc in graph.arcs:
        if front is not None and len(front.durations) and arc.head != SINK:
            front = in_series(front, arc, graph.top)
    return None if front is None else front.keeping(np.flatnonzero(front.durations <= graph.latest))
