"""What a caller may ask of any solver."""

import math
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any, NamedTuple, Protocol

from movcsp.errors import MovcspError, near_miss
from movcsp.runtime.partner import Partner

CONSISTENCIES = ("auto", "nc", "ac", "dac", "fdac", "eac", "edac")
MAX_WORKERS = 1024


class Progress(NamedTuple):
    """The state of a running search, handed to `on_progress` a few times a second.

    Attributes:
        seconds: The time since the solve began, without the compilation of kernels.
        points: The number of points found so far. Later ones may dominate them.
        done: The share of the work that is finished, from 0 to 1, or None where that is not known.
        compiling: Whether kernels are being compiled, which happens on first use only.
    """

    seconds: float
    points: int
    done: float | None = None
    compiling: bool = False


class Pool(Protocol):
    """Where subproblems of a search run: on threads, or on a cluster."""

    @property
    def width(self) -> int:
        """How many jobs can run at once."""

    def run(self, work: Callable[[Any, Any], Any], jobs: Iterable[Any], signal: Any) -> Iterator[Any]:
        """Yield `work(job, signal)` for each job, as they finish.

        A job is taken from `jobs` only when a worker is free and every finished result has been yielded, so it can
        use the earlier results. Once `signal` is on, running jobs see it and still deliver; no further job is taken.
        """


@dataclass(frozen=True)
class Settings:
    consistency: str = "auto"
    time_limit: float | None = None
    workers: int | None = None
    all_solutions: bool = False
    cluster: Pool | None = None
    on_progress: Callable[[Progress], object] | None = None
    tactics: Mapping[str, Any] = field(default_factory=dict)  # see `NativeSolver`
    partner: Partner | None = None

    def __post_init__(self) -> None:
        if self.consistency not in CONSISTENCIES:
            remedy = near_miss(str(self.consistency), CONSISTENCIES) or f"Choose one of {', '.join(CONSISTENCIES)}."
            raise MovcspError(f"There is no consistency level {self.consistency!r}.", remedy=remedy)
        limit = self.time_limit
        if limit is not None and (not isinstance(limit, Real) or math.isnan(limit) or limit < 0):
            raise MovcspError(f"The time limit is {limit!r}.", remedy="Give a number of seconds, 0 or more.")
        if self.workers is not None and not (isinstance(self.workers, Integral) and 1 <= self.workers <= MAX_WORKERS):
            raise MovcspError(
                f"The number of workers is {self.workers!r}.", remedy=f"Give a whole number from 1 to {MAX_WORKERS}."
            )
        if self.cluster is not None and not hasattr(self.cluster, "width"):
            raise MovcspError(
                f"The cluster is {self.cluster!r}.", remedy="Give movcsp.adapters.Cluster(address_or_client)."
            )

    @property
    def threads(self) -> int:
        """The workers asked for, or else every core that this process may use."""
        if self.workers is not None:
            return int(self.workers)
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
