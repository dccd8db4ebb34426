"""Dominance among the labels of one set of tasks.

A label dominates another if none of its clocks is later and none of its costs is higher. Clocks only ever forbid, so
every completion of the other is one of its own, at no higher cost and no later end. That holds whichever tasks and
options are still running in either, since a completion meets them through the clocks alone.
"""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.runtime.jit import helper, inlined
from movcsp.runtime.simd import exceeds, lane, maximum
from movcsp.scheduling.resources.labels.blocks import BLOCK, block, set_block
from movcsp.scheduling.resources.labels.goals import Goals, cost_ranges
from movcsp.scheduling.resources.labels.layout import COSTS, END, NOW, PLACED, TASK_CLOCKS, Clocks, Labels, Times

_FEATURES = 8
_TIE_BITS = 24


class Sieve(NamedTuple):
    """A feature is a sum of clocks or costs. Only a label that is no higher in all features can dominate."""

    clock_features: Ints  # [clock]
    cost_features: Ints  # [component], or -1
    main_cost: int  # the component that sorts the labels
    shift: int  # of sums of clocks, so that they fit int16
    features: Times  # [feature, label that was kept]
    own: Ints  # [feature]
    order: Ints  # [2, candidate]: a sorting key above the candidate's number, and room to merge


def new_sieve(layout: Clocks, candidates: int) -> Sieve:
    ranges = cost_ranges(layout)
    main, *others = np.argsort(ranges == 0, kind="stable")[: max(np.count_nonzero(ranges), 1)][:4]
    cost_features = np.full(len(ranges), -1)
    cost_features[others] = _FEATURES - 1 - np.arange(len(others))
    clock_features = np.full(len(layout.owners), 2)
    levels, spare = layout.levels[-1] - layout.levels[0], _FEATURES - 3 - len(others)
    clock_features[layout.levels[0] : layout.levels[-1]] = 3 + np.arange(levels) * spare // max(levels, 1)
    clock_features[[END, NOW]] = 0, 1
    shift = max((layout.never * len(layout.owners[TASK_CLOCKS:])).bit_length() - 14, 0)
    features = np.empty((_FEATURES, candidates + BLOCK), dtype=np.int16)
    own, order = np.empty(_FEATURES, dtype=np.int64), np.empty((2, candidates), dtype=np.int64)
    return Sieve(clock_features, cost_features, int(main), shift, features, own, order)


@helper
def keep_undominated(
    sieve: Sieve, goals: Goals, placed: int, candidates: Labels, count: int, kept: Labels, first: int
) -> tuple[int, int]:
    """Append the candidates that no other dominates at row `first`. Returns their number and that of comparisons.

    They are sorted so that dominating ones come first. Where rounding upsets that, a label too many is kept.
    """
    times, order = candidates.times, sieve.order
    for label in range(count):
        total = 0
        for clock in range(BLOCK, times.shape[1]):
            total += times[label, clock]
        for k in range(len(goals.shifts)):
            total += candidates.numbers[label, COSTS + k] >> goals.shifts[k]
        cost = candidates.numbers[label, COSTS + sieve.main_cost] >> max(goals.shifts[sieve.main_cost] - 5, 0)
        order[0, label] = ((cost << _TIE_BITS) + total) << 20 | label
    side = _merge_sort(order, count)
    size = comparisons = 0
    for position in range(count):
        label = order[side, position] & (1 << 20) - 1
        _set_features(sieve, goals, candidates, label)
        at, is_dominated = (size - 1) // BLOCK * BLOCK, False
        while at >= 0 and not is_dominated:
            excess = block(sieve.features, 0, at) - sieve.own[0]
            for feature in range(1, _FEATURES):
                excess = maximum(excess, block(sieve.features, feature, at) - sieve.own[feature])
            comparisons += 1
            if exceeds(excess * 0 + 1, excess):
                for k in range(min(BLOCK, size - at)):
                    if lane(excess, k) <= 0:
                        comparisons += 2
                        if _dominates(kept, first + at + k, candidates, label):
                            is_dominated = True
                            break
            at -= BLOCK
        if not is_dominated:
            for feature in range(_FEATURES):
                sieve.features[feature, size] = sieve.own[feature]
            _copy(candidates, label, kept, first + size)
            kept.numbers[first + size, PLACED] = placed
            size += 1
    return size, comparisons


@inlined
def _set_features(sieve: Sieve, goals: Goals, labels: Labels, label: int) -> None:
    for feature in range(_FEATURES):
        sieve.own[feature] = 0
    feature = total = 0
    for clock in range(BLOCK, labels.times.shape[1]):
        if sieve.clock_features[clock] != feature:
            sieve.own[feature] += total
            feature, total = sieve.clock_features[clock], 0
        total += labels.times[label, clock]
    sieve.own[feature] += total
    for feature in range(2, _FEATURES):
        sieve.own[feature] >>= sieve.shift
    for k in range(len(sieve.cost_features)):
        if sieve.cost_features[k] >= 0:
            sieve.own[sieve.cost_features[k]] = labels.numbers[label, COSTS + k] >> goals.shifts[k]


@inlined
def _dominates(these: Labels, this: int, those: Labels, that: int) -> bool:
    for clock in range(BLOCK, these.times.shape[1], BLOCK):
        if exceeds(block(these.times, this, clock), block(those.times, that, clock)):
            return False
    no_dearer = True
    for column in range(COSTS, these.numbers.shape[1]):
        no_dearer &= these.numbers[this, column] <= those.numbers[that, column]
    return no_dearer


@inlined
def _copy(source: Labels, row: int, target: Labels, to: int) -> None:
    for column in range(0, source.times.shape[1], BLOCK):
        set_block(target.times, to, column, block(source.times, row, column))
    for column in range(source.numbers.shape[1]):
        target.numbers[to, column] = source.numbers[row, column]
    set_block(target.sums, to, 0, block(source.sums, row, 0))


@helper
def _merge_sort(keys: Ints, count: int) -> int:
    """Sort the start of row 0, and return the row that it ends up in."""
    side, run = 0, 1
    while run < count:
        for start in range(0, count, 2 * run):
            middle, stop = min(start + run, count), min(start + 2 * run, count)
            left, right = start, middle
            for to in range(start, stop):
                a = keys[side, left] if left < middle else 2**63 - 1
                b = keys[side, right] if right < stop else 2**63 - 1
                keys[1 - side, to] = min(a, b)
                left += a <= b
                right += a > b
        side, run = 1 - side, 2 * run
    return side
