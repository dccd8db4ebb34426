"""A search tree that finds, among many thousands of local upper bounds, one that a lower bound does not exceed."""

import numpy as np

from movcsp.arrays import Ints
from movcsp.general.bounds.scalarisations import Scalarisations
from movcsp.runtime.jit import inlined
from movcsp.runtime.simd import Lanes, Rows, as_rows, exceeds, load

NOT_FOUND = 0  # the root, which is never a leaf

_CHILDREN = 4


def in_z_order(upper_bounds: Ints) -> Ints:
    """The local upper bounds along a Z-order curve through their ranks, so that a run of them lies close together."""
    if upper_bounds.shape[1] <= 2:
        return upper_bounds[np.argsort(upper_bounds[:, 0])]
    axes = upper_bounds[:, :7]
    ranks = axes.argsort(axis=0).argsort(axis=0) * 256 // len(upper_bounds)
    spread_out = sum((np.arange(256) >> bit & 1) << (bit * axes.shape[1]) for bit in range(8))
    return upper_bounds[np.argsort((np.take(spread_out, ranks) << np.arange(axes.shape[1])).sum(axis=1))]


def upper_bound_tree(sums: Scalarisations, upper_bounds: Ints) -> Rows:
    """A heap whose leaves are the upper bounds' weighted sums, and whose other rows are their children's maxima."""
    weighed = sums.weigh(upper_bounds)["lanes"]
    leaves = _CHILDREN
    while leaves < len(upper_bounds):
        leaves *= _CHILDREN
    levels = [np.full((leaves, weighed.shape[1]), -1, dtype=weighed.dtype)]
    levels[0][: len(upper_bounds)] = weighed
    while len(levels[0]) > 1:
        levels.insert(0, levels[0].reshape(-1, _CHILDREN, weighed.shape[1]).max(axis=1))
    return as_rows(np.concatenate(levels))


@inlined
def find_upper_bound(tree: Rows, bound: Lanes) -> int:
    """A leaf that is at or above `bound` in every weighted sum, or NOT_FOUND."""
    node = 1
    while True:
        if not exceeds(bound, load(tree, node)):
            if _CHILDREN * node + 1 >= len(tree):
                return node
            node = _CHILDREN * node + 1
            continue
        while node % _CHILDREN == 0:
            node = (node - 1) // _CHILDREN
            if node == 0:
                return NOT_FOUND
        node += 1
