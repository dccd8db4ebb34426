"""Runs the right engine on a thread of its own, while the caller's thread minds the clock, Ctrl-C and callbacks."""

import math
from collections.abc import Callable
from functools import partial
from queue import Empty, SimpleQueue
from threading import Event, Thread
from time import perf_counter

import numpy as np

from movcsp.arrays import Ints
from movcsp.network import Network
from movcsp.network.units import network_costs
from movcsp.runtime import jit
from movcsp.runtime.halting import halt
from movcsp.runtime.interrupts import deferred_interrupts
from movcsp.runtime.run import Engine, Outcome, Run, Solutions
from movcsp.runtime.settings import Settings
from movcsp.runtime.threads import Threads, WithFallback
from movcsp.runtime.watch import Watch

News = SimpleQueue[Solutions | Outcome | BaseException]

_TICK = 0.05
_COMPILER_PATIENCE = 1.0  # after Ctrl-C, for an engine whose kernels are still being compiled
CHECKING_TIME = 4e-7  # seconds to spell out and check one variable of one solution, on a slow machine
_OVERRUN = 0.5  # seconds of that which may fall after the time limit


def choose_engine(network: Network, settings: Settings) -> Engine:
    """Engines are imported here, so that a model loads only the kernels that it needs."""
    if settings.consistency != "auto":
        from movcsp.psac.branch_and_bound import branch_and_bound

        return partial(branch_and_bound, level=settings.consistency)
    if network.resources or network.no_overlaps:
        from movcsp.scheduling.resources.engine import solve_with_resources

        return _with_tactics(solve_with_resources, settings.tactics.get("resources"))
    if network.is_timed:
        from movcsp.scheduling.engine import solve_timed

        return _with_tactics(solve_timed, settings.tactics.get("scheduling"))
    from movcsp.general.engine import solve_general

    return _with_tactics(solve_general, settings.tactics.get("general"))


def _with_tactics(engine: Callable[..., Outcome], tactics: object) -> Engine:
    return engine if tactics is None else partial(engine, tactics=tactics)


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
    engine = choose_engine(network, settings)
    news: News = SimpleQueue()
    threads = Threads(settings.threads)
    cluster = WithFallback(settings.cluster, threads) if settings.cluster else None
    run = Run(settings.all_solutions, cluster or threads)
    run.on_solutions = news.put if on_solutions else None
    if not settings.all_solutions:
        run.known, run.known_bound = known, known_bound
        if partner := settings.partner:
            run.newly_known = lambda: network_costs(network, partner.new_points())

    def work() -> None:
        try:
            if cluster:
                cluster.check(run.signal)
            news.put(engine(network, run))
        except BaseException as error:
            news.put(error)

    supervisor = _Supervisor(run, Watch(settings, jit.clock() if started is None else started), len(network.variables))
    Thread(target=work, daemon=True).start()
    try:
        with deferred_interrupts() as pressed:
            while True:
                try:
                    outcome = supervisor.wait(news, pressed, on_solutions)
                    break
                except KeyboardInterrupt:  # from a callback, or from a program's own handler
                    if pressed.is_set():
                        raise
                    pressed.set()
    finally:
        halt(run.signal)
    if outcome is None:
        outcome = Outcome(Solutions.none(network), np.zeros((1, network.objective_count), dtype=np.int64), 0, "none")
    notes = cluster.notes if cluster else ()
    return outcome._replace(interrupted=pressed.is_set(), timed_out=supervisor.timed_out, notes=notes)


class _Supervisor:
    """Stops a run at its time limit or on Ctrl-C, and reports its progress."""

    def __init__(self, run: Run, watch: Watch, variables: int) -> None:
        self._run = run
        self._watch = watch
        self._variables = variables
        self.timed_out = False

    def wait(self, news: News, pressed: Event, on_solutions: Callable[[Solutions], None] | None) -> Outcome | None:
        """The engine's outcome; None if Ctrl-C came while its kernels are still being compiled."""
        give_up_at = math.inf
        while True:
            if pressed.is_set():
                halt(self._run.signal)
                give_up_at = min(give_up_at, perf_counter() + _COMPILER_PATIENCE)
                if jit.is_compiling() and perf_counter() > give_up_at:
                    return None
            self._check_clock()
            try:
                item = news.get(timeout=_TICK)
            except Empty:
                continue
            if isinstance(item, Outcome):
                return item
            if isinstance(item, BaseException):
                raise item
            if on_solutions and not self._run.halted:
                on_solutions(item)

    def _check_clock(self) -> None:
        reserve = max(self._run.points * self._variables * CHECKING_TIME - _OVERRUN, 0)
        if self._watch.seconds_left <= reserve:
            self.timed_out = True
            halt(self._run.signal)
        self._watch.report(self._run.points, self._run.done, jit.is_compiling())
