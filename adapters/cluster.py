"""Slices of a search on a Dask cluster."""

import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from threading import Event, Thread
from types import TracebackType
from typing import Any, Self

from movcsp.errors import MovcspError
from movcsp.halting import halt, new_signal, poll
from movcsp.network import Ints

_LOOK_INTERVAL = 0.1  # seconds between looks at the signal
_GRACE = 0.7  # seconds for running jobs to come back after a halt
_PATIENCE = 10  # seconds, to connect or for a worker to appear
_NO_JOB = object()


class Cluster:
    """A Dask scheduler's address or a `distributed.Client`, for `solve(cluster=...)`. Workers need movcsp installed.

    A slice whose worker dies runs again on another. A connection that this object opened ends with its `with` block.
    """

    def __init__(self, scheduler: Any) -> None:
        self._distributed = _import_distributed()
        self._owns_client = not isinstance(scheduler, self._distributed.Client)
        self._client = self._connect(scheduler) if self._owns_client else scheduler
        try:
            self._client.wait_for_workers(1, timeout=_PATIENCE)
        except TimeoutError:
            self.close()
            raise MovcspError("The cluster has no workers.", remedy="Start one with `dask worker ADDRESS`.") from None

    def _connect(self, address: Any) -> Any:
        remedy = "Give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786."
        if not address:
            raise MovcspError("The cluster's address is empty.", remedy=remedy)
        try:
            return self._distributed.Client(address, timeout=_PATIENCE, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise MovcspError(f"No Dask scheduler answers there ({error}).", str(address), remedy) from None

    def close(self) -> None:
        if self._owns_client:
            self._client.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.close()

    @property
    def width(self) -> int:
        """The threads of all workers."""
        return max(sum(self._client.nthreads().values()), 1)

    def run(self, work: Callable[[Any, Ints], Any], jobs: Iterable[Any], signal: Ints) -> Iterator[Any]:
        """As `movcsp.settings.Pool` describes. A job that the cluster loses for good is run here."""
        name = f"movcsp-{uuid.uuid4().hex}"
        stop = self._distributed.Event(name, client=self._client)
        waiting, width = iter(jobs), self.width
        running: dict[Any, Any] = {}
        finished = Event()
        try:
            while True:
                finished.clear()
                for future in [future for future in running if future.done()]:
                    job = running.pop(future)
                    yield future.result() if future.status == "finished" else work(job, signal)
                if poll(signal):
                    yield from self._wind_down(work, running, stop, signal)
                    return
                if len(running) < width and (job := next(waiting, _NO_JOB)) is not _NO_JOB:
                    future = self._client.submit(_work_until_stopped, _Parcel(work, job), name, pure=False)
                    future.add_done_callback(lambda _: finished.set())
                    running[future] = job
                elif running:
                    finished.wait(_LOOK_INTERVAL)
                else:
                    return
        finally:
            if running:
                with suppress(OSError):
                    stop.set()

    def _wind_down(
        self, work: Callable[[Any, Ints], Any], running: dict[Any, Any], stop: Any, signal: Ints
    ) -> Iterator[Any]:
        """A job that does not come back promptly is run here under the signal, which hands it back undone."""
        with suppress(OSError):
            stop.set()
        until = time.monotonic() + _GRACE
        while time.monotonic() < until and not all(future.done() for future in running):
            time.sleep(_LOOK_INTERVAL / 10)
        for future, job in running.items():
            yield future.result() if future.status == "finished" else work(job, signal)


class _Parcel:
    """Keeps Dask from taking a job's tuples and dicts apart in search of tasks."""

    def __init__(self, work: Callable[[Any, Ints], Any], job: Any) -> None:
        self.work = work
        self.job = job


def _work_until_stopped(parcel: _Parcel, name: str) -> Any:
    """Runs on a worker, where a thread turns the run's Dask event into a local signal."""
    distributed = _import_distributed()
    stop = distributed.Event(name, client=distributed.get_client())
    signal, finished = new_signal(), Event()

    def watch() -> None:
        with suppress(OSError):
            while not finished.wait(_LOOK_INTERVAL) and not stop.is_set():
                pass
        if not finished.is_set():
            halt(signal)

    Thread(target=watch, daemon=True).start()
    try:
        return parcel.work(parcel.job, signal)
    finally:
        finished.set()


def _import_distributed() -> Any:
    try:
        import distributed
    except ImportError:
        raise MovcspError(
            "A cluster needs Dask, which is not installed.",
            remedy="Install movcsp with its extra: pip install '.[cluster]' in a checkout.",
        ) from None
    return distributed
