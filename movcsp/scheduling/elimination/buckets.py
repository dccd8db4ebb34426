"""The kernels of bucket elimination. All tables lie in one flat array.

Only differences of times matter, so a table's entry is at `base + Σ stride[event] * time[event]`, its strides add up to
zero, and one of its events, the anchor, is held at time 0.

A bucket is described by `reach`, where `reach[a, b]` is the most by which its event b may follow its event a, and by
`tables`, rows (strides..., base) for the inputs and then the output. Its events come in the order anchor, others,
`last`, `eliminated`. Inputs have stride 1 for the eliminated event, so that the innermost loop runs over SIMD vectors;
the output has stride 1 for `last`.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from movcsp.arrays import Ints
from movcsp.runtime.halting import halted
from movcsp.runtime.jit import helper, inlined, kernel
from movcsp.scheduling.elimination.min_plus import WIDTH, capped_sums, least_sum
from movcsp.scheduling.graph.event_graph import ORIGIN
from movcsp.scheduling.graph.longest_paths import HEAD, LENGTH, LONGEST, TAIL

Costs = NDArray[Any]  # int32 or int64

PADDING = WIDTH  # each row is followed by this many ⊤ entries, so that loops can run in whole vectors
_ANCHOR = 0  # among a bucket's events
_BASE = -1  # the column of `tables` after the strides


@kernel
def greatest_differences(spans: Ints, events: int, latest: int, sink: int) -> Ints:
    """[a, b]: the most by which event b follows event a in any earliest schedule that ends by `latest`.

    Events are numbered so that every span (tail, head, shortest, longest) leads forward or back to the origin, and the
    spans are sorted by head. In an earliest schedule one of the spans into each event is tight. If there is no
    schedule, [ORIGIN, ORIGIN] is negative.
    """
    reach = np.zeros((events, events), dtype=np.int64)
    first = np.zeros(events + 1, dtype=np.int64)
    for span in range(len(spans)):
        first[spans[span, HEAD] + 1] = span + 1
    for event in range(1, events):
        for other in range(event):
            ahead, behind = _touching(spans[first[event] : first[event + 1]], reach, other)
            if other != ORIGIN:
                behind_too, ahead_too = _touching(spans[first[other] : first[other + 1]], reach, event)
                ahead, behind = min(ahead, ahead_too), min(behind, behind_too)
            reach[other, event], reach[event, other] = ahead, behind
    reach[ORIGIN, sink] = min(reach[ORIGIN, sink], latest)
    for span in range(first[ORIGIN + 1]):
        reach[ORIGIN, spans[span, TAIL]] = min(reach[ORIGIN, spans[span, TAIL]], -spans[span, LENGTH])
    for via in range(events):
        for a in range(events):
            if reach[a, via] + reach[via, a] < 0:
                reach[ORIGIN, ORIGIN] = -1
                return reach
            for b in range(events):
                reach[a, b] = min(reach[a, b], reach[a, via] + reach[via, b])
    return reach


@helper
def _touching(spans: Ints, reach: Ints, other: int) -> tuple[int, int]:
    """The most by which the head of these spans follows `other`, and the most by which it precedes it."""
    ahead, behind = -(2**62), 2**62
    for span in range(len(spans)):
        ahead = max(ahead, reach[other, spans[span, TAIL]] + spans[span, LONGEST])
        behind = min(behind, reach[spans[span, TAIL], other] - spans[span, LENGTH])
    return ahead, behind


@kernel
def eliminate(costs: Costs, tables: Ints, fixed: int, reach: Ints, row: Costs, top: Any, signal: Ints) -> None:
    """Write the least sum of the inputs over the eliminated event. The first `fixed` inputs do not involve `last`."""
    last, eliminated = len(reach) - 2, len(reach) - 1
    times = np.zeros(len(reach), dtype=np.int64)
    places = np.zeros(len(tables), dtype=np.int64)
    partial = np.empty_like(row)
    for event in range(1, last):
        times[event] = -reach[event, _ANCHOR]
    while not halted(signal):
        if _is_within_reach(reach, times, last):
            for table in range(len(tables)):
                places[table] = _place(tables, table, times, last)
            low, high = _window(reach, times, eliminated, last)
            for time in range(high - low + 1 + PADDING):
                row[time] = 0 if time <= high - low else top
            for table in range(fixed):
                capped_sums(row, 0, costs, places[table] + low, _whole_vectors(high - low + 1), top, row)

            _write_row(costs, tables[fixed:], places[fixed:], reach, times, row, partial, top)
        if not _advance(reach, times, last):
            return


@inlined
def _write_row(
    costs: Costs, tables: Ints, places: Ints, reach: Ints, times: Ints, row: Costs, partial: Costs, top: Any
) -> None:
    """Write the output for each time of `last`. `row` has the sum of the fixed inputs for each time of `eliminated`."""
    last, eliminated, final = len(reach) - 2, len(reach) - 1, len(tables) - 2
    low, high = _window(reach, times, eliminated, last)
    first_time, last_time = _window(reach, times, last, last)
    before, after = reach[eliminated, last], reach[last, eliminated]
    final_place, final_stride, output_place = places[final], tables[final, last], places[final + 1]
    for time in range(first_time, last_time + 1):
        start = max(low, time - before)
        length = _whole_vectors(min(high, time + after) - start + 1)
        sums, offset = row, start - low
        for table in range(final):
            capped_sums(sums, offset, costs, places[table] + tables[table, last] * time + start, length, top, partial)
            sums, offset = partial, 0
        least = least_sum(sums, offset, costs, final_place + final_stride * time + start, length, top)
        costs[output_place + time] = least


@kernel
def choose_times(costs: Costs, tables: Ints, reach: Ints, scope: Ints, all_times: Ints, row: Costs, top: Any) -> None:
    """Give the eliminated event its best time in each row of `all_times`, given the times of the bucket's other
    events."""
    eliminated = len(reach) - 1
    times = np.zeros(len(reach), dtype=np.int64)
    for solution in range(len(all_times)):
        for event in range(eliminated):
            times[event] = all_times[solution, scope[event]]
        low, high = _window(reach, times, eliminated, eliminated)
        length = _whole_vectors(high - low + 1)
        for time in range(length):
            row[time] = 0
        for table in range(len(tables) - 1):
            capped_sums(row, 0, costs, _place(tables, table, times, eliminated) + low, length, top, row)
        best = 0
        for time in range(length):
            if row[time] < row[best]:
                best = time
        all_times[solution, scope[eliminated]] = low + best


@inlined
def _whole_vectors(length: int) -> int:
    return max(length + WIDTH - 1, 0) & -WIDTH


@helper
def _place(tables: Ints, table: int, times: Ints, events: int) -> int:
    """The index of a table's entry, counting the times of the bucket's first `events` events only."""
    place = tables[table, _BASE]
    for event in range(events):
        place += tables[table, event] * times[event]
    return place


@helper
def _window(reach: Ints, times: Ints, event: int, placed: int) -> tuple[int, int]:
    """The times open to an event, given those of the first `placed` events."""
    low, high = times[_ANCHOR] - reach[event, _ANCHOR], times[_ANCHOR] + reach[_ANCHOR, event]
    for other in range(1, placed):
        low, high = max(low, times[other] - reach[event, other]), min(high, times[other] + reach[other, event])
    return low, high


@helper
def _is_within_reach(reach: Ints, times: Ints, events: int) -> bool:
    for event in range(2, events):
        low, high = _window(reach, times, event, event)
        if not low <= times[event] <= high:
            return False
    return True


@helper
def _advance(reach: Ints, times: Ints, events: int) -> bool:
    """Step to the next times of the events after the anchor, as an odometer does."""
    for event in range(events - 1, 0, -1):
        if times[event] < reach[_ANCHOR, event]:
            times[event] += 1
            return True
        times[event] = -reach[event, _ANCHOR]
    return False
