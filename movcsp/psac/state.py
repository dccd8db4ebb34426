"""A network as the kernels see it.

All that changes on the way down the tree is a row of `store`. A value, an (option, start) pair, is known by the row
that holds its Φx. Tables are never rewritten: Φxy(u, v) is the given cost less the shifts of u and of v.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from movcsp.arrays import Ints
from movcsp.runtime.jit import constant

Records = NDArray[Any]
Record = Any

# Rows of `store`. After the windows come the no-overlaps' orders, the values and the shifts.
LOWER_BOUND = constant(0)  # Φ∅
ZERO = constant(1)  # ⊥
SCRATCH = constant(2)  # a vector that is being worked out
TIE_GROUP = constant(3)  # see `pruning`
WINDOWS = 4  # for each option, the first and the last of its values that are left

# Columns of the rows that are no cost vectors.
FIRST, LAST = 0, 1  # of a window
MARK = 0  # of an order, of the tie group, and of a vector that is TOP

CAPACITY = -1  # the last column of `uses`

TOP = -1  # marks a vector as ⊤: a removed value or a forbidden pair
UNBOUNDED = 2**62


def integers(*names: str) -> np.dtype[Any]:
    return np.dtype([(name, np.int64) for name in names])


VARIABLE = integers(
    *("first_option", "end_option", "first_arc", "end_arc"),
    *("is_timed", "hidden", "rank", "pending"),  # `rank` is the place in `sequence`
    "unforced",  # the latest start that it may need when no link forces one
)
OPTION = integers("origin", "duration")  # the option's value that starts at time t is `origin + t`
# An arc is a binary function seen from x. Its lags are those of the links from x to y, or -UNBOUNDED.
ARC = integers(
    *("x", "y", "reverse", "shifts"),  # the shift of x's value u is in the row `shifts + u`
    *("has_table", "table", "x_stride", "y_stride"),
    *("has_timing", "ss", "sf", "fs", "ff"),
    *("has_no_overlap", "order"),  # the row `order` says whether x is to go first
)
REGISTERS = integers(
    *("objectives", "revisions", "pending", "bound_rose", "archived", "trail_top", "epoch", "overflowed"),
    "first_moment",  # of `load`
)


class NetworkState(NamedTuple):
    store: Ints
    given: Ints  # the network's own costs: of Φ∅ and the values in the same rows as in `store`, then of the tables
    top: Ints
    variables: Records
    options: Records
    arcs: Records
    sequence: Ints  # the variables in the order of P-DAC*, which moves costs to the first
    amounts: Ints  # [value, component]: what is about to be projected or extended
    totals: Ints  # [value, component]: sums over all neighbours, for P-EAC*
    candidates: Ints  # [position, value then cost]: the queue of a sliding minimum
    uses: Ints  # [resource, option then capacity], 0 for an option that takes no time
    load: Ints  # [moment]: one resource's components of Φ∅, worked out afresh each time
    archive: Ints  # [solution, objective then tie group]
    trail: Ints  # [entry, a row's old content then its number]
    saved_in: Ints  # for each row, the epoch in which it was last put on the trail
    registers: Records  # one record
