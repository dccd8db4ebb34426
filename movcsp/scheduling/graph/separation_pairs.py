"""Finds the sets of events that touch the rest of a graph at two events only."""

from typing import NamedTuple

import numpy as np

from movcsp.scheduling.graph.event_graph import ORIGIN, SINK, Arc, Graph, Lag
from movcsp.scheduling.graph.longest_paths import event_ranks

_MOST_VISITS = 12  # to each event on average; the nearest pairs of ends are tried first

Links = list[Arc | Lag]


class Region(NamedTuple):
    """The exit only waits for the region: nothing in it is held back by the exit."""

    entry: int
    exit: int
    inside: frozenset[int]
    links: Links


def regions(graph: Graph) -> list[Region]:
    """Smallest first. The ends that are tried are each event's nearest dominators, forwards and backwards."""
    ends = graph.spans()[:, :2]
    ranks = event_ranks(graph.events, np.ascontiguousarray(ends), ORIGIN).tolist()
    forward = [(tail, head) for tail, head in ends.tolist() if ranks[tail] < ranks[head]]
    entries = _dominators(forward, ranks)
    exits = _dominators([(head, tail) for tail, head in forward], [-rank for rank in ranks])
    links = _links_at_events(graph)

    found = []
    seen: set[tuple[int, int, int]] = set()
    for event in sorted(range(SINK + 1, graph.events), key=lambda event: ranks[exits[event]] - ranks[entries[event]]):
        if len(seen) > _MOST_VISITS * graph.events:
            break
        entry, exit = entries[event], exits[event]
        if ranks[entry] < ranks[event] < ranks[exit] and (entry, exit, event) not in seen:
            inside, is_closed = _flood(event, entry, exit, links, ranks)
            seen.update((entry, exit, member) for member in inside)
            if is_closed and len(inside) < graph.events - 2:
                members = {id(link): link for member in sorted(inside) for link in links[member]}
                found.append(Region(entry, exit, frozenset(inside), list(members.values())))
    return sorted(found, key=lambda region: len(region.inside))


def _links_at_events(graph: Graph) -> list[Links]:
    links: list[Links] = [[] for _ in range(graph.events)]
    all_links: Links = [*graph.arcs, *graph.lags]
    for link in all_links:
        if link.tail != link.head:
            links[link.tail].append(link)
            links[link.head].append(link)
    return links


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


def _flood(start: int, entry: int, exit: int, links: list[Links], ranks: list[int]) -> tuple[set[int], bool]:
    """The events joined to `start` other than through the two ends, and whether they make a region."""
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
