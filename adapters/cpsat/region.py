"""Where further points of a front may still lie (Klamroth, Lacour and Vanderpooten's search region).

Every objective is a whole number from 0 and is minimised. An upper bound stands for the vectors strictly under it.
This shares no code with the engines' search region, so that CP-SAT can find its faults.
"""

from collections.abc import Sequence

import numpy as np

from movcsp.arrays import Ints


class UnsearchedBoxes:
    """The points found, the boxes proved empty, and the boxes (local upper bounds) still to be searched."""

    def __init__(self, ceiling: Sequence[int]) -> None:
        """Every feasible vector is strictly under `ceiling`."""
        self.ceiling: Ints = np.array(ceiling, dtype=np.int64)
        self._steps = np.eye(len(ceiling), dtype=np.int64)
        self._empty: Ints = self.ceiling * (1 - self._steps)
        self.boxes: Ints = self.ceiling[None]
        self.points: Ints = self.boxes[:0]

    def add_point(self, point: Ints) -> bool:
        """Note a feasible vector. Returns whether it is new: not at or above one that was found before."""
        if (self.points <= point).all(axis=1).any():
            return False
        self.points = np.vstack([self.points[~(point <= self.points).all(axis=1)], point])
        split = (point < self.boxes).all(axis=1)
        children = np.unique(np.vstack([np.where(step, point, self.boxes[split]) for step in self._steps]), axis=0)
        boxes = np.vstack([self.boxes[~split], children])
        needed = [(child <= boxes).all(axis=1).sum() == 1 and not self.is_empty(child) for child in children]
        self.boxes = np.vstack([self.boxes[~split], children[np.array(needed, dtype=bool)]])
        return True

    def add_empty(self, upper_bound: Ints) -> None:
        """Note the proof that nothing feasible is strictly under `upper_bound`."""
        self._empty = np.vstack([self._empty[~(self._empty <= upper_bound).all(axis=1)], upper_bound])
        self.boxes = self.boxes[~(self.boxes <= upper_bound).all(axis=1)]

    def add_proven(self, point: Ints) -> None:
        """Note a vector that an earlier run proved to be non-dominated."""
        self.add_point(point)
        for upper_bound in point + 1 - self._steps:
            self.add_empty(upper_bound)

    def keep_above(self, bound: Ints) -> None:
        """Close the boxes that hold no vector of a lower bound set."""
        for box in self.boxes:
            if not (bound < box).all(axis=1).any():
                self.add_empty(box)

    def is_empty(self, upper_bound: Ints) -> bool:
        return bool((upper_bound <= self._empty).all(axis=1).any())

    def improvable(self, point: Ints) -> list[int]:
        """The objectives in which something might still beat `point` at no loss in the others."""
        return [index for index, upper_bound in enumerate(point + 1 - self._steps) if not self.is_empty(upper_bound)]

    def widest_box(self, free: int) -> Ints:
        """The box that is largest in all objectives but `free`, whose answer is likely to close the most others."""
        sides = np.delete(self.boxes, free, axis=1).astype(float)
        return self.boxes[np.log(sides).sum(axis=1).argmax()]
