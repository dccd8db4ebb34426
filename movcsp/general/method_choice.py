"""Chooses between elimination and search.

Elimination wins by far where its diagram fits, and only unfolding the diagram tells whether it does. So ever larger
attempts take turns with the search, which keeps what is lost on failed attempts to a part of the whole time.
"""

from movcsp.general.diagrams.dynamic_programming import DynamicProgramme, most_arcs
from movcsp.general.diagrams.state_encoding import encode
from movcsp.general.presolve.variable_order import narrow_order
from movcsp.general.search.branch_and_bound import BranchAndBound
from movcsp.general.search_region import Region
from movcsp.general.tactics import GeneralTactics

_FIRST_ARCS = 256  # times the first effort, beside as many for each value
_GROWTH = 4
_SEARCH_WORK = 2  # for each arc of the next attempt


class MethodChoice:
    def __init__(self, region: Region, tactics: GeneralTactics) -> None:
        self.region = region
        self._tactics = tactics
        network = region.network
        self._order = narrow_order(network)
        self._encoding = encode(network, self._order) if tactics.diagrams else None
        self._arcs = tactics.first_effort * (_FIRST_ARCS + len(network.unary))
        self._programme = self._attempt()
        self._search: BranchAndBound | None = None

    @property
    def is_narrow(self) -> bool:
        return self._programme is not None

    @property
    def method(self) -> str:
        used = {"elimination": self._programme, "search": self._search}
        return " and ".join(name for name, method in used.items() if method) or "search"

    def first_pass(self) -> None:
        if self._programme:
            self._programme.first_pass()
        else:
            self._started_search()

    def prove(self) -> None:
        while self._may_yet_unfold() and not self.region.is_over:
            self._arcs *= _GROWTH
            self._started_search().advance(_SEARCH_WORK * self._arcs)
            self._programme = self._attempt()
        if self._programme:
            self._programme.prove()
        if not self.region.is_over:
            self._started_search().advance()

    def _may_yet_unfold(self) -> bool:
        if self._programme or self._encoding is None:
            return False
        return max(self._arcs, self._encoding.likely_arcs) < most_arcs(self._encoding, self._tactics)

    def _attempt(self) -> DynamicProgramme | None:
        if self._encoding is None or self._arcs < self._encoding.likely_arcs or self.region.is_over:
            return None
        return DynamicProgramme.within(self._arcs, self.region, self._tactics, self._encoding)

    def _started_search(self) -> BranchAndBound:
        if self._search is None:
            self._search = BranchAndBound(self.region, self._tactics, self._order)
            self._search.first_pass()
        return self._search
