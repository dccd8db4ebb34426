"""Which part of the search region the learning solver works on next."""

import random
from collections import Counter

import numpy as np

from movcsp.arrays import Ints

_SAMPLE = 256  # upper bounds that are weighed at a time


class Targets:
    """Refuting one local upper bound at a time proves points on the way, and each proof helps with its neighbour's.

    An upper bound that has outlasted its time waits until the others have had theirs. With three or more objectives
    upper bounds far outnumber points, so half of the time goes to the whole region.
    """

    def __init__(self, seed: int) -> None:
        self._random = random.Random(seed) if seed else None
        self._timeouts: Counter[tuple[int, ...]] = Counter()
        self._steps_ahead = 0  # of the whole region, over single upper bounds
        self._is_whole = False
        self._target: tuple[int, ...] = ()

    def choose(self, upper_bounds: Ints) -> tuple[Ints, int]:
        """A box to search, and how often it has run out of time."""
        self._is_whole = upper_bounds.shape[1] > 2 and self._steps_ahead <= 0
        if self._is_whole:
            return upper_bounds.max(axis=0), 0
        ordered = upper_bounds[np.lexsort(upper_bounds.T[::-1])]
        if self._random:  # each copy starts elsewhere
            ordered = np.roll(ordered, self._random.randrange(len(ordered)), axis=0)
        self._target = min(map(tuple, ordered[:_SAMPLE].tolist()), key=self._timeouts.__getitem__)
        return np.array(self._target, dtype=np.int64), self._timeouts[self._target]

    def note(self, steps: int, *, timed_out: bool) -> None:
        """Take note of how the search of the last box ended."""
        self._steps_ahead += steps if self._is_whole else -steps
        if timed_out and not self._is_whole:
            self._timeouts[self._target] += 1
