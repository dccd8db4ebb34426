"""Runs the branch and bound: a dive in each direction first, then slices of the tree on the pool."""

import math
from collections.abc import Iterator

from movcsp.general.bounds.scalarisations import directions, scalarise
from movcsp.general.presolve.clauses import with_clauses
from movcsp.general.presolve.cliques import find_cliques, no_cliques
from movcsp.general.search.constraint_graph import build_graph
from movcsp.general.search.depth_first import Effort
from movcsp.general.search.neighbourhoods import Neighbourhoods
from movcsp.general.search.state import first_state
from movcsp.general.search.subproblems import ROOT, Path, SearchResult, SearchSubproblem, halves, run_on, run_subproblem
from movcsp.general.search_region import Region
from movcsp.general.tactics import GeneralTactics
from movcsp.network import Ints
from movcsp.runtime.threads import Threads

# Work is counted in nodes times rows of lanes.
_LONGEST_SUBPROBLEM = 2**24
_SETTLING = 2**24
_SETTLING_ROUNDS, _SETTLING_PATIENCE = 200, 12


class BranchAndBound:
    def __init__(self, region: Region, tactics: GeneralTactics, order: Ints) -> None:
        self._region = region
        self._order = order
        self._tactics = tactics
        network = region.network
        self._cliques = with_clauses(network, find_cliques(network)) if tactics.cliques else no_cliques(network)
        self._directions = directions(network, tactics.weighted_sums)
        self._neighbourhoods = Neighbourhoods(region)
        self._waiting = [ROOT]
        self._nodes = 0
        self._done = 0.0
        self._weigh()

    def first_pass(self) -> None:
        """Find solutions over the whole range of the front, and weigh the objectives by that range."""
        region, objectives = self._region, self._region.network.objectives
        if not region.is_over:
            nodes = region.network.variables + self._tactics.first_effort
            # The objectives and their mean, then a few of the other mixtures.
            guides = [lane for lane in range(len(self._directions)) if lane <= objectives or lane % 4 == 0]
            self._run_here([(ROOT, Effort(nodes, guide)) for guide in guides], settles=False)
        if region.is_over:
            return
        if objectives > 1:
            self._weigh()
        else:
            self._settle()

    def advance(self, work: float = math.inf) -> None:
        """Go on with the proof for about this much work."""
        region = self._region
        last_node = self._nodes + work / self._graph.row_count
        while self._waiting and self._nodes < last_node and not region.is_over:
            # Threads and clusters only pay once the search has shown itself to be long.
            alone_until = 8 * self._tactics.first_effort
            pool, stop = (Threads(1), alone_until) if self._nodes < alone_until else (region.run.pool, last_node)
            for result in pool.run(
                run_subproblem, self._subproblems(min(stop, last_node), pool.width), region.run.signal
            ):
                self._take(result)
        if not self._waiting:
            region.close()

    def _weigh(self) -> None:
        network = self._region.network
        sums = scalarise(network, self._directions, self._region.spread)
        self._graph = build_graph(network, self._order, self._cliques, sums, self._tactics)
        self._root = first_state(network, self._graph)
        self._settle()

    def _settle(self) -> None:
        """Propagate at the root for much longer than at other nodes, since they all start from it."""
        rounds = min(max(_SETTLING // self._graph.row_count, 8), _SETTLING_ROUNDS)
        self._run_here([(ROOT, Effort(nodes=0, rounds=rounds, patience=_SETTLING_PATIENCE))], settles=True)
        self._region.bound_by(self._graph.sums, self._root.rows["lanes"][-1].copy())

    def _run_here(self, tasks: list[tuple[Path, Effort]], *, settles: bool) -> None:
        state = self._root.copy()
        result = run_on(state, self._subproblem(tasks, is_heuristic=True), self._region.run.signal)
        self._root = state if settles else self._root
        self._region.nodes += result.nodes
        self._region.add(result.costs, result.options)
        if any(path is None for path in result.left):
            self._region.close()

    def _subproblem(self, tasks: list[tuple[Path, Effort]], *, is_heuristic: bool) -> SearchSubproblem:
        region = self._region
        ties, memory = region.run.all_solutions, self._tactics.memory_of_each(region.run.pool.width)
        return SearchSubproblem(
            self._graph, self._root, region.upper_bounds, region.unapplied, ties, memory, tasks, is_heuristic
        )

    def _subproblems(self, last_node: float, workers: int) -> Iterator[SearchSubproblem]:
        """Slices grow with the search, so that a short one shares its solutions often and a long one wastes little."""
        while self._waiting and self._nodes < last_node and not self._region.is_complete:
            longest = max(_LONGEST_SUBPROBLEM // self._graph.row_count, self._tactics.first_effort)
            nodes = min(self._tactics.first_effort + self._nodes // (4 * workers), longest)
            if self._tactics.neighbourhoods and self._neighbourhoods.are_due:
                yield self._subproblem(self._neighbourhoods.draw(self._root.alive, nodes), is_heuristic=True)
                continue
            if workers > 1 and len(self._waiting) < 2 * workers:
                self._waiting = [half for path in self._waiting for half in halves(path)]
            yield self._subproblem([(self._waiting.pop(), Effort(nodes))], is_heuristic=False)

    def _take(self, result: SearchResult) -> None:
        region = self._region
        self._nodes += result.nodes
        region.nodes += result.nodes
        self._neighbourhoods.learn(result, region.add(result.costs, result.options))
        if not result.is_heuristic:
            self._waiting += [path for path in result.left if path is not None]
            self._done += result.share
            region.run.done = min(self._done, 1.0)
