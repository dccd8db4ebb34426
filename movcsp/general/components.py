"""Solves each connected component of a network alone, and takes the Pareto sum of their fronts.

For the sum, each acts as one variable whose options are its solutions, and dynamic programming solves that network.
"""

from dataclasses import dataclass, replace

import numpy as np

from movcsp.arrays import Ints
from movcsp.general.bounds.scalarisations import directions, scalarise
from movcsp.general.method_choice import MethodChoice
from movcsp.general.presolve.flat_network import FlatNetwork, offsets, runs
from movcsp.general.tactics import GeneralTactics
from movcsp.pareto.search_region import SearchRegion
from movcsp.runtime.halting import new_signal
from movcsp.runtime.run import Run

_SAMPLE_SIZE = 64  # solutions of each connected component in a quick sum


def connected_components(network: FlatNetwork) -> list[Ints]:
    """The sets of two or more variables that tables and limits hold together, by union-find."""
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
    members: dict[int, list[int]] = {}
    for x in range(network.variables):
        members.setdefault(find(x), []).append(x)
    return [np.array(variables) for variables in members.values() if len(variables) > 1]


def solve_by_components(
    network: FlatNetwork, region: SearchRegion, components: list[Ints], tactics: GeneralTactics
) -> None:
    """Fill `region` with the Pareto sum of the connected components' fronts.

    Each has its first pass before any is proved, so that a run that is halted early still has whole solutions.
    """
    run = region.run
    solves = []
    for variables in components:
        solve = MethodChoice(_restricted(network, variables), Run(run.all_solutions, run.pool, run.signal), tactics)
        solves.append(solve)
        solve.first_pass()
        if solve.region.is_infeasible:
            region.close()
        if region.is_over:
            return
    total = _ParetoSum(network, region, components, [solve.region for solve in solves], tactics)
    total.add_sample()
    for done, solve in enumerate(solves):
        run.done = done / len(solves)
        solve.prove()
        if solve.region.is_infeasible:
            region.close()
            break
    region.nodes += sum(solve.region.nodes for solve in solves)
    if not region.is_over:
        total.add_all()
    if not region.is_complete:
        total.add_sample()
        total.add_lower_bound()


@dataclass
class _ParetoSum:
    """Combines the solutions of the connected components, and the isolated variables, into whole solutions."""

    network: FlatNetwork
    region: SearchRegion  # of the whole network
    components: list[Ints]  # the variables of each
    fronts: list[SearchRegion]  # [connected component]
    tactics: GeneralTactics

    def __post_init__(self) -> None:
        self._isolated = np.setdiff1d(np.arange(self.network.variables), np.concatenate(self.components))
        self._rest = _restricted(self.network, self._isolated)

    def add_sample(self) -> None:
        """Sum a few solutions from all over each front. This is quick, and is done even if the run is halted."""
        if all(len(front.costs) for front in self.fronts):
            picks = [np.arange(0, len(front.costs), -(-len(front.costs) // _SAMPLE_SIZE)) for front in self.fronts]
            self._add_solutions(self._start_sum(picks, Run(signal=new_signal())).region, picks)

    def add_all(self) -> None:
        """Sum the complete fronts, which completes the region unless the run is halted."""
        run = self.region.run
        picks = [np.arange(len(front.costs)) for front in self.fronts]
        solve = self._start_sum(picks, Run(run.all_solutions, run.pool, run.signal))
        solve.prove()
        self._add_solutions(solve.region, picks)
        if solve.region.is_complete:
            self.region.close()

    def add_lower_bound(self) -> None:
        """Bound each weighted sum by adding up its least value in each connected component and isolated variable."""
        network, rest = self.network, self._rest
        sums = scalarise(network, directions(network, self.tactics.weighted_sums), self.region.spread)
        bound_sets = [front.lower_bound_set() for front in self.fronts]
        least = [sums.weigh(bound_set)["lanes"].min(axis=0) for bound_set in bound_sets if len(bound_set)]
        least += list(np.minimum.reduceat(sums.weigh(rest.unary)["lanes"], rest.first[:-1]))
        total = np.array(least, dtype=object).reshape(-1, len(sums.weights["lanes"][0])).sum(axis=0)
        self.region.bound_by(sums.half_spaces(np.minimum(total, sums.top)))

    def _start_sum(self, picks: list[Ints], run: Run) -> MethodChoice:
        """The first pass on a network with one variable for each front, whose options are the picked solutions."""
        rest = self._rest
        costs = [front.costs[picked] for front, picked in zip(self.fronts, picks, strict=True)]
        network = replace(
            rest,
            first=offsets([*rest.sizes, *map(len, costs)]),
            visible=np.concatenate([rest.visible, np.ones(len(costs), dtype=bool)]),
            unary=np.concatenate([rest.unary, *costs]),
            usable=np.concatenate([rest.usable, np.ones(sum(map(len, costs)), dtype=bool)]),
        )
        solve = MethodChoice(network, run, replace(self.tactics, diagrams=True), self.region.upper_bounds)
        solve.first_pass()
        return solve

    def _add_solutions(self, summed: SearchRegion, picks: list[Ints]) -> None:
        """Translate the solutions of `_start_sum`'s network back to the original variables."""
        options = np.empty((len(summed.options), self.network.variables), dtype=summed.options.dtype)
        options[:, self._isolated] = summed.options[:, : len(self._isolated)]
        columns = summed.options.T[len(self._isolated) :]
        for variables, front, picked, column in zip(self.components, self.fronts, picks, columns, strict=True):
            options[:, variables] = front.options[picked[column]]
        self.region.nodes += summed.nodes
        self.region.add(summed.costs, options)


def _restricted(network: FlatNetwork, variables: Ints) -> FlatNetwork:
    """The subnetwork on these variables, which are sorted and share no table and no limit with the others."""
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
        network.visible[variables],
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
