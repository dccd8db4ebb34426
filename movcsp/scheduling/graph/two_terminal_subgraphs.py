"""Parts of a graph that touch the rest at two events only, such as a phase between milestones.

If the later event only waits for the part, then all that the rest sees of it is its front, and it can be one arc.
"""

from typing import NamedTuple

import numpy as np

from movcsp.network import Ints
from movcsp.scheduling.graph.event_graph import FEW_LEVELS, ORIGIN, SINK, Arc, Graph, InfeasibleError, Lag
from movcsp.scheduling.graph.longest_paths import UNREACHED, longest_paths, longest_paths_to
from movcsp.scheduling.graph.separation_pairs import Region, regions


class Part(NamedTuple):
    region: Region
    graph: Graph
    columns: Ints  # of the whole graph, that the part trades; limits that are all its own come after them


def innermost_parts(graph: Graph, fewest_arcs: int = 0) -> list[Part]:
    """Parts that share no inner event, and contain no other that was found with at least `fewest_arcs`."""
    edges = graph.least_distances()
    earliest, lead = longest_paths(graph.events, edges, ORIGIN), longest_paths_to(graph.events, edges, SINK)
    if earliest is None or lead is None:
        raise InfeasibleError
    whole_range = _cost_range(graph)
    parts: list[Part] = []
    taken: set[int] = set()
    ends_taken: set[int] = set()
    for region in regions(graph):
        entry, exit, inside, _ = region
        if taken.isdisjoint({*inside, entry, exit}) and ends_taken.isdisjoint(inside) and lead[exit] > UNREACHED:
            alone = _cut_out(graph, region, latest=graph.latest - int(lead[exit] + earliest[entry]))
            if alone and len(alone.arcs) >= fewest_arcs and (part := _with_its_limits(region, alone, whole_range)):
                parts.append(part)
                taken |= inside
                ends_taken |= {entry, exit}
    return parts


def with_parts_replaced(graph: Graph, parts: list[Part], fronts: list[Arc]) -> Graph:
    gone = frozenset().union(*(part.region.inside for part in parts))
    number = {event: index for index, event in enumerate(e for e in range(graph.events) if e not in gone)}
    arcs = list(graph.arcs)
    for part, front in zip(parts, fronts, strict=True):
        costs = np.zeros((len(front.durations), len(graph.top)), dtype=np.int64)
        costs[:, part.columns] = front.costs[:, : len(part.columns)]
        arcs.append(Arc(part.region.entry, part.region.exit, front.durations, costs, front.recipe))
    return _restricted(graph, number, arcs, list(graph.lags))


def _cut_out(graph: Graph, region: Region, latest: int) -> Graph | None:
    """The region as a graph of its own; None if a rule ties it to the rest."""
    arcs = [link for link in region.links if isinstance(link, Arc)]
    keys = {arc.key for arc in arcs}
    if any((rule.x in keys) != (rule.y in keys) for rule in graph.rules):
        return None
    number = {event: index for index, event in enumerate([region.entry, region.exit, *sorted(region.inside)])}
    alone = _restricted(graph, number, arcs, [link for link in region.links if isinstance(link, Lag)])
    if len(region.inside) == 1 and not alone.rules and not any(arc.rigid for arc in arcs):
        return None  # arcs that were too long to merge are no easier alone
    return alone._replace(latest=latest, time_counts=True)


def _with_its_limits(region: Region, alone: Graph, whole_range: np.ndarray) -> Part | None:
    """A limit that only the part can move stays a limit. Of one that it shares, the rest needs to know what each way
    through the part takes, so that is traded; None if it takes too many values."""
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
    return Part(region, alone._replace(top=top, traded=len(traded)).with_columns(columns), traded)


def _cost_range(graph: Graph) -> np.ndarray:
    """[least or most, column]: what the arcs and rules can add up to, in Python's integers. Only limits need it."""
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
