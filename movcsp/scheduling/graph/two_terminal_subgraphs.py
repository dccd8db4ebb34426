"""Two-terminal subgraphs, which touch the rest of a graph at two events only, such as a phase between milestones.

If the later event only waits for the subgraph, the rest depends on nothing but the subgraph's front. So it can be
solved alone and replaced by one arc.
"""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.scheduling.graph.event_graph import FEW_LEVELS, ORIGIN, SINK, Arc, Graph, InfeasibleError, Lag
from movcsp.scheduling.graph.longest_paths import UNREACHED, longest_paths
from movcsp.scheduling.graph.separation_pairs import Separation, separations


class Subgraph(NamedTuple):
    """A two-terminal subgraph, as a `graph` of its own whose origin and sink are the terminals."""

    separation: Separation
    graph: Graph
    columns: Ints  # the whole graph's columns that the subgraph trades; its own limits come after them


def innermost_subgraphs(graph: Graph, fewest_arcs: int = 0) -> list[Subgraph]:
    """Disjoint subgraphs of at least `fewest_arcs` arcs, the smallest first, so that none contains another."""
    edges = graph.least_distances()
    earliest = longest_paths(graph.events, edges, ORIGIN)
    lead = longest_paths(graph.events, edges, SINK, backwards=True)
    if earliest is None or lead is None:
        raise InfeasibleError
    whole_range = _cost_range(graph)
    subgraphs: list[Subgraph] = []
    taken: set[int] = set()
    ends_taken: set[int] = set()
    for separation in separations(graph):
        entry, exit, inside, _ = separation
        if taken.isdisjoint({*inside, entry, exit}) and ends_taken.isdisjoint(inside) and lead[exit] > UNREACHED:
            alone = _cut_out(graph, separation, latest=graph.latest - int(lead[exit] + earliest[entry]))
            if alone and len(alone.arcs) >= fewest_arcs and (own := _with_its_limits(separation, alone, whole_range)):
                subgraphs.append(own)
                taken |= inside
                ends_taken |= {entry, exit}
    return subgraphs


def with_subgraphs_replaced(graph: Graph, subgraphs: list[Subgraph], fronts: list[Arc]) -> Graph:
    """The graph with each subgraph replaced by one arc, whose options are the matching front."""
    gone = frozenset().union(*(subgraph.separation.inside for subgraph in subgraphs))
    number = {event: index for index, event in enumerate(e for e in range(graph.events) if e not in gone)}
    arcs = list(graph.arcs)
    for subgraph, front in zip(subgraphs, fronts, strict=True):
        costs = np.zeros((len(front.durations), len(graph.top)), dtype=np.int64)
        costs[:, subgraph.columns] = front.costs[:, : len(subgraph.columns)]
        arcs.append(Arc(subgraph.separation.entry, subgraph.separation.exit, front.durations, costs, front.recipe))
    return _restricted(graph, number, arcs, list(graph.lags))


def _cut_out(graph: Graph, separation: Separation, latest: int) -> Graph | None:
    """The separated events as a graph of their own; None if a rule ties them to the rest, or nothing is gained."""
    arcs = [edge for edge in separation.edges if isinstance(edge, Arc)]
    keys = {arc.key for arc in arcs}
    if any((rule.x in keys) != (rule.y in keys) for rule in graph.rules):
        return None
    number = {
        event: index for index, event in enumerate([separation.entry, separation.exit, *sorted(separation.inside)])
    }
    alone = _restricted(graph, number, arcs, [edge for edge in separation.edges if isinstance(edge, Lag)])
    if len(separation.inside) == 1 and not alone.rules and not any(arc.rigid for arc in arcs):
        return None  # arcs that were too long to merge are no easier alone
    return alone._replace(latest=latest, time_counts=True)


def _with_its_limits(separation: Separation, alone: Graph, whole_range: np.ndarray) -> Subgraph | None:
    """The subgraph with its cost columns chosen; None if it shares a limit that takes too many values.

    A limit that only the subgraph's choices affect stays a limit. One that it shares with the rest becomes a traded
    cost, since the rest needs to know how much of it each solution uses.
    """
    least, most = _cost_range(alone)
    least_outside, most_outside = whole_range[0] - least, whole_range[1] - most
    is_limit = np.arange(len(most)) >= alone.traded
    is_local = is_limit & (most > 0) & (least_outside == most_outside)
    is_shared = is_limit & (most > 0) & ~is_local
    if (np.minimum(most, alone.top)[is_shared] > FEW_LEVELS).any():
        return None
    traded = np.flatnonzero(~is_limit | is_shared)
    top = np.maximum(alone.top - is_local * least_outside, 0).astype(np.int64)
    columns = np.concatenate([traded, np.flatnonzero(is_local)])
    return Subgraph(separation, alone._replace(top=top, traded=len(traded)).with_columns(columns), traded)


def _cost_range(graph: Graph) -> np.ndarray:
    """[least or most, column]: what the arcs and rules can add up to, in Python's integers; zeros if there is no
    limit."""
    total = np.zeros((2, len(graph.top)), dtype=object)
    if graph.traded < len(graph.top):
        tables = [rule.costs.reshape(-1, len(graph.top)) for rule in graph.rules]
        for costs in [arc.costs for arc in graph.arcs] + tables:
            if len(allowed := costs[(costs < graph.top).all(axis=1)]):
                total += np.array([allowed.min(axis=0), allowed.max(axis=0)]).astype(object)
    return total


def _restricted(graph: Graph, number: dict[int, int], arcs: list[Arc], lags: list[Lag]) -> Graph:
    """The arcs, lags and rules that lie wholly among the events that have a new number."""
    arcs = [a.moved(number[a.tail], number[a.head]) for a in arcs if a.tail in number and a.head in number]
    lags = [Lag(number[tail], number[head], length) for tail, head, length in lags if tail in number and head in number]
    keys = {arc.key for arc in arcs}
    return graph._replace(events=len(number), arcs=arcs, lags=lags, rules=[r for r in graph.rules if r.x in keys])
