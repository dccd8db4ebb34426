"""What runs on a Dask worker."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Event, Thread
from typing import Any

import movcsp
from movcsp.arrays import Ints
from movcsp.runtime.halting import halt, new_signal

LOOK_INTERVAL = 0.1  # seconds between looks at the signal


def _build() -> str:
    """The version, and a hash of the solver's sources: two checkouts of one version may read a job differently."""
    core = Path(movcsp.__file__).parent
    # An installation has the other two packages inside the core's folder, and a checkout has them beside it.
    paths = (path for path in core.rglob("*.py") if path.relative_to(core).parts[0] not in ("dsl", "adapters"))
    sources = sorted(path.read_text(encoding="utf-8") for path in paths)
    return f"{movcsp.__version__}+{hashlib.sha256(''.join(sources).encode()).hexdigest()[:8]}"


BUILD = _build()


class Parcel:
    """Keeps Dask from taking a job's tuples and dicts apart in search of tasks."""

    def __init__(self, work: Callable[[Any, Ints], Any], job: Any) -> None:
        self.work = work
        self.job = job


def work_until_stopped(parcel: Parcel, name: str, build: str) -> Any:
    """Runs on a worker, where a thread turns the run's Dask event into a local signal."""
    import distributed

    if build != BUILD:  # a worker that has only just joined has not been asked yet
        raise RuntimeError(f"a worker has movcsp {BUILD}, not {build}")
    stop = distributed.Event(name, client=distributed.get_client())
    signal, finished = new_signal(), Event()

    def watch() -> None:
        with suppress(OSError):
            while not finished.wait(LOOK_INTERVAL) and not stop.is_set():
                pass
        if not finished.is_set():
            halt(signal)

    Thread(target=watch, daemon=True).start()
    try:
        return parcel.work(parcel.job, signal)
    finally:
        finished.set()
