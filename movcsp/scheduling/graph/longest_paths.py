"""Longest paths among events. Edges may form cycles, as maximum lags and time windows do."""

import numpy as np

from movcsp.arrays import Ints
from movcsp.runtime.jit import as_kernel, helper, kernel

UNREACHED = -(2**62)
TAIL, HEAD, LENGTH = 0, 1, 2  # the columns of an array of edges
LONGEST = _IS_LAG = 3  # a further column, in `Graph.spans` and for `implied_edges`


@kernel
def event_ranks(events: int, edges: Ints, source: int) -> Ints:
    """Each event's place in a topological order from `source`. Only edges that close a cycle point back in it."""
    next_edge = np.empty(len(edges), dtype=np.int64)
    first_edge = np.empty(events, dtype=np.int64)
    ranks = np.empty(events, dtype=np.int64)
    stack = np.empty(events, dtype=np.int64)
    for event in range(events):
        first_edge[event] = ranks[event] = -1
    for edge in range(len(edges) - 1, -1, -1):
        next_edge[edge] = first_edge[edges[edge, TAIL]]
        first_edge[edges[edge, TAIL]] = edge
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
            if ranks[edges[edge, HEAD]] < 0:
                depth += 1
                stack[depth] = edges[edge, HEAD]
                ranks[edges[edge, HEAD]] = 0
    return ranks


def in_rank_order(edges: Ints, ranks: Ints) -> Ints:
    """The edges by the rank of their tails, so that one pass settles every path that does not turn back."""
    return edges[np.argsort(ranks[edges[:, TAIL]], kind="stable")]


@helper
def bellman_ford(edges: Ints, source: int, times: Ints) -> bool:
    """Fill `times` with the longest paths from `source`. False if a cycle has positive length."""
    for event in range(len(times)):
        times[event] = UNREACHED
    times[source] = 0
    for _ in range(len(times) + 1):
        moved = False
        for edge in range(len(edges)):
            tail, head = edges[edge, TAIL], edges[edge, HEAD]
            if times[tail] > UNREACHED and times[tail] + edges[edge, LENGTH] > times[head]:
                times[head] = times[tail] + edges[edge, LENGTH]
                moved = True
                if times[head] > -UNREACHED:
                    return False
        if not moved:
            return True
    return False


_bellman_ford = as_kernel(bellman_ford)


def longest_paths(events: int, edges: Ints, source: int, *, backwards: bool = False) -> Ints | None:
    """The length of the longest path from `source` to each event, or `backwards` from each event to it.

    It is UNREACHED where there is no path. None if a cycle has positive length.
    """
    edges = np.ascontiguousarray(edges[:, [HEAD, TAIL, LENGTH]] if backwards else edges)
    times = np.empty(events, dtype=np.int64)
    return times if _bellman_ford(in_rank_order(edges, event_ranks(events, edges, source)), source, times) else None


@kernel
def implied_edges(edges: Ints, ranks: Ints) -> Ints:
    """The indices of the lags that a path of several edges implies.

    `edges` has rows (tail, head, length, is a lag), in rank order.
    """
    implied = np.empty(len(edges), dtype=np.int64)
    reach = np.empty(len(ranks), dtype=np.int64)  # by any path from the tail
    detour = np.empty(len(ranks), dtype=np.int64)  # by a path of several edges
    seen_from = np.empty(len(ranks), dtype=np.int64)
    for event in range(len(ranks)):
        seen_from[event] = -1
    count = first = 0
    while first < len(edges):
        source, last, furthest = edges[first, TAIL], first, -1
        while last < len(edges) and edges[last, TAIL] == source:
            if edges[last, _IS_LAG]:
                furthest = max(furthest, ranks[edges[last, HEAD]])
            last += 1
        seen_from[source], reach[source] = source, 0
        for edge in range(first, len(edges) if last - first > 1 else first):
            tail, head = edges[edge, TAIL], edges[edge, HEAD]
            if ranks[tail] >= furthest:
                break
            if seen_from[tail] != source or ranks[head] <= ranks[tail]:
                continue
            if seen_from[head] != source:
                seen_from[head], reach[head], detour[head] = source, UNREACHED, UNREACHED
            reach[head] = max(reach[head], reach[tail] + edges[edge, LENGTH])
            if tail != source:
                detour[head] = max(detour[head], reach[tail] + edges[edge, LENGTH])
        for edge in range(first, last):
            head = edges[edge, HEAD]
            is_ahead = ranks[head] > ranks[source] and seen_from[head] == source
            if edges[edge, _IS_LAG] and is_ahead and detour[head] >= edges[edge, LENGTH]:
                implied[count] = edge
                count += 1
        first = last
    return implied[:count]
