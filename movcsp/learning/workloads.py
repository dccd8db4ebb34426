"""Redundant sums: the work that a resource does before the end is at most its capacity times the time there is."""

import numpy as np

from movcsp.arrays import Ints
from movcsp.learning.choices import OptionLiterals
from movcsp.learning.core.formula import Formula
from movcsp.scheduling.resources.flat_project import FlatProject

_NO_PATH = -(2**61)
_MOST_WORK = 2**58


def add_workloads(formula: Formula, project: FlatProject, choices: list[OptionLiterals], end_start: int) -> None:
    heads, tails = _heads_and_tails(project)
    shortest = np.minimum.reduceat(project.durations, project.first[:-1])
    owners = np.repeat(np.arange(len(choices)), np.diff(project.first))
    for column, capacity in enumerate(project.capacities.tolist()):
        uses = project.uses[:, column] * project.usable
        users = [x for x in np.unique(owners[uses > 0]).tolist() if tails[x] > _NO_PATH]
        if len(users) < 2:
            continue
        idle = int(heads[users].min() + tails[users].min() + min(shortest[users].min(), 0))
        works = [use * duration for use, duration in zip(uses.tolist(), project.durations.tolist(), strict=True)]
        if max(*works, capacity * (abs(idle) + formula.upper(end_start))) * len(users) > _MOST_WORK:
            continue
        parts = [choices[x].ladder(works[project.first[x] : project.first[x + 1]]) for x in users]
        limit = -capacity * idle - sum(least for least, _ in parts)
        formula.require_sum([ladder for _, ladder in parts], [(capacity, end_start ^ 1)], limit)


def _heads_and_tails(project: FlatProject) -> tuple[Ints, Ints]:
    """For each variable, a bound on its start, and on the time from its finish to the end's start."""
    shortest = np.minimum.reduceat(project.durations, project.first[:-1])
    longest = np.maximum.reduceat(project.durations, project.first[:-1])
    before, after, from_finish, to_finish, lag = project.links.T
    count, starts = len(shortest), 2 * np.arange(len(shortest))
    sources = np.concatenate([2 * before + from_finish, starts, starts + 1])
    targets = np.concatenate([2 * after + to_finish, starts + 1, starts])
    lags = np.concatenate([lag, shortest, -longest])
    heads, tails = np.full(2 * count, _NO_PATH), np.full(2 * count, _NO_PATH)
    heads[starts], tails[2 * project.end] = project.earliest, 0
    return _longest_paths(heads, sources, targets, lags)[::2], _longest_paths(tails, targets, sources, lags)[1::2]


def _longest_paths(lengths: Ints, sources: Ints, targets: Ints, lags: Ints) -> Ints:
    """Bellman-Ford. Every round gives valid bounds, so a cycle that never settles does no harm."""
    for _ in range(len(lengths)):
        reached = lengths[sources] + lags
        rises = (reached > lengths[targets]) & (lengths[sources] > _NO_PATH)
        if not rises.any():
            break
        np.maximum.at(lengths, targets[rises], reached[rises])
    return lengths
