"""Large neighbourhood search, for good solutions early: keep most of an incumbent, and search the rest."""

import numpy as np

from movcsp.arrays import Flags
from movcsp.general.presolve.flat_network import FlatNetwork
from movcsp.general.search.depth_first import DECISION, TAKEN, Effort
from movcsp.general.search.subproblems import Path, SubtreeResult
from movcsp.pareto.search_region import SearchRegion

_NODES = 64  # in one neighbourhood
_MOST_TASKS = 256
_FIRST_FREED = 30  # variables
_EXHAUSTED = 0.7  # the share of neighbourhoods that should be searched to the end
_LEAST_RATE, _MOST_RATE = 1 / 32, 2.0


class Neighbourhoods:
    """Draws neighbourhoods. They grow if most are searched to the end, and get more nodes if they find solutions."""

    def __init__(self, network: FlatNetwork, region: SearchRegion) -> None:
        self._network = network
        self._region = region
        self._random = np.random.default_rng(0)
        self._freed = min(0.5, _FIRST_FREED / network.variables)
        self._rate = 0.5  # nodes for each node of the proof
        self._credit = 0.0  # nodes that may be spent

    @property
    def are_due(self) -> bool:
        return self._credit >= 4 * _NODES and len(self._region.costs) > 0

    def draw(self, alive: Flags, nodes: int) -> list[tuple[Path, Effort]]:
        """Tasks of about `nodes` in all. Each fixes a random subset of an incumbent's values that are still `alive`."""
        options, first = self._region.options, self._network.first[:-1]
        nodes = min(nodes, int(self._credit))
        self._credit -= nodes
        tasks = []
        for solution in self._random.integers(len(options), size=min(max(nodes // _NODES, 1), _MOST_TASKS)).tolist():
            values = first + options[solution]
            kept = alive[values] & (self._random.random(len(values)) >= self._freed)
            path = np.empty(kept.sum(), dtype=DECISION)
            path["value"], path["kind"] = values[kept], TAKEN
            tasks.append((path, Effort(_NODES)))
        return tasks

    def learn(self, result: SubtreeResult, found: int) -> None:
        """Adapt to the result of any subproblem, of whose solutions `found` were worth keeping."""
        if not result.is_heuristic:
            self._credit += self._rate * result.nodes
            return
        exhausted = sum(path is None for path in result.left) / len(result.left)
        self._freed = min(self._freed * 2 ** (exhausted - _EXHAUSTED), 0.9)
        self._rate = min(max(self._rate * (1.5 if found else 0.5), _LEAST_RATE), _MOST_RATE)
