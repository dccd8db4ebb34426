"""The flow search of one graph: hands out ranges of deadlines as subproblems, in rounds, and gathers their results."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.scheduling.flow.bounds.lower_bound_set import OpenBounds
from movcsp.scheduling.flow.bounds.scalarisations import scalarised
from movcsp.scheduling.flow.flat_graph import scaled_graph
from movcsp.scheduling.flow.found_points import FoundPoints
from movcsp.scheduling.flow.root_heuristic import LinearBound, RootHeuristic
from movcsp.scheduling.flow.search.open_nodes import in_order, root_heap
from movcsp.scheduling.flow.subproblems import DeadlineRange, DeadlineState, FlowProblem, RangeResult
from movcsp.scheduling.graph.event_graph import TIME, Arc, Graph, GraphResult, front_arc
from movcsp.scheduling.tactics import SchedulingTactics

_ROUND_GROWTH = 1.2  # of the work, from one round to the next
_RANGES_A_WORKER = 6


class EarlierRun(NamedTuple):
    """The points and the lower bound set of a run that is being resumed, as rows (time, costs...) of the graph."""

    points: Ints | None = None
    bound: Ints | None = None


class FlowSearch:
    """Branch and bound on a graph. Call `run_root_heuristic`, then `next_round` and `absorb` in turn, then `result`.

    Raises InfeasibleError if the least costs or the critical path already rule out every solution.
    """

    def __init__(self, graph: Graph, earlier: EarlierRun, tactics: SchedulingTactics) -> None:
        self._tactics = tactics
        self._graph = graph
        self._scaled = scaled_graph(graph)
        costs = scalarised(self._scaled, graph.traded, tactics.scalarisations)
        known_bound = None if earlier.bound is None else self._scaled.in_units(earlier.bound)[:, : 1 + graph.traded]
        shortest = graph.shortest()
        self._problem = FlowProblem(
            self._scaled, costs, shortest, graph.latest, graph.time_counts, known_bound, tactics.dive_nodes
        )
        self._found = FoundPoints(np.zeros((0, 1 + len(graph.top)), dtype=np.int64), [], graph.traded)
        if earlier.points is not None:
            points = self._scaled.in_units(earlier.points)
            points[:, TIME] = np.maximum(points[:, TIME], shortest)
            points = points[points[:, TIME] <= graph.latest]
            self._found = self._found.adding(points, [None] * len(points))
        self._node_bytes = root_heap(self._scaled.allowed, len(costs.weights)).nbytes
        self._states: dict[int, DeadlineState] = {}
        self._lent: dict[int, int] = {}  # how many shares of each deadline's open nodes are with workers
        self._linear_bounds: list[LinearBound] = []
        self._rounds = 0
        self.nodes = 0

    @property
    def arcs(self) -> int:
        return len(self._scaled.flat.arcs)

    @property
    def points(self) -> int:
        return len(self._found.vectors)

    @property
    def done(self) -> float:
        """The share of the deadlines whose search has ended."""
        return min(sum(not len(state.heap) for state in self._states.values()) / (self.points + 1), 1)

    def run_root_heuristic(self, signal: Ints) -> Arc:
        """Find first solutions and bounds across the range of deadlines. Returns the solutions so far."""
        heuristic = RootHeuristic(self._problem, self._found, signal)
        heuristic.run()
        self._problem = self._problem._replace(shortest=heuristic.shortest)
        self._found, self._history = heuristic.found, heuristic.search.history
        self._linear_bounds = sorted(self._linear_bounds + heuristic.linear_bounds, key=lambda bound: bound.deadline)
        self.nodes += heuristic.search.nodes
        return self.front_of(*self._found.own())

    def open_regions(self) -> dict[int, Ints]:
        """The local upper bounds that may still hold a solution, for each deadline that has some, soonest first."""
        problem = self._problem
        deadlines = sorted({time - 1 for time in self._found.vectors[:, TIME].tolist()} | {problem.latest})
        return {
            deadline: upper_bounds
            for deadline in deadlines
            if deadline >= problem.shortest
            and len(upper_bounds := problem.open_region(self._found, deadline, self._states.get(deadline)))
        }

    def next_round(self, width: int, share: float) -> Iterator[DeadlineRange] | None:
        """Subproblems for `width` workers, each made when it is asked for; None if the front is proved.

        The first round visits every deadline. Later ones go to those with the widest gaps. `share` is this search's
        fraction of the work of a round.
        """
        open_regions = self.open_regions()
        if not open_regions:
            return None
        chosen = list(open_regions)
        expected = len(chosen)
        if not self._rounds and self._problem.time_counts:
            expected += min(int(self._found.vectors[:, TIME].max(initial=0)) - chosen[0], len(self._scaled.allowed))
        elif self._graph.traded == 1 and len(chosen) > self._tactics.round_deadlines:
            gaps = self._open_bounds().gaps(open_regions)
            expected = max(self._tactics.round_deadlines, len(chosen) // 4)
            chosen = sorted(sorted(chosen, key=gaps.__getitem__)[-expected:])
        growth = _ROUND_GROWTH ** min(self._rounds, 30)
        work = share * width * self._tactics.round_work * growth / self.arcs / len(self._problem.costs.weights)
        most_open = self._tactics.open_node_bytes * share / self._node_bytes / len(open_regions)
        template = DeadlineRange(
            self._problem,
            self._found,
            first=self._problem.shortest,
            last=self._problem.latest,
            states={},
            skipped=frozenset(open_regions).difference(chosen),
            budget=max(work / max(expected, 1), self._tactics.deadline_nodes),
            most_open=int(most_open),
            history=self._history,
        )
        self._rounds += 1
        if len(chosen) < width and all(self._can_share(deadline, open_regions[deadline]) for deadline in chosen):
            return self._shares(template, {deadline: open_regions[deadline] for deadline in chosen}, width)
        overrun = template.budget * expected / max(work, 1)  # on a large graph even the least budget makes a long round
        return self._ranges(template, chosen, int(_RANGES_A_WORKER * width * max(overrun, 1)))

    def _ranges(self, template: DeadlineRange, chosen: list[int], count: int) -> Iterator[DeadlineRange]:
        """About `count` subproblems with as many of the chosen deadlines each, the latest first."""
        lasts = chosen[:: -max(len(chosen) // count, 1)]
        for last, before in zip(lasts, [*lasts[1:], self._problem.shortest - 1], strict=True):
            states = {deadline: state for deadline, state in self._states.items() if before < deadline <= last}
            yield self._current(template)._replace(first=before + 1, last=last, states=states)

    def _can_share(self, deadline: int, upper_bounds: Ints) -> bool:
        state = self._states.get(deadline)
        return state is not None and len(state.heap) > 1 and state.can_resume(upper_bounds)

    def _shares(self, template: DeadlineRange, chosen: dict[int, Ints], width: int) -> Iterator[DeadlineRange]:
        """Subproblems that each take some of one deadline's open nodes, for when deadlines are fewer than workers."""
        shares = -(-width // len(chosen))
        for deadline, upper_bounds in chosen.items():
            self._states[deadline] = self._states[deadline]._replace(upper_bounds=upper_bounds)
            for left in range(min(shares, len(self._states[deadline].heap)), 0, -1):
                state = self._states[deadline]
                nodes = in_order(state.heap)
                self._states[deadline] = state._replace(heap=np.delete(nodes, np.s_[::left], axis=0))
                self._lent[deadline] = self._lent.get(deadline, 0) + 1
                states = {deadline: state._replace(heap=nodes[::left])}
                yield self._current(template)._replace(first=deadline, last=deadline, states=states, is_share=True)

    def _current(self, template: DeadlineRange) -> DeadlineRange:
        """The subproblem with the latest points and pseudo-costs."""
        return template._replace(found=self._found.without_picks(), history=self._history)

    def absorb(self, result: RangeResult) -> None:
        """Take in the result of a subproblem."""
        self._found = self._found.adding(result.vectors, list(result.picks))
        self._history = result.history
        self.nodes += result.nodes
        for deadline, state in result.states.items():
            if result.is_share:
                self._lent[deadline] -= 1
                heap = in_order(self._states[deadline].heap, state.heap)
                state = state._replace(heap=heap) if self._lent[deadline] else state.after(heap)
            self._states[deadline] = state

    def front_of(self, vectors: Ints, picks: list[Ints]) -> Arc:
        """Solutions of the flat graph, as the options of an arc of the original graph."""
        choices = self._scaled.choices(np.array(picks, dtype=np.int64).reshape(len(picks), self.arcs))
        return front_arc(self._scaled.in_costs(vectors), self._graph.arcs, choices)

    def _open_bounds(self) -> OpenBounds:
        return OpenBounds(self._problem, self._found, self._states, self._linear_bounds)

    def result(self, is_proved: bool) -> GraphResult:
        """The solutions found and, unless `is_proved`, a lower bound set for the rest."""
        open_regions = {} if is_proved else self.open_regions()
        bound = self._scaled.in_costs(self._open_bounds().bound_set(open_regions)) if open_regions else None
        return GraphResult(self.front_of(*self._found.own()), bound)
