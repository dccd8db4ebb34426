"""The learning solver as its kernels see it.

Every variable is an integer, and a Boolean is one from 0 to 1. Variable x has two views: number 2x is x itself and
number 2x + 1 is -x, so that an upper bound is the other view's lower bound. A literal is a pair (view, bound) and
means `view >= bound`. Literals are never allocated, so the size of a domain costs nothing.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from movcsp.arrays import Ints
from movcsp.runtime.jit import constant

Records = NDArray[Any]
Record = Any

NONE, ONE = constant(-1), constant(1)
ROOT = constant(0)  # the level without decisions
ZERO_VIEW = constant(0)  # of variable 0, which is fixed at 0: (0, 0) is always true, and (0, 1) is always false
VIEW, BOUND = 0, 1  # the columns of an array of literals

# Why a bound rose. An entry's `reason` is the row of the nogood, the difference, the sum or the first listed literal.
DECISION, NOGOOD, DIFFERENCE, SUM, LISTED = map(constant, range(5))

# A nogood is two rows of `nogoods`, (size, glue) and (the conflict that last used it, 0), and then its literals.
HEADER = 2
SIZE, GLUE, LAST_USED = 0, 1, 0
PERMANENT, REPLACEABLE = 0, -1  # as glue, of nogoods that were given and not learnt

LISTED_IS_FULL = 2  # a bit of `has_overflowed`; how full the other arrays are can be seen afterwards

# The order in which variables are fixed while no conflict suggests one. DERIVED ones never need to be fixed.
CHOICE, TIME, ORDER, DERIVED = range(4)


def _integers(*names: str) -> list[tuple[str, type]]:
    return [(name, np.int64) for name in names]


VIEW_RECORD = np.dtype(
    _integers(
        "entry",  # its latest on the trail
        *("first_watch", "end_watch", "watch_limit", "first_difference", "end_difference", "first_wake", "end_wake"),
        *("implied", "implied_in", "slot", "slot_in"),  # for the analysis of the conflict number `..._in`
    )
)
# The pivot is the variable's literal in the latest conflict, and the guide is its value in a good solution.
VARIABLE = np.dtype([("activity", np.float64), *_integers("pivot_view", "pivot_bound", "guide", "stage", "bumped_in")])
ENTRY = np.dtype(
    _integers(
        *("subject", "bound", "old_bound", "previous", "level", "repeats"),  # `repeats` of this view in this level
        *("kind", "reason", "detail"),  # `detail`: the source's entry, the sum's term, or the listed literals' end
        *("is_marked", "needed", "visited_in", "visited_bound"),  # for conflict analysis
    )
)
LEVEL = np.dtype(_integers("first_entry", "first_listed", "marks"))
WATCH = np.dtype([*_integers("bound", "blocker_bound"), ("blocker_view", np.int32), ("nogood", np.int32)])
DIFFERENCE_RECORD = np.dtype(_integers("source", "target", "lag", "guard_view", "guard_bound"))
SUM_RECORD = np.dtype(_integers("first_term", "end_term", "limit"))
# A term is `coefficient * view`, or with no coefficient a ladder: the value of its highest true rung, or else 0.
TERM = np.dtype(_integers("subject", "coefficient", "first_rung", "end_rung", "value"))
RUNG = np.dtype(_integers("subject", "bound", "value"))
REGISTERS = np.dtype(
    [
        *_integers("level", "entries", "propagated", "listed", "nogood_rows", "watch_rows", "pending"),
        *_integers("has_failed", "has_overflowed", "is_refuted", "is_guided", "alternates"),
        *_integers("steps", "decisions", "conflicts", "visits", "learnt", "most_learnt", "next_restart", "restarts"),
        *_integers("activity_from"),  # until so many conflicts, only the guides decide
        ("bump", np.float64),
    ]
)


class State(NamedTuple):
    lower: Ints  # [view]
    views: Records
    variables: Records
    trail: Records
    levels: Records
    listed: Ints  # [row, column]: a stack of literals, the reasons that were written out
    nogoods: Ints  # [row, column]
    watches: Records  # each view has a stretch, which moves to the end when it is full
    differences: Records  # each is listed under its source and under its guard
    sums: Records
    terms: Records
    rungs: Records
    wakes: Ints  # the propagators that each view wakes: the sums, and after them those of the solver's user
    agenda: Ints  # [propagator, column]: whether it is awake; and, in the other column, the stack of awake sums
    registers: Records  # one record


IS_AWAKE, PENDING = 0, 1  # the columns of `agenda`
