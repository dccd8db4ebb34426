"""What is free of each resource over time, as a step function, so that the length of the horizon does not matter.

A resource's steps lie in `steps[profile]`, from `extents[BEGINS, resource]` to `extents[profile, resource]`. The first
begins at -FAR and the last at FAR. Profile 0 is the running pass's. Each scope has another for each direction, with
the use of the variables that stay where they are.
"""

import numpy as np

from movcsp.arrays import Ints
from movcsp.runtime.jit import constant, helper, inlined
from movcsp.scheduling.resources.local_search.layout import AMOUNT, DEMANDS, OPTION, RESOURCE
from movcsp.scheduling.resources.local_search.short_loops import has_short_loops
from movcsp.scheduling.resources.local_search.workspace import FAR

TIME, FREE = range(2)
RUNNING = constant(0)
BASE = 1  # BASE + 2 * scope + direction
BEGINS = 5


def empty_profiles(capacities: Ints, user_counts: Ints) -> tuple[Ints, Ints]:
    """The steps and the extents."""
    begins = np.cumsum([0, *(2 * user_counts + 6)], dtype=np.int64)
    steps = np.zeros((BEGINS, begins[-1], FREE + 1), dtype=np.int64)
    begins = begins[:-1]
    steps[:, begins, TIME], steps[:, begins + 1, TIME] = -FAR, FAR
    steps[:, begins, FREE] = steps[:, begins + 1, FREE] = capacities
    return steps, np.array([*[begins + 1] * BEGINS, begins])


@helper
def copy_profile(steps: Ints, extents: Ints, source: int, target: int) -> None:
    has_short_loops()
    for resource in range(extents.shape[1]):
        extents[target, resource] = extents[source, resource]
        for step in range(extents[BEGINS, resource], extents[source, resource] + 1):
            steps[target, step, TIME] = steps[source, step, TIME]
            steps[target, step, FREE] = steps[source, step, FREE]


@helper
def mirror_profile(steps: Ints, extents: Ints, source: int, target: int) -> None:
    has_short_loops()
    for resource in range(extents.shape[1]):
        first, last = extents[BEGINS, resource], extents[source, resource]
        extents[target, resource] = last
        for step in range(first, last + 1):
            steps[target, step, TIME] = -steps[source, first + last - step, TIME]
            steps[target, step, FREE] = steps[source, max(first + last - step - 1, first), FREE]


@inlined
def first_fit(steps: Ints, lasts: Ints, demands: Ints, first: int, last: int, start: int, duration: int) -> int:
    """The earliest time from `start` at which one profile has room for the demands from `first` up to `last`."""
    has_short_loops()
    row, fitting = first, 0
    while fitting < last - first:
        amount, step = demands[row, AMOUNT], lasts[demands[row, RESOURCE]] - 1
        while steps[np.uint64(step), TIME] > start:
            step -= 1
        fitting += 1
        while steps[np.uint64(step), TIME] < start + duration:
            if steps[np.uint64(step), FREE] < amount:
                start, fitting = steps[np.uint64(step + 1), TIME], 1
            step += 1
        row = row + 1 if row + 1 < last else first
    return start


@inlined
def occupy(steps: Ints, lasts: Ints, resource: int, amount: int, start: int, finish: int) -> int:
    """Take an amount from one profile, or give it back if it is negative. Returns the number of steps passed."""
    has_short_loops()
    high = lasts[resource]
    while steps[np.uint64(high - 1), TIME] >= finish:
        high -= 1
    low = high - 1
    while steps[np.uint64(low), TIME] > start:
        low -= 1
    new_start, new_finish = int(steps[low, TIME] < start), int(steps[high, TIME] > finish)
    added = new_start + new_finish
    for step in range(lasts[resource], high - 1, -1):
        steps[np.uint64(step + added), TIME] = steps[np.uint64(step), TIME]
        steps[np.uint64(step + added), FREE] = steps[np.uint64(step), FREE]
    lasts[resource] += added
    if new_finish:
        steps[high + new_start, TIME], steps[high + new_start, FREE] = finish, steps[high - 1, FREE]
    for step in range(high - 1, low - 1, -1):
        steps[np.uint64(step + new_start), TIME] = steps[np.uint64(step), TIME]
        steps[np.uint64(step + new_start), FREE] = steps[np.uint64(step), FREE] - amount
    steps[low + new_start, TIME] = start
    return int(lasts[resource] - low)


@helper
def release(steps: Ints, extents: Ints, options: Ints, demands: Ints, placed: Ints, direction: int) -> None:
    """Give a variable's demands back to the running profile, and drop the steps that no longer change anything."""
    has_short_loops()
    running, option, sign = steps[RUNNING], placed[OPTION], 1 - 2 * direction
    start, finish = sign * placed[direction], sign * placed[1 - direction]
    for row in range(options[option, DEMANDS], options[option + 1, DEMANDS]):
        resource = demands[row, RESOURCE]
        occupy(running, extents[RUNNING], resource, -demands[row, AMOUNT], start, finish)
        kept, last = extents[BEGINS, resource], extents[RUNNING, resource]
        for step in range(kept + 1, last + 1):
            if step == last or running[step, FREE] != running[kept, FREE]:
                kept += 1
                running[kept, TIME], running[kept, FREE] = running[step, TIME], running[step, FREE]
        extents[RUNNING, resource] = kept
