"""Runs the right engine on a thread of its own, while the caller's thread minds the clock, Ctrl-C and callbacks."""

from collections.abc import Callable
from functools import partial
from queue import Empty, SimpleQueue
from threading import Thread
from time import perf_counter

import numpy as np

from movcsp import jit
from movcsp.halting import halt
from movcsp.network import Ints, Network
from movcsp.pool import Threads
from movcsp.run import Engine, Outcome, Run, Solutions
from movcsp.settings import Progress, Settings

_TICK = 0.05
_PROGRESS_INTERVAL = 0.2
_COMPILER_PATIENCE = 1.0  # after Ctrl-C, for an engine whose kernels are still being compiled


def choose_engine(network: Network, consistency: str) -> Engine:
    """Engines are imported here, so that a model loads only the kernels that it needs."""
    if consistency != "auto":
        from movcsp.psac.search import branch_and_bound

        return partial(branch_and_bound, level=consistency)
    if network.is_timed:
        from movcsp.timed.engine import solve_timed

        return solve_timed
    from movcsp.general.engine import solve_general

    return solve_general


def search(
    network: Network,
    settings: Settings,
    *,
    started: float | None = None,
    known: Ints | None = None,
    known_bound: Ints | None = None,
    on_solutions: Callable[[Solutions], None] | None = None,
) -> Outcome:
    """Solve a network. The time limit counts from `started` on `jit.clock`; Ctrl-C gives a partial outcome."""
    engine = choose_engine(network, settings.consistency)
    news: SimpleQueue[Solutions | Outcome | BaseException] = SimpleQueue()
    run = Run(settings.all_solutions, settings.cluster or Threads(settings.threads))
    run.on_solutions = news.put if on_solutions else None
    if not settings.all_solutions:
        run.known, run.known_bound = known, known_bound

    def work() -> None:
        try:
            news.put(engine(network, run))
        except BaseException as error:
            news.put(error)

    watch = _Watch(run, settings, jit.clock() if started is None else started)
    interrupted_at: float | None = None
    Thread(target=work, daemon=True).start()
    try:
        while True:
            try:
                watch.look()
                item = news.get(timeout=_TICK)
                if isinstance(item, Outcome):
                    return item._replace(interrupted=interrupted_at is not None)
                if isinstance(item, BaseException):
                    raise item
                if on_solutions and not run.halted:
                    on_solutions(item)
            except Empty:
                if interrupted_at and jit.is_compiling() and perf_counter() - interrupted_at > _COMPILER_PATIENCE:
                    nothing_proved = np.zeros((1, network.objective_count), dtype=np.int64)
                    return Outcome(Solutions.none(network), nothing_proved, 0, "none", interrupted=True)
            except KeyboardInterrupt:
                interrupted_at = interrupted_at or perf_counter()
                halt(run.signal)
    finally:
        halt(run.signal)


class _Watch:
    """Stops a run at its time limit, and reports its progress."""

    def __init__(self, run: Run, settings: Settings, started: float) -> None:
        self._run = run
        self._settings = settings
        self._started = started
        self._reported = perf_counter()

    def look(self) -> None:
        seconds = jit.clock() - self._started
        if self._settings.time_limit is not None and seconds >= self._settings.time_limit:
            halt(self._run.signal)
        if self._settings.on_progress and perf_counter() - self._reported >= _PROGRESS_INTERVAL:
            self._reported = perf_counter()
            self._settings.on_progress(Progress(seconds, self._run.points, self._run.done, jit.is_compiling()))
