"""The heap of open nodes, against Python's sorting."""

import numpy as np

from movcsp.runtime.jit import as_kernel
from movcsp.scheduling.flow.search import open_nodes as heap


def test_nodes_come_out_whole_and_in_order():
    push, pop = as_kernel(heap.push), as_kernel(heap.pop)
    random = np.random.default_rng(0)
    for size in range(1, 40):
        nodes = random.integers(0, 12, (size, 3))
        rows = nodes.copy()
        for row in range(size):
            push(rows, row)
        for left in range(size, 0, -1):
            pop(rows, left)
        assert rows[::-1, heap.KEY].tolist() == sorted(nodes[:, heap.KEY].tolist())
        assert sorted(rows.tolist()) == sorted(nodes.tolist())


def test_options_keep_their_places_across_words():
    has_option, add_option = as_kernel(heap.has_option), as_kernel(heap.add_option)
    random = np.random.default_rng(0)
    for count in (1, 63, 64, 65, 200):
        allowed = random.random(count) < 0.5
        allowed[-1] = True
        (root,), (built,) = heap.root_heap(allowed, 2), heap.root_heap(np.zeros_like(allowed), 2)
        for option in np.flatnonzero(allowed):
            add_option(built, 2, option)
        assert [has_option(root, 2, option) for option in range(count)] == allowed.tolist()
        assert built.tolist() == root.tolist()
