"""The order in which events are eliminated. One greedy order can need many times the work of another."""

import math
from collections.abc import Callable, Iterator, Set
from functools import partial
from itertools import combinations
from random import Random
from typing import NamedTuple

from movcsp.arrays import Ints
from movcsp.scheduling.graph.event_graph import ORIGIN, SINK
from movcsp.scheduling.graph.longest_paths import HEAD, TAIL

# Work is counted in sums of the kernel.
_ENTRY_WORK = 150  # for an entry of a table
_PLACING_WORK = 600_000  # for placing one event in one order, in Python
_TRYING_SHARE = 0.1  # of the work ahead, which may go into looking for a better order
_HOPELESS = 50  # other orders seldom gain this factor
_FILL_PENALTY = 10  # on a table's size, for each pair of events that it is the first to join
_SPREAD = 1.5  # of the logarithms of random preferences

_Neighbours = list[frozenset[int]]
_Ranking = Callable[[_Neighbours, int], float]  # the event that ranks lowest goes next


class Order(NamedTuple):
    steps: list[tuple[int, frozenset[int]]]  # events, with their neighbours at elimination
    work: int
    entries: int  # in all tables together


def table_size(widths: list[list[int]], events: Set[int], anchor: int) -> int:
    """The entries of a table over these events, whose times are counted from that of `anchor`, one of them."""
    return math.prod([widths[anchor][event] for event in events])


def cheap_order(spans: Ints, widths: list[list[int]], most_work: float) -> Order | None:
    """The best of a few greedy orders, if within `most_work`. `widths[a][b]` counts the times of b, given that of a."""
    orders = GreedyOrders(spans, widths)
    best = orders.greedy(orders.by_size, most_work * _HOPELESS)
    if best is None:
        return None
    for tries, ranking in enumerate(orders.other_rankings(), 1):
        # The further an order is over the budget, the less likely it is that another will fit.
        at_stake = min(best.work, most_work**2 / max(best.work, 1))
        if tries * len(widths) * _PLACING_WORK > _TRYING_SHARE * at_stake:
            break
        best = orders.greedy(ranking, best.work) or best
    return best if best.work <= most_work else None


class GreedyOrders:
    """Builds greedy elimination orders under several rankings of the events, and estimates their work."""

    def __init__(self, spans: Ints, widths: list[list[int]]) -> None:
        self.widths = widths
        self.neighbours: _Neighbours = [frozenset()] * len(widths)
        for tail, head in spans[:, [TAIL, HEAD]].tolist():
            self.neighbours[tail] |= {head}
            self.neighbours[head] |= {tail}
        self._sizes: dict[frozenset[int], int] = {}

    def size(self, events: frozenset[int]) -> int:
        """The entries of a table over these events, with the best anchor."""
        if events not in self._sizes:
            self._sizes[events] = min(table_size(self.widths, events, anchor) for anchor in events)
        return self._sizes[events]

    def by_size(self, neighbours: _Neighbours, event: int) -> float:
        return math.log(self.size(neighbours[event]))

    def by_fill(self, neighbours: _Neighbours, event: int) -> float:
        fill = sum(second not in neighbours[first] for first, second in combinations(neighbours[event], 2))
        return self.by_size(neighbours, event) + fill * math.log(_FILL_PENALTY)

    def by_preference(self, preferences: list[float], neighbours: _Neighbours, event: int) -> float:
        return self.by_size(neighbours, event) + preferences[event]

    def other_rankings(self) -> Iterator[_Ranking]:
        yield self.by_fill
        random = Random(0)  # the same plan always gets the same solutions
        while True:
            yield partial(self.by_preference, [random.gauss(0, _SPREAD) for _ in self.widths])

    def greedy(self, ranking: _Ranking, most_work: float) -> Order | None:
        """The order that always eliminates the event that ranks lowest; None as soon as it passes `most_work`."""
        neighbours = self.neighbours.copy()
        ranks = {event: ranking(neighbours, event) for event in range(SINK + 1, len(neighbours))}
        steps = []
        work = entries = 0
        while ranks:
            event = min(ranks, key=ranks.__getitem__)
            del ranks[event]
            scope = neighbours[event] if len(neighbours[event]) > 1 else neighbours[event] | {ORIGIN, SINK}
            entries += self.size(scope)
            work += self.size(neighbours[event]) * (_ENTRY_WORK + min(self.widths[event][other] for other in scope))
            if work > most_work:
                return None
            steps.append((event, scope))
            for other in scope:
                neighbours[other] = (neighbours[other] | scope) - {other, event}
            for other in scope & ranks.keys():
                ranks[other] = ranking(neighbours, other)
        return Order(steps, work, entries)
