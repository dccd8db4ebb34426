"""Building the next layer, one set of tasks after another."""

import numpy as np

from movcsp.arrays import Ints
from movcsp.runtime.halting import halted
from movcsp.runtime.jit import bare_kernel, constant
from movcsp.scheduling.resources.labels.children import begin_child, narrow_goals, set_clocks
from movcsp.scheduling.resources.labels.dominance import Sieve, keep_undominated
from movcsp.scheduling.resources.labels.goals import Goals
from movcsp.scheduling.resources.labels.layout import PLACED, Clocks, Labels
from movcsp.scheduling.resources.labels.remainder import Remainder, describe_remainder

SET, TASK, FIRST_PARENT, PARENTS_END = range(4)  # the columns of an arc: a task leads these parents to that set

_ZERO = constant(0)

# What each step takes, in nanoseconds.
_SET_COST, _OPTION_COST, _CLOCKS_COST, _CANDIDATE_COST, _COMPARISON_COST = 2000, 40, 250, 300, 6


def arcs_from(layout: Clocks, parents: Labels) -> Ints:
    """All ways to add a task to a set of the layer, in order of the new set."""
    placed = parents.numbers[:, PLACED]
    bounds = np.concatenate([[0], np.flatnonzero(placed[1:] != placed[:-1]) + 1, [len(placed)]])
    sets, bits = placed[bounds[:-1]], 1 << np.arange(len(layout.predecessors))
    rows, tasks = np.nonzero(sets[:, None] & (bits | layout.predecessors) == layout.predecessors)
    arcs = np.column_stack([sets[rows] | bits[tasks], tasks, bounds[rows], bounds[rows + 1]])
    return arcs[np.argsort(arcs[:, SET], kind="stable")]


@bare_kernel
def follow_arcs(
    layout: Clocks,
    goals: Goals,
    parents: Labels,
    arcs: Ints,
    rest: Remainder,
    sieve: Sieve,
    candidates: Labels,
    kept: Labels,
    work: int,
    signal: Ints,
) -> tuple[int, int, int]:
    """Fill `kept` with children until it is half full, the `work` in nanoseconds is done or the signal is on.

    Returns the numbers of arcs finished and of labels kept, and the work done. An arc that is left half way remembers
    its next parent. `kept` has twice the rows of `candidates`, and those hold at least the children of one parent.
    """
    arc = size = spent = _ZERO
    room = len(candidates.times)
    while arc < len(arcs) and size <= room:
        placed, count = arcs[arc, SET], _ZERO
        describe_remainder(layout, goals, placed, rest)
        while arc < len(arcs) and arcs[arc, SET] == placed:
            first, stop = layout.first[arcs[arc, TASK]], layout.first[arcs[arc, TASK] + 1]
            parent = arcs[arc, FIRST_PARENT]
            while parent < arcs[arc, PARENTS_END] and count + stop - first <= room:
                for option in range(first, stop):
                    spent += _OPTION_COST
                    if not begin_child(layout, rest, parents, parent, option, candidates, count):
                        continue
                    # Most children fail the test before their clocks are set. One call keeps compiling short.
                    for has_clocks in range(2):
                        if not narrow_goals(goals, rest, candidates, count):
                            break
                        if has_clocks:
                            count += 1
                        elif set_clocks(layout, rest, parents, parent, candidates.times, count):
                            spent += _CLOCKS_COST
                        else:
                            break
                parent += 1
            arcs[arc, FIRST_PARENT] = parent
            if parent < arcs[arc, PARENTS_END]:
                break
            arc += 1
        added, comparisons = keep_undominated(sieve, goals, placed, candidates, count, kept, size)
        size += added
        spent += _SET_COST + count * _CANDIDATE_COST + comparisons * _COMPARISON_COST
        if spent >= work or halted(signal):
            break
    return arc, size, spent
