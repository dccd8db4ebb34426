"""Parts of a graph that touch the rest at two events only, such as a phase between milestones.

If the later event only waits for the part, then all that the rest sees of it is its front, and it can be one arc.
"""

from typing import NamedTuple

import numpy as np

from movcsp.network import Ints
from movcsp.timed.graph import FEW_LEVELS, ORIGIN, SINK, Arc, Graph, InfeasibleError, Lag
from movcsp.timed.paths import UNREACHED, event_ranks, longest_paths, longest_paths_to

_MOST_VISITS = 12  # to each event on average; the nearest pairs of ends are tried first


class Part(NamedTuple):
    entry: int
    exit: int
    inside: frozenset[int]  # events
    graph: Graph
    columns: Ints  # of the whole graph, that the part trades; limits that are all its own come after them


def innermost_parts(graph: Graph, fewest_arcs: int = 0) -> list[Part]:
    """Parts that share no inner event, and contain no other that was found with at least `fewest_arcs`."""
    edges = graph.least_distances()
    earliest, lead = longest_paths(graph.events, edges, ORIGIN), longest_paths_to(graph.events, edges, SINK)
    if earliest is None or lead is None:
        raise InfeasibleError
    ends = graph.spans()[:, :2]
    ranks = event_ranks(graph.events, np.ascontiguousarray(ends), ORIGIN).tolist()
    links: list[list[Arc | Lag]] = [[] for _ in range(graph.events)]
    all_links: list[Arc | Lag] = [*graph.arcs, *graph.lags]
    for link in all_links:
        if link.tail != link.head:
            links[link.tail].append(link)
            links[link.head].append(link)

    forward = [(tail, head) for tail, head in ends.tolist() if ranks[tail] < ranks[head]]
    entries = _dominators(forward, ranks)
    exits = _dominators([(head, tail) for tail, head in forward], [-rank for rank in ranks])
    regions = []
    seen: set[tuple[int, int, int]] = set()
    for event in sorted(range(SINK + 1, graph.events), key=lambda event: ranks[exits[event]] - ranks[entries[event]]):
        if len(seen) > _MOST_VISITS * graph.events:
            break
        entry, exit = entries[event], exits[event]
        if ranks[entry] < ranks[event] < ranks[exit] and (entry, exit, event) not in seen:
            inside, is_closed = _flood(event, entry, exit, links, ranks)
            seen.update((entry, exit, member) for member in inside)
            if is_closed and len(inside) < graph.events - 2:
                regions.append((inside, entry, exit))

    whole_range = _cost_range(graph)
    parts: list[Part] = []
    taken: set[int] = set()
    ends_taken: set[int] = set()
    for inside, entry, exit in sorted(regions, key=lambda region: len(region[0])):
        if taken.isdisjoint({*inside, entry, exit}) and ends_taken.isdisjoint(inside) and lead[exit] > UNREACHED:
            latest = graph.latest - int(lead[exit] + earliest[entry])
            if (part := _cut_out(graph, inside, entry, exit, links, latest, whole_range)) and len(
                part.graph.arcs
            ) >= fewest_arcs:
                parts.append(part)
                taken |= inside
                ends_taken |= {entry, exit}
    return parts


def with_parts_replaced(graph: Graph, parts: list[Part], fronts: list[Arc]) -> Graph:
    gone = frozenset().union(*(part.inside for part in parts))
    number = {event: index for index, event in enumerate(e for e in range(graph.events) if e not in gone)}
    arcs = list(graph.arcs)
    for part, front in zip(parts, fronts, strict=True):
        costs = np.zeros((len(front.durations), len(graph.top)), dtype=np.int64)
        costs[:, part.columns] = front.costs[:, : len(part.columns)]
        arcs.append(Arc(part.entry, part.exit, front.durations, costs, front.recipe))
    return _restricted(graph, number, arcs, list(graph.lags))


