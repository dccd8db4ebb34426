"""Methods that take turns on one network, and what passes between them and the engine that owns the archive."""

from typing import NamedTuple, Protocol

from movcsp.arrays import Ints
from movcsp.runtime.run import Solutions


class Knowledge(NamedTuple):
    """What all methods have found and proved so far, in the network's own costs."""

    solutions: Solutions  # the archive
    # [row, objective]: the search region. A solution is wanted if it is at or below a row. It only ever shrinks.
    upper_bounds: Ints
    lower_bounds: Ints  # [row, objective]: every solution in the search region is at or above a row
    keeps_ties: bool = False  # every efficient solution is wanted, and not one for each point


class TurnResult(NamedTuple):
    """What a method found and proved in one turn."""

    solutions: Solutions  # feasible, with their true costs; they may dominate one another
    # [row, objective]: every feasible cost at or below a row is outside the search region, once that has been updated
    # by `solutions`; with `keeps_ties`, or else all its solutions have been reported. ⊤ − 1 ends the solve.
    searched: Ints
    nodes: int = 0


class Method(Protocol):
    """A search that can pause. It is pickled between turns when they run on a cluster."""

    name: str  # for `stats.method`

    def advance(self, knowledge: Knowledge, work: int, signal: Ints) -> TurnResult:
        """Go on for about `work` microseconds, counted in steps and not by a clock, or until `signal` goes on."""
