"""A subproblem of the flow search: a range of deadlines, searched from the latest down, on a thread or on a cluster."""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.runtime.halting import poll
from movcsp.scheduling.flow.bounds.scalarisations import ScalarCosts
from movcsp.scheduling.flow.flat_graph import Records, ScaledGraph
from movcsp.scheduling.flow.found_points import FoundPoints, is_under
from movcsp.scheduling.flow.search.best_first import BestFirstSearch
from movcsp.scheduling.flow.search.open_nodes import Heap
from movcsp.scheduling.graph.event_graph import FIRST_COST, TIME


class DeadlineState(NamedTuple):
    """How far the search of one deadline has come.

    At or below the local upper bounds `settled`, the points found dominate every solution that meets the deadline. At
    or below `upper_bounds`, they dominate every such solution outside the open nodes in `heap`.
    """

    settled: Ints
    upper_bounds: Ints
    heap: Heap

    def can_resume(self, upper_bounds: Ints) -> bool:
        """Whether the search can go on from the open nodes when its search region is that of `upper_bounds`.

        It can if that region lies within the one that the nodes were pruned against. Once it has gone on, the nodes are
        valid for the smaller region only.
        """
        return len(self.heap) > 0 and bool(is_under(upper_bounds, self.upper_bounds).all())

    def after(self, heap: Heap) -> "DeadlineState":
        """The state once `heap` is all that is still open. With no node left, its local upper bounds are settled."""
        if len(heap):
            return self._replace(heap=heap)
        return DeadlineState(np.concatenate([self.settled, self.upper_bounds]), self.upper_bounds[:0], heap)


class FlowProblem(NamedTuple):
    """What all subproblems of one flow search share."""

    scaled: ScaledGraph
    costs: ScalarCosts
    shortest: int  # no solution ends sooner
    latest: int
    time_counts: bool
    known_bound: Ints | None  # rows (time, traded costs...): nothing is feasible unless at or above one
    dive_nodes: int

    def open_region(self, found: FoundPoints, deadline: int, state: DeadlineState | None) -> Ints:
        """The local upper bounds at a deadline that neither its own search nor an earlier run has shown to be empty."""
        upper_bounds = found.upper_bounds_at(deadline, self.scaled.max_cost, self.latest)
        if state is not None and len(state.settled):
            upper_bounds = upper_bounds[~is_under(upper_bounds, state.settled)]
        if self.known_bound is not None:
            least_costs = self.known_bound[self.known_bound[:, TIME] <= deadline, FIRST_COST:]
            upper_bounds = upper_bounds[is_under(-upper_bounds, -least_costs)]
        return upper_bounds

    def with_incumbents(self, found: FoundPoints, search: BestFirstSearch) -> FoundPoints:
        """The points found, with the search's new incumbents added."""
        vectors, picks = search.take_incumbents()
        if not self.time_counts:
            vectors[:, TIME] = self.shortest
        return found.adding(vectors, list(picks))


class DeadlineRange(NamedTuple):
    """The deadlines from `first` to `last`, with all that a worker needs to search them."""

    problem: FlowProblem
    found: FoundPoints
    first: int
    last: int
    states: dict[int, DeadlineState]
    skipped: frozenset[int]  # deadlines that wait for a later round
    budget: float  # nodes for each deadline
    most_open: int
    history: Records  # pseudo-costs
    is_share: bool = False  # it has only some of one deadline's open nodes, and other workers have the rest


class RangeResult(NamedTuple):
    """A subproblem's new solutions, the state of its deadlines, and the pseudo-costs that it has learnt."""

    vectors: Ints
    picks: list[Ints]
    states: dict[int, DeadlineState]
    history: Records
    nodes: int
    is_share: bool


def search_range(job: DeadlineRange, signal: Ints) -> RangeResult:
    """Search a subproblem's deadlines. Changes nothing in `job`, so that a cluster may run it twice."""
    problem, found = job.problem, job.found
    search = BestFirstSearch(problem.scaled, problem.costs, problem.dive_nodes, job.history)
    states, root = dict(job.states), search.root()

    def work_on(deadline: int, state: DeadlineState) -> Heap:
        nonlocal found
        heap = search.explore(deadline, state.upper_bounds, state.heap, job.budget, signal, most_open=job.most_open)
        found = problem.with_incumbents(found, search)
        return heap

    if job.is_share:
        states = {deadline: state._replace(heap=work_on(deadline, state)) for deadline, state in job.states.items()}
    deadline = None if job.is_share else found.deadline_by(job.last, problem.latest)
    while deadline is not None and deadline >= job.first and not poll(signal):
        state = states.get(deadline)
        if deadline not in job.skipped and len(upper_bounds := problem.open_region(found, deadline, state)):
            settled = upper_bounds[:0] if state is None else state.settled
            heap = state.heap if state and state.can_resume(upper_bounds) else root
            state = DeadlineState(settled, upper_bounds, heap)
            states[deadline] = state.after(work_on(deadline, state))
        deadline = found.deadline_by(deadline - 1, problem.latest)
    return RangeResult(*found.own(), states, search.history, search.nodes, job.is_share)