def _dominators(edges: list[tuple[int, int]], ranks: list[int]) -> list[int]:
    """For each event the nearest that all paths to it pass, or itself. Edges lead to higher ranks."""
    nearest = list(range(len(ranks)))
    for tail, head in sorted(edges, key=lambda edge: ranks[edge[1]]):
        one, other = tail, tail if nearest[head] == head else nearest[head]
        while one != other:
            one, other = (one, other) if ranks[one] > ranks[other] else (other, one)
            one = other if nearest[one] == one else nearest[one]
        nearest[head] = one
    return nearest


def _flood(start: int, entry: int, exit: int, links: list[list[Arc | Lag]], ranks: list[int]) -> tuple[set[int], bool]:
    """The events joined to `start` other than through the two ends, and whether they make a part."""
    inside, waiting = {start}, [start]
    while waiting:
        for link in links[waiting.pop()]:
            if link.tail == exit or (link.head == exit and isinstance(link, Arc) and link.rigid):
                return inside, False
            for event in {link.tail, link.head} - inside - {entry, exit}:
                if event <= SINK or not ranks[entry] < ranks[event] < ranks[exit]:
                    return inside, False
                inside.add(event)
                waiting.append(event)
    return inside, any(link.tail in inside for link in links[exit])


def _cut_out(
    graph: Graph,
    inside: set[int],
    entry: int,
    exit: int,
    links: list[list[Arc | Lag]],
    latest: int,
    whole_range: np.ndarray,
) -> Part | None:
    """None if a rule or a limit ties the part to the rest."""
    members = list({id(link): link for event in sorted(inside) for link in links[event]}.values())
    arcs = [link for link in members if isinstance(link, Arc)]
    keys = {arc.key for arc in arcs}
    if any((rule.x in keys) != (rule.y in keys) for rule in graph.rules):
        return None
    number = {event: index for index, event in enumerate([entry, exit, *sorted(inside)])}
    part = _restricted(graph, number, arcs, [link for link in members if isinstance(link, Lag)])
    if len(inside) == 1 and not part.rules and not any(arc.rigid for arc in arcs):
        return None  # arcs that were too long to merge are no easier alone

    least, most = _cost_range(part)
    least_outside, most_outside = whole_range[0] - least, whole_range[1] - most
    is_limit = np.arange(len(most)) >= graph.traded
    is_local = is_limit & (most > 0) & (least_outside == most_outside)
    # The rest of the graph needs to know what each way through the part takes of a limit that they share.
    is_shared = is_limit & (most > 0) & ~is_local
    if (np.minimum(most, graph.top)[is_shared] > FEW_LEVELS).any():
        return None
    traded = np.flatnonzero(~is_limit | is_shared)
    part = part._replace(top=np.maximum(graph.top - is_local * least_outside, 0).astype(np.int64))
    part = part.with_columns(np.concatenate([traded, np.flatnonzero(is_local)]))
    return Part(
        entry, exit, frozenset(inside), part._replace(traded=len(traded), latest=latest, time_counts=True), traded
    )


def _cost_range(graph: Graph) -> np.ndarray:
    """[least or most, column]: what the arcs and rules can add up to, in Python's integers."""
    total = np.zeros((2, len(graph.top)), dtype=object)
    if graph.traded < len(graph.top):
        for costs in (
            *(arc.costs for arc in graph.arcs),
            *(rule.costs.reshape(-1, len(graph.top)) for rule in graph.rules),
        ):
            if len(allowed := costs[(costs < graph.top).all(axis=1)]):
                total += np.array([allowed.min(axis=0), allowed.max(axis=0)]).astype(object)
    return total


def _restricted(graph: Graph, number: dict[int, int], arcs: list[Arc], lags: list[Lag]) -> Graph:
    """The arcs, lags and rules that lie wholly among the events that have a new number."""
    arcs = [a.moved(number[a.tail], number[a.head]) for a in arcs if a.tail in number and a.head in number]
    lags = [Lag(number[tail], number[head], length) for tail, head, length in lags if tail in number and head in number]
    keys = {arc.key for arc in arcs}
    return graph._replace(events=len(number), arcs=arcs, lags=lags, rules=[r for r in graph.rules if r.x in keys])
