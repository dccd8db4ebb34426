"""The moments at which anything need start or finish. On ordinary calendars there are only a few each day."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping

import numpy as np

from movcsp.arrays import Ints
from movcsp.dsl.calendars.axis import DAY, Axis

_MOST_TIMES_A_DAY = 100
_MOST_SAMPLES = 8192


class Grid:
    """The same times on every day, such that a duration or a lag leads from one of them to another.

    `amounts` has for each calendar a divisor of the seconds that are counted on it, and `seeds` are moments that must
    be on the grid.
    """

    def __init__(self, amounts: Mapping[Axis, int], seeds: Iterable[int], horizon: int) -> None:
        times = {0, *(seed % DAY for seed in seeds)}
        days = np.arange(horizon // DAY + 1, dtype=np.int64) * DAY
        new = set(times)
        while new and len(times) <= _MOST_TIMES_A_DAY:
            new = _reached(np.add.outer(days, list(new)).ravel(), amounts, horizon) - times
            times |= new
        if new:
            edges = (int(np.gcd.reduce(axis.periods[1:-1], axis=None)) for axis in amounts)
            times = set(range(0, DAY, math.gcd(DAY, *times, *amounts.values(), *edges)))
        self._times = sorted(times)
        self._array = np.array(self._times, dtype=np.int64)
        self._is_even = bool(new)
        self._amounts, self._horizon = amounts, horizon

    def step_on(self, axis: Axis) -> int:
        """A divisor of the working time between any two moments of the grid."""
        if self._is_even:
            return DAY // len(self._times)
        moments = self._at(np.arange(self._rank_up_to(self._horizon) + 1))
        return math.gcd(int(np.gcd.reduce(axis.position(moments))), self._amounts[axis]) or 1

    def ceiling(self, moment: int) -> int:
        """The first moment of the grid that is no earlier."""
        return int(self._at(self._rank_from(moment)))

    def floor(self, moment: int) -> int:
        """The last moment of the grid that is no later."""
        return int(self._at(self._rank_up_to(moment)))

    def floors(self, moments: Ints) -> Ints:
        return moments // DAY * DAY + self._array[self._array.searchsorted(moments % DAY, "right") - 1]

    def middle(self, first: int, last: int) -> int:
        return int(self._at((self._rank_from(first) + self._rank_up_to(last)) // 2))

    def stretches(self, first: int, last: int) -> tuple[Ints, Ints]:
        """The firsts and lasts of stretches that cover a window. Each is one moment, unless there are too many."""
        low, high = self._rank_from(first), self._rank_up_to(last)
        stride = max(high - low, 0) // _MOST_SAMPLES + 1
        ranks = np.arange(low, high + 1, stride)
        firsts = self._at(ranks)
        return firsts, firsts if stride == 1 else self._at(np.minimum(ranks + stride - 1, high))

    def _rank_from(self, moment: int) -> int:
        return moment // DAY * len(self._times) + bisect_left(self._times, moment % DAY)

    def _rank_up_to(self, moment: int) -> int:
        return moment // DAY * len(self._times) + bisect_right(self._times, moment % DAY) - 1

    def _at(self, rank: int | Ints) -> Ints:
        return rank // len(self._times) * DAY + self._array[rank % len(self._times)]


def _reached(moments: Ints, amounts: Mapping[Axis, int], horizon: int) -> set[int]:
    """The times of day that one move on any calendar leads to."""
    times: set[int] = set()
    for axis, amount in amounts.items():
        positions = axis.position(moments[moments <= horizon])
        positions = np.concatenate([positions - amount, positions, positions + amount])
        reached = np.concatenate([axis.start(positions), axis.finish(positions)])
        times.update(np.unique(reached[(reached >= 0) & (reached <= horizon)] % DAY).tolist())
    return times
