"""How soon a project can end at best, given the work that each resource has to get through."""

import numpy as np

from movcsp.arrays import Ints
from movcsp.scheduling.resources.flat_project import FlatProject
from movcsp.scheduling.resources.heads_and_tails import NO_PATH, heads_and_tails

_THRESHOLDS = 48  # of heads, that are tried


def workload_bound(project: FlatProject) -> Ints:
    """A cost vector, over all components, that no solution is below in any.

    Take the tasks that cannot start before h, and that the end must follow by at least q. Their work fits between the
    two, so the end is no sooner than h + work / capacity + q.
    """
    firsts = project.first[:-1]
    least = np.minimum.reduceat(np.where(project.usable[:, None], project.costs, project.top), firsts)
    total = least.astype(object).sum(axis=0) + project.constant.astype(object)
    if project.end >= 0:
        total += project.rate.astype(object) * _earliest_end(project)
    return np.minimum(total, project.top).astype(np.int64)


def _earliest_end(project: FlatProject) -> int:
    heads, tails = heads_and_tails(project)
    works = project.uses.astype(object) * project.durations.astype(object)[:, None]
    works[~project.usable] = works.max(initial=0)
    least_works = np.minimum.reduceat(works, project.first[:-1])
    by_tail = np.argsort(-tails)
    end = int(heads[project.end])
    for capacity, work in zip(project.capacities.tolist(), least_works.T, strict=True):
        users = by_tail[(tails[by_tail] > NO_PATH) & (work[by_tail] > 0)]
        thresholds = np.unique(heads[users]) if capacity else heads[:0]
        for head in thresholds[:: len(thresholds) // _THRESHOLDS + 1].tolist():
            late = users[heads[users] >= head]
            end = max(end, head + int((tails[late] - -np.cumsum(work[late]) // capacity).max()))
    return end
