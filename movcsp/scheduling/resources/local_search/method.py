"""Decides what the local search tries next, and trades solutions with the engine."""

import math

import numpy as np

from movcsp.arrays import Ints
from movcsp.network import Network
from movcsp.runtime.halting import poll
from movcsp.runtime.methods import Knowledge, TurnResult
from movcsp.runtime.run import Solutions
from movcsp.scheduling.resources.flat_project import flat_project
from movcsp.scheduling.resources.local_search.elite import adopt, doubled, new_elite
from movcsp.scheduling.resources.local_search.layout import (
    EARLIEST,
    FINISH,
    FIXED,
    KIND,
    LATEST,
    OPTION,
    OPTIONS,
    OTHER,
    PREDECESSORS,
    RESERVING,
    RIVALS,
    START,
    Numbering,
    lay_out,
)
from movcsp.scheduling.resources.local_search.profiles import base_profile, empty_profiles
from movcsp.scheduling.resources.local_search.scales import Scales
from movcsp.scheduling.resources.local_search.search import search
from movcsp.scheduling.resources.local_search.workspace import (
    BACKWARD,
    CURRENT,
    DEADLINE,
    EXCESS,
    FAR,
    FORWARD,
    IS_LIMITED,
    KEPT,
    KEPT_VIOLATION,
    PENALTY,
    PRICE,
    TEMPERATURE,
    TIME_STEP,
    TUNE,
    WHOLE,
    WORK,
    new_workspace,
)

P = {
    "opt": 0.4,
    "shift": 0.7,
    "shake": 0.8,
    "wlo": 12,
    "whi": 100,
    "it": 20,
    "it2": 10,
    "allow": 2,
    "pen": 3,
    "plain": 0.1,
    "more": 0.3,
    "urg": 0.1,
    "rel": 2,
    "urg2": 1,
    "last": 1,
    "margin": 0.0,
    "tlo": 0.05,
    "thi": 0.5,
    "run": 3000,
    "grow": 100,
    "fast": 0.2,
    "splice": 0.15,
    "seeds": 0.05,
    "seedsplice": 0.3,
    "move": 0.5,
    "far": 6,
}
_MOST_SEEDS = 256
_MOST_ELITE_CELLS = 2**20
_NO_SPLICES = np.zeros((0, 3), dtype=np.int64)


