"""Parts of a graph that touch the rest at two events only, such as a phase between milestones.

If the later event only waits for the part, then all that the rest sees of it is its front, and it can be one arc.
"""

from typing import NamedTuple

import numpy as np

from movcsp.timed.graph import ORIGIN, SINK, Arc, Graph, InfeasibleError, Lag
from movcsp.timed.paths import UNREACHED, event_ranks, longest_paths, longest_paths_to

_MOST_VISITS = 12  # to each event on average; the nearest pairs of ends are tried first
_MOST_ARCS_UNDER_A_LIMIT = 12  # a limit becomes one more objective inside a part, which pays only in small ones


class Part(NamedTuple):
    entry: int
    exit: int
    inside: frozenset[int]  # events
    graph: Graph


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

    parts: list[Part] = []
    taken: set[int] = set()
    ends_taken: set[int] = set()
    for inside, entry, exit in sorted(regions, key=lambda region: len(region[0])):
        if taken.isdisjoint({*inside, entry, exit}) and ends_taken.isdisjoint(inside) and lead[exit] > UNREACHED:
            latest = graph.latest - int(lead[exit] + earliest[entry])
            if (part := _cut_out(graph, inside, entry, exit, links, latest)) and len(part.graph.arcs) >= fewest_arcs:
                parts.append(part)
                taken |= inside
                ends_taken |= {entry, exit}
    return parts


def with_parts_replaced(graph: Graph, parts: list[Part], fronts: list[Arc]) -> Graph:
    gone = frozenset().union(*(part.inside for part in parts))
    number = {event: index for index, event in enumerate(e for e in range(graph.events) if e not in gone)}
    arcs = [*graph.arcs, *(front.moved(p.entry, p.exit) for p, front in zip(parts, fronts, strict=True))]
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
    graph: Graph, inside: set[int], entry: int, exit: int, links: list[list[Arc | Lag]], latest: int
) -> Part | None:
    """None if a rule ties the part to the rest, or if it is not worth solving alone."""
    members = list({id(link): link for event in sorted(inside) for link in links[event]}.values())
    arcs = [link for link in members if isinstance(link, Arc)]
    keys = {arc.key for arc in arcs}
    if any((rule.x in keys) != (rule.y in keys) for rule in graph.rules):
        return None
    if graph.traded < len(graph.top) and len(arcs) > _MOST_ARCS_UNDER_A_LIMIT:
        return None
    number = {event: index for index, event in enumerate([entry, exit, *sorted(inside)])}
    part = _restricted(graph, number, arcs, [link for link in members if isinstance(link, Lag)])
    return Part(entry, exit, frozenset(inside), part._replace(traded=len(graph.top), latest=latest, time_counts=True))


def _restricted(graph: Graph, number: dict[int, int], arcs: list[Arc], lags: list[Lag]) -> Graph:
    """The arcs, lags and rules that lie wholly among the events that have a new number."""
    arcs = [a.moved(number[a.tail], number[a.head]) for a in arcs if a.tail in number and a.head in number]
    lags = [Lag(number[tail], number[head], length) for tail, head, length in lags if tail in number and head in number]
    keys = {arc.key for arc in arcs}
    return graph._replace(events=len(number), arcs=arcs, lags=lags, rules=[r for r in graph.rules if r.x in keys])
