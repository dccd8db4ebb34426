"""Independent parts are solved alone. Each then acts as one variable whose options are its solutions, and
eliminating those variables is the Pareto sum."""

from dataclasses import replace

import numpy as np

from movcsp.general.bounds.scalarisations import directions, scalarise
from movcsp.general.method_choice import MethodChoice
from movcsp.general.presolve.flat_network import FlatNetwork, offsets, runs
from movcsp.general.search_region import Region
from movcsp.general.tactics import GeneralTactics
from movcsp.network import Ints
from movcsp.runtime.halting import new_signal
from movcsp.runtime.run import Run

_OPTIONS_IN_HASTE = 64  # of each part, in a sum that is made after the signal


def connected_components(network: FlatNetwork) -> list[Ints]:
    """The sets of two or more variables that tables and limits hold together."""
    leader = list(range(network.variables + network.limits))

    def find(x: int) -> int:
        while leader[x] != x:
            leader[x] = leader[leader[x]]
            x = leader[x]
        return x

    users, limits = np.nonzero(network.unary_max[:, network.objectives :])
    tables, table_limits = np.nonzero(network.table_max[:, network.objectives :])
    lefts = np.concatenate([network.x, users, network.x[tables]])
    rights = np.concatenate([network.y, network.variables + limits, network.variables + table_limits])
    for left, right in zip(lefts.tolist(), rights.tolist(), strict=True):
        leader[find(left)] = find(right)
    parts: dict[int, list[int]] = {}
    for x in range(network.variables):
        parts.setdefault(find(x), []).append(x)
    return [np.array(part) for part in parts.values() if len(part) > 1]


def solve_by_components(region: Region, parts: list[Ints], tactics: GeneralTactics) -> None:
    """Every part has its first pass before any is proved."""
    run = region.run
    choices = []
    for part in parts:
        own_run = Run(run.all_solutions, run.pool, run.signal)
        own = Region(_restricted(region.network, part), own_run, region.visible[part], tactics.most_upper_bounds)
        choices.append(MethodChoice(own, tactics))
        choices[-1].first_pass()
        if own.is_infeasible:
            region.close()
        if region.is_over:
            return
    total = _ParetoSum(region, parts, [methods.region for methods in choices], tactics)
    total.add_some()
    for done, methods in enumerate(choices):
        run.done = done / len(choices)
        methods.prove()
        if methods.region.is_infeasible:
            region.close()
            break
    region.nodes += sum(methods.region.nodes for methods in choices)
    if not region.is_over:
        total.add_all()
    if not region.is_complete:
        total.add_some()
        total.bound()


class _ParetoSum:
    def __init__(self, region: Region, parts: list[Ints], regions: list[Region], tactics: GeneralTactics) -> None:
        self._region = region
        self._parts = parts
        self._regions = regions
        self._tactics = replace(tactics, diagrams=True)
        self._loose = np.setdiff1d(np.arange(region.network.variables), np.concatenate(parts))
        self._rest = _restricted(region.network, self._loose)

    def add_some(self) -> None:
        """A quick sum over the whole range, which is made even after the signal."""
        if all(len(part.costs) for part in self._regions):
            picks = [np.arange(0, len(part.costs), -(-len(part.costs) // _OPTIONS_IN_HASTE)) for part in self._regions]
            self._take(self._first_pass(picks, Run(signal=new_signal())), picks)

    def add_all(self) -> None:
        run = self._region.run
        picks = [np.arange(len(part.costs)) for part in self._regions]
        methods = self._first_pass(picks, Run(run.all_solutions, run.pool, run.signal))
        methods.prove()
        self._take(methods, picks)
        if methods.region.is_complete:
            self._region.close()

    def bound(self) -> None:
        """In each lane, the whole weighs at least the sum of the least that each part can."""
        network, rest = self._region.network, self._rest
        sums = scalarise(network, directions(network, self._tactics.weighted_sums), self._region.spread)
        least = [sums.weigh(floors)["lanes"].min(axis=0) for part in self._regions if len(floors := part.floors())]
        least += list(np.minimum.reduceat(sums.weigh(rest.unary)["lanes"], rest.first[:-1]))
        total = np.array(least, dtype=object).reshape(-1, len(sums.weights["lanes"][0])).sum(axis=0)
        self._region.bound_by(sums, np.minimum(total, sums.top).astype(np.int64))

    def _first_pass(self, picks: list[Ints], run: Run) -> MethodChoice:
        rest = self._rest
        costs = [part.costs[picked] for part, picked in zip(self._regions, picks, strict=True)]
        network = replace(
            rest,
            first=offsets([*rest.sizes, *map(len, costs)]),
            unary=np.concatenate([rest.unary, *costs]),
            usable=np.concatenate([rest.usable, np.ones(sum(map(len, costs)), dtype=bool)]),
        )
        visible = np.concatenate([self._region.visible[self._loose], np.ones(len(costs), dtype=bool)])
        region = Region(network, run, visible, self._tactics.most_upper_bounds)
        region.upper_bounds = self._region.upper_bounds
        methods = MethodChoice(region, self._tactics)
        methods.first_pass()
        return methods

    def _take(self, methods: MethodChoice, picks: list[Ints]) -> None:
        chosen = methods.region.options
        options = np.empty((len(chosen), self._region.network.variables), dtype=chosen.dtype)
        options[:, self._loose] = chosen[:, : len(self._loose)]
        for variables, part, picked, column in zip(
            self._parts, self._regions, picks, chosen.T[len(self._loose) :], strict=True
        ):
            options[:, variables] = part.options[picked[column]]
        self._region.nodes += methods.region.nodes
        self._region.add(methods.region.costs, options)


def _restricted(network: FlatNetwork, variables: Ints) -> FlatNetwork:
    """The problem on some variables, in rising order, that share no table and no limit with the others."""
    values = runs(network.first[variables], network.sizes[variables])
    tables = np.flatnonzero(np.isin(network.x, variables))
    blocks, block = np.unique(network.block[tables], return_inverse=True)
    lengths = network.block_first[blocks + 1] - network.block_first[blocks]
    cells = runs(network.block_first[blocks], lengths)
    is_kept = np.asarray(network.unary_max[variables].any(axis=0) | network.table_max[tables].any(axis=0))
    is_kept[: network.objectives] = True
    return FlatNetwork(
        network.objectives,
        network.base,
        network.max_cost[is_kept],
        offsets(network.sizes[variables]),
        network.unary[values].compress(is_kept, axis=1),
        network.usable[values],
        np.searchsorted(variables, network.x[tables]),
        np.searchsorted(variables, network.y[tables]),
        block,
        offsets(lengths),
        network.cells[cells].compress(is_kept, axis=1),
        network.forbidden[cells],
        network.block_max[blocks].compress(is_kept, axis=1),
        network.block_forbidden[blocks],
    )
