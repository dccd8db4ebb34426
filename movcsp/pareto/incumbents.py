"""How a kernel records a solution: its own copy of the local upper bounds, and the solutions found under them.

Kernels cannot allocate, so both are arrays with spare rows. Python empties them into an `Archive` between two calls.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from movcsp.arrays import Ints
from movcsp.pareto.local_upper_bounds import NO_SPARE_ROWS, drop, holds, is_at, split
from movcsp.runtime.jit import inlined

REJECTED = -1

_COUNTS = np.dtype([("upper_bounds", np.int64), ("solutions", np.int64)])


class Incumbents(NamedTuple):
    upper_bounds: Ints  # [row, objective]
    hits: Ints  # the rows that the last solution has split
    costs: Ints  # [solution, column]
    choices: np.ndarray  # [solution, variable]
    counts: np.ndarray  # one record: the rows in use of `upper_bounds`, and the `solutions`
    keeps_ties: bool
    most_hits: int  # a solution under more upper bounds splits none, since that takes the square of their number

    def found(self) -> tuple[Ints, np.ndarray]:
        """The costs and choices of the solutions so far, as views."""
        count = self.counts[0]["solutions"]
        return self.costs[:count], self.choices[:count]


def new_incumbents(
    upper_bounds: Ints,
    *,
    spare_rows: int,
    solutions: int,
    variables: int,
    columns: int | None = None,
    choice_type: DTypeLike = np.int64,
    keeps_ties: bool = False,
    most_hits: int = 2**62,
) -> Incumbents:
    """Space for so many `solutions`, each with `columns` costs (by default the objectives) and a choice a variable."""
    count, objectives = upper_bounds.shape
    rows = np.empty((count + spare_rows, objectives), dtype=np.int64)
    rows[:count] = upper_bounds
    return Incumbents(
        rows,
        np.empty(len(rows), dtype=np.int64),
        np.empty((solutions, columns or objectives), dtype=np.int64),
        np.empty((solutions, variables), dtype=choice_type),
        np.array([(count, 0)], dtype=_COUNTS),
        keeps_ties,
        most_hits,
    )


@inlined
def record(incumbents: Incumbents, point: Ints) -> bool:
    """Keep a solution if `point`, its objectives, is in the search region, and take that point out of the region.

    The caller has written the solution to the first free row of `costs` and `choices`. Upper bounds change rows.
    """
    counts = incumbents.counts[0]
    hits = record_under(incumbents, range(counts.upper_bounds), point)
    if hits > 0:
        counts.upper_bounds = drop(incumbents.upper_bounds, counts.upper_bounds, incumbents.hits[:hits])
    return hits != REJECTED


@inlined
def record_under(incumbents: Incumbents, rows: Iterable[int], point: Ints) -> int:
    """`record` for a search that tracks which `rows` of the upper bounds a node can reach, and so needs them to stay.

    Returns REJECTED, or the number of `hits` that were split. Their replacements are appended, and the caller must
    not offer the hits again. If spare rows run out nothing is split, which leaves too much open but never too little.
    """
    upper_bounds, counts = incumbents.upper_bounds, incumbents.counts[0]
    is_wanted, hits = False, 0
    for row in rows:
        if holds(upper_bounds, row, point):
            is_wanted = True
            incumbents.hits[hits] = row
            hits += not (incumbents.keeps_ties and is_at(upper_bounds, row, point))
    if not is_wanted:
        return REJECTED
    counts.solutions += 1
    if not 0 < hits <= incumbents.most_hits:
        return 0
    count = split(upper_bounds, counts.upper_bounds, incumbents.hits[:hits], point, incumbents.keeps_ties)
    if count == NO_SPARE_ROWS:
        return 0
    counts.upper_bounds = count
    return hits
