"""An order of the variables in which links run forwards, as far as cycles allow."""

from collections.abc import Iterable

import numpy as np

from movcsp.arrays import Ints
from movcsp.scheduling.resources.flat_project import AFTER, BEFORE, FlatProject


def link_order(project: FlatProject) -> Ints:
    """A cycle is broken at a link that lets its successor start first, as the link for a greatest lag does."""
    before, after, from_finish, to_finish, lag = project.links.T
    shortest = np.minimum.reduceat(project.durations, project.first[:-1])
    longest = np.maximum.reduceat(project.durations, project.first[:-1])
    is_fixed = (project.earliest == project.latest) & (np.diff(project.first) == 1)
    matters = ~is_fixed[before] & ~is_fixed[after]
    keeps_order = lag + from_finish * shortest[before] - to_finish * longest[after] >= 0
    count = len(project.earliest)
    order = _depth_first(range(count), project.links[matters], count)
    return np.array(_depth_first(order, project.links[matters & keeps_order], count), dtype=np.int64)


def _depth_first(roots: Iterable[int], links: Ints, count: int) -> list[int]:
    """The roots in their order, each after those of its ancestors that have not come yet."""
    predecessors: list[list[int]] = [[] for _ in range(count)]
    for before, after in links[:, [BEFORE, AFTER]].tolist():
        predecessors[after].append(before)
    order, is_seen = [], [False] * count
    for root in roots:
        path = [] if is_seen[root] else [root]
        is_seen[root] = True
        while path:
            if not predecessors[path[-1]]:
                order.append(path.pop())
            elif not is_seen[x := predecessors[path[-1]].pop()]:
                is_seen[x] = True
                path.append(x)
    return order
