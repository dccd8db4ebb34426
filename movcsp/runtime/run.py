"""What an engine (a way of solving a network) is given, and what it hands back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.network import Network
from movcsp.runtime.halting import new_signal, poll
from movcsp.runtime.settings import Pool
from movcsp.runtime.threads import Threads


class Solutions(NamedTuple):
    """Feasible complete assignments, one a row."""

    costs: Ints  # [solution, objective], Φ∅ included; limits are left out
    options: Ints  # [solution, variable]
    starts: Ints  # [solution, variable], 0 for a variable that is not timed

    @classmethod
    def none(cls, network: Network) -> "Solutions":
        empty = np.zeros((0, len(network.variables)), dtype=np.int64)
        return cls(np.zeros((0, network.objective_count), dtype=np.int64), empty, empty)

    def take(self, rows: np.ndarray) -> "Solutions":
        return Solutions(self.costs[rows], self.options[rows], self.starts[rows])


class Outcome(NamedTuple):
    """The end of a search. `solutions` do not dominate one another, and come in any order.

    `bound` is None when the search is complete. Otherwise it is a lower bound set, [vector, objective]: every feasible
    cost vector is at or above a row of it, one of the solutions, or one of the run's `known` points.
    """

    solutions: Solutions
    bound: Ints | None
    nodes: int
    method: str
    interrupted: bool = False
    timed_out: bool = False
    notes: tuple[str, ...] = ()  # for the front to carry
    proven: Sequence[bool] | None = None  # for each solution, from a solver whose `bound` proves nothing


@dataclass
class Run:
    """One search. An engine returns well within a second of `signal` going on."""

    all_solutions: bool = False
    pool: Pool = field(default_factory=lambda: Threads(1))
    signal: Ints = field(default_factory=new_signal)
    # From an earlier run, and only to save work: nothing at or above a `known` point has to be found again, and
    # nothing is feasible unless it is at or above a row of `known_bound`. Neither is set with `all_solutions`.
    known: Ints | None = None
    known_bound: Ints | None = None
    # If set, gives the further `known` points that another solver has found since the last call.
    newly_known: Callable[[], Ints] | None = None
    # If set, takes new solutions as they are found, in batches; later ones may dominate them.
    on_solutions: Callable[[Solutions], object] | None = None
    # Engines keep these current, for the progress report and to stop in time.
    points: int = 0
    done: float | None = None

    @property
    def halted(self) -> bool:
        return bool(poll(self.signal))


Engine = Callable[[Network, Run], Outcome]
