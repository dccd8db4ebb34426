"""Finds separation pairs: two events that are the only connection between some others and the rest of a graph."""

from typing import NamedTuple

import numpy as np

from movcsp.scheduling.graph.event_graph import ORIGIN, SINK, Arc, Graph, Lag
from movcsp.scheduling.graph.longest_paths import event_ranks

_MOST_VISITS = 12  # to each event on average; the nearest pairs of ends are tried first

Edges = list[Arc | Lag]


class Separation(NamedTuple):
    """The events `inside` touch the rest only at `entry` and `exit`, and no edge from the exit holds them back."""

    entry: int
    exit: int
    inside: frozenset[int]
    edges: Edges


def separations(graph: Graph) -> list[Separation]:
    """The separated sets, smallest first. The pairs tried are each event's immediate dominator and post-dominator."""
    ends = graph.spans()[:, :2]
    ranks = event_ranks(graph.events, np.ascontiguousarray(ends), ORIGIN).tolist()
    forward = [(tail, head) for tail, head in ends.tolist() if ranks[tail] < ranks[head]]
    entries = _dominators(forward, ranks)
    exits = _dominators([(head, tail) for tail, head in forward], [-rank for rank in ranks])
    edges = _edges_at_events(graph)

    found = []
    seen: set[tuple[int, int, int]] = set()
    for event in sorted(range(SINK + 1, graph.events), key=lambda event: ranks[exits[event]] - ranks[entries[event]]):
        if len(seen) > _MOST_VISITS * graph.events:
            break
        entry, exit = entries[event], exits[event]
        if ranks[entry] < ranks[event] < ranks[exit] and (entry, exit, event) not in seen:
            inside, is_closed = _flood(event, entry, exit, edges, ranks)
            seen.update((entry, exit, member) for member in inside)
            if is_closed and len(inside) < graph.events - 2:
                members = {id(edge): edge for member in sorted(inside) for edge in edges[member]}
                found.append(Separation(entry, exit, frozenset(inside), list(members.values())))
    return sorted(found, key=lambda separation: len(separation.inside))


def _edges_at_events(graph: Graph) -> list[Edges]:
    edges: list[Edges] = [[] for _ in range(graph.events)]
    all_edges: Edges = [*graph.arcs, *graph.lags]
    for edge in all_edges:
        if edge.tail != edge.head:
            edges[edge.tail].append(edge)
            edges[edge.head].append(edge)
    return edges


def _dominators(edges: list[tuple[int, int]], ranks: list[int]) -> list[int]:
    """Each event's immediate dominator (the nearest event on all paths to it), or itself. Edges lead to higher
    ranks."""
    nearest = list(range(len(ranks)))
    for tail, head in sorted(edges, key=lambda edge: ranks[edge[1]]):
        one, other = tail, tail if nearest[head] == head else nearest[head]
        while one != other:
            one, other = (one, other) if ranks[one] > ranks[other] else (other, one)
            one = other if nearest[one] == one else nearest[one]
        nearest[head] = one
    return nearest


def _flood(start: int, entry: int, exit: int, edges: list[Edges], ranks: list[int]) -> tuple[set[int], bool]:
    """The events connected to `start` without passing `entry` or `exit`, and whether those two separate them."""
    inside, waiting = {start}, [start]
    while waiting:
        for edge in edges[waiting.pop()]:
            if edge.tail == exit or (edge.head == exit and isinstance(edge, Arc) and edge.rigid):
                return inside, False
            for event in {edge.tail, edge.head} - inside - {entry, exit}:
                if event <= SINK or not ranks[entry] < ranks[event] < ranks[exit]:
                    return inside, False
                inside.add(event)
                waiting.append(event)
    return inside, any(edge.tail in inside for edge in edges[exit])
