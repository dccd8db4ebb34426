"""How long before and after each task a project must run at least, by its links alone."""

import numpy as np

from movcsp.arrays import Ints
from movcsp.scheduling.resources.flat_project import FlatProject

NO_PATH = -(2**61)  # the tail of a task that the end need not follow


def heads_and_tails(project: FlatProject) -> tuple[Ints, Ints]:
    """For each variable, a bound on its start, and on the time from its finish to the end's start."""
    shortest = np.minimum.reduceat(project.durations, project.first[:-1])
    longest = np.maximum.reduceat(project.durations, project.first[:-1])
    before, after, from_finish, to_finish, lag = project.links.T
    count, starts = len(shortest), 2 * np.arange(len(shortest))
    sources = np.concatenate([2 * before + from_finish, starts, starts + 1])
    targets = np.concatenate([2 * after + to_finish, starts + 1, starts])
    lags = np.concatenate([lag, shortest, -longest])
    heads, tails = np.full(2 * count, NO_PATH), np.full(2 * count, NO_PATH)
    heads[starts], tails[2 * project.end] = project.earliest, 0
    return _longest_paths(heads, sources, targets, lags)[::2], _longest_paths(tails, targets, sources, lags)[1::2]


def _longest_paths(lengths: Ints, sources: Ints, targets: Ints, lags: Ints) -> Ints:
    """Bellman-Ford. Every round gives valid bounds, so a cycle that never settles does no harm."""
    for _ in range(len(lengths)):
        reached = lengths[sources] + lags
        rises = (reached > lengths[targets]) & (lengths[sources] > NO_PATH)
        if not rises.any():
            break
        np.maximum.at(lengths, targets[rises], reached[rises])
    return lengths
