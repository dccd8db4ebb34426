"""The order of the variables in a decision diagram's layers and in the sweeps of soft arc consistency.

An order is narrow if, at any point in it, few of the earlier variables share a table with later ones.
"""

import numpy as np

from movcsp.arrays import Ints
from movcsp.general.presolve.flat_network import FlatNetwork, offsets

_DENSE = 12  # tables for each variable, past which no order is narrow by virtue of the graph alone
_ABOVE_ROOTS = -1  # the common parent of a forest's roots


def narrow_order(network: FlatNetwork) -> Ints:
    """The narrowest of a few heuristic orders. Variables with tables mostly come before those without."""
    is_linked = np.zeros(network.variables, dtype=bool)
    is_linked[network.x] = is_linked[network.y] = True
    linked, isolated = np.flatnonzero(is_linked), np.flatnonzero(~is_linked)
    if network.limits > 1:
        # A limit on a stretch of neighbours stays narrow only in the order that the model was written in.
        orders = [np.arange(network.variables)]
    else:
        isolated = isolated[np.argsort(-_regrets(network)[isolated], kind="stable")]
        orders = [np.concatenate([linked, isolated])]
    if 0 < len(network.x) <= _DENSE * len(linked):
        neighbours = _neighbours(network)
        by_degree = sorted(linked.tolist(), key=lambda x: len(neighbours[x]))
        far_ends = _breadth_first(neighbours, by_degree)[::-1]
        for order in (_breadth_first(neighbours, far_ends), _small_subtrees_first(neighbours, by_degree[::-1])):
            orders.insert(0, np.concatenate([order, isolated]))
        return min(orders, key=lambda order: log_states(network, order, _last_neighbours(network, order)))
    return orders[0]


def log_states(network: FlatNetwork, order: Ints, last: Ints) -> float:
    """log₂ of a diagram's estimated number of states, if each variable's value matters until its `last` layer."""
    bits = np.log2(network.sizes)
    return float(np.logaddexp2.reduce(np.cumsum(bits[order] - np.bincount(last, bits, len(order)))))


def _last_neighbours(network: FlatNetwork, order: Ints) -> Ints:
    """For each variable, the last position in the order of itself or a neighbour."""
    rank = np.argsort(order)
    last = rank.copy()
    np.maximum.at(last, network.x, rank[network.y])
    np.maximum.at(last, network.y, rank[network.x])
    return last


def _regrets(network: FlatNetwork) -> np.ndarray:
    """How much more each variable's second best value costs than its best, with the last limit relaxed.

    Variables of high regret add few labels, so they go first.
    """
    costs = network.unary / np.maximum(network.max_cost, 1)
    relaxed = costs[:, : network.objectives].sum(axis=1)
    starts = network.first[:-1]
    if network.limits:
        multipliers = 2 ** np.linspace(-8, 8, 129)
        bounds = np.minimum.reduceat(relaxed[:, None] + costs[:, -1:] * multipliers, starts).sum(axis=0) - multipliers
        multiplier = multipliers[bounds.argmax()]
        relaxed = relaxed + costs[:, -1] * multiplier
    ranked = relaxed[np.lexsort((relaxed, network.owner))]
    return ranked[np.minimum(starts + 1, network.first[1:] - 1)] - ranked[starts]


def _neighbours(network: FlatNetwork) -> list[list[int]]:
    own, other = np.concatenate([network.x, network.y]), np.concatenate([network.y, network.x])
    others = other[np.argsort(own, kind="stable")].tolist()
    first = offsets(np.bincount(own, minlength=network.variables)).tolist()
    return [others[first[x] : first[x + 1]] for x in range(network.variables)]


def _breadth_first(neighbours: list[list[int]], roots: list[int]) -> list[int]:
    """A breadth-first order from each root in turn, which is narrow on bands and grids."""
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
    """A depth-first order that suits trees: only a logarithmic number of ancestors have children to come."""
    parents: dict[int, int] = {}
    stack = [(root, _ABOVE_ROOTS) for root in reversed(roots)]
    while stack:
        x, parent = stack.pop()
        if x not in parents:
            parents[x] = parent
            stack += [(y, x) for y in neighbours[x] if y not in parents]
    sizes = dict.fromkeys([_ABOVE_ROOTS, *parents], 1)
    children: dict[int, list[int]] = {x: [] for x in sizes}
    for x, parent in reversed(parents.items()):
        sizes[parent] += sizes[x]
        children[parent].append(x)
    order, waiting = [], [_ABOVE_ROOTS]
    while waiting:
        order.append(waiting.pop())
        waiting += sorted(children[order[-1]], key=sizes.__getitem__, reverse=True)
    return order[1:]
