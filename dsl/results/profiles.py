"""What is left of a resource over time, for kernels that move tasks.

`profiles[resource, step]` is (time, amount left from then on), in order of time from 0. The last step is at `NEVER`,
and neighbouring steps before it differ. `counts[resource]` is the number of steps.
"""

from movcsp.arrays import Ints
from movcsp.network import MAX_TIME
from movcsp.runtime.jit import helper

TIME, LEFT = range(2)
NEVER = 16 * MAX_TIME


@helper
def step_at(profiles: Ints, counts: Ints, resource: int, time: int) -> int:
    """The step that holds at a time."""
    low, high = 0, counts[resource] - 1
    while low < high:
        middle = (low + high + 1) // 2
        if profiles[resource, middle, TIME] <= time:
            low = middle
        else:
            high = middle - 1
    return low


@helper
def take(profiles: Ints, counts: Ints, resource: int, since: int, until: int, amount: int) -> None:
    """Take an amount for some time, or give it back if it is negative."""
    first = _split(profiles, counts, resource, since)
    last = _split(profiles, counts, resource, until)
    for step in range(first, last):
        profiles[resource, step, LEFT] -= amount
    _join(profiles, counts, resource, last)
    _join(profiles, counts, resource, first)


@helper
def first_shortage(profiles: Ints, counts: Ints, resource: int, since: int, until: int, amount: int) -> int:
    """The first step from `since` up to `until` in which less than the amount is left, or else -1."""
    step = step_at(profiles, counts, resource, since)
    while step < counts[resource] - 1 and profiles[resource, step, TIME] < until:
        if profiles[resource, step, LEFT] < amount:
            return step
        step += 1
    return -1


@helper
def _split(profiles: Ints, counts: Ints, resource: int, time: int) -> int:
    """Let a step begin at the time, and return it."""
    step = step_at(profiles, counts, resource, time)
    if profiles[resource, step, TIME] == time:
        return step
    for later in range(counts[resource], step, -1):
        profiles[resource, later, TIME] = profiles[resource, later - 1, TIME]
        profiles[resource, later, LEFT] = profiles[resource, later - 1, LEFT]
    profiles[resource, step + 1, TIME] = time
    counts[resource] += 1
    return step + 1


@helper
def _join(profiles: Ints, counts: Ints, resource: int, step: int) -> None:
    """Drop a step that changes nothing."""
    if 0 < step < counts[resource] - 1 and profiles[resource, step, LEFT] == profiles[resource, step - 1, LEFT]:
        counts[resource] -= 1
        for later in range(step, counts[resource]):
            profiles[resource, later, TIME] = profiles[resource, later + 1, TIME]
            profiles[resource, later, LEFT] = profiles[resource, later + 1, LEFT]
