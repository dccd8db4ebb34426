"""Longest paths among events. Links may form cycles, as greatest lags and time windows do."""

import numpy as np

from movcsp.network import Ints
from movcsp.runtime.jit import helper, kernel

UNREACHED = -(2**62)


@kernel
def event_ranks(events: int, edges: Ints, source: int) -> Ints:
    """Each event's place in a depth-first order from `source`, in which only edges that close a cycle point back."""
    next_edge = np.empty(len(edges), dtype=np.int64)
    first_edge = np.empty(events, dtype=np.int64)
    ranks = np.empty(events, dtype=np.int64)
    stack = np.empty(events, dtype=np.int64)
    for event in range(events):
        first_edge[event] = ranks[event] = -1
    for edge in range(len(edges) - 1, -1, -1):
        next_edge[edge] = first_edge[edges[edge, 0]]
        first_edge[edges[edge, 0]] = edge
    free_rank = events
    for offset in range(events):
        root = (source + offset) % events
        if ranks[root] >= 0:
            continue
        depth, stack[0], ranks[root] = 0, root, 0
        while depth >= 0:
            event = stack[depth]
            edge = first_edge[event]
            if edge < 0:
                free_rank -= 1
                ranks[event] = free_rank
                depth -= 1
                continue
            first_edge[event] = next_edge[edge]
            if ranks[edges[edge, 1]] < 0:
                depth += 1
                stack[depth] = edges[edge, 1]
                ranks[edges[edge, 1]] = 0
    return ranks


def in_rank_order(edges: Ints, ranks: Ints) -> Ints:
    """The edges by the rank of their tails, so that one sweep settles every path that does not turn back."""
    return edges[np.argsort(ranks[edges[:, 0]], kind="stable")]


@helper
def push_times(edges: Ints, times: Ints) -> bool:
    """Raise `times` until each row (tail, head, length) holds. False if a cycle has positive length."""
    for _ in range(len(times) + 1):
        moved = False
        for edge in range(len(edges)):
            tail, head = edges[edge, 0], edges[edge, 1]
            if times[tail] > UNREACHED and times[tail] + edges[edge, 2] > times[head]:
                times[head] = times[tail] + edges[edge, 2]
                moved = True
                if times[head] > -UNREACHED:
                    return False
        if not moved:
            return True
    return False


@kernel
def _settle(edges: Ints, times: Ints) -> bool:
    return push_times(edges, times)


def longest_paths(events: int, edges: Ints, source: int) -> Ints | None:
    """The length of the longest path to each event, or UNREACHED; None if a cycle has positive length."""
    edges = np.ascontiguousarray(edges)
    times = np.full(events, UNREACHED, dtype=np.int64)
    times[source] = 0
    return times if _settle(in_rank_order(edges, event_ranks(events, edges, source)), times) else None


def longest_paths_to(events: int, edges: Ints, target: int) -> Ints | None:
    return longest_paths(events, edges[:, [1, 0, 2]], target)


@kernel
def implied_edges(edges: Ints, ranks: Ints) -> Ints:
    """The rows (tail, head, length, is a lag), in rank order, that are lags implied by a path of several edges."""
    implied = np.empty(len(edges), dtype=np.int64)
    reach = np.empty(len(ranks), dtype=np.int64)  # by any path from the tail
    detour = np.empty(len(ranks), dtype=np.int64)  # by a path of several edges
    seen_from = np.empty(len(ranks), dtype=np.int64)
    for event in range(len(ranks)):
        seen_from[event] = -1
    count = first = 0
    while first < len(edges):
        source, last, furthest = edges[first, 0], first, -1
        while last < len(edges) and edges[last, 0] == source:
            if edges[last, 3]:
                furthest = max(furthest, ranks[edges[last, 1]])
            last += 1
        seen_from[source], reach[source] = source, 0
        for edge in range(first, len(edges) if last - first > 1 else first):
            tail, head = edges[edge, 0], edges[edge, 1]
            if ranks[tail] >= furthest:
                break
            if seen_from[tail] != source or ranks[head] <= ranks[tail]:
                continue
            if seen_from[head] != source:
                seen_from[head], reach[head], detour[head] = source, UNREACHED, UNREACHED
            reach[head] = max(reach[head], reach[tail] + edges[edge, 2])
            if tail != source:
                detour[head] = max(detour[head], reach[tail] + edges[edge, 2])
        for edge in range(first, last):
            head = edges[edge, 1]
            is_ahead = ranks[head] > ranks[source] and seen_from[head] == source
            if edges[edge, 3] and is_ahead and detour[head] >= edges[edge, 2]:
                implied[count] = edge
                count += 1
        first = last
    return implied[:count]
