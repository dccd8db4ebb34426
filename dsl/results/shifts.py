"""Kernels that move the tasks of one schedule within the capacities: left to their earliest, right for their slack."""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Flags, Ints
from movcsp.dsl.results.profiles import LEFT, NEVER, TIME, first_shortage, step_at, take
from movcsp.runtime.jit import bare_kernel, helper

UNMOVED, MOVED, NO_ROOM = range(3)


class Arcs(NamedTuple):
    """The arcs `head >= tail + length` on one side of each node: those of a node begin at `firsts[node]`."""

    firsts: Ints
    others: Ints
    lengths: Ints


class Demands(NamedTuple):
    """What each node takes while it runs: its uses begin at `firsts[node]`. The rest are the profiles to take from."""

    durations: Ints
    firsts: Ints
    resources: Ints
    amounts: Ints
    profiles: Ints
    counts: Ints


@bare_kernel
def place_in_order(order: Ints, times: Ints, arcs: Arcs, demands: Demands, only_later: bool) -> int:
    """Serial schedule generation: each node starts as soon as its arcs and the nodes before it allow.

    An arc from a node that is still to come counts from that node's present time.
    """
    result = UNMOVED
    for node in order:
        start = times[node] if only_later else 0
        for arc in range(arcs.firsts[node], arcs.firsts[node + 1]):
            start = max(start, times[arcs.others[arc]] + arcs.lengths[arc])
        start = _first_room(demands, node, start)
        if start >= NEVER:
            return NO_ROOM
        if start != times[node]:
            times[node], result = start, MOVED
        _occupy(demands, node, start, np.int64(1))
    return result


@bare_kernel
def find_waits(order: Ints, times: Ints, arcs: Arcs, demands: Demands, is_awaited: Flags) -> None:
    """Put an earliest schedule into the profiles, and flag the uses that keep a task from starting a step sooner."""
    for node in order:
        _occupy(demands, node, times[node], np.int64(1))
    for node in order:
        ready = 0
        for arc in range(arcs.firsts[node], arcs.firsts[node + 1]):
            ready = max(ready, times[arcs.others[arc]] + arcs.lengths[arc])
        for use in range(demands.firsts[node], demands.firsts[node + 1] if ready < times[node] else 0):
            resource = demands.resources[use]
            step = step_at(demands.profiles, demands.counts, resource, times[node] - 1)
            is_awaited[use] = demands.amounts[use] > max(demands.profiles[resource, step, LEFT], 0)


@bare_kernel
def slide_right(order: Ints, times: Ints, latest: Ints, arcs: Arcs, demands: Demands, reached: Ints) -> int:
    """Find how late each task can start without passing a moment that has no room for it, and put that in `reached`.

    If `reached` is `times` itself the tasks do move, each making room for the next. The profiles hold the schedule.
    """
    result = UNMOVED
    for node in order:
        start, duration, last = times[node], demands.durations[node], latest[node]
        for arc in range(arcs.firsts[node], arcs.firsts[node + 1]):
            last = min(last, times[arcs.others[arc]] - arcs.lengths[arc])
        for use in range(demands.firsts[node], demands.firsts[node + 1]):
            resource, amount = demands.resources[use], demands.amounts[use]
            if amount > 0 and last > start:
                full = first_shortage(
                    demands.profiles, demands.counts, resource, start + duration, last + duration, amount
                )
                if full >= 0:
                    last = demands.profiles[resource, full, TIME] - duration
        reached[node] = max(last, start)
        if times[node] != start:
            _occupy(demands, node, start, np.int64(-1))
            _occupy(demands, node, last, np.int64(1))
            result = MOVED
    return result


@helper
def _first_room(demands: Demands, node: int, start: int) -> int:
    """The first time from `start` on at which all resources have room for the node, or `NEVER`."""
    use = demands.firsts[node]
    while use < demands.firsts[node + 1] and start < NEVER:
        resource, amount, full = demands.resources[use], demands.amounts[use], -1
        if amount > 0:
            finish = start + demands.durations[node]
            full = first_shortage(demands.profiles, demands.counts, resource, start, finish, amount)
        if full < 0:
            use += 1
        else:
            start, use = demands.profiles[resource, full + 1, TIME], demands.firsts[node]
    return start


@helper
def _occupy(demands: Demands, node: int, start: int, sign: np.int64) -> None:
    finish = start + demands.durations[node]
    for use in range(demands.firsts[node], demands.firsts[node + 1]):
        if demands.amounts[use] > 0 and finish > start:
            take(demands.profiles, demands.counts, demands.resources[use], start, finish, sign * demands.amounts[use])
