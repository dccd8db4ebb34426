"""Chooses between dynamic programming over a decision diagram and branch and bound.

Dynamic programming wins by far where its diagram fits in memory, and only building the diagram tells whether it does.
So ever larger attempts take turns with the search, which keeps the time lost on failed attempts to a fraction of the
whole.
"""

from movcsp.arrays import Ints
from movcsp.general.diagrams.dynamic_programming import DynamicProgramme, most_arcs
from movcsp.general.diagrams.state_encoding import encode
from movcsp.general.presolve.flat_network import FlatNetwork
from movcsp.general.presolve.variable_order import narrow_order
from movcsp.general.search.branch_and_bound import BranchAndBound
from movcsp.general.tactics import GeneralTactics
from movcsp.pareto.search_region import SearchRegion
from movcsp.runtime.run import Run

_FIRST_ARCS = 256  # the first attempt may have `first_effort` times this many arcs, and as many for each value
_GROWTH = 4  # from one attempt to the next
_SEARCH_WORK = 2  # what the search may do for each arc of the next attempt


class MethodChoice:
    """Solves one network by either method or both. They share `region`, which holds the result."""

    def __init__(
        self, network: FlatNetwork, run: Run, tactics: GeneralTactics, upper_bounds: Ints | None = None
    ) -> None:
        """With `upper_bounds`, only solutions under those local upper bounds are sought."""
        max_cost = network.max_cost[: network.objectives]
        self.region = SearchRegion(run, max_cost, network.visible, network.base, tactics.most_upper_bounds)
        if upper_bounds is not None:
            self.region.upper_bounds = upper_bounds
        self._network = network
        self._tactics = tactics
        self._order = narrow_order(network)
        self._encoding = encode(network, self._order) if tactics.diagrams else None
        self._arcs = tactics.first_effort * (_FIRST_ARCS + len(network.unary))
        self._programme = self._try_diagram()
        self._search: BranchAndBound | None = None

    @property
    def has_diagram(self) -> bool:
        return self._programme is not None

    @property
    def method(self) -> str:
        """What has run, in the words of `stats.method`, which calls dynamic programming 'elimination'."""
        used = {"elimination": self._programme, "search": self._search}
        return " and ".join(name for name, method in used.items() if method) or "search"

    def first_pass(self) -> None:
        """Quickly find solutions over the whole range of the front."""
        if self._programme:
            self._programme.first_pass()
        else:
            self._started_search()

    def prove(self) -> None:
        """Go on until the front is complete or the run is halted."""
        while self._diagram_may_yet_fit() and not self.region.is_over:
            self._arcs *= _GROWTH
            self._started_search().advance(_SEARCH_WORK * self._arcs)
            self._programme = self._try_diagram()
        if self._programme:
            self._programme.prove()
        if not self.region.is_over:
            self._started_search().advance()

    def _diagram_may_yet_fit(self) -> bool:
        if self._programme or self._encoding is None:
            return False
        return max(self._arcs, self._encoding.likely_arcs) < most_arcs(self._encoding, self._tactics)

    def _try_diagram(self) -> DynamicProgramme | None:
        if self._encoding is None or self._arcs < self._encoding.likely_arcs or self.region.is_over:
            return None
        return DynamicProgramme.within(self._arcs, self._network, self.region, self._tactics, self._encoding)

    def _started_search(self) -> BranchAndBound:
        if self._search is None:
            self._search = BranchAndBound(self._network, self.region, self._tactics, self._order)
            self._search.first_pass()
        return self._search
