"""The whole time-cost front of a narrow graph at once, by bucket elimination (Dechter, 1999) of its events' times."""

from collections.abc import Set
from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.runtime.halting import poll
from movcsp.scheduling.elimination.buckets import PADDING, choose_times, eliminate, greatest_differences
from movcsp.scheduling.elimination.event_order import Order, cheap_order, table_size
from movcsp.scheduling.graph.event_graph import ORIGIN, SINK, Arc, Graph, front_arc
from movcsp.scheduling.graph.longest_paths import HEAD, LENGTH, LONGEST, TAIL, event_ranks

_MOST_EVENTS = 300
_MOST_ENTRIES = 60_000_000  # in all tables together, which is the memory budget


class _Table(NamedTuple):
    """Where a table lies in the flat array: its entry for some times is at `base + Σ strides[event] * time`."""

    strides: dict[int, int]
    base: int


class _Bucket(NamedTuple):
    """The arguments of the kernels for one event. `fixed` counts the inputs that do not involve `scope[-2]`."""

    scope: Ints
    tables: Ints
    fixed: int
    reach: Ints


def eliminated(graph: Graph, most_work: float, signal: Ints) -> Arc | None:
    """The graph's front. None if it has rules, rigid arcs or several costs, needs over `most_work` sums, or is
    halted."""
    if len(graph.top) > 1 or graph.rules or graph.events > _MOST_EVENTS:
        return None
    if any(arc.rigid or arc.key is not None for arc in graph.arcs):
        return None
    spans = graph.spans()
    spans = spans[spans[:, TAIL] != spans[:, HEAD]]
    reach = _reach(graph, spans)
    if reach is None:
        return None
    widths = reach + reach.T + 1
    if int(widths[ORIGIN, SINK]) * len(spans) > most_work:
        return None
    order = cheap_order(spans, widths.tolist(), most_work)
    if order is None or order.entries + int(widths.max()) * len(spans) > _MOST_ENTRIES:
        return None
    return _Elimination(graph, reach, order).front(signal)


def _reach(graph: Graph, spans: Ints) -> Ints | None:
    """[a, b]: the most by which event b may follow event a. None if there is no solution, or a cycle misses the
    origin."""
    ranks = event_ranks(graph.events, spans, ORIGIN)
    ranked = np.column_stack([ranks[spans[:, :LENGTH]], spans[:, LENGTH:]])
    is_lag_to_origin = (ranked[:, HEAD] == ORIGIN) & (ranked[:, LENGTH] == ranked[:, LONGEST])
    if ranks[ORIGIN] or not ((ranked[:, TAIL] < ranked[:, HEAD]) | is_lag_to_origin).all():
        return None
    reach = greatest_differences(ranked[ranked[:, HEAD].argsort()], graph.events, graph.latest, ranks[SINK])
    return reach[ranks][:, ranks] if reach[ORIGIN, ORIGIN] == 0 else None


