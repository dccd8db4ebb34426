"""The learning solver as a method: one search for the whole front, which keeps its nogoods from point to point."""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.learning.core.branching import NEEDS_ROOM, PAUSED, REFUTED, SOLVED
from movcsp.learning.core.store import Store
from movcsp.learning.encoding import Encoding
from movcsp.learning.region import Region, stacked
from movcsp.learning.search import search
from movcsp.learning.targets import Targets
from movcsp.network import Network
from movcsp.runtime.methods import Knowledge, TurnResult
from movcsp.runtime.run import Solutions
from movcsp.scheduling.resources.flat_project import flat_project

_STEPS_PER_MICROSECOND = 250
_PYTHON_STEPS = 100 * _STEPS_PER_MICROSECOND  # for each return from the kernel that Python has to act on
_ATTEMPT_STEPS = 100_000 * _STEPS_PER_MICROSECOND  # for a box, and that much more each time that it has run out


class LearningSearch:
    """Exact on every network. It is encoded in the first turn, so a search that gets no turn costs nothing."""

    name = "learning"

    def __init__(self, network: Network, seed: int = 0) -> None:
        self._network, self._seed = network, seed
        self._solver: _FrontSolver | None = None

    @staticmethod
    def suits(network: Network) -> bool:
        return bool(network.variables)

    def advance(self, knowledge: Knowledge, work: int, signal: Ints) -> TurnResult:
        network = self._network
        if self._solver is None:
            project = flat_project(network)
            if not np.logical_or.reduceat(project.usable, project.first[:-1]).all():
                return TurnResult(Solutions.none(network), network.top[None, : network.objective_count] - 1)
            self._solver = _FrontSolver(network, Encoding(network, project), self._seed, knowledge.keeps_ties)
        return self._solver.advance(knowledge, work * _STEPS_PER_MICROSECOND, signal)


class _Attempt(NamedTuple):
    """The search of one box, which may last several turns. Its bounds are assumptions, so what is learnt stays true."""

    box: Ints
    assumptions: Ints
    first_step: int
    last_step: int


class _FrontSolver:
    def __init__(self, network: Network, encoding: Encoding, seed: int, keeps_ties: bool) -> None:
        self._encoding = encoding
        self._store = Store(encoding.formula, encoding.rungs)
        self._region = Region(network, encoding, self._store, keeps_ties)
        self._targets = Targets(seed)
        self._attempt: _Attempt | None = None
        self._is_diving = False  # the last turn ended without a conflict, and a restart would throw it away

    def advance(self, knowledge: Knowledge, steps: int, signal: Ints) -> TurnResult:
        store, region, registers = self._store, self._region, self._store.registers
        decisions, conflicts, last_step = registers["decisions"], registers["conflicts"], registers["steps"] + steps
        region.upper_bounds = knowledge.upper_bounds
        if not self._is_diving:
            region.take_in(knowledge)
            if attempt := self._attempt:
                timed_out = registers["steps"] >= attempt.last_step
                if timed_out or not (attempt.box <= region.upper_bounds).all(axis=1).any():
                    self._end_attempt(timed_out=timed_out)
        found, searched = [], [region.upper_bounds[:0]]
        while len(region.upper_bounds):
            attempt = self._attempt = self._attempt or self._new_attempt()
            status = search(store.state, self._encoding.timetables, attempt.assumptions, last_step, signal)
            if status == PAUSED:
                break
            registers["steps"] += _PYTHON_STEPS
            if status == SOLVED:
                found.append(self._encoding.solution(store.state.lower))
                self._guide_by(store.state.lower[::2])
                region.add(*found[-1])
            elif status == NEEDS_ROOM:
                store.make_room()
                region.restore()
            else:
                searched.append(region.max_cost if status == REFUTED else self._refuted_box(attempt.box))
                region.close(searched[-1])
                self._end_attempt()
        region.merge()
        self._is_diving = registers["conflicts"] == conflicts and not found and registers["level"] > 0
        solutions = stacked(found) if found else region.front.take(np.arange(0))
        return TurnResult(solutions, np.vstack(searched), int(registers["decisions"] - decisions))

    def _new_attempt(self) -> _Attempt:
        """Choose a box, and let the solution that is nearest to it guide the search."""
        region, registers = self._region, self._store.registers
        region.limit_objectives()
        box, timeouts = self._targets.choose(region.upper_bounds)
        if len(costs := region.front.costs):
            nearest = (np.maximum(costs - box, 0) / (np.ptp(costs, axis=0) + 1)).sum(axis=1).argmin()
            self._guide_by(self._encoding.values(region.front.options[nearest], region.front.starts[nearest]))
        assumptions, now = np.array(region.at_or_below(box.tolist()), dtype=np.int64), int(registers["steps"])
        return _Attempt(box, assumptions, now, now + (timeouts + 1) * _ATTEMPT_STEPS)

    def _end_attempt(self, *, timed_out: bool = False) -> None:
        assert self._attempt is not None
        self._targets.note(self._store.registers["steps"] - self._attempt.first_step, timed_out=timed_out)
        self._attempt = None

    def _guide_by(self, values: Ints) -> None:
        self._store.state.variables["guide"] = values
        self._store.registers["is_guided"] = 1
        # A dive in the guide's order packs its schedule, which would otherwise shrink by one unit a solution.
        self._store.registers["activity_from"] = self._store.registers["conflicts"] + 1

    def _refuted_box(self, box: Ints) -> Ints:
        """All that is empty when one bound of a box fails: the bounds after it played no part."""
        failed = self._store.registers["level"]
        least = self._store.state.lower[self._encoding.objectives[failed]]
        return np.concatenate([box[:failed], [least - 1], self._region.max_cost[failed + 1 :]])
