"""The open nodes of one deadline, as the rows of an array that form a binary heap, the most promising first.

A row holds a node's key, its lower bound in each scalarisation, and its live options as bits. Rows sorted by key are a
heap too.
"""

import numpy as np

from movcsp.arrays import Flags, Ints
from movcsp.runtime.jit import helper, inlined

Heap = Ints

KEY, FIRST_BOUND = 0, 1  # columns


def root_heap(allowed: Flags, scalarisations: int) -> Heap:
    """A heap of one node, with the `allowed` options and bounds of zero."""
    bits = np.zeros(-(-len(allowed) // 64) * 64, dtype=np.bool_)
    bits[: len(allowed)] = allowed
    words = np.packbits(bits, bitorder="little").view("<i8")
    return np.concatenate([np.zeros(FIRST_BOUND + scalarisations, dtype=np.int64), words])[None]


def in_order(*heaps: Heap) -> Heap:
    """The nodes of all these heaps, sorted, so that any selection of them is a heap too."""
    nodes = np.concatenate(heaps)
    return nodes[np.argsort(nodes[:, KEY], kind="stable")]


def least_bounds(heap: Heap, scalarisations: int) -> Ints:
    """The least lower bound of any open node, in each scalarisation."""
    return heap[:, FIRST_BOUND : FIRST_BOUND + scalarisations].min(axis=0)


@inlined
def has_option(node: Ints, scalarisations: int, option: int) -> bool:
    return (node[FIRST_BOUND + scalarisations + (option >> 6)] >> (option & 63)) & 1 != 0


@inlined
def add_option(node: Ints, scalarisations: int, option: int) -> None:
    node[FIRST_BOUND + scalarisations + (option >> 6)] |= 1 << (option & 63)


@helper
def push(heap: Heap, row: int) -> None:
    """Make the row just behind the heap a part of it."""
    while row and heap[row, KEY] < heap[(row - 1) // 2, KEY]:
        swap(heap, row, (row - 1) // 2)
        row = (row - 1) // 2


@helper
def pop(heap: Heap, size: int) -> None:
    """Move the best node to the last row, and make the others a heap."""
    swap(heap, 0, size - 1)
    row, child = 0, 1
    while child < size - 1:
        child += child + 2 < size and heap[child + 1, KEY] < heap[child, KEY]
        if heap[row, KEY] <= heap[child, KEY]:
            break
        swap(heap, row, child)
        row, child = child, 2 * child + 1


@inlined
def swap(heap: Heap, one: int, other: int) -> None:
    for column in range(heap.shape[1]):
        heap[one, column], heap[other, column] = heap[other, column], heap[one, column]
