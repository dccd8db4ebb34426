"""What Ctrl-C does at each stage of a command, so that it neither loses a result nor shows a traceback."""

import os
import signal
import sys
import threading
from _thread import interrupt_main
from contextlib import suppress
from enum import Enum, auto
from types import FrameType
from typing import Any, Self

from movcsp.adapters.cli.status import Exit
from movcsp.runtime.interrupts import Presses


class Stage(Enum):
    PREPARING = auto()  # nothing to lose, so leave at once: an exception would wreck an import half way
    SEARCHING = auto()  # a solver answers KeyboardInterrupt with what it has found
    DELIVERING = auto()  # wait until the result is handed over


class Interrupts:
    """Handles Ctrl-C within a `with` block. A press that insists, some seconds after the first, ends any stage."""

    def __init__(self, *, owns_process: bool) -> None:
        self.stage = Stage.PREPARING
        self._owns_process = owns_process
        self._is_in_charge = threading.current_thread() is threading.main_thread()
        self._presses = Presses()

    @property
    def was_pressed(self) -> bool:
        return self._presses.first_at is not None

    def __enter__(self) -> Self:
        if self._is_in_charge:
            self._previous = signal.signal(signal.SIGINT, self._on_press)
            self._previous_hook, sys.unraisablehook = sys.unraisablehook, self._on_unraisable
        return self

    def __exit__(self, *_: object) -> None:
        if self._is_in_charge:
            signal.signal(signal.SIGINT, signal.SIG_IGN if self._owns_process else self._previous)
            sys.unraisablehook = self._previous_hook

    def _on_press(self, number: int, frame: FrameType | None) -> None:
        if not self._presses.is_first():
            return
        if self.stage is Stage.DELIVERING:
            _say("\nFinishing the output. Press Ctrl-C again to abandon it.\n")
        elif self.stage is Stage.PREPARING and self._owns_process:
            _leave()
        else:
            raise KeyboardInterrupt

    def _on_unraisable(self, failure: Any) -> None:
        """Python drops an exception that falls inside a finaliser, and the search would run on: press again."""
        if failure.exc_type is not KeyboardInterrupt:
            self._previous_hook(failure)
            return
        self._presses = Presses()
        again = threading.Timer(0.05, interrupt_main)
        again.daemon = True
        again.start()


def _leave() -> None:
    _say("Interrupted.\n")
    os._exit(Exit.INTERRUPTED)


def _say(text: str) -> None:
    """Straight to the descriptor, since a handler may have broken into a write on sys.stderr."""
    with suppress(OSError):
        os.write(2, text.encode())
