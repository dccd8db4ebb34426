"""Runs subproblems on threads, also when a cluster fails. Kernels release the GIL, so threads run side by side."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from queue import SimpleQueue
from threading import Thread
from typing import Any

from movcsp.arrays import Ints
from movcsp.runtime.halting import halt, poll
from movcsp.runtime.settings import Pool

_NO_JOB = object()


class Threads:
    """The default `Pool`. Its threads are daemons, so that one stuck in the compiler cannot hold up an exit."""

    def __init__(self, width: int) -> None:
        self.width = width

    def run(self, work: Callable[[Any, Ints], Any], jobs: Iterable[Any], signal: Ints) -> Iterator[Any]:
        waiting = iter(jobs)
        if self.width == 1:
            while not poll(signal) and (job := next(waiting, _NO_JOB)) is not _NO_JOB:
                yield work(job, signal)
            return

        handed_out: SimpleQueue[Any] = SimpleQueue()
        finished: SimpleQueue[tuple[Any, BaseException | None]] = SimpleQueue()

        def serve() -> None:
            while (job := handed_out.get()) is not _NO_JOB:
                try:
                    finished.put((work(job, signal), None))
                except BaseException as error:
                    finished.put((None, error))

        running = threads = 0
        try:
            while True:
                has_room = running < self.width and finished.empty() and not poll(signal)
                if has_room and (job := next(waiting, _NO_JOB)) is not _NO_JOB:
                    handed_out.put(job)
                    running += 1
                    if running > threads:
                        Thread(target=serve, daemon=True).start()
                        threads += 1
                    continue
                if not running:
                    return
                result, error = finished.get()
                running -= 1
                if error is not None:
                    halt(signal)
                    raise error
                yield result
        finally:
            for _ in range(threads):
                handed_out.put(_NO_JOB)


class PoolLostError(Exception):
    """A pool can do no more. `unfinished` holds the jobs that it took and did not deliver."""

    def __init__(self, reason: str, unfinished: Iterable[Any] = ()) -> None:
        super().__init__(reason)
        self.unfinished = list(unfinished)


class WithFallback:
    """Runs jobs on a cluster until that is lost, and after that on local threads. `notes` then says why."""

    def __init__(self, cluster: Pool, threads: Threads) -> None:
        self._pool = cluster
        self._threads = threads
        self.notes: tuple[str, ...] = ()

    @property
    def width(self) -> int:
        return self._pool.width

    def check(self, signal: Ints) -> None:
        """Run no jobs, so that a cluster's faults are told even if the search turns out too short to use it."""
        list(self.run(lambda *_: None, (), signal))

    def run(self, work: Callable[[Any, Ints], Any], jobs: Iterable[Any], signal: Ints) -> Iterator[Any]:
        waiting = iter(jobs)
        try:
            yield from self._pool.run(work, waiting, signal)
            return
        except PoolLostError as loss:
            self._pool, unfinished = self._threads, iter(loss.unfinished)
            self.notes = (f"{loss} The search continued on this machine, and lost nothing.",)
        yield from self._threads.run(work, chain(unfinished, waiting), signal)
        # Threads take no job after a halt, but one that was taken must deliver, or the bound would leave its part out.
        yield from (work(job, signal) for job in unfinished)
