"""Redundant sums: the work that a resource does before the end is at most its capacity times the time there is."""

import numpy as np

from movcsp.learning.choices import OptionLiterals
from movcsp.learning.core.formula import Formula
from movcsp.scheduling.resources.flat_project import FlatProject
from movcsp.scheduling.resources.heads_and_tails import NO_PATH, heads_and_tails

_MOST_WORK = 2**58


def add_workloads(formula: Formula, project: FlatProject, choices: list[OptionLiterals], end_start: int) -> None:
    heads, tails = heads_and_tails(project)
    shortest = np.minimum.reduceat(project.durations, project.first[:-1])
    owners = np.repeat(np.arange(len(choices)), np.diff(project.first))
    for column, capacity in enumerate(project.capacities.tolist()):
        uses = project.uses[:, column] * project.usable
        users = [x for x in np.unique(owners[uses > 0]).tolist() if tails[x] > NO_PATH]
        if len(users) < 2:
            continue
        idle = int(heads[users].min() + tails[users].min() + min(shortest[users].min(), 0))
        works = [use * duration for use, duration in zip(uses.tolist(), project.durations.tolist(), strict=True)]
        if max(*works, capacity * (abs(idle) + formula.upper(end_start))) * len(users) > _MOST_WORK:
            continue
        parts = [choices[x].ladder(works[project.first[x] : project.first[x + 1]]) for x in users]
        limit = -capacity * idle - sum(least for least, _ in parts)
        formula.require_sum([ladder for _, ladder in parts], [(capacity, end_start ^ 1)], limit)
