"""Ctrl-C as a request to stop, so that it cannot strike between two lines and lose a run's results."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_INSISTENT = 3  # presses, at which the exception is raised after all


@contextmanager
def deferred_interrupts() -> Iterator[threading.Event]:
    """An event that Ctrl-C sets. A program that handles the signal itself, or another thread, is left alone."""
    pressed = threading.Event()
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield pressed
        return
    presses = 0

    def note(*_: object) -> None:
        nonlocal presses
        presses += 1
        if presses >= _INSISTENT:
            raise KeyboardInterrupt
        if presses == 1:
            pressed.set()

    signal.signal(signal.SIGINT, note)
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
