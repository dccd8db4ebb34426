"""Additions to `movcsp.jit` that keep the first compilation short."""

from typing import Any, cast

import numba
import numpy as np

from movcsp.jit import Function, kernel


def spliced(function: Function) -> Function:
    """A function that is pasted into its one caller. Each level of real calls optimises all below it once more."""
    return cast(Function, numba.njit(inline="always")(function))


def as_kernel(function: Function) -> Function:
    """A helper that Python can call: the same source, compiled once more with an entry."""
    return cast(Function, kernel(cast(Any, function).py_func))


def constant(number: int) -> int:
    """A number to pass to helpers, which would be compiled anew for each plain int."""
    return cast(int, np.int64(number))
