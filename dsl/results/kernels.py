"""Kernels that add up long sums and check links for many solutions. In NumPy these would outlast a fast search."""

import numpy as np

from movcsp.arrays import Ints
from movcsp.runtime.jit import kernel

SUM, VARIABLE, FIRST_CELL, FACTOR = range(4)  # the columns of `terms`
TAIL, HEAD, LAG = range(3)  # the columns of `links`


@kernel
def add_up(choices: Ints, terms: Ints, cells: Ints, totals: Ints) -> None:
    """Add terms to `totals[sum, solution]`. A row of `terms` is (sum, variable, where its cells begin, factor)."""
    for solution in range(len(choices)):
        for term in range(len(terms)):
            cell = cells[terms[term, FIRST_CELL] + choices[solution, terms[term, VARIABLE]]]
            totals[terms[term, SUM], solution] += terms[term, FACTOR] * cell


@kernel
def check_times(
    choices: Ints, starts: Ints, firsts: Ints, durations: Ints, links: Ints, makespans: Ints, is_broken: np.ndarray
) -> None:
    """Find each solution's latest finish, and whether it starts before 0 or breaks a link.

    A link is (tail, head, lag), in which 2 * task stands for a task's start and 2 * task + 1 for its finish.
    """
    times = np.empty(2 * len(firsts), dtype=np.int64)
    for solution in range(len(choices)):
        least, latest = 0, 0
        for task in range(len(firsts)):
            start = starts[solution, task]
            finish = start + durations[firsts[task] + choices[solution, task]]
            times[2 * task], times[2 * task + 1] = start, finish
            least, latest = min(least, start), max(latest, finish)
        for link in range(len(links)):
            least = min(least, times[links[link, HEAD]] - times[links[link, TAIL]] - links[link, LAG])
        makespans[solution], is_broken[solution] = latest, least < 0
