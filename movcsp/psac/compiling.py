"""Two ways of keeping the first compilation short."""

from typing import cast

import numba
import numpy as np

from movcsp.jit import Function


def spliced(function: Function) -> Function:
    """A function that is pasted into its one caller. Each level of real calls optimises all below it once more."""
    return cast(Function, numba.njit(inline="always")(function))


def constant(number: int) -> int:
    """A number to pass to helpers, which would be compiled anew for each plain int."""
    return cast(int, np.int64(number))
