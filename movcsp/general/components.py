"""Independent parts are solved alone. Each then acts as one variable whose options are its solutions, and
eliminating those variables is the Pareto sum."""

from dataclasses import replace

import numpy as np

from movcsp.general.bounds.scalarisations import choose_scale, directions
from movcsp.general.method_choice import Race
from movcsp.general.presolve.flat_network import Problem, offsets, runs
from movcsp.general.search_region import Region
from movcsp.general.tactics import Tactics
from movcsp.network import Ints
from movcsp.runtime.halting import new_signal
from movcsp.runtime.run import Run

_OPTIONS_IN_HASTE = 64  # of each part, in a sum that is made after the signal


def independent_parts(problem: Problem) -> list[Ints]:
    """The sets of two or more variables that tables and limits hold together."""
    leader = list(range(problem.variables + problem.limits))

    def find(x: int) -> int:
        while leader[x] != x:
            leader[x] = leader[leader[x]]
            x = leader[x]
        return x

    users, limits = np.nonzero(problem.unary_most[:, problem.objectives :])
    tables, table_limits = np.nonzero(problem.table_most[:, problem.objectives :])
    lefts = np.concatenate([problem.x, users, problem.x[tables]])
    rights = np.concatenate([problem.y, problem.variables + limits, problem.variables + table_limits])
    for left, right in zip(lefts.tolist(), rights.tolist(), strict=True):
        leader[find(left)] = find(right)
    parts: dict[int, list[int]] = {}
    for x in range(problem.variables):
        parts.setdefault(find(x), []).append(x)
    return [np.array(part) for part in parts.values() if len(part) > 1]


def solve_by_parts(region: Region, parts: list[Ints], tactics: Tactics) -> None:
    """Every part has its first pass before any is proved."""
    run = region.run
    races = []
    for part in parts:
        own_run = Run(run.all_solutions, run.pool, run.signal)
        own = Region(_restricted(region.problem, part), own_run, region.visible[part], tactics.corners)
        races.append(Race(own, tactics))
        races[-1].first_pass()
        if own.is_infeasible:
            region.close()
        if region.is_over:
            return
    total = _Sum(region, parts, [race.region for race in races], tactics)
    total.add_some()
    for done, race in enumerate(races):
        run.done = done / len(races)
        race.prove()
        if race.region.is_infeasible:
            region.close()
            break
    region.nodes += sum(race.region.nodes for race in races)
    if not region.is_over:
        total.add_all()
    if not region.is_complete:
        total.add_some()
        total.bound()


class _Sum:
    def __init__(self, region: Region, parts: list[Ints], regions: list[Region], tactics: Tactics) -> None:
        self._region = region
        self._parts = parts
        self._regions = regions
        self._tactics = replace(tactics, elimination=True)
        self._loose = np.setdiff1d(np.arange(region.problem.variables), np.concatenate(parts))
        self._rest = _restricted(region.problem, self._loose)

    def add_some(self) -> None:
        """A quick sum over the whole range, which is made even after the signal."""
        if all(len(part.costs) for part in self._regions):
            picks = [np.arange(0, len(part.costs), -(-len(part.costs) // _OPTIONS_IN_HASTE)) for part in self._regions]
            self._take(self._race(picks, Run(signal=new_signal())), picks)

    def add_all(self) -> None:
        run = self._region.run
        picks = [np.arange(len(part.costs)) for part in self._regions]
        race = self._race(picks, Run(run.all_solutions, run.pool, run.signal))
        race.prove()
        self._take(race, picks)
        if race.region.is_complete:
            self._region.close()

    def bound(self) -> None:
        """In each lane, the whole weighs at least the sum of the least that each part can."""
        problem, rest = self._region.problem, self._rest
        scale = choose_scale(problem, directions(problem, self._tactics.lanes), self._region.spread)
        least = [scale.weigh(floors)["lanes"].min(axis=0) for part in self._regions if len(floors := part.floors())]
        least += list(np.minimum.reduceat(scale.weigh(rest.unary)["lanes"], rest.first[:-1]))
        total = np.array(least, dtype=object).reshape(-1, len(scale.weights["lanes"][0])).sum(axis=0)
        self._region.bound_by(scale, np.minimum(total, scale.cap).astype(np.int64))

    def _race(self, picks: list[Ints], run: Run) -> Race:
        rest = self._rest
        costs = [part.costs[picked] for part, picked in zip(self._regions, picks, strict=True)]
        problem = replace(
            rest,
            first=offsets([*rest.sizes, *map(len, costs)]),
            unary=np.concatenate([rest.unary, *costs]),
            usable=np.concatenate([rest.usable, np.ones(sum(map(len, costs)), dtype=bool)]),
        )
        visible = np.concatenate([self._region.visible[self._loose], np.ones(len(costs), dtype=bool)])
        region = Region(problem, run, visible, self._tactics.corners)
        region.corners = self._region.corners
        race = Race(region, self._tactics)
        race.first_pass()
        return race

    def _take(self, race: Race, picks: list[Ints]) -> None:
        chosen = race.region.options
        options = np.empty((len(chosen), self._region.problem.variables), dtype=chosen.dtype)
        options[:, self._loose] = chosen[:, : len(self._loose)]
        for variables, part, picked, column in zip(
            self._parts, self._regions, picks, chosen.T[len(self._loose) :], strict=True
        ):
            options[:, variables] = part.options[picked[column]]
        self._region.nodes += race.region.nodes
        self._region.add(race.region.costs, options)


def _restricted(problem: Problem, variables: Ints) -> Problem:
    """The problem on some variables, in rising order, that share no table and no limit with the others."""
    values = runs(problem.first[variables], problem.sizes[variables])
    tables = np.flatnonzero(np.isin(problem.x, variables))
    blocks, block = np.unique(problem.block[tables], return_inverse=True)
    lengths = problem.block_first[blocks + 1] - problem.block_first[blocks]
    cells = runs(problem.block_first[blocks], lengths)
    is_kept = np.asarray(problem.unary_most[variables].any(axis=0) | problem.table_most[tables].any(axis=0))
    is_kept[: problem.objectives] = True
    return Problem(
        problem.objectives,
        problem.base,
        problem.room[is_kept],
        offsets(problem.sizes[variables]),
        problem.unary[values].compress(is_kept, axis=1),
        problem.usable[values],
        np.searchsorted(variables, problem.x[tables]),
        np.searchsorted(variables, problem.y[tables]),
        block,
        offsets(lengths),
        problem.cells[cells].compress(is_kept, axis=1),
        problem.forbidden[cells],
        problem.block_most[blocks].compress(is_kept, axis=1),
        problem.block_bans[blocks],
    )
