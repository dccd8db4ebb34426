"""The local upper bounds that a pass searches under, and the weighted sums that tell when a label cannot meet them.

An inequality gives each option a weight, such that options that can run together weigh at most `pace`. Then the
weight times the duration of all that is still to run before the end, its workload, is at most pace * (end - NOW).
Adding the costs at some prices to both sides lets every task choose its option alone, so that the sum of the least
(workload + priced costs) of the tasks left bounds pace * end + priced costs from below.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from movcsp.arrays import Floats, Ints
from movcsp.scheduling.resources.labels.blocks import BLOCK
from movcsp.scheduling.resources.labels.layout import LATEST, Clocks, Sums
from movcsp.scheduling.resources.labels.tasks import Tasks

PACE, END_WEIGHT, PRICES = 0, 1, 2  # the rows of `Goals.factors`
FREE_INEQUALITIES = BLOCK - 2  # one is the critical path, and one the costs alone

_COST_BITS = 13
_LARGEST_TERM = 2**28  # a left side has at most seven such terms, and fits int32


class Weights(NamedTuple):
    """Inequalities in floats, scaled to a pace of 1. They are proposals, and `Goals` makes them exact."""

    options: Floats  # [option, inequality]
    prices: Floats  # [component, inequality], in units of time
    paces_of: Callable[[Ints], Ints]  # the most whole weight that can run together; it may lower the weights


class Goals(NamedTuple):
    """A completion meets a goal if its end and all its costs are at or below the goal's."""

    ends: Ints  # [goal], rising
    costs: Ints  # [goal, component], with the rate of the end
    sides: Sums  # [goal, inequality]: the most that the left side can be in a completion that meets it
    rate: Ints  # [component]
    shifts: Ints  # [component]: costs lose this many bits before they are priced
    factors: Sums  # [row, inequality]
    weights: Sums  # [option, inequality]
    least_terms: Sums  # [task, inequality]
    slack_limits: Ints  # [component]: for a limit, a cost that is within it even at the latest end; else 0


def working_times(tasks: Tasks) -> Ints:
    """How long each option is sure to run before the end."""
    return np.minimum(tasks.durations, tasks.tails).clip(0)


def latest_ends(tasks: Tasks, costs: Ints) -> Ints:
    """The latest end that each row of costs can pay for."""
    timed = tasks.rate > 0
    return np.asarray((costs[:, timed] // tasks.rate[timed]).min(axis=1, initial=tasks.end_window[1]))


def cost_ranges(layout: Clocks) -> Ints:
    """The most that the options can add to each component."""
    return np.asarray(np.maximum.reduceat(layout.costs, layout.first[:-1]).sum(axis=0))


def time_range(tasks: Tasks) -> float:
    """A length of time that counts as much as the range of a cost, when slacks are compared."""
    return max(np.maximum.reduceat(tasks.durations, tasks.first[:-1]).sum() / 4, 1.0)


def set_goals(tasks: Tasks, layout: Clocks, costs: Ints, objectives: int, proposed: Weights) -> Goals:
    """Goals for rows of `costs` that rise in their latest end."""
    ranges = cost_ranges(layout)
    most = np.where(ranges > 0, tasks.most_costs, 0)
    shifts = np.array([max(int(cost).bit_length() - _COST_BITS, 0) for cost in most])
    span = max(layout.never, np.maximum.reduceat(tasks.durations, tasks.first[:-1]).sum())

    alone = np.where(ranges > 0, 1 / np.maximum(ranges, 1), 0)
    prices = np.column_stack([0 * alone, alone, proposed.prices * (ranges > 0)[:, None]])
    paces = np.array([1, 0, *[1] * FREE_INEQUALITIES])
    # Slacks become comparable when each inequality moves alike along the diagonal of the objective space.
    scale = 1 / np.maximum(paces * time_range(tasks) + ranges @ prices, 1e-9)
    scale *= 0.99 * _LARGEST_TERM / (scale * (paces * span + (most + 2.0 * 2**shifts) @ prices)).max()
    weights = np.zeros((len(tasks.owners), BLOCK), dtype=np.int64)
    weights[:, 2:] = proposed.options.clip(0, 1) * scale[2:]
    factors = np.zeros((PRICES + len(most), BLOCK), dtype=np.int64)
    factors[PACE], factors[END_WEIGHT, 0] = proposed.paces_of(weights), scale[0]
    factors[PRICES:] = prices * scale * 2.0 ** shifts[:, None]
    too_heavy = factors[PACE] * span > _LARGEST_TERM
    weights[:, too_heavy] = factors[PACE, too_heavy] = 0

    terms = weights * working_times(tasks)[:, None] + (layout.costs >> shifts) @ factors[PRICES:]
    terms[layout.options[:, LATEST] < 0] = terms.max(axis=0)
    ends = latest_ends(tasks, costs)
    is_limit = (np.arange(len(most)) >= objectives) & (ranges > 0)
    return Goals(
        ends=ends,
        costs=np.ascontiguousarray(costs),
        sides=np.maximum(*(_sides(tasks, costs, end, shifts, factors) for end in (0 * ends, ends))).astype(np.int32),
        rate=tasks.rate,
        shifts=shifts,
        factors=factors.astype(np.int32),
        weights=weights.astype(np.int32),
        least_terms=np.minimum.reduceat(terms, tasks.first[:-1]).astype(np.int32),
        slack_limits=np.where(is_limit, costs.min(axis=0) - tasks.rate * tasks.horizon, 0),
    )


def _sides(tasks: Tasks, costs: Ints, ends: Ints, shifts: Ints, factors: Ints) -> Ints:
    """The right sides if the project ends at `ends`. They are linear in the end, so its extremes bound them."""
    rounding = (tasks.rate > 0) & (shifts > 0)
    left_for_options = ((costs - ends[:, None] * tasks.rate) >> shifts) + rounding
    return np.asarray(ends[:, None] * (factors[PACE] + factors[END_WEIGHT]) + left_for_options @ factors[PRICES:])
