"""Runs the branch and bound: first a dive for each of several weighted sums, then subproblems on the pool."""

import math
from collections.abc import Iterator

from movcsp.arrays import Ints
from movcsp.general.bounds.scalarisations import directions, scalarise
from movcsp.general.presolve.clauses import with_clauses
from movcsp.general.presolve.cliques import find_cliques, no_cliques
from movcsp.general.presolve.flat_network import FlatNetwork
from movcsp.general.search.constraint_graph import build_graph
from movcsp.general.search.depth_first import Effort
from movcsp.general.search.neighbourhoods import Neighbourhoods
from movcsp.general.search.state import BOUND_ROW, first_state
from movcsp.general.search.subproblems import (
    ROOT,
    Path,
    SearchSubproblem,
    SubtreeResult,
    halves,
    run_on,
    run_subproblem,
)
from movcsp.general.tactics import GeneralTactics
from movcsp.pareto.search_region import SearchRegion
from movcsp.runtime.threads import Threads

# Work is counted in nodes times the rows of a node's state.
_LONGEST_SUBPROBLEM = 2**24
_ROOT_WORK = 2**24
_ROOT_ROUNDS, _ROOT_PATIENCE = 200, 12


class BranchAndBound:
    """Keeps the paths that are still to be searched, and adds what their subproblems find to the search region."""

    def __init__(self, network: FlatNetwork, region: SearchRegion, tactics: GeneralTactics, order: Ints) -> None:
        self._network = network
        self._region = region
        self._order = order
        self._tactics = tactics
        self._cliques = with_clauses(network, find_cliques(network)) if tactics.cliques else no_cliques(network)
        self._directions = directions(network, tactics.weighted_sums)
        self._neighbourhoods = Neighbourhoods(network, region)
        self._waiting = [ROOT]
        self._nodes = 0
        self._done = 0.0
        self._build_root()

    def first_pass(self) -> None:
        """Dive for solutions over the whole range of the front, then scale the weighted sums to that range."""
        region, objectives = self._region, self._network.objectives
        if not region.is_over:
            nodes = self._network.variables + self._tactics.first_effort
            # The objectives and their mean, then a few of the other mixtures.
            guides = [guide for guide in range(len(self._directions)) if guide <= objectives or guide % 4 == 0]
            self._run_here([(ROOT, Effort(nodes, guide)) for guide in guides], keeps_state=False)
        if region.is_over:
            return
        if objectives > 1:
            self._build_root()
        else:
            self._propagate_root()

    def advance(self, work: float = math.inf) -> None:
        """Search on for about this much work, in nodes times rows. Closes the region once the tree is exhausted."""
        region = self._region
        last_node = self._nodes + work / self._graph.row_count
        while self._waiting and self._nodes < last_node and not region.is_over:
            # Threads and clusters only pay once the search has shown itself to be long.
            alone_until = 8 * self._tactics.first_effort
            pool, stop = (Threads(1), alone_until) if self._nodes < alone_until else (region.run.pool, last_node)
            jobs = self._subproblems(min(stop, last_node), pool.width)
            for result in pool.run(run_subproblem, jobs, region.run.signal):
                self._merge(result)
        if not self._waiting:
            region.close()

    def _build_root(self) -> None:
        """Choose weights for the front as far as it is known, and build and propagate the root with them."""
        network = self._network
        sums = scalarise(network, self._directions, self._region.spread)
        self._graph = build_graph(network, self._order, self._cliques, sums, self._tactics)
        self._root = first_state(network, self._graph)
        self._propagate_root()

    def _propagate_root(self) -> None:
        """Propagate at the root for much longer than at other nodes, since they all start from it."""
        rounds = min(max(_ROOT_WORK // self._graph.row_count, 8), _ROOT_ROUNDS)
        self._run_here([(ROOT, Effort(nodes=0, rounds=rounds, patience=_ROOT_PATIENCE))], keeps_state=True)
        self._region.bound_by(self._graph.sums.half_spaces(self._root.rows["lanes"][BOUND_ROW]))

    def _run_here(self, tasks: list[tuple[Path, Effort]], *, keeps_state: bool) -> None:
        """Run heuristic tasks on this thread. With `keeps_state`, the state that they leave becomes the root."""
        state = self._root.copy()
        result = run_on(state, self._subproblem(tasks, is_heuristic=True), self._region.run.signal)
        self._root = state if keeps_state else self._root
        self._region.nodes += result.nodes
        self._region.add(result.costs, result.options)
        if any(path is None for path in result.left):
            self._region.close()

    def _subproblem(self, tasks: list[tuple[Path, Effort]], *, is_heuristic: bool) -> SearchSubproblem:
        region = self._region
        ties, memory = region.run.all_solutions, self._tactics.memory_of_each(region.run.pool.width)
        return SearchSubproblem(
            self._graph, self._root, region.upper_bounds, region.unsplit_costs, ties, memory, tasks, is_heuristic
        )

    def _subproblems(self, last_node: float, workers: int) -> Iterator[SearchSubproblem]:
        """The next jobs. They grow, so that a short search shares its solutions often and a long one wastes little."""
        while self._waiting and self._nodes < last_node and not self._region.is_complete:
            longest = max(_LONGEST_SUBPROBLEM // self._graph.row_count, self._tactics.first_effort)
            nodes = min(self._tactics.first_effort + self._nodes // (4 * workers), longest)
            if self._tactics.neighbourhoods and self._neighbourhoods.are_due:
                yield self._subproblem(self._neighbourhoods.draw(self._root.alive, nodes), is_heuristic=True)
                continue
            if workers > 1 and len(self._waiting) < 2 * workers:
                self._waiting = [half for path in self._waiting for half in halves(path)]
            yield self._subproblem([(self._waiting.pop(), Effort(nodes))], is_heuristic=False)

    def _merge(self, result: SubtreeResult) -> None:
        region = self._region
        self._nodes += result.nodes
        region.nodes += result.nodes
        self._neighbourhoods.learn(result, region.add(result.costs, result.options))
        if not result.is_heuristic:
            self._waiting += [path for path in result.left if path is not None]
            self._done += result.share
            region.run.done = min(self._done, 1.0)
