"""Ctrl-C as a request to stop, so that it cannot strike between two lines and lose a run's results."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from types import FrameType

_DOUBLE_PRESS = 2.0  # seconds in which a further press is only impatience; a later one is raised after all


@contextmanager
def deferred_interrupts() -> Iterator[threading.Event]:
    """An event that is set where the program's handler would raise KeyboardInterrupt. Inner blocks share it."""
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield threading.Event()
    elif isinstance(handler, _Deferral):
        yield handler.pressed
    else:
        deferral = _Deferral(handler)
        signal.signal(signal.SIGINT, deferral)
        try:
            yield deferral.pressed
        finally:
            signal.signal(signal.SIGINT, handler)


class Presses:
    """Tells the first press of Ctrl-C from an impatient repeat, which is ignored, and from one that insists."""

    def __init__(self) -> None:
        self.first_at: float | None = None

    def is_first(self) -> bool:
        """Record a press. Raises KeyboardInterrupt if it comes some seconds after the first."""
        if self.first_at is None:
            self.first_at = monotonic()
            return True
        if monotonic() - self.first_at > _DOUBLE_PRESS:
            raise KeyboardInterrupt
        return False


class _Deferral:
    def __init__(self, handler: Callable[[int, FrameType | None], object]) -> None:
        self.pressed = threading.Event()
        self._handler = handler
        self._presses = Presses()

    def __call__(self, number: int, frame: FrameType | None) -> None:
        try:
            self._handler(number, frame)
        except KeyboardInterrupt:
            if self._presses.is_first():
                self.pressed.set()
