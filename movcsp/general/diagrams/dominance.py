"""Sorts the labels of one state, and drops those that another one dominates.

Keeping a dominated label costs time but is never wrong, so the sort key may be a float, and a label is compared only
with the latest survivors.
"""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.runtime.jit import inlined
from movcsp.runtime.simd import Rows, exceeds, filled, load, maximum, minimum, new_rows, store

ENTRY = np.dtype([("key", np.float64), ("label", np.int64)])

_LOOK_BACK = 16  # blocks of survivors that a label is compared with


class DominanceFilter(NamedTuple):
    """The latest survivors, in blocks that hold one in each SIMD lane, so that a block is compared at once."""

    key_weights: np.ndarray  # [component]; the last one leads, the others break ties
    blocks: Rows  # a ring of the last survivors: [block * components + component], a lane for each
    numbers: np.ndarray  # the same memory, as [row, lane]
    objectives: int
    keeps_ties: bool


def new_filter(max_cost: Ints, objectives: int, keeps_ties: bool, like: Rows) -> DominanceFilter:
    """An empty filter for labels up to `max_cost`. The rows `like` must have lanes wide enough for such costs."""
    key_weights = 1 / (len(max_cost) * (max_cost + 1.0))
    key_weights[-1] = 1
    # With two components the last survivor is the only one to ask.
    blocks = new_rows(len(max_cost) * (1 if len(max_cost) <= 2 else _LOOK_BACK), like)
    return DominanceFilter(
        key_weights, blocks, blocks.view(like["lanes"].dtype).reshape(len(blocks), -1), objectives, keeps_ties
    )


@inlined
def sort_entries(entries: np.ndarray, spare: np.ndarray) -> bool:
    """Merge sort by key, from the rising run that each arc has left. Returns whether the result is in `spare`."""
    is_in_spare = False
    while _run_end(entries, 0) < len(entries):
        start = 0
        while start < len(entries):
            middle = _run_end(entries, start)
            stop = _run_end(entries, middle)
            left, right = start, middle
            for at in range(start, stop):
                is_right = left == middle or (right < stop and entries[right].key < entries[left].key)
                source = entries[right if is_right else left]
                spare[at].key, spare[at].label = source.key, source.label
                left, right = left + (not is_right), right + is_right
            start = stop
        entries, spare, is_in_spare = spare, entries, not is_in_spare
    return is_in_spare


@inlined
def _run_end(entries: np.ndarray, start: int) -> int:
    stop = min(start + 1, len(entries))
    while stop < len(entries) and entries[stop - 1].key <= entries[stop].key:
        stop += 1
    return stop


@inlined
def keep_non_dominated(
    dominance: DominanceFilter, costs: Ints, entries: np.ndarray, survivors: np.ndarray, count: int
) -> int:
    """Append the sorted labels that no earlier one dominates to `survivors[:count]`, and return the new count."""
    components, lanes = costs.shape[1], dominance.numbers.shape[1]
    ring = len(dominance.blocks) // components
    block, filling, blocks = -1, lanes, 0
    for entry in entries:
        if _is_dominated(dominance, costs, entry.label, block, blocks, ring):
            continue
        survivors[count] = entry.label
        count += 1
        if filling == lanes:
            block, filling, blocks = block + 1 if block + 1 < ring else 0, 0, min(blocks + 1, ring)
            for k in range(components):
                store(dominance.blocks, block * components + k, filled(dominance.blocks, costs[entry.label, k]))
        else:
            for k in range(components):
                dominance.numbers[block * components + k, filling] = costs[entry.label, k]
        filling += 1
    return count


@inlined
def _is_dominated(dominance: DominanceFilter, costs: Ints, label: int, block: int, blocks: int, ring: int) -> bool:
    """Whether a survivor dominates the label, or equals it where ties go. `block` is the latest of `blocks`."""
    components = costs.shape[1]
    for _ in range(blocks):
        worst = best = load(dominance.blocks, block * components) - costs[label, 0]
        for k in range(1, components):
            excess = load(dominance.blocks, block * components + k) - costs[label, k]
            worst = maximum(worst, excess)
            best = minimum(best, excess) if k < dominance.objectives else best
        if exceeds(filled(dominance.blocks, 1), maximum(worst, best + 1) if dominance.keeps_ties else worst):
            return True
        block = block - 1 if block else ring - 1
    return False
