"""Two arcs as one, in series or side by side. The arcs are not rigid, and keep only their efficient options."""

import numpy as np

from movcsp.jit import kernel
from movcsp.network import Ints
from movcsp.timed.graph import Arc
from movcsp.vectors import non_dominated

_MOST_PAIRS = 2_000_000  # that are written out and sorted
_MOST_PAIRS_BY_DURATION = 2_000_000_000  # that are only passed through a table of durations
_MOST_DURATIONS = 4_000_000


def efficient(arc: Arc, top: Ints) -> Arc:
    """The arc without the options that are ⊤, or no quicker and no cheaper than another; quickest first."""
    if len(top) == 1:
        return arc.keeping(_staircase(arc.durations, arc.costs, arc.durations.argsort(), top[0]))
    allowed = np.flatnonzero((arc.costs < top).all(axis=1))
    return arc.keeping(allowed[non_dominated(arc.vectors[allowed])])


def in_series(first: Arc, second: Arc, top: Ints) -> Arc | None:
    """The Pareto sum of two efficient arcs, or None if it is too much work."""
    pairs = len(first.durations) * len(second.durations)
    if len(top) == 1 and pairs <= _MOST_PAIRS_BY_DURATION:
        span = int(first.durations[-1] - first.durations[0] + second.durations[-1] - second.durations[0]) + 1
        if span <= min(_MOST_DURATIONS, 16 * pairs):
            best = _cheapest_sums(first.durations, first.costs, second.durations, second.costs, span, top[0])
            return _joined(first, second, best)
    return _from_all_pairs(first, second, np.add, top)


def in_parallel(first: Arc, second: Arc, top: Ints) -> Arc | None:
    """Two efficient arcs between the same events, or None if merging them is too much work."""
    if len(top) == 1:
        best = _cheapest_in_step(first.durations, first.costs, second.durations, second.costs, top[0])
        return _joined(first, second, best)
    return _from_all_pairs(first, second, np.maximum, top)


def _joined(first: Arc, second: Arc, best: Ints) -> Arc:
    """`best` has the rows duration, cost, option of the first and option of the second."""
    recipe = ((first.recipe, best[2]), (second.recipe, best[3]))
    return Arc(first.tail, second.head, best[0], best[1].reshape(-1, 1), recipe)


def _from_all_pairs(first: Arc, second: Arc, combine: np.ufunc, top: Ints) -> Arc | None:
    pairs = len(first.durations) * len(second.durations)
    if pairs > _MOST_PAIRS:
        return None
    left, right = np.divmod(np.arange(pairs), len(second.durations))
    durations = combine(first.durations[left], second.durations[right])
    recipe = ((first.recipe, left), (second.recipe, right))
    merged = efficient(Arc(first.tail, second.head, durations, first.costs[left] + second.costs[right]), top)
    kept = merged.recipe[0][1]
    return merged._replace(recipe=tuple((ingredient, picks[kept]) for ingredient, picks in recipe))


@kernel
def _staircase(durations: Ints, costs: Ints, order: Ints, top: int) -> Ints:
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
def _cheapest_sums(durations: Ints, costs: Ints, others: Ints, other_costs: Ints, span: int, top: int) -> Ints:
    best = np.empty((4, span), dtype=np.int64)
    for slot in range(span):
        best[1, slot] = top
    shortest = durations[0] + others[0]
    for left in range(len(durations)):
        for right in range(len(others)):
            slot, cost = durations[left] + others[right] - shortest, costs[left, 0] + other_costs[right, 0]
            if cost < best[1, slot]:
                best[1, slot], best[2, slot], best[3, slot] = cost, left, right
    count, cheapest = 0, top
    for slot in range(span):
        if best[1, slot] < cheapest:
            cheapest = best[1, slot]
            best[0, count], best[1, count] = shortest + slot, cheapest
            best[2, count], best[3, count] = best[2, slot], best[3, slot]
            count += 1
    return best[:, :count].copy()


@kernel
def _cheapest_in_step(durations: Ints, costs: Ints, others: Ints, other_costs: Ints, top: int) -> Ints:
    best = np.empty((4, len(durations) + len(others)), dtype=np.int64)
    count = left = right = 0
    duration = max(durations[0], others[0])
    while True:
        while left + 1 < len(durations) and durations[left + 1] <= duration:
            left += 1
        while right + 1 < len(others) and others[right + 1] <= duration:
            right += 1
        if costs[left, 0] + other_costs[right, 0] < top:
            best[0, count], best[1, count] = duration, costs[left, 0] + other_costs[right, 0]
            best[2, count], best[3, count] = left, right
            count += 1
        if left + 1 < len(durations) and (right + 1 == len(others) or durations[left + 1] < others[right + 1]):
            duration = durations[left + 1]
        elif right + 1 < len(others):
            duration = others[right + 1]
        else:
            return best[:, :count].copy()
