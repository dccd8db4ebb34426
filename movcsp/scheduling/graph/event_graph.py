"""A timed network as a graph of events, whose arcs choose among (duration, cost) options.

Solving a graph collapses it into one arc from the origin to the sink, whose options are its front.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from movcsp.network import Ints
from movcsp.pareto.vectors import non_dominated
from movcsp.scheduling.graph.longest_paths import longest_paths

ORIGIN = 0
SINK = 1
FEW_LEVELS = 32  # a limit that takes no more values than this, such as a count, is cheap to treat as an objective

# How an arc's options are made: for each ingredient, a variable or another recipe, the option that each one takes.
Recipe = tuple[tuple["int | Recipe | Either", Ints], ...]


class Either(NamedTuple):
    """The options of several recipes one after another; those of recipe i start at `firsts[i]`."""

    recipes: tuple[Recipe, ...]
    firsts: Ints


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


class Rule(NamedTuple):
    """A table on the options of the arcs with keys x and y."""

    x: int
    y: int
    costs: Ints


class Graph(NamedTuple):
    """Time is that of the sink. It is traded against the first `traded` cost columns; the others are only limited."""

    events: int
    arcs: Sequence[Arc]
    lags: Sequence[Lag]
    rules: Sequence[Rule]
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
        """Rows (tail, head, length) that hold whatever is chosen. A rigid arc also holds its tail back."""
        spans = self.spans()
        rigid = spans[[index for index, arc in enumerate(self.arcs) if arc.rigid]]
        return np.concatenate([spans[:, :3], rigid[:, [1, 0, 3]] * [1, 1, -1]])

    def with_columns(self, columns: Ints) -> "Graph":
        """The graph with these cost columns only. What is ⊤ stays so."""
        if columns.tolist() == list(range(len(self.top))):
            return self

        def narrowed(costs: Ints) -> Ints:
            is_allowed = (costs < self.top).all(axis=-1, keepdims=True)
            return np.where(is_allowed, costs.take(columns, axis=-1), self.top[columns])

        arcs = [arc._replace(costs=narrowed(arc.costs)) for arc in self.arcs]
        rules = [rule._replace(costs=narrowed(rule.costs)) for rule in self.rules]
        return self._replace(arcs=arcs, rules=rules, top=self.top[columns])

    def signature(self) -> Hashable:
        """Equal for graphs that differ in nothing but their recipes and their last time."""
        arcs = [(arc[:2], arc.durations.tobytes(), arc.costs.tobytes(), arc.rigid, arc.key) for arc in self.arcs]
        rules = [(rule.x, rule.y, rule.costs.tobytes()) for rule in self.rules]
        return tuple(arcs), tuple(self.lags), tuple(rules), self.top.tobytes(), self.traded, self.time_counts

    def least_vector(self) -> Ints:
        """A bound set that takes no work."""
        return np.array([[self.shortest()] + [0] * len(self.top)], dtype=np.int64)

    def shortest(self) -> int:
        """A time before which no solution ends. Raises InfeasibleError if that is too late, or links conflict."""
        earliest = longest_paths(self.events, self.least_distances(), ORIGIN)
        if earliest is None or earliest[SINK] > self.latest:
            raise InfeasibleError
        return int(earliest[SINK])


class Collapsed(NamedTuple):
    """A solved graph. If it was cut short, anything better than `front` is at or above a row of `bound`."""

    front: Arc
    bound: Ints | None = None  # rows (time, costs...)

    def thinned(self, most: int) -> "Collapsed":
        """At most this many solutions, evenly spread. Those that go become part of the bound."""
        count = len(self.front.durations)
        if count <= most:
            return self
        return Collapsed(self.front.keeping(np.linspace(0, count - 1, most).astype(np.int64)), self.everything())

    def everything(self) -> Ints:
        """Rows such that every solution is at or above one."""
        return self.front.vectors if self.bound is None else np.concatenate([self.front.vectors, self.bound])


class InfeasibleError(Exception):
    """The graph has no solution."""


def front_arc(vectors: Ints, arcs: Sequence[Arc] = (), choices: Ints | None = None) -> Arc:
    """The arc whose options are the rows (time, costs...), each made by a row of `choices` on `arcs`."""
    recipe = () if choices is None else tuple(zip([arc.recipe for arc in arcs], choices.T, strict=True))
    return Arc(ORIGIN, SINK, vectors[:, 0].copy(), vectors[:, 1:].copy(), recipe)


def best_of(fronts: Sequence[Arc], graph: Graph) -> Arc:
    """The options that no option of these fronts dominates."""
    vectors = np.concatenate([front.vectors for front in fronts])
    kept = non_dominated(vectors[:, : 1 + graph.traded])
    either = Either(tuple(front.recipe for front in fronts), np.cumsum([0, *(len(f.durations) for f in fronts)]))
    return front_arc(vectors[kept])._replace(recipe=((either, kept),))


def no_front(graph: Graph) -> Arc:
    return front_arc(np.zeros((0, 1 + len(graph.top)), dtype=np.int64))


def variable_options(arc: Arc, variables: int) -> Ints:
    """[option of the arc, variable]: what each variable takes. Those that the arc does not mention take option 0."""
    options = np.zeros((variables, len(arc.durations)), dtype=np.int64)
    everyone = np.arange(len(arc.durations))
    waiting = [(arc.recipe, everyone, everyone)]
    while waiting:
        recipe, owners, chosen = waiting.pop()
        for ingredient, picks in recipe:
            if isinstance(ingredient, int):
                options[ingredient][owners] = picks[chosen]
            elif isinstance(ingredient, Either):
                taken = picks[chosen]
                source = ingredient.firsts.searchsorted(taken, "right") - 1
                for index in np.unique(source).tolist():
                    its = source == index
                    waiting.append((ingredient.recipes[index], owners[its], taken[its] - ingredient.firsts[index]))
            else:
                waiting.append((ingredient, owners, picks[chosen]))
    return np.ascontiguousarray(options.T)
