"""A graph as flat arrays for the kernels of the flow search."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from movcsp.arrays import Flags, Floats, Ints
from movcsp.scheduling.graph.event_graph import ORIGIN, SINK, Arc, Graph, InfeasibleError
from movcsp.scheduling.graph.longest_paths import TAIL, event_ranks

Records = Any  # a NumPy array with named fields, which kernels read as attributes

DEADLINE = -1  # the index of the deadline's arc, and of its only option
FORBIDDEN = -1  # in every column of a rule's entry that is ⊤


def records(shape: int | tuple[int, ...], fields: str, floats: str = "") -> Records:
    """An array of zeroed records, with the integer `fields` and the `floats` named, separated by spaces."""
    return np.zeros(shape, dtype=_record_type(fields, floats))


@cache
def _record_type(fields: str, floats: str) -> np.dtype:
    return np.dtype([(name, "i8") for name in fields.split()] + [(name, "f8") for name in floats.split()])


class FlatGraph(NamedTuple):
    """A graph's arcs, lags and rules as arrays. Arcs come in the topological order of their tails.

    Lags are arcs with one option. The last arc, DEADLINE, leads from the sink back to the origin and lasts minus the
    deadline. Costs are counted from each arc's and rule's least, in units of their greatest common divisor.
    """

    arcs: Records  # tail, head, first (option), size, rigid, ruled (by some rule), visible
    choosing: Ints  # the arcs that have several options
    durations: Ints  # [option]
    costs: Ints  # [option, column]
    star: Records  # for each event in turn its arcs: arc, other (event), forward
    first_in_star: Ints  # [event], and one more
    rules: Records  # x, y (arcs), first (entry), width
    rule_costs: Ints  # [entry, column], or FORBIDDEN


class ScaledGraph(NamedTuple):
    """A flat graph, and how to convert its results back. A cost c in it stands for `least + unit * c`."""

    flat: FlatGraph
    least: Ints
    unit: Ints
    spread: Floats  # the most that each column can add up to
    max_cost: Ints  # the most that it may add up to
    allowed: Flags  # [option], false for ⊤
    places: Ints  # of the graph's arcs in the flat graph

    def in_units(self, vectors: Ints) -> Ints:
        """Rows (time, costs...) of the original graph in the flat graph's units, rounded up."""
        return np.column_stack([vectors[:, 0], -(-np.maximum(vectors[:, 1:] - self.least, 0) // self.unit)])

    def in_costs(self, vectors: Ints) -> Ints:
        """Rows (time, costs...) of the flat graph in the original graph's costs."""
        return np.column_stack([vectors[:, 0], self.least + self.unit * vectors[:, 1:]])

    def choices(self, picks: Ints) -> Ints:
        """Rows of options of the flat graph's arcs, as options of the original graph's arcs."""
        choices = picks.take(self.places, axis=1)
        choices -= self.flat.arcs["first"][self.places]
        return choices


def scaled_graph(graph: Graph, visible: frozenset[int] = frozenset()) -> ScaledGraph:
    """Flatten a graph. `visible` has the keys of the arcs on which all efficient choices are to be listed.

    Raises InfeasibleError if the least costs alone reach ⊤.
    """
    free = np.zeros((1, len(graph.top)), dtype=np.int64)
    unordered = [*graph.arcs, *(Arc(tail, head, np.array([length]), free) for tail, head, length in graph.lags)]
    ends = np.array([arc[:2] for arc in unordered], dtype=np.int64)
    order = np.argsort(event_ranks(graph.events, ends, ORIGIN)[ends[:, TAIL]], kind="stable")
    listed = [*(unordered[index] for index in order), Arc(SINK, ORIGIN, np.array([-graph.latest]), free)]

    arcs = records(len(listed), "tail head first size rigid ruled visible")
    arcs["tail"], arcs["head"] = zip(*(arc[:2] for arc in listed), strict=True)
    arcs["size"] = [len(arc.durations) for arc in listed]
    arcs["first"] = np.cumsum(arcs["size"]) - arcs["size"]
    arcs["rigid"] = [arc.rigid for arc in listed]
    arcs["ruled"] = [arc.key is not None for arc in listed]
    arcs["visible"] = [arc.key in visible for arc in listed]

    costs = np.concatenate([arc.costs for arc in listed])
    rules, rule_costs, rule_least = _rules(graph, {arc.key: place for place, arc in enumerate(listed)})
    allowed = np.logical_and.reduce(costs < graph.top, axis=1)
    least = np.minimum.reduceat(costs, arcs["first"])
    costs = np.where(allowed[:, None], costs - np.repeat(least, arcs["size"], axis=0), 0)
    least = np.concatenate([least, rule_least]).sum(axis=0, dtype=object)
    if (least >= graph.top).any() or not np.logical_or.reduceat(allowed, arcs["first"]).all():
        raise InfeasibleError
    unit = np.maximum(np.gcd.reduce(np.concatenate([costs, np.maximum(rule_costs, 0)])), 1)
    costs, rule_costs, least = costs // unit, rule_costs // unit, least.astype(np.int64)
    spread = np.maximum.reduceat(costs, arcs["first"]).sum(axis=0, dtype=object)
    spread += len(rules) * rule_costs.max(axis=0, initial=0).astype(object)
    max_cost = np.minimum((graph.top - 1 - least) // unit, spread).astype(np.int64)

    durations = np.concatenate([arc.durations for arc in listed]).astype(np.int64)
    choosing = np.flatnonzero(arcs["size"] > 1)
    flat = FlatGraph(arcs, choosing, durations, costs, *_stars(arcs, graph.events), rules, rule_costs)
    return ScaledGraph(flat, least, unit, spread.astype(float), max_cost, allowed, np.argsort(order)[: len(graph.arcs)])


def _stars(arcs: Records, events: int) -> tuple[Records, Ints]:
    """The arcs at each event in turn, and where those of each event begin."""
    owners = np.concatenate([arcs["tail"], arcs["head"]])
    star = records(len(owners), "arc other forward")
    star["arc"] = np.tile(np.arange(len(arcs)), 2)
    star["other"] = np.concatenate([arcs["head"], arcs["tail"]])
    star["forward"][: len(arcs)] = 1
    order = np.argsort(owners, kind="stable")
    return star[order], owners[order].searchsorted(np.arange(events + 1))


def _rules(graph: Graph, place_of: dict[int | None, int]) -> tuple[Records, Ints, Ints]:
    """The rules, their entries, and each rule's least costs. Rules that share a table share its entries."""
    rules = records(len(graph.rules), "x y first width")
    least = np.zeros((len(rules), len(graph.top)), dtype=np.int64)
    tables = [np.zeros((0, len(graph.top)), dtype=np.int64)]
    stored: dict[int, tuple[int, Ints]] = {}
    size = 0
    for index, (x, y, costs) in enumerate(graph.rules):
        if id(costs) not in stored:
            entries = costs.reshape(-1, len(graph.top))
            stored[id(costs)] = size, entries.min(axis=0)
            is_allowed = (entries < graph.top).all(axis=1, keepdims=True)
            tables.append(np.where(is_allowed, entries - entries.min(axis=0), FORBIDDEN))
            size += len(entries)
        first, least[index] = stored[id(costs)]
        rules[index] = place_of[x], place_of[y], first, costs.shape[1]
    return rules, np.concatenate(tables), least
