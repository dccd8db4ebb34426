"""Series and parallel reductions: two arcs that are not rigid become one, with only its efficient options."""

import numpy as np

from movcsp.arrays import Ints
from movcsp.pareto.vectors import non_dominated
from movcsp.runtime.halting import halted, new_signal, poll
from movcsp.runtime.jit import kernel
from movcsp.scheduling.graph.event_graph import FEW_LEVELS, Arc, Graph

_FEW_PAIRS = 20_000
_MOST_PAIRS = 4_000_000  # that are written out and sorted
_BATCH = 100_000  # pairs between looks at the signal
_MOST_PAIRS_BY_SLOT = 4_000_000_000  # that only pass through a table
_QUICK_PAIRS_BY_SLOT = 50_000_000  # which are merged even after a halt
_MOST_SLOTS = 8_000_000
_SLOTS_A_PAIR = 64  # an empty slot costs much less than a sorted pair
_NEVER = new_signal()
_LEFT, _RIGHT = 0, 1  # the rows of an array of pairs of options


class Merger:
    """Merges arcs whose options are efficient. A merge gives None if it is too much work, or is long and halted."""

    def __init__(self, graph: Graph, signal: Ints) -> None:
        self._top = graph.top
        self._signal = signal
        self._traded = graph.traded

    def efficient(self, arc: Arc) -> Arc:
        """The arc without the options that are ⊤, or no quicker and no cheaper than another; quickest first."""
        if len(self._top) == 1:
            return arc.keeping(_staircase(arc.durations, arc.costs, arc.durations.argsort(), self._top[0]))
        return arc.keeping(self._efficient_rows(arc.vectors))

    def in_series(self, first: Arc, second: Arc) -> Arc | None:
        """One arc for `first` followed by `second`: the Pareto sum of their options."""
        pairs = len(first.durations) * len(second.durations)
        if self._is_too_much(first, second, _MOST_PAIRS_BY_SLOT):
            return None
        one, other, slots, row = _slots(first, second, most=min(_MOST_SLOTS, _SLOTS_A_PAIR * pairs))
        if not slots:
            return self._from_all_pairs(first, second, np.add)
        signal = self._signal if pairs > _QUICK_PAIRS_BY_SLOT else _NEVER
        best = _cheapest_sums(one, first.costs, other, second.costs, slots, row, self._top[0], signal)
        if poll(signal):
            return None
        merged = _joined(first, second, np.add, best)
        return merged if len(self._top) == 1 else self.efficient(merged)

    def in_parallel(self, first: Arc, second: Arc) -> Arc | None:
        """One arc for two between the same events: the longer of their durations, at the sum of their costs."""
        if len(self._top) == 1:
            best = _cheapest_in_step(first.durations, first.costs, second.durations, second.costs, self._top[0])
            return _joined(first, second, np.maximum, best)
        return self._from_all_pairs(first, second, np.maximum)

    def _efficient_rows(self, vectors: Ints) -> Ints:
        allowed = np.flatnonzero((vectors[:, 1:] < self._top).all(axis=1))
        return allowed[non_dominated(vectors[allowed])]

    def _is_too_much(self, first: Arc, second: Arc, most_pairs: int) -> bool:
        """Whether a merge has too many pairs. Arcs that use many levels of a limit are merged only if small, since the
        result is mostly options that no efficient solution takes, which slow the search."""
        pairs = len(first.durations) * len(second.durations)
        if pairs <= _FEW_PAIRS:
            return False
        return pairs > most_pairs or any(
            a.costs[:, self._traded :].max(initial=0) > FEW_LEVELS for a in (first, second)
        )

    def _from_all_pairs(self, first: Arc, second: Arc, combine: np.ufunc) -> Arc | None:
        def joined(pairs: Ints) -> Arc:
            return _joined(first, second, combine, np.array(np.divmod(pairs, len(second.durations))))

        if self._is_too_much(first, second, _MOST_PAIRS):
            return None
        count = len(first.durations) * len(second.durations)
        kept = np.arange(0)
        for start in range(0, count, _BATCH):
            if count > _FEW_PAIRS and poll(self._signal):
                return None
            pairs = np.concatenate([kept, np.arange(start, min(start + _BATCH, count))])
            kept = pairs[self._efficient_rows(joined(pairs).vectors)]
        return joined(kept)


