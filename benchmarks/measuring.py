"""One measurement in a process of its own, which gives it a peak of memory and keeps the peers' libraries apart."""

import multiprocessing
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from multiprocessing.connection import Connection
from time import perf_counter

Values = tuple[int | Fraction, ...]


@dataclass(frozen=True)
class Measurement:
    seconds: float
    points: Sequence[Values] = ()
    finished: bool = True
    nodes: int = 0
    gap: float | None = None
    signs: Sequence[int] = ()  # -1 for an objective that is maximised
    megabytes: float | None = None


class Stopwatch:
    """A contender's line to the process that may cut it off."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._started = perf_counter()

    def start(self) -> None:
        """Imports and preparations are over."""
        self._connection.send(None)
        self._started = perf_counter()

    def found(self, point: Values) -> None:
        self._connection.send(point)

    @property
    def seconds(self) -> float:
        return perf_counter() - self._started


Contender = Callable[[Stopwatch], Measurement]


class ContenderError(Exception):
    pass


def measure(contender: Contender, cut_off: float | None = None) -> Measurement:
    """A contender that is still running `cut_off` seconds after its start is ended, and keeps what it has found."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_run, args=(contender, sender), daemon=True)
    process.start()
    sender.close()
    points: list[Values] = []
    deadline = None
    try:
        while receiver.poll(None if deadline is None else max(deadline - perf_counter(), 0)):
            match message := receiver.recv():
                case Measurement():
                    return message
                case str():
                    raise ContenderError(message)
                case None:
                    deadline = None if cut_off is None else perf_counter() + cut_off
                case _:
                    points.append(message)
        return Measurement(cut_off or 0, points, finished=False)
    except EOFError:
        raise ContenderError("its process ended without an answer") from None
    finally:
        process.kill()
        process.join()
        receiver.close()


def _run(contender: Contender, connection: Connection) -> None:
    try:
        connection.send(replace(contender(Stopwatch(connection)), megabytes=_peak_megabytes()))
    except Exception as error:
        connection.send(f"{type(error).__name__}: {error}")


def _peak_megabytes() -> float | None:
    if sys.platform == "win32":
        return None
    import resource

    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return peak / (2**20 if sys.platform == "darwin" else 2**10)
