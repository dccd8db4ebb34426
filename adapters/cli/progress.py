"""What standard error shows while a search runs."""

import shutil
import sys
from time import perf_counter
from typing import Self

from movcsp.adapters.cli import console
from movcsp.runtime.settings import Progress

COMPILING = "Compiling the kernels for this kind of model, which are kept. 'movcsp prepare' compiles all kinds."
COMPILING_UNCACHED = "Compiling the solver's kernels. To keep them, set NUMBA_CACHE_DIR to a folder that you can write."

_QUIET_SECONDS = 0.8  # a quick run shows no progress at all
_BAR_WIDTH = 20


class ProgressLine:
    """One line that is rewritten, on a terminal only, and wiped at the end. Compiling is announced anywhere."""

    def __init__(self) -> None:
        self._is_live = console.is_terminal(sys.stderr)
        self._has_announced = False
        self._length = 0
        self._started = perf_counter()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._wipe()

    def update(self, activity: str, progress: Progress) -> None:
        if progress.compiling and not self._has_announced:
            from movcsp.runtime.kernel_cache import cache_folder  # only here, since it imports Numba

            self._has_announced = True
            self._wipe()
            console.tell(COMPILING if cache_folder() else COMPILING_UNCACHED)
        if self._is_live and (progress.compiling or progress.seconds >= _QUIET_SECONDS):
            compiling = f"Compiling  {perf_counter() - self._started - progress.seconds:.0f} s"
            line = (compiling if progress.compiling else _line(activity, progress))[
                : shutil.get_terminal_size().columns - 3
            ]
            console.tell_raw(f"\r{line:{self._length}}")
            self._length = len(line)

    def _wipe(self) -> None:
        if self._length:
            console.tell_raw(f"\r{'':{self._length + 2}}\r")  # with room for the ^C that a terminal echoes
            self._length = 0


def _line(activity: str, progress: Progress) -> str:
    bar = ""
    if progress.done is not None:
        done = min(max(progress.done, 0), 1)
        bar = f" [{'#' * int(done * _BAR_WIDTH):.<{_BAR_WIDTH}}] {int(done * 100)}%"
    return f"{activity}{bar}  {progress.seconds:.0f} s  points: {progress.points:,}  (Ctrl-C keeps them)"
