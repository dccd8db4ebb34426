"""Kernels that work only in arrays that Python hands them."""

from typing import Any, cast

from movcsp.jit import Function, kernel


def bare_kernel(function: Function) -> Function:
    """A `kernel` that cannot allocate, and so counts no references: its loops may slice and pass arrays freely."""
    dispatcher = kernel(function)
    cast(Any, dispatcher).targetoptions.update(_nrt=False, no_cfunc_wrapper=True)
    return dispatcher
