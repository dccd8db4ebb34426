"""Shares the local search's work among seeds, splices and annealing, and trades solutions with the engine."""

import numpy as np

from movcsp.arrays import Ints
from movcsp.network import Network
from movcsp.runtime.halting import poll
from movcsp.runtime.methods import Knowledge, TurnResult
from movcsp.runtime.run import Solutions
from movcsp.scheduling.resources.flat_project import flat_project
from movcsp.scheduling.resources.local_search.elite import adopt, new_elite, with_room
from movcsp.scheduling.resources.local_search.first_plans import first_plans
from movcsp.scheduling.resources.local_search.fixed_variables import reserve_fixed
from movcsp.scheduling.resources.local_search.layout import (
    FIXED,
    KIND,
    OPTIONS,
    Numbering,
    lay_out,
)
from movcsp.scheduling.resources.local_search.profiles import empty_profiles
from movcsp.scheduling.resources.local_search.scalarisation import Scalarisation
from movcsp.scheduling.resources.local_search.search import EXTENSION, search
from movcsp.scheduling.resources.local_search.splicing import NO_PIVOT
from movcsp.scheduling.resources.local_search.strategy import AnnealingRun, Strategy
from movcsp.scheduling.resources.local_search.workspace import (
    TEMPERATURE,
    TIME_STEP,
    WORK,
    new_workspace,
)

_NANOSECONDS = 1000  # kernels count their work in these
_CALL = 100_000  # the work of choosing what to try and calling the kernel
_SPLICING = 0.6  # its share of the work
_STAGES = 4  # of a run, each at one temperature
_MOST_ADOPTED = 1024  # in a turn
_NO_SPLICES = np.zeros((0, EXTENSION + 1), dtype=np.int64)


class LocalSearch:
    """A `Method` for a network that it `suits`. `seeds` are solutions that may exceed the capacities, or none."""

    name = "local search"

    def __init__(self, network: Network, seeds: Solutions, seed: int = 0) -> None:
        project = flat_project(network)
        self._numbering = numbering = Numbering(project)
        self._layout = layout = lay_out(network, project, numbering)
        self._random = np.random.default_rng(seed)
        kinds, uses = layout.variables[:-1, KIND], project.uses[numbering.options]
        user_counts = np.logical_or.reduceat(uses > 0, layout.variables[:-1, OPTIONS]).sum(axis=0)
        profiles = empty_profiles(project.capacities, user_counts)
        self._space = space = new_workspace(layout, *profiles, np.flatnonzero(kinds != FIXED), seed)
        self._seeds = first_plans(layout, numbering, seeds, uses)
        scalarisation = Scalarisation(layout, numbering.owners, network.objective_count)
        self._strategy = Strategy(layout, scalarisation, self._seeds, self._random)
        space.plans[:], space.dials[TIME_STEP] = self._seeds[0], scalarisation.time_step
        self._can_be_feasible = reserve_fixed(layout, space, uses, project.capacities)
        self._elite = new_elite(network.objective_count, len(network.variables))
        self._seen: set[bytes] = set()  # costs of the engine's solutions
        pivot = 0 if len(seeds.costs) else NO_PIVOT  # a seed that has times is spliced with itself
        self._untried_seeds = np.array([(row, row, pivot, 0) for row in range(len(self._seeds))], dtype=np.int64)
        self._splicing_work = 0
        self._run = AnnealingRun(work=0, end=0, heat=0.0)

    def advance(self, knowledge: Knowledge, work: int, signal: Ints) -> TurnResult:
        self._adopt(knowledge.solutions)
        nodes, until = 0, self._work + _NANOSECONDS * work
        while self._can_be_feasible and self._work < until and not poll(signal):
            self._elite = with_room(self._elite, len(self._untried_seeds))
            nodes += self._step(until, signal)
            self._space.numbers[WORK] += _CALL
        costs, plans, is_new, size = self._elite
        rows = np.flatnonzero(is_new[: size[0]])
        is_new[rows] = False
        self._seen.update(map(bytes, costs[rows]))
        return TurnResult(self._numbering.solutions(costs[rows], plans[rows]), costs[:0], nodes)

    @property
    def _work(self) -> int:
        return int(self._space.numbers[WORK])

    def _adopt(self, solutions: Solutions) -> None:
        keys = list(map(bytes, np.ascontiguousarray(solutions.costs)))
        rows = [row for row, key in enumerate(keys) if key not in self._seen]
        self._seen = set(keys)
        if rows:
            costs, options, starts = solutions.take(self._random.permutation(rows)[:_MOST_ADOPTED])
            self._elite = with_room(self._elite, len(costs))
            adopt(self._elite, np.ascontiguousarray(costs), self._numbering.plans(options, starts))

    def _step(self, until: int, signal: Ints) -> int:
        """Try seeds, splice, or anneal for a while. Returns the number of plans or windows tried."""
        layout, space, elite, seeds, now = self._layout, self._space, self._elite, self._seeds, self._work
        if len(self._untried_seeds):
            self._strategy.aim(space, elite)
            done = search(layout, space, elite, seeds, seeds, self._untried_seeds, until, signal)
            self._untried_seeds = self._untried_seeds[done:]
            return done
        if now >= self._run.end:
            if elite.size[0] > 1 and self._splicing_work < _SPLICING * now:
                self._strategy.aim(space, elite)
                done = search(layout, space, elite, *self._strategy.splices(elite), until, signal)
                self._splicing_work += self._work + _CALL - now
                return done
            self._run = self._strategy.begin_run(space, elite, now)
        space.dials[TEMPERATURE] = self._run.temperature(now)
        stop = min(until, now + self._run.work // _STAGES)
        return search(layout, space, elite, seeds, seeds, _NO_SPLICES, stop, signal)
