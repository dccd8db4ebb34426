"""Calls to a Dask cluster that end when the cluster dies or the search is halted."""

import math
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from threading import Thread
from typing import Any

from movcsp.adapters.cluster.worker import LOOK_INTERVAL
from movcsp.arrays import Ints
from movcsp.runtime.halting import poll
from movcsp.runtime.threads import PoolLostError

_GRACE = 0.7  # seconds for running jobs to come back after a halt
LONGEST_SILENCE = 60  # seconds for an answer, from a cluster whose connection is still open
_SCHEDULER_LOST = "The connection to the cluster's scheduler was lost."


class OverdueError(Exception):
    """The search was halted, and cannot wait for the cluster any longer."""


class SchedulerConnection:
    """Calls to the cluster during one run. Made directly, they would wait for a dead scheduler past any time limit."""

    def __init__(self, client: Any, signal: Ints) -> None:
        self._client = client
        self._signal = signal
        self._halted_at = math.inf

    def is_overdue(self) -> bool:
        if poll(self._signal):
            self._halted_at = min(self._halted_at, time.monotonic())
        return time.monotonic() > self._halted_at + _GRACE

    def ask(self, call: Callable[[], Any]) -> Any:
        self._check_connection()
        answer, until = in_background(call), time.monotonic() + LONGEST_SILENCE
        while not wait([answer], LOOK_INTERVAL).done:
            self._check_connection()
            if self.is_overdue():
                raise OverdueError
            if time.monotonic() > until:
                raise PoolLostError(f"The cluster has not answered for {LONGEST_SILENCE} seconds.")
        if (error := answer.exception()) is None:
            return answer.result()
        time.sleep(LOOK_INTERVAL)  # a call can fail just before the client notices why
        self._check_connection()
        raise PoolLostError(f"The cluster failed ({one_line(error)}).")

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise PoolLostError(_SCHEDULER_LOST)


def in_background(call: Callable[[], Any]) -> Future[Any]:
    """The thread is a daemon, unlike an executor's, so that a call that never returns cannot hold up an exit."""
    answer: Future[Any] = Future()

    def make_call() -> None:
        try:
            answer.set_result(call())
        except BaseException as error:
            answer.set_exception(error)

    Thread(target=make_call, daemon=True).start()
    return answer


def one_line(error: BaseException) -> str:
    return f"{type(error).__name__}: {' '.join(str(error).split())[:200]}".rstrip(".: ")