class LocalSearch:
    """A `Method` for a network that it `suits`. `seeds` are solutions that may exceed the capacities, or none."""

    name = "local search"

    def __init__(self, network: Network, seeds: Solutions, seed: int = 0) -> None:
        project = flat_project(network)
        self._numbering = numbering = Numbering(project)
        self._layout = layout = lay_out(network, project, numbering)
        self._scales = Scales(layout, numbering.owners)
        self._random = np.random.default_rng(seed)
        count, kinds = len(network.variables), layout.variables[:-1, KIND]
        uses = project.uses[numbering.options]
        users = np.maximum.reduceat(uses > 0, layout.variables[:-1, OPTIONS]).sum(axis=0)
        steps, extents = empty_profiles(project.capacities, users)
        self._space = space = new_workspace(layout, steps, extents, np.flatnonzero(kinds != FIXED), seed)
        space.dials[TUNE : TUNE + 16] = list(P.values())[:16]
        space.dials[TIME_STEP] = self._scales.time_step
        self._elite = new_elite(64, network.objective_count, count)
        self._seen: set[bytes] = set()

        cheapest = np.array([[np.argmin(x.costs.sum(axis=1, dtype=float)) for x in network.variables]])
        if len(seeds.costs):
            rows = np.lexsort(seeds.costs.T[::-1])
            rows = rows[np.linspace(0, len(rows) - 1, min(len(rows), _MOST_SEEDS)).astype(int)]
            self._seeds = numbering.plans(seeds.options[rows], seeds.starts[rows])
        else:
            self._seeds = numbering.plans(cheapest, project.earliest[None])
        for x in np.flatnonzero(kinds == RESERVING):
            first, last = layout.variables[x : x + 2, OPTIONS]
            self._seeds[:, x, OPTION] = first + np.argmin(uses[first:last].sum(axis=1))
        space.plans[:] = self._seeds[0]
        self._is_hopeless = not self._reserve_fixed(uses, project.capacities)
        order = np.argsort((np.arange(len(self._seeds)) * 0.618034 + 0.5) % 1)
        order = np.concatenate([[0, len(order) - 1], order])
        self._pending = np.column_stack([order, order, np.full(len(order), -1)])
        self._run_end = self._run_work = self._splice_work = 0
        self._heat = 0.0

    def _reserve_fixed(self, uses, capacities) -> bool:
        layout, space = self._layout, self._space
        fixed = np.flatnonzero(layout.variables[:-1, KIND] == FIXED)
        plan = space.plans[CURRENT]
        holds = True
        for direction in (FORWARD, BACKWARD):
            profile, sign = base_profile.py_func(WHOLE, direction), 1 - 2 * direction
            for resource, capacity in enumerate(capacities):
                amounts = uses[plan[fixed, OPTION], resource]
                users, amounts = fixed[amounts > 0], amounts[amounts > 0]
                times, places = np.unique(
                    [-FAR, FAR, *sign * plan[users, direction], *sign * plan[users, 1 - direction]], return_inverse=True
                )
                changes = np.zeros(len(times), dtype=np.int64)
                np.add.at(changes, places, [capacity, 0, *-amounts, *amounts])
                first = space.extents[-1, resource]
                space.steps[profile, first : first + len(times)] = np.column_stack([times, changes.cumsum()])
                space.extents[profile, resource] = first + len(times) - 1
                holds &= changes.cumsum().min() >= 0
        for x in fixed:
            for y, edge, own, lag in layout.links[slice(*layout.variables[x : x + 2, PREDECESSORS])]:
                holds &= layout.variables[y, KIND] != FIXED or plan[x, own] >= plan[y, edge] + lag
            for y in layout.links[slice(*layout.variables[x : x + 2, RIVALS]), OTHER]:
                holds &= (
                    layout.variables[y, KIND] != FIXED
                    or plan[x, FINISH] <= plan[y, START]
                    or plan[y, FINISH] <= plan[x, START]
                )
        return bool(holds)

    def advance(self, knowledge: Knowledge, work: int, signal: Ints) -> TurnResult:
        self._adopt(knowledge.solutions)
        space, nodes = self._space, 0
        until = space.numbers[WORK] + 1000 * work
        while not self._is_hopeless and space.numbers[WORK] < until and not poll(signal):
            self._make_room()
            now = int(space.numbers[WORK])
            space.numbers[WORK] += 60_000
            if len(self._pending):
                self._weigh()
                done = search(
                    self._layout, space, self._elite, self._seeds, self._seeds, self._pending, until + 60_001, signal
                )
                self._pending = self._pending[done:]
            elif now < self._run_end:
                space.dials[TEMPERATURE] = self._heat * max((self._run_end - now) / self._run_work - 0.15, 0.01)
                stop = min(until + 60_001, now + max(self._run_work // 6, 300_000))
                done = search(self._layout, space, self._elite, self._seeds, self._seeds, _NO_SPLICES, stop, signal)
            elif self._elite.size[0] > 1 and self._splice_work < P["splice"] * now:
                done = self._splice(until + 60_001, signal)
                self._splice_work += int(space.numbers[WORK]) - now
            else:
                self._begin_run()
                done = 0
            nodes += done
        elite = self._elite
        rows = np.flatnonzero(elite.is_new[: elite.size[0]])
        elite.is_new[rows] = False
        self._seen.update(map(bytes, elite.costs[rows]))
        return TurnResult(self._numbering.solutions(elite.costs[rows], elite.plans[rows]), elite.costs[:0], nodes)

    def _adopt(self, solutions: Solutions) -> None:
        keys = list(map(bytes, np.ascontiguousarray(solutions.costs)))
        rows = [row for row, key in enumerate(keys) if key not in self._seen]
        self._seen = set(keys)
        if rows:
            costs, options, starts = solutions.take(self._random.permutation(rows)[:1024])
            self._make_room(len(costs))
            adopt(self._elite, np.ascontiguousarray(costs), self._numbering.plans(options, starts))

    def _make_room(self, more: int = 0) -> None:
        while (
            2 * self._elite.size[0] + more + len(self._pending) > len(self._elite.costs) < 1024
            and self._elite.plans[..., 0].size < _MOST_ELITE_CELLS
        ):
            self._elite = doubled(self._elite)

    def _weigh(self, deadline: int = 0) -> None:
        layout, space, scales, elite = self._layout, self._space, self._scales, self._elite
        objectives = elite.costs.shape[1]
        priced = np.flatnonzero(scales.cost_steps[:objectives])
        if len(priced) > 1 or not space.dials[PENALTY]:
            weights = np.zeros(len(layout.top))
            spread = np.ptp(elite.costs[: elite.size[0], priced], axis=0) if elite.size[0] else 0
            weights[priced] = self._random.exponential(size=len(priced)) ** 2 / np.maximum(
                spread, scales.cost_steps[priced]
            )
            space.weights[PRICE] = scales.normalised(weights)
            space.weights[EXCESS] = scales.time_step / np.maximum(scales.cost_steps, 1)
            space.weights[EXCESS, -1] *= 4
        space.prices[:-1] = layout.costs[: len(space.prices) - 1] @ space.weights[PRICE]
        space.limits[:] = np.maximum(
            layout.top - 1 - np.minimum(layout.rate * float(deadline), layout.top).astype(np.int64), 0
        )
        space.limits[scales.cost_steps == 0] = layout.top[scales.cost_steps == 0]
        space.numbers[IS_LIMITED] = (scales.dearest > space.limits).any()
        space.dials[PENALTY] = P["pen"]

    def _splice(self, until: int, signal: Ints) -> int:
        elite, random, count = self._elite, self._random, 200
        self._weigh()
        size = elite.size[0]
        by_time = np.argsort(elite.plans[:size, self._layout.end, START])
        places = random.integers(size, size=count)
        offsets = (size ** random.random(count)).astype(int) * random.choice([-1, 1], count)
        heads = tails = elite.plans
        splices = np.column_stack(
            [
                by_time[places],
                by_time[np.clip(places + offsets, 0, size - 1)],
                random.integers(heads.shape[1], size=count),
            ]
        )
        if random.random() < P["seedsplice"]:
            side = random.integers(2)
            splices[:, side] = random.integers(len(self._seeds), size=count)
            heads, tails = (heads, self._seeds) if side else (self._seeds, tails)
            until = min(until, self._space.numbers[WORK] + 1_000_000)
        return search(self._layout, self._space, elite, heads, tails, splices, until, signal)

    def _begin_run(self) -> None:
        layout, space, elite, random = self._layout, self._space, self._elite, self._random
        size, step = elite.size[0], self._scales.time_step
        if size:
            times = elite.plans[:size, layout.end, START]
            by_time = np.argsort(times)
            place = 0 if random.random() < P["fast"] else int(size * random.random() ** 1.5)
            plan = elite.plans[by_time[place]]
            deadline = int(plan[layout.end, START])
            if random.random() < P["move"]:
                deadline += int((1 + P["far"] * step) ** random.random()) * (-1 if random.random() < 0.6 else 1)
            if random.random() < P["seeds"]:
                gaps = np.abs(self._seeds[:, layout.end, START] - deadline * (1 - 0.1 * random.random() ** 2))
                plan = self._seeds[np.argmin(gaps)]
        else:
            plan = self._seeds[random.integers(len(self._seeds))]
            deadline = int(layout.variables[layout.end, LATEST] * random.random() ** 0.2)
        deadline = min(max(deadline, layout.variables[layout.end, EARLIEST]), layout.variables[layout.end, LATEST])
        self._weigh(deadline)
        space.plans[KEPT] = plan
        space.numbers[DEADLINE] = deadline
        space.dials[KEPT_VIOLATION] = math.inf
        self._heat = step * P["tlo"] * (P["thi"] / P["tlo"]) ** random.random()
        self._run_work = int(max(P["run"] * 10 * len(plan), space.numbers[WORK] / P["grow"] * random.random() ** 2))
        self._run_end = space.numbers[WORK] + self._run_work
