"""What a label is made of.

A label stands for a schedule of a set of tasks, and says what that leaves to the other tasks. A *completion* gives
those options and starts that keep their own links and windows and the label's clocks:

- NOW: none of them starts earlier.
- END: the end is no earlier.
- A task's clock: it starts no earlier. An option has one too, if links to a finish or rules single it out.
- The clock of level k of a resource: k units of it are not free earlier. Since every placed task has started by NOW,
  what is free only grows, and these clocks describe it exactly.

A clock that no completion can read is 0. A clock may be put forward to any time that all completions keep anyway.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from movcsp.arrays import Ints
from movcsp.scheduling.resources.labels.blocks import BLOCK, whole_blocks
from movcsp.scheduling.resources.labels.delays import NO_DELAY
from movcsp.scheduling.resources.labels.tasks import Tasks

Times = NDArray[np.int16]
Sums = NDArray[np.int32]

# The columns of `Labels.times`. The first block is not compared.
OPTION, START = 0, 1  # of the task that was placed last
FIRST_GOAL, LAST_GOAL = 2, 3  # no completion meets a goal outside this range
IDLE_FROM = 4  # if the next task starts this late, another fits before it
RUNNING_COUNT, RUNNING = 5, 6  # pairs (option, finish), as many as fit
END, NOW, TASK_CLOCKS = BLOCK, BLOCK + 1, BLOCK + 2
# The columns of `Labels.numbers`.
PLACED, PARENT, COSTS = 0, 1, 2

_NO_DELAY = -(2**14)


class Labels(NamedTuple):
    """One label a row. Those of one set of tasks are neighbours."""

    times: Times
    numbers: Ints
    sums: Sums  # [label, inequality]: the least that the left side can be in a completion

    def take(self, rows: np.ndarray) -> "Labels":
        return Labels._make(part.take(rows, axis=0) for part in self)

    def blank(self, count: int) -> "Labels":
        """Unset labels of the same shape."""
        return Labels._make(np.empty((count, part.shape[1]), dtype=part.dtype) for part in self)


class Clocks(NamedTuple):
    """The clocks of one choice of capacities, and what each option does to them."""

    first: Ints  # [task + 1], its first option
    predecessors: Ints  # [task]
    options: Ints  # [option, column]
    reads: Ints  # [option, any]: the clocks that it waits for
    uses: Ints  # [option, resource]
    costs: Ints  # [option, component]
    delays: Times  # [option, clock]: from its start to the clock
    owners: Ints  # [clock]: the task that reads it, or -1
    levels: Ints  # [resource + 1], the clock of its level 1
    lags: Ints  # [link, (task, later task, least lag)], in order of the first
    never: int  # a time after the horizon


DURATION, LATEST, TAIL = range(3)  # the columns of `Clocks.options`


def lay_out(tasks: Tasks, capacities: Ints, costs: Ints) -> Clocks:
    count, never = len(tasks.variables), tasks.horizon + 1
    # The clock of a task takes what delays all its options alike.
    shared = np.minimum.reduceat(tasks.delays, tasks.first[:-1], axis=1)
    singled_out = np.flatnonzero((tasks.delays > shared[:, tasks.owners]).any(axis=0))
    option_clocks = TASK_CLOCKS + count + np.arange(len(singled_out))
    levels = TASK_CLOCKS + count + len(singled_out) + np.cumsum([0, *capacities])

    delays = np.full((len(tasks.owners), whole_blocks(levels[-1])), _NO_DELAY)
    delays[:, END], delays[:, NOW] = tasks.tails, 0
    delays[:, TASK_CLOCKS : TASK_CLOCKS + count] = shared
    delays[:, option_clocks] = tasks.delays[:, singled_out]
    delays = delays.clip(_NO_DELAY, never)
    owners = np.full(delays.shape[1], -1)
    owners[TASK_CLOCKS : TASK_CLOCKS + count] = np.arange(count)
    owners[option_clocks] = tasks.owners[singled_out]

    fits = np.all(tasks.uses <= capacities, axis=1)
    uses = tasks.uses * fits.reshape(-1, 1)
    own_clocks = np.zeros(len(uses), dtype=np.int64)
    own_clocks[singled_out] = option_clocks
    reads = np.column_stack([TASK_CLOCKS + tasks.owners, own_clocks, np.where(uses, levels[:-1] + uses - 1, 0)])
    reads = -np.sort(-reads, axis=1)[:, : np.count_nonzero(reads, axis=1).max()]
    links = np.argwhere(tasks.least_lags > NO_DELAY)
    return Clocks(
        first=tasks.first,
        predecessors=tasks.predecessors,
        options=np.column_stack([tasks.durations, np.where(fits, tasks.latest, -1), delays[:, END]]),
        reads=np.ascontiguousarray(np.maximum(reads, NOW)),
        uses=np.ascontiguousarray(uses),
        costs=np.ascontiguousarray(costs),
        delays=delays.astype(np.int16),
        owners=owners,
        levels=levels,
        lags=np.ascontiguousarray(np.column_stack([links, tasks.least_lags[tuple(links.T)].clip(_NO_DELAY, never)])),
        never=never,
    )


def root_label(tasks: Tasks, layout: Clocks, goals: int) -> Labels:
    """The label of the empty set."""
    times = np.zeros((1, len(layout.owners)), dtype=np.int16)
    least_tails = np.minimum.reduceat(tasks.tails, tasks.first[:-1])
    times[0, END] = min(max(tasks.end_window[0], (tasks.earliest + least_tails).max()), layout.never)
    times[0, TASK_CLOCKS : TASK_CLOCKS + len(tasks.earliest)] = tasks.earliest
    times[0, LAST_GOAL], times[0, IDLE_FROM] = goals - 1, layout.never
    numbers = np.zeros((1, COSTS + layout.costs.shape[1]), dtype=np.int64)
    return Labels(times, numbers, np.zeros((1, BLOCK), dtype=np.int32))
