"""Local upper bounds, which describe where a new point may still lie (Klamroth, Lacour and Vanderpooten, 2015).

They are the rows of an array, and are inclusive: a vector is in the search region if it is at or below one of them.
A search starts from the single upper bound ⊤ − 1. Each solution splits the upper bounds that hold it, its hits, into
one for each objective, which asks for less than the solution in that objective.
"""

import numpy as np

from movcsp.arrays import Ints
from movcsp.runtime.jit import helper, inlined, kernel

NO_SPARE_ROWS = -1


def update_search_region(upper_bounds: Ints, points: Ints, *, keep_ties: bool = False, most: int = 2**17) -> Ints:
    """The local upper bounds that are left once everything at or above `points` is taken away.

    With `keep_ties` the points themselves stay. Many objectives can need a vast number of upper bounds, so a point
    that would take them past `most` is skipped, which leaves too much but never too little.
    """
    if not len(points) or not len(upper_bounds):
        return upper_bounds
    points = np.ascontiguousarray(points[np.lexsort(points.T[::-1])])
    most = max(most, len(upper_bounds))
    store = np.empty((most, upper_bounds.shape[1]), dtype=np.int64)
    store[: len(upper_bounds)] = upper_bounds
    active, retired = _update_by_sorted(store, len(upper_bounds), points, keep_ties, np.empty(most, dtype=np.int64))
    return np.concatenate([store[:active], store[most - retired :]])


@inlined
def holds(upper_bounds: Ints, row: int, point: Ints) -> bool:
    """Whether a point is at or below a local upper bound."""
    inside = True
    for k in range(len(point)):
        inside &= point[k] <= upper_bounds[row, k]
    return inside


@inlined
def is_at(upper_bounds: Ints, row: int, point: Ints) -> bool:
    """Whether a local upper bound is this very point. Where ties are kept, the point does not split it."""
    same = True
    for k in range(len(point)):
        same &= point[k] == upper_bounds[row, k]
    return same


@helper
def split(upper_bounds: Ints, count: int, hits: Ints, point: Ints, keep_ties: bool) -> int:
    """Append, after the first `count` rows, what replaces the rows `hits`, which hold `point`.

    Returns the new count, or NO_SPARE_ROWS. The hits stay until `drop`. No row is made that has a negative entry.
    """
    for k in range(len(point)):
        for position in range(len(hits)):
            if point[k] > 0 and not _is_redundant(upper_bounds, hits, position, k):
                if count == len(upper_bounds):
                    return NO_SPARE_ROWS
                for j in range(len(point)):
                    upper_bounds[count, j] = upper_bounds[hits[position], j]
                upper_bounds[count, k] = point[k] - 1
                count += 1
    if keep_ties:
        if count == len(upper_bounds):
            return NO_SPARE_ROWS
        for j in range(len(point)):
            upper_bounds[count, j] = point[j]
        count += 1
    return count


@inlined
def drop(upper_bounds: Ints, count: int, hits: Ints) -> int:
    """Put the last of `count` rows in the places of the rows `hits`, which rise, and return the new count."""
    for position in range(len(hits) - 1, -1, -1):
        count -= 1
        _swap(upper_bounds, count, hits[position])
    return count


@inlined
def _is_redundant(upper_bounds: Ints, hits: Ints, position: int, lowered: int) -> bool:
    """Whether another hit covers this one in all objectives but the lowered one. Of equals the first stays."""
    for other in range(len(hits)):
        covers, exceeds = True, False
        for k in range(upper_bounds.shape[1]):
            if k != lowered:
                covers &= upper_bounds[hits[other], k] >= upper_bounds[hits[position], k]
                exceeds |= upper_bounds[hits[other], k] > upper_bounds[hits[position], k]
        if covers and (exceeds or other < position):
            return True
    return False


@inlined
def _swap(rows: Ints, first: int, second: int) -> None:
    for k in range(rows.shape[1]):
        rows[first, k], rows[second, k] = rows[second, k], rows[first, k]


@kernel
def _update_by_sorted(store: Ints, active: int, points: Ints, keep_ties: bool, hits: Ints) -> tuple[int, int]:
    """Points rise in the first objective, so upper bounds below them in it retire to the end of the store for good."""
    retired = 0
    for point in points:
        row = found = 0
        while row < active:
            if store[row, 0] < point[0]:
                active -= 1
                retired += 1
                _swap(store, row, active)
                _swap(store, active, len(store) - retired)
                continue
            if holds(store, row, point) and not (keep_ties and is_at(store, row, point)):
                hits[found] = row
                found += 1
            row += 1
        if found:
            grown = split(store[: len(store) - retired], active, hits[:found], point, keep_ties)
            if grown != NO_SPARE_ROWS:
                active = drop(store, grown, hits[:found])
    return active, retired
