"""The state that the local search's kernels share."""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Floats, Ints
from movcsp.runtime.jit import constant, helper, inlined
from movcsp.scheduling.resources.local_search.layout import FINISH, OPTION, START, SearchLayout
from movcsp.scheduling.resources.local_search.short_loops import has_short_loops

FORWARD, BACKWARD = constant(0), constant(1)  # directions of time. Backward, times are negated and the edges swap.
WHOLE, WINDOW = constant(0), constant(1)  # scopes: the variables that a pass places. All others stay where they are.
# The slots of `plans` and `totals`. Passes change the current plan. The next two serve within a window, and the kept
# plan lasts from one window to the next.
CURRENT, ACCEPTED, BEST, KEPT = map(constant, range(4))
MEMBERS = 2  # the row of `lists` after the two directions
COUNT, SPAN = range(2)  # the columns of `scopes`: SPAN + d is the earliest time in direction d

# The columns of `marks`.
WAITING = 0  # the running pass has yet to place it
HELD = 1  # the number of passes for which it keeps its option
SHIFT = 2  # the time by which it moves in the next pass's order
DELAYED = 3  # how long it waited for resources in the last pass
GUIDE = 4  # its finish before the running pass
LATENESS = 5
FLOOR = 6  # FLOOR + edge is the time before which the running pass has tried that edge in vain

DEADLINE, WORK, IS_LIMITED, RANDOM = range(4)  # of `numbers`
PENALTY, LEAST_PENALTY, TEMPERATURE, KEPT_PRICE, KEPT_VIOLATION, TIME_STEP = range(6)  # of `dials`
PRICE, EXCESS = range(2)  # the rows of `weights`

FAR = 2**60


class Workspace(NamedTuple):
    """Prices are weighted sums of costs, scaled so that a typical crash costs 1 for each step of time that it saves."""

    plans: Ints  # [slot, variable, column]
    totals: Ints  # [slot, component], without the end's cost
    marks: Ints  # [variable, column]
    lists: Ints  # [scope, row, place]: the members in the order of the last pass in each direction, and by number
    scopes: Ints  # [scope, column]
    steps: Ints  # [profile, step, column]: see profiles.py
    extents: Ints  # [profile + 1, resource]
    prices: Floats  # [option]
    weights: Floats  # [row, component]: the price of a unit, and the violation for each unit above its limit
    limits: Ints  # [component], the most that `totals` should reach
    numbers: Ints
    dials: Floats


def new_workspace(layout: SearchLayout, steps: Ints, extents: Ints, members: Ints, seed: int) -> Workspace:
    count, components = len(layout.variables) - 1, len(layout.top)
    lists = np.zeros((2, MEMBERS + 1, count), dtype=np.int64)
    lists[WHOLE, :, : len(members)] = members
    numbers = np.zeros(RANDOM + 1, dtype=np.int64)
    numbers[RANDOM] = np.random.default_rng(seed).integers(FAR)
    return Workspace(
        plans=np.zeros((KEPT + 1, count, OPTION + 1), dtype=np.int64),
        totals=np.zeros((KEPT + 1, components), dtype=np.int64),
        marks=np.zeros((count, FLOOR + 2), dtype=np.int64),
        lists=lists,
        scopes=np.array([[len(members), -FAR, -FAR]] * 2, dtype=np.int64),
        steps=steps,
        extents=extents,
        prices=np.zeros(len(layout.options)),
        weights=np.zeros((EXCESS + 1, components)),
        limits=layout.top - 1,
        numbers=numbers,
        dials=np.zeros(TIME_STEP + 1),
    )


@helper
def uniform(numbers: Ints) -> float:
    """A random number above 0 and below 1, from the high bits of Knuth's linear congruential generator."""
    numbers[RANDOM] = np.int64(np.uint64(numbers[RANDOM]) * np.uint64(6364136223846793005) + np.uint64(1))
    return float((((numbers[RANDOM] >> 32) & 0xFFFFFFFF) + 0.5) / 2.0**32)


@inlined
def below(numbers: Ints, count: int) -> int:
    return int(uniform(numbers) * count)


@inlined
def log_uniform(numbers: Ints, low: float, high: float) -> float:
    return float(low * (high / low) ** uniform(numbers))


@helper
def copy_plan(plans: Ints, totals: Ints, members: Ints, source: int, target: int) -> None:
    has_short_loops()
    for x in members:
        plans[target, x, START] = plans[source, x, START]
        plans[target, x, FINISH] = plans[source, x, FINISH]
        plans[target, x, OPTION] = plans[source, x, OPTION]
    for component in range(totals.shape[1]):
        totals[target, component] = totals[source, component]
