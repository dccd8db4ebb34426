"""The front without capacities. It is a lower bound set, and each of its points that fits them is proved at once."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from threading import Event, Thread

import numpy as np

from movcsp.arrays import Ints
from movcsp.network import Network
from movcsp.network.evaluation import evaluate
from movcsp.pareto.gap import intersection
from movcsp.pareto.vectors import non_dominated
from movcsp.runtime import jit
from movcsp.runtime.halting import halt, new_signal
from movcsp.runtime.methods import TurnResult
from movcsp.runtime.run import Run, Solutions
from movcsp.scheduling.engine import solve_timed
from movcsp.scheduling.resources.bounded_region import BoundedRegion
from movcsp.scheduling.resources.flat_project import FlatProject
from movcsp.scheduling.resources.tactics import ResourceTactics
from movcsp.scheduling.resources.unary_resources import uncrowded_pairs

_TICK = 0.01  # seconds


class Relaxation:
    """Runs the project engine for a while at a time, and tells the region what follows from its front."""

    def __init__(self, network: Network, project: FlatProject, region: BoundedRegion, tactics: ResourceTactics) -> None:
        self.solutions = Solutions.none(network)  # the best so far, whether they fit or not
        self.fitting_share = 0.0  # of those
        self.is_solved = False
        self.method = ""
        self._network = network
        self._region = region
        self._tactics = tactics.scheduling
        self._bound: Ints | None = None
        variables = list(network.variables)
        for x, usable in enumerate(np.split(project.usable, project.first[1:-1])):
            if not usable.all():
                variables[x] = variables[x]._replace(costs=np.where(usable[:, None], variables[x].costs, project.top))
        pairs = uncrowded_pairs(network, tactics.concurrent_pairs)
        self._relaxed = replace(network, variables=tuple(variables), no_overlaps=pairs, resources=())

    def advance(self, seconds: float) -> None:
        """Go on from the points and the bound of the earlier calls."""
        region = self._region
        known = [rows for rows in (self.solutions.costs, region.run.known) if rows is not None and len(rows)]
        with _signal_within(seconds, region.run) as signal:
            run = Run(False, region.run.pool, signal, np.concatenate(known) if known else None, self._bound)
            if self._bound is not None:  # a long turn
                run.on_solutions = self._keep_fitting
            outcome = solve_timed(self._relaxed, run, self._tactics)
        self.method, self.is_solved = outcome.method, outcome.bound is None
        region.nodes += outcome.nodes
        found = Solutions(*map(np.concatenate, zip(self.solutions, outcome.solutions, strict=True)))
        self.solutions = found.take(non_dominated(found.costs))
        self.fitting_share = self._keep_fitting(self.solutions)
        bound = np.concatenate([self.solutions.costs, *known, *([] if outcome.bound is None else [outcome.bound])])
        self._bound = bound if self._bound is None else intersection(self._bound, bound)
        region.raise_bounds(self._bound)

    def list_ties(self) -> None:
        """If every efficient solution without capacities fits them, those are all the efficient solutions."""
        region = self._region
        outcome = solve_timed(self._relaxed, Run(True, region.run.pool, region.run.signal), self._tactics)
        if self._keep_fitting(outcome.solutions) == 1 and outcome.bound is None:
            region.close()

    def _keep_fitting(self, solutions: Solutions) -> float:
        fits = evaluate(self._network, solutions.options, solutions.starts)[1]
        self._region.take(TurnResult(solutions.take(fits), solutions.costs[:0]))
        return float(fits.mean()) if len(fits) else 0.0


@contextmanager
def _signal_within(seconds: float, run: Run) -> Iterator[Ints]:
    """A signal that goes on with the run's own, or after some seconds, compiling aside."""
    signal, is_done, deadline = new_signal(), Event(), jit.clock() + seconds

    def watch() -> None:
        while not (run.halted or jit.clock() > deadline or is_done.wait(_TICK)):
            pass
        halt(signal)

    Thread(target=watch, daemon=True).start()
    try:
        yield signal
    finally:
        is_done.set()
