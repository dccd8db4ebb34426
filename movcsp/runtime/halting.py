"""The signal by which Python stops a running kernel, which sees neither clocks nor Ctrl-C."""

import numpy as np

from movcsp.arrays import Ints
from movcsp.runtime.jit import inlined

_RUN = -1


def new_signal(polls: int | None = None) -> Ints:
    """A signal that is off. With `polls` it goes on by itself after that many, for a repeatable early stop."""
    return np.array([_RUN if polls is None else polls], dtype=np.int64)


def halt(signal: Ints) -> None:
    signal[0] = 0


def poll(signal: Ints) -> bool:
    """Whether to stop now."""
    if signal[0] > 0:
        signal[0] -= 1
    return signal[0] == 0


halted = inlined(poll)  # `poll`, for kernels
