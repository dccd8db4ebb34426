"""A timed network as a graph of events (activity-on-arc), whose arcs choose among (duration, cost) options.

The front of a graph is itself written as an arc from the origin to the sink, with one option for each point. So a
solved subgraph can go back into its graph as one arc.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.pareto.vectors import non_dominated
from movcsp.scheduling.graph.longest_paths import HEAD, LONGEST, TAIL, longest_paths
from movcsp.scheduling.graph.recipes import Either, Recipe

ORIGIN = 0
SINK = 1
TIME, FIRST_COST = 0, 1  # the columns of a row (time, costs...)
FEW_LEVELS = 32  # a limit that takes no more values than this, such as a count, is cheap to treat as an objective


class Arc(NamedTuple):
    """The head comes at least the chosen duration after the tail, or exactly that if the arc is `rigid`.

    An arc with a `key` keeps all its options in their order, because rules refer to them.
    """

    tail: int
    head: int
    durations: Ints
    costs: Ints  # [option, column]
    recipe: Recipe = ()
    rigid: bool = False
    key: int | None = None

    @property
    def vectors(self) -> Ints:
        """Each option as (duration, costs...)."""
        return np.column_stack([self.durations, self.costs])

    def moved(self, tail: int, head: int, longer_by: int = 0) -> "Arc":
        """The arc between other events, with every duration increased by `longer_by`."""
        durations = self.durations + longer_by if longer_by else self.durations
        return Arc(tail, head, durations, self.costs, self.recipe, self.rigid, self.key)

    def keeping(self, options: np.ndarray) -> "Arc":
        """The arc with these options only."""
        recipe = ((self.recipe, options),)
        return Arc(self.tail, self.head, self.durations[options], self.costs[options], recipe, self.rigid, self.key)


class Lag(NamedTuple):
    """An arc with no choice and no cost."""

    tail: int
    head: int
    length: int


class ArcRule(NamedTuple):
    """A binary cost table on the options of the arcs whose keys are x and y. A pair that costs ⊤ is forbidden."""

    x: int
    y: int
    costs: Ints


class Graph(NamedTuple):
    """Events joined by arcs and lags. A solution's time is that of the sink, at most `latest`.

    Time is traded against the first `traded` cost columns; the others only have to stay below `top`. If `time_counts`
    is false, time too is only limited.
    """

    events: int
    arcs: Sequence[Arc]
    lags: Sequence[Lag]
    rules: Sequence[ArcRule]
    top: Ints
    traded: int
    latest: int
    time_counts: bool = True

    def spans(self) -> Ints:
        """Rows (tail, head, shortest, longest) for the arcs and then the lags."""
        rows = []
        for arc in self.arcs:
            durations = arc.durations.tolist()
            rows.append((arc.tail, arc.head, min(durations), max(durations)))
        rows += [(tail, head, length, length) for tail, head, length in self.lags]
        return np.array(rows, dtype=np.int64).reshape(-1, 4)

    def least_distances(self) -> Ints:
        """Rows (tail, head, length): the head is at least `length` after the tail, whichever options are chosen."""
        spans = self.spans()
        rigid = spans[[index for index, arc in enumerate(self.arcs) if arc.rigid]]
        return np.concatenate([spans[:, :LONGEST], rigid[:, [HEAD, TAIL, LONGEST]] * [1, 1, -1]])

    def with_columns(self, columns: Ints) -> "Graph":
        """The graph with these cost columns only. An option that was ⊤ in a dropped column stays ⊤."""
        if columns.tolist() == list(range(len(self.top))):
            return self

        def narrowed(costs: Ints) -> Ints:
            is_allowed = (costs < self.top).all(axis=-1, keepdims=True)
            return np.where(is_allowed, costs.take(columns, axis=-1), self.top[columns])

        arcs = [arc._replace(costs=narrowed(arc.costs)) for arc in self.arcs]
        rules = [rule._replace(costs=narrowed(rule.costs)) for rule in self.rules]
        return self._replace(arcs=arcs, rules=rules, top=self.top[columns])

    def signature(self) -> Hashable:
        """A hashable value that is equal for graphs that differ only in their recipes and in `latest`."""
        arcs = [(arc[:2], arc.durations.tobytes(), arc.costs.tobytes(), arc.rigid, arc.key) for arc in self.arcs]
        rules = [(rule.x, rule.y, rule.costs.tobytes()) for rule in self.rules]
        return tuple(arcs), tuple(self.lags), tuple(rules), self.top.tobytes(), self.traded, self.time_counts

    def no_front(self) -> Arc:
        """A front without points."""
        return front_arc(np.zeros((0, FIRST_COST + len(self.top)), dtype=np.int64))

    def least_vector(self) -> Ints:
        """A trivial lower bound set: the shortest time at no cost."""
        return np.array([[self.shortest()] + [0] * len(self.top)], dtype=np.int64)

    def shortest(self) -> int:
        """The critical path at the shortest options. Raises InfeasibleError if it is too long, or lags conflict."""
        earliest = longest_paths(self.events, self.least_distances(), ORIGIN)
        if earliest is None or earliest[SINK] > self.latest:
            raise InfeasibleError
        return int(earliest[SINK])


class GraphResult(NamedTuple):
    """The solutions found for a graph. `bound` is None if they are its whole front; otherwise every solution that they
    do not dominate is at or above a row of it."""

    front: Arc
    bound: Ints | None = None  # rows (time, costs...)

    def thinned(self, most: int) -> "GraphResult":
        """At most this many solutions, evenly spread. Those that go become part of the bound."""
        count = len(self.front.durations)
        if count <= most:
            return self
        return GraphResult(self.front.keeping(np.linspace(0, count - 1, most).astype(np.int64)), self.lower_bound_set())

    def lower_bound_set(self) -> Ints:
        """Rows (time, costs...) such that every solution of the graph is at or above one."""
        return self.front.vectors if self.bound is None else np.concatenate([self.front.vectors, self.bound])


class InfeasibleError(Exception):
    """The graph has no solution."""


def front_arc(vectors: Ints, arcs: Sequence[Arc] = (), choices: Ints | None = None) -> Arc:
    """The arc whose options are the rows (time, costs...), each made by a row of `choices` on `arcs`."""
    recipe = () if choices is None else tuple(zip([arc.recipe for arc in arcs], choices.T, strict=True))
    return Arc(ORIGIN, SINK, vectors[:, TIME].copy(), vectors[:, FIRST_COST:].copy(), recipe)


def best_of(fronts: Sequence[Arc], graph: Graph) -> Arc:
    """The non-dominated union of several fronts of one graph."""
    vectors = np.concatenate([front.vectors for front in fronts])
    kept = non_dominated(vectors[:, : 1 + graph.traded])
    either = Either(tuple(front.recipe for front in fronts), np.cumsum([0, *(len(f.durations) for f in fronts)]))
    return front_arc(vectors[kept])._replace(recipe=((either, kept),))
