"""The local search's own archive of non-dominated plans, which kernels can read and change."""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Flags, Ints
from movcsp.runtime.jit import bare_kernel, helper
from movcsp.scheduling.resources.local_search.layout import OPTION, START, SearchLayout
from movcsp.scheduling.resources.local_search.short_loops import has_short_loops

_MOST_PLANS = 2048
_MOST_PLACEMENTS = 2**20  # in all plans together
_SPARE_PLANS = 16


class Elite(NamedTuple):
    """The first `size[0]` rows count. The last is for the candidate."""

    costs: Ints  # [row, objective]
    plans: Ints  # [row, variable, column]
    is_new: Flags  # [row]: the engine has not been told of it
    size: Ints


def new_elite(objectives: int, variables: int) -> Elite:
    costs, plans = np.zeros((2, objectives), dtype=np.int64), np.zeros((2, variables, OPTION + 1), dtype=np.int64)
    return Elite(costs, plans, np.zeros(2, dtype=bool), np.zeros(1, dtype=np.int64))


def with_room(elite: Elite, more: int) -> Elite:
    """The elite with room for twice its plans and so many more, as far as it may grow."""
    most = min(_MOST_PLANS, _MOST_PLACEMENTS // elite.plans.shape[1])
    while len(elite.costs) < min(2 * elite.size[0] + more + _SPARE_PLANS, most):
        costs, plans = np.concatenate([elite.costs] * 2), np.concatenate([elite.plans] * 2)
        elite = Elite(costs, plans, np.concatenate([elite.is_new] * 2), elite.size)
    return elite


@helper
def offer(layout: SearchLayout, elite: Elite, plan: Ints, totals: Ints) -> None:
    """Admit a plan that keeps its links, windows and capacities, if its costs are allowed."""
    has_short_loops()
    end = plan[layout.end, START] if layout.end >= 0 else 0
    for component in range(len(totals)):
        room, rate = layout.top[component] - 1 - totals[component], layout.rate[component]
        if room < 0 or (rate > 0 and end > room // rate):
            return
        if component < elite.costs.shape[1]:
            elite.costs[-1, component] = totals[component] + rate * end
    _admit(elite, plan, np.bool_(True))


@bare_kernel
def adopt(elite: Elite, costs: Ints, plans: Ints) -> None:
    """Admit the solutions of other methods."""
    has_short_loops()
    for row in range(len(costs)):
        for objective in range(costs.shape[1]):
            elite.costs[-1, objective] = costs[row, objective]
        _admit(elite, plans[row], np.bool_(False))


@helper
def _admit(elite: Elite, plan: Ints, is_new: np.bool_) -> None:
    """The candidate replaces the plans that it dominates or equals, or its nearest neighbour if there is no room."""
    has_short_loops()
    costs, size, candidate = elite.costs, elite.size[0], len(elite.costs) - 1
    nearest, least_distance = 0, np.inf
    for row in range(size - 1, -1, -1):
        is_better = is_worse = False
        distance = 0.0
        for objective in range(costs.shape[1]):
            change = costs[candidate, objective] - costs[row, objective]
            is_better, is_worse = is_better or change < 0, is_worse or change > 0
            distance += abs(change) / (costs[candidate, objective] + costs[row, objective] + 1)
        if is_worse and not is_better:
            return
        if not is_worse:
            is_new = is_new if is_better else elite.is_new[row]
            size -= 1
            _store(elite, row, size, elite.plans[size], elite.is_new[size])
        elif distance < least_distance:
            nearest, least_distance = row, distance
    _store(elite, size if size < candidate else nearest, candidate, plan, is_new)
    elite.size[0] = min(size + 1, candidate)


@helper
def _store(elite: Elite, row: int, costs_row: int, plan: Ints, is_new: np.bool_) -> None:
    has_short_loops()
    elite.is_new[row] = is_new
    for objective in range(elite.costs.shape[1]):
        elite.costs[row, objective] = elite.costs[costs_row, objective]
    for x in range(len(plan)):
        for column in range(OPTION + 1):
            elite.plans[row, x, column] = plan[x, column]
