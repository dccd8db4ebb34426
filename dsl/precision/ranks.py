"""Sets of exact, minimised vectors, compared through the ranks of their numbers."""

from collections.abc import Sequence

import numpy as np

from movcsp.arrays import Ints
from movcsp.exact import Exact
from movcsp.pareto.vectors import non_dominated

Vector = tuple[Exact, ...]


def ranked(width: int, *groups: Sequence[Vector]) -> tuple[list[list[Exact]], list[Ints]]:
    """Each objective's values in ascending order, and each group of vectors as positions in those lists."""
    levels = [sorted({vector[j] for group in groups for vector in group}) for j in range(width)]
    tables = [np.zeros((len(group), width), dtype=np.int64) for group in groups]
    for j, values in enumerate(levels):
        rank = {value: position for position, value in enumerate(values)}
        for table, group in zip(tables, groups, strict=True):
            table[:, j] = [rank[vector[j]] for vector in group]
    return levels, tables


def efficient(vectors: Sequence[Vector]) -> list[int]:
    """The positions of the non-dominated vectors; of equal ones, the first."""
    return non_dominated(ranked(len(vectors[0]), vectors)[1][0]).tolist() if vectors else []


def local_upper_bounds(points: Ints, ceiling: Sequence[int]) -> Ints:
    """Vectors such that whatever no point covers is strictly below one of them.

    The engines have a kernel for this. It is not used here, because it skips points once there are too many bounds.
    """
    bounds = np.array([ceiling], dtype=np.int64)
    for point in points:
        is_split = (point < bounds).all(axis=1)
        lowered = np.where(np.eye(len(point), dtype=bool)[:, None], point, bounds[is_split]).reshape(-1, len(point))
        bounds = np.concatenate([bounds[~is_split], lowered[non_dominated(-lowered)]])
    return bounds
