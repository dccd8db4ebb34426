"""Subproblems of a search on a Dask cluster."""

import asyncio
import logging
import math
import pkgutil
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import wait
from functools import partial
from threading import Event
from types import TracebackType
from typing import Any, Self

from movcsp.adapters.cluster.calls import OverdueError, SchedulerConnection, in_background, one_line
from movcsp.adapters.cluster.worker import BUILD, LOOK_INTERVAL, Parcel, work_until_stopped
from movcsp.arrays import Ints
from movcsp.errors import MovcspError
from movcsp.runtime.halting import new_signal, poll
from movcsp.runtime.threads import PoolLostError

PATIENCE = 10  # seconds, to connect or for the first worker to appear
RESTART_TIME = 5  # seconds without any worker, in which Dask may be restarting one
_CLOSING_TIME = 1  # seconds
CHECK_INTERVAL = 0.5  # seconds between looks at the workers
_NO_JOB = object()


class Cluster:
    """A Dask scheduler's address or a `distributed.Client`, for `solve(cluster=...)`. Workers need movcsp installed.

    A subproblem whose worker dies runs again on another. If the scheduler or the last worker dies, or a worker lacks
    this version of movcsp, the solve finishes on this machine and a note on the front says why. A connection that this
    object opened ends with its `with` block.

    Args:
        scheduler: The scheduler's address, or a `distributed.Client`, which stays yours to close.

    Raises:
        MovcspError: If Dask is not installed, no scheduler answers, or no worker joins within 10 seconds.
    """

    def __init__(self, scheduler: Any) -> None:
        self._distributed = _import_distributed()
        self._owns_client = not isinstance(scheduler, self._distributed.Client)
        self._client = self._connect(scheduler) if self._owns_client else scheduler
        try:
            self._threads = self._first_workers()
        except PoolLostError as loss:
            self.close()
            raise MovcspError(str(loss), remedy="Start `dask scheduler`, and `dask worker ADDRESS`.") from None
        self._vetted: set[str] = set()
        self._deserted_at = math.inf

    def _first_workers(self) -> dict[str, int]:
        """The number of threads of each worker, once there is one."""
        line, until = SchedulerConnection(self._client, new_signal()), time.monotonic() + PATIENCE
        while not (threads := line.ask(self._client.nthreads)):
            if time.monotonic() > until:
                raise PoolLostError("The cluster has no workers.")
            time.sleep(LOOK_INTERVAL)
        return threads

    def _connect(self, address: Any) -> Any:
        remedy = "Give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786."
        if not address:
            raise MovcspError("The cluster's address is empty.", remedy=remedy)
        try:
            return self._distributed.Client(address, timeout=PATIENCE, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise MovcspError(f"No Dask scheduler answers there ({error}).", str(address), remedy) from None

    def close(self) -> None:
        """End the connection, if this object opened it."""
        if self._owns_client:
            if self._client.status != "running":
                logging.getLogger("distributed.client").addFilter(_is_not_a_cancellation)
            wait([in_background(self._client.close)], _CLOSING_TIME)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.close()

    @property
    def width(self) -> int:
        """The threads of all workers, when they were last counted."""
        return max(sum(self._threads.values()), 1)

    def run(self, work: Callable[[Any, Ints], Any], jobs: Iterable[Any], signal: Ints) -> Iterator[Any]:
        """Run jobs on the workers. The native solver calls this.

        Args:
            work: The function to call with each job and a stop signal.
            jobs: The jobs, each taken only when a worker is free.
            signal: Once it is on, no further job starts, and running jobs deliver what they have.

        Returns:
            An iterator over the results, as they finish.

        Raises:
            PoolLostError: On any fault of the cluster. It carries the undelivered jobs.
        """
        name = f"movcsp-{uuid.uuid4().hex}"
        stop = self._distributed.Event(name, client=self._client)
        line = SchedulerConnection(self._client, signal)
        waiting, checked_at = iter(jobs), -math.inf
        running: dict[Any, Any] = {}  # jobs, by their futures
        finished = Event()
        try:
            while not poll(signal):
                finished.clear()
                if time.monotonic() > checked_at + CHECK_INTERVAL:
                    self._check_workers(line)
                    checked_at = time.monotonic()
                yield from _collected(running, line)
                if len(running) < self.width and not poll(signal) and (job := next(waiting, _NO_JOB)) is not _NO_JOB:
                    running[_NO_JOB] = job  # or it would be lost if it cannot be sent
                    submit = partial(
                        self._client.submit, work_until_stopped, Parcel(work, job), name, BUILD, pure=False
                    )
                    future = line.ask(submit)
                    running[future] = running.pop(_NO_JOB)
                    future.add_done_callback(lambda _: finished.set())
                elif running:
                    finished.wait(LOOK_INTERVAL)
                else:
                    return
            if running:
                line.ask(stop.set)
            while running and not line.is_overdue():
                time.sleep(LOOK_INTERVAL / 10)
                yield from _collected(running, line)
        except PoolLostError as loss:
            raise PoolLostError(str(loss), running.values()) from None
        except OverdueError:
            pass
        finally:
            if running and self._client.status == "running":
                in_background(stop.set)
        # After a halt, a job that has not come back promptly is run here under the signal, which hands it back undone.
        yield from (work(job, signal) for job in running.values())

    def _check_workers(self, line: SchedulerConnection) -> None:
        """Counts the workers' threads, and asks each new worker which movcsp it has."""
        self._threads = line.ask(self._client.nthreads)
        self._deserted_at = math.inf if self._threads else min(self._deserted_at, time.monotonic())
        if time.monotonic() > self._deserted_at + RESTART_TIME:
            raise PoolLostError("The cluster has lost its last worker.")
        if new := [worker for worker in self._threads if worker not in self._vetted]:
            # The question is a function of the standard library, since a worker without movcsp could not unpickle ours.
            question = (pkgutil.resolve_name, f"{work_until_stopped.__module__}:BUILD")
            for worker, build in line.ask(partial(self._client.run, *question, workers=new, on_error="return")).items():
                if build == BUILD:
                    self._vetted.add(worker)
                elif not isinstance(build, OSError):  # one that has died meanwhile will be gone from the next count
                    raise PoolLostError(_unfit(worker, build))


def _collected(running: dict[Any, Any], line: SchedulerConnection) -> Iterator[Any]:
    """The results of the finished jobs. A job stays in `running` until its result is here."""
    for future in [future for future in running if future.done()]:
        result = line.ask(future.result)
        del running[future]
        yield result


def _is_not_a_cancellation(record: logging.LogRecord) -> bool:
    """Dask logs a traceback when a client is closed while it tries to reach a dead scheduler."""
    return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError))


def _unfit(worker: str, build: str | BaseException) -> str:
    if isinstance(build, str):
        fault = f"has another version of movcsp, {build}"
    elif not isinstance(build, ModuleNotFoundError) or not (build.name or "").startswith("movcsp"):
        fault = f"cannot load movcsp ({one_line(build)})"
    else:
        fault = "lacks movcsp" if build.name == "movcsp" else "has another version of movcsp"
    return f"The cluster's worker {worker} {fault}: install this machine's version, {BUILD}, on every worker."


def _import_distributed() -> Any:
    try:
        import distributed
    except ImportError:
        raise MovcspError(
            "A cluster needs Dask, which is not installed.",
            remedy="Install movcsp with its extra: pip install '.[cluster]' in a checkout.",
        ) from None
    return distributed
