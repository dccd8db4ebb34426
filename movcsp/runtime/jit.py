"""How kernels are compiled, and how the time that takes is kept out of limits and statistics."""

import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from movcsp.runtime.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that Python calls: on first use, cached on disk, and without the GIL."""
    return _cached(function, "kernel")


def bare_kernel(function: Function) -> Function:
    """A `kernel` that cannot allocate, and so counts no references: its loops may slice and pass arrays freely."""
    return _cached(function, "bare", _nrt=False, no_cfunc_wrapper=True)


def helper(function: Function) -> Function:
    """Compile a function that only kernels call. It cannot allocate, and so it counts no references.

    For that reason it must not return an array to a kernel, which would release a reference that nobody took.
    """
    return cast(Function, numba.njit(**_HELPER)(function))


def inlined(function: Function) -> Function:
    """A `helper` so small or so hot that passing its arguments would cost as much as its work."""
    return cast(Function, numba.njit(forceinline=True, **_HELPER)(function))


def spliced(function: Function) -> Function:
    """A function that is pasted into its one caller. Each level of real calls optimises all below it once more."""
    return cast(Function, numba.njit(inline="always")(function))


def as_kernel(function: Function) -> Function:
    """A helper that Python can call: the same source, compiled once more with an entry."""
    return cast(Function, kernel(cast(Any, function).py_func))


def constant(number: int) -> int:
    """A number to pass to helpers, which would be compiled anew for each plain int."""
    return cast(int, np.int64(number))


_HELPER = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}


def _cached(function: Function, kind: str, **options: bool) -> Function:
    dispatcher = numba.njit(nogil=True, error_model="numpy", **options)(function)
    dispatcher._cache = KernelCache(function, kind)
    return cast(Function, dispatcher)


class _CompilerWatch(event.Listener):
    """Adds up the wall time in which any thread compiles or loads kernels."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._depth = 0
        self._since = 0.0
        self._spent = 0.0

    def on_start(self, _: Any) -> None:
        with self._lock:
            if self._depth == 0:
                self._since = time.perf_counter()
            self._depth += 1

    def on_end(self, _: Any) -> None:
        with self._lock:
            if self._depth == 1:
                self._spent += time.perf_counter() - self._since
            self._depth = max(self._depth - 1, 0)

    @property
    def is_busy(self) -> bool:
        return self._depth > 0

    def clock(self) -> float:
        with self._lock:
            return (self._since if self._depth else time.perf_counter()) - self._spent


_loading = _CompilerWatch()
_compiling = _CompilerWatch()
event.register("numba:compiler_lock", _loading)
event.register("numba:compile", _compiling)


def clock() -> float:
    """Seconds on a clock that stands still while kernels are compiled or loaded."""
    return _loading.clock()


def is_compiling() -> bool:
    """Whether a kernel that was not in the cache is being compiled right now."""
    return _compiling.is_busy