class _Elimination:
    def __init__(self, graph: Graph, reach: Ints, order: Order) -> None:
        self.graph = graph
        self.reach: list[list[int]] = reach.tolist()
        self.widths: list[list[int]] = (reach + reach.T + 1).tolist()
        self.turn = {event: turn for turn, event in enumerate([*(event for event, _ in order.steps), SINK, ORIGIN])}
        self.size = 0
        self.inputs: dict[int, list[_Table]] = {event: [] for event in self.turn}

        arcs = [arc for arc in graph.arcs if arc.tail != arc.head]
        spans = [*(arc[:2] for arc in arcs), *(lag[:2] for lag in graph.lags)]
        tables = [self.new_table(self.arranged(set(ends))) for ends in spans]
        self.buckets = []
        for event, neighbours in order.steps:
            scope = self.arranged(neighbours)
            self.buckets.append(self.bucket([*scope, event], self.new_table(scope), reach))

        # Costs above each arc's least, in units of their common divisor, often fit 32 bits: twice as many to a vector.
        extras = [arc.costs[:, 0] - arc.costs[-1, 0] for arc in arcs]
        self.least = sum(int(arc.costs[-1, 0]) for arc in graph.arcs)
        self.unit = int(np.gcd.reduce(np.concatenate([[0], *extras]))) or 1
        most = min(sum(int(extra[0]) for extra in extras), int(graph.top[0]) - 1 - self.least)
        top = max(most // self.unit + 1, 0)
        self.top = np.int32(top) if top < 2**30 else np.int64(top)
        self.costs = np.full(self.size, self.top)
        steps = [(arc.durations, extra // self.unit) for arc, extra in zip(arcs, extras, strict=True)]
        steps += [(np.array([lag.length]), np.zeros(1, dtype=np.int64)) for lag in graph.lags]
        for (tail, head), table, (durations, costs) in zip(spans, tables, steps, strict=True):
            tensions = np.arange(-self.reach[head][tail], self.reach[tail][head] + 1)
            by_fit = np.minimum(np.concatenate([[top], costs]), top)
            self.costs[table.base + table.strides[head] * tensions] = by_fit[durations.searchsorted(tensions, "right")]

    def arranged(self, events: Set[int]) -> list[int]:
        """A table's events in the order of its axes: the anchor first, and last the one that is eliminated soonest."""
        ordered = sorted(events, key=self.turn.__getitem__)
        anchor = min(ordered[1:], key=lambda anchor: table_size(self.widths, events, anchor))
        return [anchor, *(event for event in reversed(ordered) if event != anchor)]

    def new_table(self, scope: list[int]) -> _Table:
        """Reserve a table over these events, and put it in the bucket of the last of them."""
        anchor = scope[0]
        strides, base, stride = {}, self.size, 1
        for event in reversed(scope[1:]):
            strides[event] = stride
            base += stride * self.reach[event][anchor]
            stride *= self.widths[anchor][event] + (PADDING if event == scope[-1] else 0)
        strides[anchor] = -sum(strides.values())
        self.size += stride
        self.inputs[scope[-1]].append(_Table(strides, base))
        return self.inputs[scope[-1]][-1]

    def bucket(self, scope: list[int], output: _Table, reach: Ints) -> _Bucket:
        inputs = sorted(self.inputs[scope[-1]], key=lambda table: scope[-2] in table.strides)
        rows = [[*(table.strides.get(event, 0) for event in scope), table.base] for table in (*inputs, output)]
        fixed = sum(scope[-2] not in table.strides for table in inputs[:-1])
        return _Bucket(np.array(scope), np.array(rows), fixed, reach[scope][:, scope].copy(order="C"))

    def front(self, signal: Ints) -> Arc | None:
        """Eliminate every event but the origin and the sink, and then go back through the buckets for each point's
        times."""
        widest = max((int((bucket.reach + bucket.reach.T).max()) for bucket in self.buckets), default=0)
        row = np.empty(widest + 2 * PADDING, dtype=self.costs.dtype)
        for bucket in self.buckets:
            eliminate(self.costs, bucket.tables, bucket.fixed, bucket.reach, row, self.top, signal)
        if poll(signal):
            return None

        ends = np.arange(-self.reach[SINK][ORIGIN], self.reach[ORIGIN][SINK] + 1)
        totals = np.zeros(len(ends), dtype=np.int64)
        for table in self.inputs[SINK]:
            totals = np.minimum(totals + self.costs[table.base + ends], self.top)
        is_point = totals < np.minimum.accumulate(np.concatenate([[self.top], totals[:-1]]))

        times = np.zeros((is_point.sum(), self.graph.events), dtype=np.int64)
        times[:, SINK] = ends[is_point]
        for bucket in reversed(self.buckets):
            choose_times(self.costs, bucket.tables, bucket.reach, bucket.scope, times, row, self.top)
        arcs = self.graph.arcs
        choices = [arc.durations.searchsorted(times[:, arc.head] - times[:, arc.tail], "right") - 1 for arc in arcs]
        vectors = np.column_stack([times[:, SINK], min(self.least, 2**62) + self.unit * totals[is_point]])
        return front_arc(vectors, arcs, np.array(choices).T)
