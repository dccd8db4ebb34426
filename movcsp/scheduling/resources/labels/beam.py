"""Which labels stay when a layer is wider than the pass allows. Every part of the front gets its share."""

import numpy as np

from movcsp.arrays import Flags, Ints
from movcsp.runtime.jit import bare_kernel, inlined
from movcsp.scheduling.resources.labels.blocks import BLOCK
from movcsp.scheduling.resources.labels.goals import Goals
from movcsp.scheduling.resources.labels.layout import FIRST_GOAL, LAST_GOAL, Labels, Sums

_MOST_GROUPS = 24
_MOST_BINS = 4096


def most_promising(goals: Goals, labels: Labels, width: int) -> Flags:
    """Flags at most `width` labels. Each group of neighbouring goals picks those with the most slack towards it."""
    count = len(labels.times)
    chosen = np.zeros(count, dtype=bool)
    groups = min(len(goals.ends), _MOST_GROUPS, width)
    bins = np.empty(min(2 * count, _MOST_BINS), dtype=np.int64)
    _choose(goals.sides, labels, groups, width, chosen, np.empty((2, count), dtype=np.int64), bins)
    return chosen


@bare_kernel
def _choose(sides: Sums, labels: Labels, groups: int, width: int, chosen: Flags, scored: Ints, bins: Ints) -> None:
    for group in range(groups - 1, -1, -1):
        low, high = group * len(sides) // groups, (group + 1) * len(sides) // groups - 1
        count, worst, best = 0, 2**62, -(2**62)
        for label in range(len(chosen)):
            first, last = max(labels.times[label, FIRST_GOAL], low), min(labels.times[label, LAST_GOAL], high)
            if first <= last and not chosen[label]:
                score = _slack(sides, (first + last) >> 1, labels.sums, label)
                scored[0, count], scored[1, count] = label, score
                count, worst, best = count + 1, min(worst, score), max(best, score)
        if not count:
            continue
        # A histogram finds the threshold, near enough.
        share, scale = width // (group + 1), (len(bins) - 1) / (best - worst + 1)
        for k in range(len(bins)):
            bins[k] = 0
        for k in range(count):
            scored[1, k] = np.int64((best - scored[1, k]) * scale)
            bins[scored[1, k]] += 1
        for k in range(len(bins)):
            bins[k] = min(bins[k], share)
            share -= bins[k]
        for k in range(count):
            if bins[scored[1, k]]:
                bins[scored[1, k]] -= 1
                chosen[scored[0, k]] = True
                width -= 1


@inlined
def _slack(sides: Sums, goal: int, sums: Sums, label: int) -> int:
    """The least slack in any inequality, and a little of the others to break ties."""
    least, total = 2**31, 0
    for k in range(BLOCK):
        slack = sides[goal, k] - sums[label, k]
        least, total = min(least, slack), total + slack
    return least + (total >> 6)
