"""Local upper bounds: the corners under which any new point must lie (Klamroth, Lacour and Vanderpooten, 2015).

Corners are the rows of an array, and are inclusive: a vector is still worth finding if it is at or below one of them.
A search starts from the single corner ⊤ − 1, and carves each solution's cost out of the corners that hold it.
"""

import numpy as np

from movcsp.network import Ints
from movcsp.runtime.jit import helper, inlined, kernel

NO_ROOM = -1


def carve(corners: Ints, points: Ints, *, keep_ties: bool = False, most: int = 2**17) -> Ints:
    """The corners that are left once everything at or above `points` is taken away.

    With `keep_ties` the points themselves stay. Many objectives can need a vast number of corners, so a point that
    would take them past `most` is skipped, which leaves too much but never too little.
    """
    if not len(points) or not len(corners):
        return corners
    points = np.ascontiguousarray(points[np.lexsort(points.T[::-1])])
    most = max(most, len(corners))
    store = np.empty((most, corners.shape[1]), dtype=np.int64)
    store[: len(corners)] = corners
    active, retired = _carve_sorted(store, len(corners), points, keep_ties, np.empty(most, dtype=np.int64))
    return np.concatenate([store[:active], store[most - retired :]])


@inlined
def holds(corners: Ints, row: int, point: Ints) -> bool:
    """Whether a point is at or below a corner."""
    inside = True
    for k in range(len(point)):
        inside &= point[k] <= corners[row, k]
    return inside


@helper
def split(corners: Ints, count: int, hits: Ints, point: Ints, keep_ties: bool) -> int:
    """Append what replaces the corners `hits`, which hold `point`, after the first `count` rows.

    Returns the new count, or NO_ROOM. The caller drops the hits. No corner is made that has a negative entry.
    """
    for k in range(len(point)):
        for position in range(len(hits)):
            if point[k] > 0 and not _is_redundant(corners, hits, position, k):
                if count == len(corners):
                    return NO_ROOM
                for j in range(len(point)):
                    corners[count, j] = corners[hits[position], j]
                corners[count, k] = point[k] - 1
                count += 1
    if keep_ties:
        if count == len(corners):
            return NO_ROOM
        for j in range(len(point)):
            corners[count, j] = point[j]
        count += 1
    return count


@inlined
def is_at(corners: Ints, row: int, point: Ints) -> bool:
    """Whether a corner is this very point. Where ties are kept, such a corner is no hit: nothing of it goes."""
    same = True
    for k in range(len(point)):
        same &= point[k] == corners[row, k]
    return same


@inlined
def _is_redundant(corners: Ints, hits: Ints, position: int, lowered: int) -> bool:
    """Whether another hit covers this one in all objectives but the lowered one. Of equals the first stays."""
    for other in range(len(hits)):
        covers, exceeds = True, False
        for k in range(corners.shape[1]):
            if k != lowered:
                covers &= corners[hits[other], k] >= corners[hits[position], k]
                exceeds |= corners[hits[other], k] > corners[hits[position], k]
        if covers and (exceeds or other < position):
            return True
    return False


@inlined
def _move(corners: Ints, source: int, target: int) -> None:
    for k in range(corners.shape[1]):
        corners[target, k], corners[source, k] = corners[source, k], corners[target, k]


@kernel
def _carve_sorted(store: Ints, active: int, points: Ints, keep_ties: bool, hits: Ints) -> tuple[int, int]:
    """Points rise in the first objective, so corners below them in it retire to the end of the store for good."""
    retired = 0
    for point in points:
        row = found = 0
        while row < active:
            if store[row, 0] < point[0]:
                active -= 1
                retired += 1
                _move(store, row, active)
                _move(store, active, len(store) - retired)
                continue
            if holds(store, row, point) and not (keep_ties and is_at(store, row, point)):
                hits[found] = row
                found += 1
            row += 1
        grown = split(store[: len(store) - retired], active, hits[:found], point, keep_ties) if found else NO_ROOM
        if grown != NO_ROOM:
            active = grown
            for position in range(found - 1, -1, -1):
                active -= 1
                _move(store, active, hits[position])
    return active, retired
