"""Dominance within large sets of cost vectors. A set is an array with one vector a row; less is better."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from movcsp.arrays import Flags, Ints

Vector = tuple[int, ...]

_BLOCK = 1024  # vectors that are compared at once, as the bits of 16 words


def closure(vectors: ArrayLike) -> Ints:
    """The non-domination closure V* of a set of cost vectors.

    Args:
        vectors: Vectors of whole numbers, one a row.

    Returns:
        An array of those that no other dominates: each once, in lexicographic order.

    Example:
        >>> closure([(3, 1), (1, 2), (3, 2), (1, 2)]).tolist()
        [[1, 2], [3, 1]]
    """
    rows = np.asarray(vectors, dtype=np.int64)
    return rows[non_dominated(rows)]


def non_dominated(vectors: ArrayLike, *, keep_ties: bool = False) -> NDArray[np.intp]:
    """The indices of the non-dominated rows, in their lexicographic order. Of equal rows the first stays, or all."""
    rows = np.asarray(vectors, dtype=np.int64)
    if len(rows) < 2:
        return np.arange(len(rows))
    order = np.lexsort(rows.T[::-1]) if rows.shape[1] else np.arange(len(rows))
    rows = rows[order]
    is_first = np.ones(len(rows), dtype=bool)
    is_first[1:] = (rows[1:] != rows[:-1]).any(axis=1)
    survives = _survivors(rows[is_first])
    return order[survives[np.cumsum(is_first) - 1]] if keep_ties else order[is_first][survives]


def covered(vectors: ArrayLike, by: ArrayLike, *, strictly: bool = False) -> Flags:
    """For each vector, whether a row of `by` is at or below it; with `strictly`, whether one dominates it."""
    rows, others = np.asarray(vectors, dtype=np.int64), np.asarray(by, dtype=np.int64)
    open_rows = np.arange(len(rows))
    for start in range(0, len(others), _BLOCK):
        if len(open_rows):
            open_rows = open_rows[~_covered_by_block(rows[open_rows], others[start : start + _BLOCK], strictly)]
    result = np.ones(len(rows), dtype=bool)
    result[open_rows] = False
    return result


def _survivors(rows: Ints) -> Flags:
    """Which of these distinct, sorted rows are non-dominated. Only an earlier row can dominate."""
    survives = np.zeros(len(rows), dtype=bool)
    survives[0] = True
    if rows.shape[1] == 2:
        survives[1:] = rows[1:, 1] < np.minimum.accumulate(rows[:-1, 1])
    elif rows.shape[1] > 2:
        waiting = np.arange(len(rows))
        while len(waiting):
            head, waiting = waiting[:_BLOCK], waiting[_BLOCK:]
            head = head[~_covered_by_block(rows[head], rows[head], strictly=True)]
            survives[head] = True
            waiting = waiting[~_covered_by_block(rows[waiting, 1:], rows[head, 1:], strictly=False)]
    return survives


def _covered_by_block(rows: Ints, block: Ints, strictly: bool) -> Flags:
    """In each component the vectors at or below a cost are a prefix of the sorted block, kept as a set of bits."""
    members = np.arange(len(block))
    singletons = np.zeros((len(block), (len(block) + 63) // 64), dtype=np.uint64)
    singletons[members, members // 64] = np.uint64(1) << (members % 64).astype(np.uint64)
    prefixes = np.zeros((len(block) + 1, singletons.shape[1]), dtype=np.uint64)
    nowhere_worse = np.tile(np.bitwise_or.reduce(singletons), (len(rows), 1))
    somewhere_better = np.zeros_like(nowhere_worse) if strictly else nowhere_worse
    for costs, own in zip(block.T, rows.T, strict=True):
        order = np.argsort(costs)
        np.bitwise_or.accumulate(singletons[order], out=prefixes[1:])
        nowhere_worse &= prefixes[np.searchsorted(costs[order], own, side="right")]
        if strictly:
            somewhere_better |= prefixes[np.searchsorted(costs[order], own, side="left")]
    return np.asarray((nowhere_worse & somewhere_better).any(axis=1))
