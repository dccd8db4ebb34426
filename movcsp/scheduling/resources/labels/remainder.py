"""What the tasks that are not placed yet have in common for all labels of one set."""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.runtime.jit import helper
from movcsp.scheduling.resources.labels.blocks import BLOCK, block, set_block
from movcsp.scheduling.resources.labels.goals import Goals
from movcsp.scheduling.resources.labels.layout import END, NOW, TAIL, TASK_CLOCKS, Clocks, Sums, Times

ELIGIBLE, LAGS, LONGEST_TAIL, LEVELS = range(4)  # the entries of `Remainder.counts`; LEVELS starts a list of offsets


class Remainder(NamedTuple):
    counts: Ints
    eligible: Ints  # the tasks whose predecessors are all placed
    lags: Ints  # the rows of `Clocks.lags` between tasks that are not placed
    levels: Ints  # by resource, the clocks of the amounts that some of the tasks can use together
    ceilings: Times  # [1, clock]: 0 if no completion reads it, or else `never`
    least_sums: Sums  # [1, inequality]
    floors: Ints  # [component]: all costs up to this one are alike, since no completion can then break the limit


def new_remainder(layout: Clocks) -> Remainder:
    clocks = len(layout.owners)
    sizes = LEVELS + len(layout.levels), len(layout.predecessors), len(layout.lags), clocks, layout.costs.shape[1]
    counts, eligible, lags, levels, floors = (np.zeros(size, dtype=np.int64) for size in sizes)
    ceilings, least_sums = np.zeros((1, clocks), dtype=np.int16), np.zeros((1, BLOCK), dtype=np.int32)
    return Remainder(counts, eligible, lags, levels, ceilings, least_sums, floors)


@helper
def describe_remainder(layout: Clocks, goals: Goals, placed: int, rest: Remainder) -> None:
    for clock in range(TASK_CLOCKS, len(layout.owners)):
        owner = layout.owners[clock]
        rest.ceilings[0, clock] = layout.never if owner >= 0 and not placed >> owner & 1 else 0
    for component in range(len(rest.floors)):
        rest.floors[component] = goals.slack_limits[component]
    sums = block(rest.least_sums, 0, 0) * 0
    eligible, longest_tail = 0, -layout.never
    for task in range(len(layout.predecessors)):
        if placed >> task & 1:
            continue
        if not layout.predecessors[task] & ~placed:
            rest.eligible[eligible] = task
            eligible += 1
        sums = sums + block(goals.least_terms, task, 0)
        tail = layout.never
        for option in range(layout.first[task], layout.first[task + 1]):
            tail = min(tail, layout.options[option, TAIL])
        longest_tail = max(longest_tail, tail)
        for component in range(len(rest.floors)):
            most = 0
            for option in range(layout.first[task], layout.first[task + 1]):
                most = max(most, layout.costs[option, component])
            rest.floors[component] -= most
        _add_levels(layout, task, rest.ceilings)
    set_block(rest.least_sums, 0, 0, sums)
    rest.ceilings[0, END] = layout.never
    rest.ceilings[0, NOW] = layout.never if eligible else 0

    lags = levels = 0
    for row in range(len(layout.lags)):
        if not placed >> layout.lags[row, 0] & 1:
            rest.lags[lags] = row
            lags += 1
    for resource in range(len(layout.levels) - 1):
        for clock in range(layout.levels[resource], layout.levels[resource + 1]):
            if rest.ceilings[0, clock]:
                rest.levels[levels] = clock
                levels += 1
        rest.counts[LEVELS + resource + 1] = levels
    rest.counts[ELIGIBLE], rest.counts[LAGS], rest.counts[LONGEST_TAIL] = eligible, lags, longest_tail


@helper
def _add_levels(layout: Clocks, task: int, ceilings: Times) -> None:
    """Subset sums: mark each level that one option of the task reaches, alone or on top of a marked level."""
    for resource in range(len(layout.levels) - 1):
        zero = layout.levels[resource] - 1
        for clock in range(layout.levels[resource + 1] - 1, zero, -1):
            if not ceilings[0, clock]:
                for option in range(layout.first[task], layout.first[task + 1]):
                    below = clock - layout.uses[option, resource]
                    if below == zero or (below > zero and ceilings[0, below]):
                        ceilings[0, clock] = layout.never
