"""The non-dominated solutions of a run, and the cap on their number."""

import numpy as np

from movcsp.arrays import Flags, Ints
from movcsp.pareto.vectors import covered, non_dominated
from movcsp.runtime.halting import halt
from movcsp.runtime.run import Outcome, Run, Solutions

# A solve stops, with a partial front, once it holds more than either.
MAX_SOLUTIONS = 2**20
MAX_CHOICES = 2**27  # solutions times variables

_LARGE = 1024  # solutions, from which an archive is not compared with itself again


def most_solutions(variables: int) -> int:
    """How many solutions a result may hold."""
    return min(MAX_SOLUTIONS, MAX_CHOICES // max(variables, 1))


def survivors(old: Ints, new: Ints, *, keep_ties: bool = False) -> Ints:
    """Which rows stay, of the non-dominated costs `old` followed by `new`. Of equal rows the oldest stays, or all.

    With up to two objectives they come in lexicographic order.
    """
    if old.shape[1] <= 2 or len(old) < max(_LARGE, 2 * len(new)):
        return non_dominated(np.concatenate([old, new]), keep_ties=keep_ties)
    fresh = non_dominated(new, keep_ties=keep_ties)
    fresh = fresh[~covered(new[fresh], old, strictly=keep_ties)]
    return np.concatenate([np.flatnonzero(~covered(old, new[fresh], strictly=True)), len(old) + fresh])


class Archive:
    """Keeps one solution for each non-dominated point, or with `run.all_solutions` each that differs visibly.

    It tells the run of what is new, and halts it when full. An engine that counts costs from some `origin` adds and
    reads them so; the run and the outcome get the network's own.
    """

    def __init__(self, run: Run, objectives: int, visible: Flags, origin: Ints | int = 0) -> None:
        self.run = run
        self.visible = visible  # [variable]: those that are not hidden
        self.origin = origin
        self.nodes = 0  # for the engine to count
        self.costs = np.zeros((0, objectives), dtype=np.int64)
        self.options: np.ndarray = np.zeros((0, len(visible)), dtype=np.int32)
        self._starts: Ints | None = None
        self._seen: set[bytes] = set()

    @property
    def is_full(self) -> bool:
        return len(self.costs) > most_solutions(len(self.visible))

    def add(self, costs: Ints, options: np.ndarray, starts: Ints | None = None) -> int:
        """Take in feasible solutions, as `add(*solutions)`, and return how many were worth keeping.

        An engine without timed variables never gives `starts`. A call takes time in proportion to the archive's size.
        """
        offered = self._unseen(costs, options) if self.run.all_solutions else np.arange(len(costs))
        if not len(offered):
            return 0
        old = len(self.costs)
        kept = survivors(self.costs, costs[offered], keep_ties=self.run.all_solutions)
        self.costs = np.concatenate([self.costs, costs[offered]])[kept]
        self.options = np.concatenate([self.options, options[offered]])[kept]
        if starts is not None:
            self._starts = np.concatenate([starts[:0] if self._starts is None else self._starts, starts[offered]])[kept]
        fresh = np.flatnonzero(kept >= old)
        self._on_new_points(self.costs[fresh])
        self.run.points = len(kept)
        if self.run.on_solutions and len(fresh):
            self.run.on_solutions(self.solutions(fresh))
        if self.is_full:
            halt(self.run.signal)
        return len(fresh)

    def solutions(self, rows: Ints | slice = slice(None)) -> Solutions:
        """These rows, or all, in the network's own costs."""
        options = self.options[rows].astype(np.int64)
        starts = np.zeros(options.shape, dtype=np.int64) if self._starts is None else self._starts[rows]
        return Solutions(self.costs[rows] + self.origin, options, starts)

    def outcome_with(self, bound: Ints | None, method: str) -> Outcome:
        """The end of the run, given a lower bound set for what was not searched, or None if all was."""
        if bound is not None and self.is_full:
            method += ", stopped by the number of solutions"
        return Outcome(self.solutions(), None if bound is None else bound + self.origin, self.nodes, method)

    def _on_new_points(self, costs: Ints) -> None:
        """For subclasses."""

    def _unseen(self, costs: Ints, options: np.ndarray) -> Ints:
        """The rows that differ, in cost or in a visible variable, from all that came before."""
        unseen = []
        for row, (cost, chosen) in enumerate(zip(costs, options[:, self.visible].astype(np.int32), strict=True)):
            if (key := cost.tobytes() + chosen.tobytes()) not in self._seen:
                self._seen.add(key)
                unseen.append(row)
        return np.array(unseen, dtype=np.int64)
