"""Shrinks a graph without changing which (time, costs) it can reach.

Each rewrite rests on one idea: an event that is held from one side only may be moved until it touches what holds it.
"""

import numpy as np

from movcsp.arrays import Ints
from movcsp.scheduling.graph.event_graph import ORIGIN, SINK, Arc, Graph, InfeasibleError, Lag
from movcsp.scheduling.graph.longest_paths import event_ranks, implied_edges, in_rank_order
from movcsp.scheduling.graph.recipes import Either, Recipe
from movcsp.scheduling.graph.series_parallel import Merger

_IN, _OUT = 0, 1


def reduced(graph: Graph, signal: Ints, *, merge: bool = True) -> Graph:
    """An equivalent graph with fewer events and arcs. Raises InfeasibleError if a rewrite shows there is no
    solution."""
    reducer = _Reducer(graph, Merger(graph, signal), merge)
    reducer.rewrite()
    while reducer.join_twins() | reducer.drop_implied_lags():
        reducer.rewrite()
    return reducer.result()


class _Reducer:
    """A graph in a form that can be edited. Events whose arcs or lags have changed wait to be looked at again."""

    def __init__(self, graph: Graph, merger: Merger, merge: bool) -> None:
        self.graph = graph
        self.merger = merger
        self.merge = merge
        self.arcs: dict[int, Arc] = {}
        self.next_id = 0
        # For each side and event: the ids of its arcs, and its lags by the event at their other end.
        self.arcs_at: list[list[set[int]]] = [[set() for _ in range(graph.events)] for _ in (_IN, _OUT)]
        self.lags_at: list[list[dict[int, int]]] = [[{} for _ in range(graph.events)] for _ in (_IN, _OUT)]
        self.mergeable: dict[tuple[int, int], int] = {}
        self.loops: list[Arc] = []
        self.settled: list[tuple[int | Recipe | Either, Ints]] = []
        self.settled_costs: list[list[int]] = []
        self.alive = set(range(graph.events))
        self.waiting: set[int] = set(self.alive)
        for lag in graph.lags:
            self.add_lag(*lag)
        for arc in graph.arcs:
            self.add_arc(arc if arc.rigid or arc.key is not None else self.merger.efficient(arc))

    def rewrite(self) -> None:
        """Simplify the waiting events until none is left. Series merges come last in each round and leave their result
        for the next, so that a long chain is merged as a balanced tree."""
        while self.waiting:
            events, self.waiting = sorted(self.waiting), set()
            for event in events:
                if event > SINK and event in self.alive:
                    self.simplify(event)
            for event in events:
                if event > SINK and event in self.alive and event not in self.waiting and self.merge:
                    self.merge_series(event)

    def simplify(self, event: int) -> None:
        """Remove an event if a single lag decides its time or nothing follows it, or loosen its one rigid arc."""
        lags_in, lags_out = self.lags_at[_IN][event], self.lags_at[_OUT][event]
        for other, length in lags_in.items():
            if lags_out.get(other) == -length:
                return self.fold(event, other, length)
        if rigid := self.rigid_at(event):
            return self.loosen(event, rigid[0]) if len(rigid) == 1 else None
        if len(lags_in) == 1 and not self.arcs_at[_IN][event]:
            ((other, length),) = lags_in.items()
            self.fold(event, other, length)
        elif len(lags_out) == 1 and not self.arcs_at[_OUT][event]:
            ((other, length),) = lags_out.items()
            self.fold(event, other, -length)
        elif not lags_out and not self.arcs_at[_OUT][event]:
            self.drop_dead_end(event)
        return None

    def rigid_at(self, event: int) -> list[int]:
        return [ident for side in self.arcs_at for ident in side[event] if self.arcs[ident].rigid]

    def loosen(self, event: int, ident: int) -> None:
        """Make a rigid arc an ordinary one if nothing else pushes its finish, or nothing else waits for its start."""
        side = _IN if self.arcs[ident].head == event else _OUT
        if len(self.arcs_at[side][event]) == 1 and not self.lags_at[side][event]:
            arc = self.pop_arc(ident)._replace(rigid=False)
            self.add_arc(arc if arc.key is not None else self.merger.efficient(arc))

    def fold(self, event: int, into: int, offset: int) -> None:
        """Remove an event whose time is that of `into` plus `offset`."""
        arcs, lags = self.detach(event)
        for tail, head, length in lags:
            if tail == event:
                self.add_lag(into, head, length + offset)
            else:
                self.add_lag(tail, into, length - offset)
        for arc in arcs:
            self.add_arc(arc.moved(into, arc.head, offset) if arc.tail == event else arc.moved(arc.tail, into, -offset))

    def drop_dead_end(self, event: int) -> None:
        """Remove an event that nothing waits for. The arcs into it may take any time, so they become loops."""
        for arc in self.detach(event)[0]:
            self.add_arc(arc._replace(tail=ORIGIN, head=ORIGIN, durations=np.zeros_like(arc.durations)))

    def merge_series(self, event: int) -> None:
        entering, leaving = self.arcs_at[_IN][event], self.arcs_at[_OUT][event]
        if len(entering) != 1 or len(leaving) != 1 or self.lags_at[_IN][event] or self.lags_at[_OUT][event]:
            return
        first, second = (self.arcs[ident] for ident in (*entering, *leaving))
        if _can_merge(first) and _can_merge(second) and (merged := self.merger.in_series(first, second)):
            self.detach(event)
            self.add_arc(merged)

    def join_twins(self) -> bool:
        """Join events that have the same lags from the same predecessors, or to the same successors. True if any
        were."""
        joined = False
        for side in (_IN, _OUT):
            first_with: dict[frozenset[tuple[int, int]], int] = {}
            for event in sorted(self.alive - {ORIGIN, SINK}):
                if self.lags_at[side][event] and not self.arcs_at[side][event] and not self.rigid_at(event):
                    twin = first_with.setdefault(frozenset(self.lags_at[side][event].items()), event)
                    if twin != event and self.is_twin(twin, event, side):
                        self.fold(event, twin, 0)
                        joined = True
        return joined

    def is_twin(self, one: int, other: int, side: int) -> bool:
        """Whether two events still have the same lags on this side; an earlier fold may have changed `one`."""
        return self.lags_at[side][one] == self.lags_at[side][other] and not self.arcs_at[side][one]

    def drop_implied_lags(self) -> bool:
        rows = [(tail, head, length, 1) for tail in self.alive for head, length in self.lags_at[_OUT][tail].items()]
        if not rows:
            return False
        rows += [(arc.tail, arc.head, min(arc.durations.tolist()), 0) for arc in self.arcs.values()]
        edges = np.array(rows, dtype=np.int64)
        ranks = event_ranks(self.graph.events, edges, ORIGIN)
        edges = in_rank_order(edges, ranks)
        implied = edges[implied_edges(edges, ranks)].tolist()
        for tail, head, _, _ in implied:
            self.pop_lag(tail, head)
        return bool(implied)

    def add_lag(self, tail: int, head: int, length: int) -> None:
        if tail == head:
            if length > 0:
                raise InfeasibleError
            return
        self.waiting.update((tail, head))
        if (tail, head) in self.mergeable:
            arc = self.arcs[self.mergeable[tail, head]]
            if length > arc.durations[0]:
                self.pop_arc(self.mergeable[tail, head])
                self.add_arc(self.merger.efficient(arc._replace(durations=np.maximum(arc.durations, length))))
        elif self.lags_at[_OUT][tail].get(head, length) <= length:
            self.lags_at[_OUT][tail][head] = self.lags_at[_IN][head][tail] = length

    def pop_lag(self, tail: int, head: int) -> Lag:
        self.waiting.update((tail, head))
        del self.lags_at[_IN][head][tail]
        return Lag(tail, head, self.lags_at[_OUT][tail].pop(head))

    def add_arc(self, arc: Arc) -> None:
        """Add an arc, as a lag if it has one option, and merged with a parallel arc if it can be.

        An arc that can be merged must have efficient options only.
        """
        tail, head = ends = arc.tail, arc.head
        if tail == head:
            return self.add_loop(arc)
        if len(arc.durations) <= 1 and arc.key is None:
            self.settle(arc)
            self.add_lag(tail, head, int(arc.durations[0]))
            return self.add_lag(head, tail, -int(arc.durations[0])) if arc.rigid else None
        beside = self.mergeable.get(ends) if _can_merge(arc) and self.merge else None
        if beside and (merged := self.merger.in_parallel(self.arcs[beside], arc)):
            self.pop_arc(beside)
            return self.add_arc(merged)
        self.next_id += 1
        self.arcs[self.next_id] = arc
        self.arcs_at[_OUT][tail].add(self.next_id)
        self.arcs_at[_IN][head].add(self.next_id)
        self.waiting.update(ends)
        if _can_merge(arc):
            self.mergeable[ends] = self.next_id
            if head in self.lags_at[_OUT][tail]:
                self.add_lag(*self.pop_lag(tail, head))
        return None

    def pop_arc(self, ident: int) -> Arc:
        arc = self.arcs.pop(ident)
        self.arcs_at[_OUT][arc.tail].remove(ident)
        self.arcs_at[_IN][arc.head].remove(ident)
        self.waiting.update((arc.tail, arc.head))
        if self.mergeable.get((arc.tail, arc.head)) == ident:
            del self.mergeable[arc.tail, arc.head]
        return arc

    def add_loop(self, arc: Arc) -> None:
        """Add an arc from an event to itself. It takes no time, so it is only a choice of costs."""
        arc = arc.moved(ORIGIN, ORIGIN)
        if arc.key is None:
            arc = arc.keeping(np.flatnonzero(arc.durations == 0 if arc.rigid else arc.durations <= 0))
            arc = self.merger.efficient(arc._replace(durations=np.zeros_like(arc.durations), rigid=False))
        if arc.key is None and len(arc.durations) <= 1:
            self.settle(arc)
        else:
            self.loops.append(arc)

    def settle(self, arc: Arc) -> None:
        """Take the only option of an arc for good."""
        if not len(arc.durations):
            raise InfeasibleError
        self.settled += arc.recipe
        self.settled_costs.append(arc.costs[0].tolist())

    def detach(self, event: int) -> tuple[list[Arc], list[Lag]]:
        """Remove an event, and return the arcs and lags that it had."""
        self.alive.remove(event)
        arcs = [self.pop_arc(ident) for side in self.arcs_at for ident in sorted(side[event])]
        lags = [self.pop_lag(tail, event) for tail in list(self.lags_at[_IN][event])]
        return arcs, lags + [self.pop_lag(event, head) for head in list(self.lags_at[_OUT][event])]

    def result(self) -> Graph:
        """The reduced graph. Its first arc is a loop with one option, which holds all the settled choices."""
        top = self.graph.top.tolist()
        total = [sum(column) for column in zip([0] * len(top), *self.settled_costs, strict=True)]
        if any(cost >= limit for cost, limit in zip(total, top, strict=True)):
            raise InfeasibleError
        settled = Arc(ORIGIN, ORIGIN, np.zeros(1, dtype=np.int64), np.array([total], np.int64), tuple(self.settled))
        number = {event: index for index, event in enumerate(sorted(self.alive))}
        arcs = [arc.moved(number[arc.tail], number[arc.head]) for arc in self.arcs.values()]
        lags = [Lag(number[t], number[h], length) for t in number for h, length in self.lags_at[_OUT][t].items()]
        return self.graph._replace(events=len(number), arcs=[settled, *self.loops, *arcs], lags=lags)


def _can_merge(arc: Arc) -> bool:
    return arc.key is None and not arc.rigid
