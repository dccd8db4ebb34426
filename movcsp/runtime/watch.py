"""The time limit and the progress reports of a solve, whichever solver runs it."""

import math
from time import perf_counter

from movcsp.runtime import jit
from movcsp.runtime.settings import Progress, Settings

_PROGRESS_INTERVAL = 0.2


class Watch:
    """Counts from `started` on `jit.clock`."""

    def __init__(self, settings: Settings, started: float) -> None:
        self._settings = settings
        self._started = started
        self._reported = perf_counter()

    @property
    def seconds_left(self) -> float:
        limit, partner = self._settings.time_limit, self._settings.partner
        if partner and partner.has_finished.is_set():
            return 0
        return math.inf if limit is None else limit - (jit.clock() - self._started)

    def report(self, points: int, done: float | None = None, compiling: bool = False) -> None:
        """Call `on_progress`, unless it was called a moment ago."""
        if self._settings.on_progress and perf_counter() - self._reported >= _PROGRESS_INTERVAL:
            self._reported = perf_counter()
            self._settings.on_progress(Progress(jit.clock() - self._started, points, done, compiling))
