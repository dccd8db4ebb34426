"""From a label to its children, which place one more task.

Take a completion, and in it the task that starts first; of equals, one whose predecessors are all placed. Started as
early as the label's clocks allow, it runs alone until its old start, only frees resources sooner and only loosens
links. So the child that places it there has a completion that is no worse, and no other start has to be tried.
"""

from movcsp.runtime.jit import inlined
from movcsp.runtime.simd import exceeds, maximum, minimum
from movcsp.scheduling.resources.labels.blocks import BLOCK, block, set_block
from movcsp.scheduling.resources.labels.goals import END_WEIGHT, PACE, PRICES, Goals
from movcsp.scheduling.resources.labels.layout import (
    COSTS,
    DURATION,
    END,
    FIRST_GOAL,
    IDLE_FROM,
    LAST_GOAL,
    LATEST,
    NOW,
    OPTION,
    PARENT,
    RUNNING,
    RUNNING_COUNT,
    START,
    TAIL,
    TASK_CLOCKS,
    Clocks,
    Labels,
    Times,
)
from movcsp.scheduling.resources.labels.remainder import ELIGIBLE, LAGS, LEVELS, LONGEST_TAIL, Remainder


@inlined
def earliest_start(layout: Clocks, times: Times, label: int, option: int) -> int:
    start = 0
    for k in range(layout.reads.shape[1]):
        start = max(start, times[label, layout.reads[option, k]])
    return start


@inlined
def begin_child(
    layout: Clocks, rest: Remainder, parents: Labels, parent: int, option: int, children: Labels, child: int
) -> bool:
    """Write the child's costs and running tasks, and a first NOW and END. False if the option need not be tried.

    It need not be if another task, whatever its option, could start earlier and be finished by then. Moving that task
    there improves any completion of the child, and a completion with the least sum of starts allows no such move.
    """
    start = earliest_start(layout, parents.times, parent, option)
    if start >= parents.times[parent, IDLE_FROM] or start > layout.options[option, LATEST]:
        return False
    times = children.times
    times[child, OPTION], times[child, START], times[child, NOW] = option, start, start
    times[child, FIRST_GOAL] = parents.times[parent, FIRST_GOAL]
    times[child, LAST_GOAL] = parents.times[parent, LAST_GOAL]
    tail = max(layout.options[option, TAIL], rest.counts[LONGEST_TAIL])
    times[child, END] = min(max(parents.times[parent, END], start + tail), layout.never)
    times[child, RUNNING], times[child, RUNNING + 1] = option, start + layout.options[option, DURATION]
    slot = RUNNING + 2
    for old in range(RUNNING, RUNNING + 2 * parents.times[parent, RUNNING_COUNT], 2):
        if parents.times[parent, old + 1] > start and slot < BLOCK:
            times[child, slot], times[child, slot + 1] = parents.times[parent, old], parents.times[parent, old + 1]
            slot += 2
    times[child, RUNNING_COUNT] = (slot - RUNNING) >> 1
    children.numbers[child, PARENT] = parent
    for k in range(len(rest.floors)):
        cost = parents.numbers[parent, COSTS + k] + layout.costs[option, k]
        children.numbers[child, COSTS + k] = max(cost, rest.floors[k])
    return True


@inlined
def set_clocks(layout: Clocks, rest: Remainder, parents: Labels, parent: int, times: Times, child: int) -> bool:
    """Write the clocks of a child that was begun, each as late as is implied. False if a task has no start left."""
    option, start, end = times[child, OPTION], times[child, START], times[child, END]
    for clock in range(BLOCK, times.shape[1], BLOCK):
        delayed = maximum(block(layout.delays, option, clock) + start, start)
        set_block(times, child, clock, maximum(block(parents.times, parent, clock), delayed))
    finish = start + layout.options[option, DURATION]
    for resource in range(len(layout.levels) - 1):
        use, beyond = layout.uses[option, resource], layout.levels[resource + 1]
        for position in range(rest.counts[LEVELS + resource], rest.counts[LEVELS + resource + 1] if use else 0):
            # A level is free once it is so beside the task, or once it was so before and the task has finished.
            clock = rest.levels[position]
            beside = parents.times[parent, clock + use] if clock + use < beyond else layout.never
            times[child, clock] = max(start, min(beside, max(finish, parents.times[parent, clock])))

    now = idle_from = layout.never
    for position in range(rest.counts[ELIGIBLE]):
        task = rest.eligible[position]
        soonest, soonest_end, done_by = layout.never, 2 * layout.never, 0
        for other in range(layout.first[task], layout.first[task + 1]):
            ready = earliest_start(layout, times, child, other)
            if ready <= layout.options[other, LATEST]:
                soonest = min(soonest, ready)
                soonest_end = min(soonest_end, ready + layout.options[other, TAIL])
                done_by = max(done_by, ready + max(layout.options[other, DURATION], 1))
        if soonest == layout.never:
            return False
        times[child, TASK_CLOCKS + task] = soonest
        now, end, idle_from = min(now, soonest), max(end, soonest_end), min(idle_from, done_by)
    for position in range(rest.counts[LAGS]):
        row = rest.lags[position]
        ready = min(times[child, TASK_CLOCKS + layout.lags[row, 0]] + layout.lags[row, 2], layout.never)
        clock = TASK_CLOCKS + layout.lags[row, 1]
        times[child, clock] = max(times[child, clock], ready)
    for clock in range(BLOCK, times.shape[1], BLOCK):
        set_block(
            times, child, clock, minimum(maximum(block(times, child, clock), now), block(rest.ceilings, 0, clock))
        )
    times[child, END], times[child, IDLE_FROM] = min(end, layout.never), idle_from
    return True


@inlined
def narrow_goals(goals: Goals, rest: Remainder, labels: Labels, label: int) -> bool:
    """Write the label's sums, and drop from both ends of its range the goals that it cannot meet. False if all."""
    times = labels.times
    end = times[label, END]
    first, last = times[label, FIRST_GOAL] + 0, times[label, LAST_GOAL] + 0
    if end > goals.ends[last]:
        return False
    now = min(times[label, NOW], end)
    sums = block(rest.least_sums, 0, 0) + block(goals.factors, PACE, 0) * now
    sums = sums + block(goals.factors, END_WEIGHT, 0) * end
    for slot in range(RUNNING, RUNNING + 2 * times[label, RUNNING_COUNT], 2):
        left = max(min(times[label, slot + 1], end) - max(now, times[label, START]), 0)
        sums = sums + block(goals.weights, times[label, slot], 0) * left
    for k in range(len(goals.shifts)):
        sums = sums + block(goals.factors, PRICES + k, 0) * (labels.numbers[label, COSTS + k] >> goals.shifts[k])
    while first <= last and (exceeds(sums, block(goals.sides, first, 0)) or _misses(goals, first, labels, label)):
        first += 1
    if first > last:
        return False
    while exceeds(sums, block(goals.sides, last, 0)) or _misses(goals, last, labels, label):
        last -= 1
    times[label, FIRST_GOAL], times[label, LAST_GOAL] = first, last
    set_block(labels.sums, label, 0, sums)
    return True


@inlined
def _misses(goals: Goals, goal: int, labels: Labels, label: int) -> bool:
    end = labels.times[label, END]
    misses = end > goals.ends[goal]
    for k in range(len(goals.rate)):
        misses |= labels.numbers[label, COSTS + k] + goals.rate[k] * end > goals.costs[goal, k]
    return misses
