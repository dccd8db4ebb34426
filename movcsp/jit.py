"""How kernels are compiled and cached, and how the time that takes is kept out of limits and statistics."""

import hashlib
import os
import tempfile
import threading
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

_CORE = Path(__file__).parent
_SHARED_KERNELS = ("jit.py", "halting.py", "corners.py")
_configuring = threading.Lock()


def kernel(function: Function) -> Function:
    """Compile a function that Python calls: on first use, cached on disk, and without the GIL."""
    folder = _cache_folder(Path(function.__code__.co_filename).parent)
    with _configuring:
        users_choice = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = folder or users_choice
        try:
            return cast(Function, numba.njit(cache=folder is not None, nogil=True, error_model="numpy")(function))
        finally:
            numba.config.CACHE_DIR = users_choice


def bare_kernel(function: Function) -> Function:
    """A `kernel` that cannot allocate, and so counts no references: its loops may slice and pass arrays freely."""
    dispatcher = kernel(function)
    cast(Any, dispatcher).targetoptions.update(_nrt=False, no_cfunc_wrapper=True)
    return dispatcher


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


@cache
def _cache_folder(package: Path) -> str | None:
    """A writable folder named after the package's sources, since Numba misses changes to callees in other files."""
    digest = hashlib.sha256(repr(numba.config.BOUNDSCHECK).encode())
    own = [] if package == _CORE else sorted(package.glob("*.py"))
    for source in [*own, *(_CORE / name for name in _SHARED_KERNELS)]:
        digest.update(source.read_bytes())
    base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("movcsp", appauthor=False)
    folder = Path(base, f"{package.name}-{digest.hexdigest()[:16]}")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return str(folder)


def has_cache() -> bool:
    """Whether compiled kernels are kept for later runs."""
    return _cache_folder(_CORE) is not None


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
