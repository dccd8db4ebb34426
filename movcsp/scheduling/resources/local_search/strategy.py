"""The random choices of which plans to splice, and which to anneal under what deadline."""

import math
from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.scheduling.resources.local_search.elite import Elite
from movcsp.scheduling.resources.local_search.layout import (
    EARLIEST,
    KIND,
    LATEST,
    OPTION,
    OPTIONS,
    RESERVING,
    START,
    SearchLayout,
)
from movcsp.scheduling.resources.local_search.scalarisation import Scalarisation
from movcsp.scheduling.resources.local_search.search import HEAD, TAIL
from movcsp.scheduling.resources.local_search.workspace import (
    DEADLINE,
    KEPT,
    KEPT_VIOLATION,
    LEAST_PENALTY,
    PENALTY,
    Workspace,
)

_SKEW = 2.0  # towards the short plans, where capacities bind most
_PENALTY = 2.5  # for each step of lateness
_RECORD_PENALTY = 10.0  # in a run that tries to beat the shortest plan

_BATCH = 300  # splices
_WITH_SEEDS = 0.3  # the share of the batches
_EXTENDED = 0.3  # the share of the splices that also move the deadline

_FROM_SHORTEST = 0.2  # the share of the runs
_FROM_SEED = 0.02
_OTHER_DEADLINE = 0.8
_SOONER = 0.6  # the share of the other deadlines
_REACH = 5  # the farthest of them, in typical changes of option
_LEAST_HEAT, _MOST_HEAT = 0.05, 0.6  # in typical changes of option
_RUN_WORK = 30_000  # for each variable
_RUN_SHARE = 0.01  # of all work so far, the most that a run may take instead


class AnnealingRun(NamedTuple):
    work: int
    end: int
    heat: float

    def temperature(self, now: int) -> float:
        return self.heat * ((self.end - now) / self.work) ** 2


class Strategy:
    def __init__(
        self, layout: SearchLayout, scalarisation: Scalarisation, seeds: Ints, random: np.random.Generator
    ) -> None:
        self._layout = layout
        self._scalarisation = scalarisation
        self._seeds = seeds
        self._random = random
        self._peaks = np.flatnonzero(layout.variables[:-1, KIND] == RESERVING)

    def aim(self, space: Workspace, elite: Elite, deadline: int = 0) -> None:
        """Set the weights, limits and penalty for what comes next."""
        self._scalarisation.draw_weights(space, elite.costs[: elite.size[0]], self._random)
        self._scalarisation.set_limits(space, deadline)
        space.numbers[DEADLINE] = deadline
        space.dials[PENALTY] = space.dials[LEAST_PENALTY] = _PENALTY

    def splices(self, elite: Elite) -> tuple[Ints, Ints, Ints]:
        """Heads, tails and a batch of splices: of the elite's plans with others, most often near in time, or seeds."""
        random, rows = self._random, self._by_time(elite)
        heads = tails = elite.plans
        places = (len(rows) * random.random(_BATCH) ** _SKEW).astype(int)
        others = np.minimum(np.abs(places + self._offsets(len(rows), _BATCH)), len(rows) - 1)
        pivots = random.integers(heads.shape[1], size=_BATCH)
        extensions = self._offsets(self._scalarisation.time_step, _BATCH) * (random.random(_BATCH) < _EXTENDED)
        splices = np.column_stack([rows[places], rows[others], pivots, extensions])
        if random.random() < _WITH_SEEDS:
            side = HEAD if random.random() < 0.5 else TAIL
            splices = splices[: _BATCH // 10]  # seeds look promising far more often than they are
            splices[:, side] = random.integers(len(self._seeds), size=len(splices))
            heads, tails = (self._seeds, tails) if side == HEAD else (heads, self._seeds)
        return heads, tails, splices

    def begin_run(self, space: Workspace, elite: Elite, now: int) -> AnnealingRun:
        """Choose the kept plan and what to aim for."""
        layout, random = self._layout, self._random
        if elite.size[0]:
            self._start_from_elite(space, elite)
        else:
            space.plans[KEPT] = self._seeds[random.integers(len(self._seeds))]
            self.aim(space, elite, self._allowed(int(layout.variables[layout.end, LATEST] * random.random() ** 0.2)))
        if len(self._peaks):  # no window can lower a peak that is reached outside it
            x = random.choice(self._peaks)
            first, last = layout.variables[x : x + 2, OPTIONS]
            space.plans[KEPT, x, OPTION] = min(
                max(space.plans[KEPT, x, OPTION] + random.integers(-1, 2), first), last - 1
            )
        space.dials[KEPT_VIOLATION] = math.inf
        work = int(max(_RUN_WORK * space.plans.shape[1], _RUN_SHARE * now * random.random() ** 2))
        heat = self._scalarisation.time_step * _LEAST_HEAT * (_MOST_HEAT / _LEAST_HEAT) ** random.random()
        return AnnealingRun(work, now + work, heat)

    def _start_from_elite(self, space: Workspace, elite: Elite) -> None:
        random, end, rows = self._random, self._layout.end, self._by_time(elite)
        row = rows[0 if random.random() < _FROM_SHORTEST else int(len(rows) * random.random() ** _SKEW)]
        space.plans[KEPT] = elite.plans[row]
        deadline = time = int(elite.plans[row, end, START])
        if random.random() < _OTHER_DEADLINE:
            distance = int((1 + _REACH * self._scalarisation.time_step) ** random.random())
            deadline += -distance if random.random() < _SOONER else distance
        if random.random() < _FROM_SEED:
            sooner = deadline * (1 - 0.1 * random.random() ** 2)
            space.plans[KEPT] = self._seeds[np.argmin(np.abs(self._seeds[:, end, START] - sooner))]
        self.aim(space, elite, self._allowed(deadline))
        if deadline < elite.plans[rows[0], end, START]:
            space.dials[PENALTY] = _RECORD_PENALTY
        if random.random() < 0.5:
            totals = elite.costs[row] - time * self._layout.rate[: elite.costs.shape[1]]
            self._scalarisation.bound_an_objective(space, totals, random)

    def _by_time(self, elite: Elite) -> Ints:
        """The elite's rows. Those with equal times come in a random order."""
        return np.argsort(elite.plans[: elite.size[0], self._layout.end, START] + self._random.random(elite.size[0]))

    def _offsets(self, most: float, count: int) -> Ints:
        """Whole numbers of either sign, with sizes from 1 to `most` that are uniform on a logarithmic scale."""
        sizes = ((1 + most) ** self._random.random(count)).astype(np.int64)
        return np.where(self._random.random(count) < 0.5, sizes, -sizes)

    def _allowed(self, deadline: int) -> int:
        window = self._layout.variables[self._layout.end]
        return int(min(max(deadline, window[EARLIEST]), window[LATEST]))