def _joined(first: Arc, second: Arc, combine: np.ufunc, pairs: Ints) -> Arc:
    """The arc whose options are these pairs: `pairs` has a row of options of `first`, and one of `second`."""
    left, right = pairs[_LEFT], pairs[_RIGHT]
    durations = combine(first.durations[left], second.durations[right])
    costs = first.costs.take(left, axis=0) + second.costs.take(right, axis=0)
    return Arc(first.tail, second.head, durations, costs, ((first.recipe, left), (second.recipe, right)))


def _slots(first: Arc, second: Arc, most: int) -> tuple[Ints, Ints, int, int]:
    """Number the options of two arcs so that the sum of two numbers is the pair's slot in a table.

    Pairs share a slot if they have the same duration and the same costs but the first. Returns the numbers for each
    arc, the count of slots (0 if more than `most`), and how many slots in a row differ in duration alone.
    """
    one, other = first.durations - first.durations[0], second.durations - second.durations[0]
    slots = row = int(one[-1] + other[-1]) + 1
    for column in range(1, first.costs.shape[1]):
        own, others = (arc.costs[:, column] - arc.costs[:, column].min() for arc in (first, second))
        unit = int(np.gcd.reduce(np.concatenate([own, others]))) or 1
        levels = int(own.max() + others.max()) // unit + 1
        if slots * levels > most:
            return one, other, 0, row
        one, other, slots = one + own // unit * slots, other + others // unit * slots, slots * levels
    return one, other, slots if slots <= most else 0, row


@kernel
def _staircase(durations: Ints, costs: Ints, order: Ints, top: int) -> Ints:
    """The efficient options of an arc with one cost column, given their `order` by duration."""
    kept = np.empty(len(order), dtype=np.int64)
    count, cheapest = 0, top
    for option in order:
        if costs[option, 0] < cheapest:
            cheapest = costs[option, 0]
            if count and durations[kept[count - 1]] == durations[option]:
                count -= 1
            kept[count] = option
            count += 1
    return kept[:count]


@kernel
def _cheapest_sums(
    one: Ints, costs: Ints, other: Ints, other_costs: Ints, slots: int, row: int, top: int, signal: Ints
) -> Ints:
    """The cheapest pair of options in each slot (see `_slots`), unless a quicker slot of its row is as cheap."""
    cheapest = np.empty(slots, dtype=np.int64)
    best = np.empty((2, slots), dtype=np.int64)
    for slot in range(slots):
        cheapest[slot] = top
    for left in range(len(one)):
        for right in range(0 if halted(signal) else len(other)):
            slot, cost = one[left] + other[right], costs[left, 0] + other_costs[right, 0]
            if cost < cheapest[slot]:
                cheapest[slot], best[_LEFT, slot], best[_RIGHT, slot] = cost, left, right
    count = 0
    for start in range(0, slots, row):
        least = top
        for slot in range(start, start + row):
            if cheapest[slot] < least:
                least = cheapest[slot]
                best[_LEFT, count], best[_RIGHT, count] = best[_LEFT, slot], best[_RIGHT, slot]
                count += 1
    return best[:, :count].copy()


@kernel
def _cheapest_in_step(durations: Ints, costs: Ints, others: Ints, other_costs: Ints, top: int) -> Ints:
    """The options of two parallel arcs with one cost column: at each duration of either, the cheapest pair that
    fits."""
    best = np.empty((2, len(durations) + len(others)), dtype=np.int64)
    count = left = right = 0
    duration = max(durations[0], others[0])
    while True:
        while left + 1 < len(durations) and durations[left + 1] <= duration:
            left += 1
        while right + 1 < len(others) and others[right + 1] <= duration:
            right += 1
        if costs[left, 0] + other_costs[right, 0] < top:
            best[_LEFT, count], best[_RIGHT, count] = left, right
            count += 1
        if left + 1 < len(durations) and (right + 1 == len(others) or durations[left + 1] < others[right + 1]):
            duration = durations[left + 1]
        elif right + 1 < len(others):
            duration = others[right + 1]
        else:
            return best[:, :count].copy()
