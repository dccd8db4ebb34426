"""Slices of a search on threads. Kernels release the GIL, so the threads run side by side."""

from collections.abc import Callable, Iterable, Iterator
from queue import SimpleQueue
from threading import Thread
from typing import Any

from movcsp.halting import halt, poll
from movcsp.network import Ints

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
