"""The order in which variables are eliminated and swept: few of the past ones should matter to the rest at any time."""

import numpy as np

from movcsp.general.presolve.flat_network import FlatNetwork, offsets
from movcsp.network import Ints

_DENSE = 12  # tables for each variable, past which no order is narrow by virtue of the graph alone


def narrow_order(network: FlatNetwork) -> Ints:
    """Variables with tables come first, in the narrowest of a few orders."""
    is_linked = np.zeros(network.variables, dtype=bool)
    is_linked[network.x] = is_linked[network.y] = True
    linked, loose = np.flatnonzero(is_linked), np.flatnonzero(~is_linked)
    if network.limits > 1:
        # A limit on a stretch of neighbours stays narrow only in the order that the model was written in.
        orders = [np.arange(network.variables)]
    else:
        loose = loose[np.argsort(-_clarity(network)[loose], kind="stable")]
        orders = [np.concatenate([linked, loose])]
    if 0 < len(network.x) <= _DENSE * len(linked):
        neighbours = _neighbours(network)
        by_degree = sorted(linked.tolist(), key=lambda x: len(neighbours[x]))
        far_ends = _breadth_first(neighbours, by_degree)[::-1]
        for order in (_breadth_first(neighbours, far_ends), _small_subtrees_first(neighbours, by_degree[::-1])):
            orders.insert(0, np.concatenate([order, loose]))
        return min(orders, key=lambda order: log_states(network, order, _last_neighbours(network, order)))
    return orders[0]


def log_states(network: FlatNetwork, order: Ints, last: Ints) -> float:
    """The binary logarithm of the number of pasts, if each variable's value matters until its `last` layer."""
    bits = np.log2(network.sizes)
    return float(np.logaddexp2.reduce(np.cumsum(bits[order] - np.bincount(last, bits, len(order)))))


def _last_neighbours(network: FlatNetwork, order: Ints) -> Ints:
    rank = np.argsort(order)
    last = rank.copy()
    np.maximum.at(last, network.x, rank[network.y])
    np.maximum.at(last, network.y, rank[network.x])
    return last


def _clarity(network: FlatNetwork) -> np.ndarray:
    """How far each variable's best value is ahead of its second. Clear choices add few labels, so they go first."""
    costs = network.unary / np.maximum(network.max_cost, 1)
    worth = costs[:, : network.objectives].sum(axis=1)
    starts = network.first[:-1]
    if network.limits:
        multipliers = 2 ** np.linspace(-8, 8, 129)
        bounds = np.minimum.reduceat(worth[:, None] + costs[:, -1:] * multipliers, starts).sum(axis=0) - multipliers
        multiplier = multipliers[bounds.argmax()]
        worth = worth + costs[:, -1] * multiplier
    ranked = worth[np.lexsort((worth, network.owner))]
    return ranked[np.minimum(starts + 1, network.first[1:] - 1)] - ranked[starts]


def _neighbours(network: FlatNetwork) -> list[list[int]]:
    own, other = np.concatenate([network.x, network.y]), np.concatenate([network.y, network.x])
    others = other[np.argsort(own, kind="stable")].tolist()
    first = offsets(np.bincount(own, minlength=network.variables)).tolist()
    return [others[first[x] : first[x + 1]] for x in range(network.variables)]


def _breadth_first(neighbours: list[list[int]], roots: list[int]) -> list[int]:
    """Suits bands and grids."""
    order: list[int] = []
    seen = set()
    for root in roots:
        if root not in seen:
            seen.add(root)
            queue = [root]
            for x in queue:
                fresh = [y for y in neighbours[x] if y not in seen]
                seen.update(fresh)
                queue += fresh
            order += queue
    return order


def _small_subtrees_first(neighbours: list[list[int]], roots: list[int]) -> list[int]:
    """Suits trees, in which it leaves a logarithmic number of ancestors waiting."""
    parents: dict[int, int] = {}
    stack = [(root, -1) for root in reversed(roots)]
    while stack:
        x, parent = stack.pop()
        if x not in parents:
            parents[x] = parent
            stack += [(y, x) for y in neighbours[x] if y not in parents]
    sizes = dict.fromkeys([-1, *parents], 1)
    children: dict[int, list[int]] = {x: [] for x in sizes}
    for x, parent in reversed(parents.items()):
        sizes[parent] += sizes[x]
        children[parent].append(x)
    order, waiting = [], [-1]
    while waiting:
        order.append(waiting.pop())
        waiting += sorted(children[order[-1]], key=sizes.__getitem__, reverse=True)
    return order[1:]
