"""How the past is summed up while variables are eliminated in order: a few words of bits, then counters.

A variable has a bit for each value for as long as it is needed. Until its turn the bit says that the past forbids the
value; after its turn, while a table with costs still waits for it, that the value was chosen. A counter is what has
been used of a limit. One wide limit is no counter, but is carried beside the objectives, where less dominates more.
"""

from typing import NamedTuple

import numpy as np

from movcsp.general.presolve.flat_network import Flags, FlatNetwork, offsets
from movcsp.general.presolve.variable_order import log_states
from movcsp.general.search.constraint_graph import edges_of
from movcsp.network import Ints

WORD = 64

_WIDE_LIMIT = 128
_FORBIDDEN_BITS = 4  # by which forbidden pairs are taken to thin out the states
_WIDEST_COUNTER = 2**31


class StateEncoding(NamedTuple):
    order: Ints
    first: Ints
    usable: Flags
    max_cost: Ints
    unary: Ints
    cells: Ints
    forbidden: Flags
    edge_first: Ints
    edges: np.ndarray
    bit: Ints  # [value]
    start: Ints  # [variable], the layer that first sets its bits
    last: Ints  # [variable], the layer that frees them; -1 if it has none
    words: int
    carried: Ints  # the components of a label: the objectives, then at most one limit
    counted: Ints
    floors: Ints  # [layer, counter], up to which its use no longer matters once the layer is done
    lasting: Ints  # [layer], how many layers from there on need at least as many bits
    likely_arcs: float  # a low estimate

    @property
    def has_table_costs(self) -> bool:
        return bool((self.edges["has_costs"] | self.edges["has_load"]).any())


def encode(network: FlatNetwork, order: Ints) -> StateEncoding | None:
    """None if the limits are too wide to count."""
    limits = network.objectives + np.argsort(-network.max_cost[network.objectives :], kind="stable")
    wide = int(len(limits) > 0 and network.max_cost[limits[0]] >= _WIDE_LIMIT)
    carried, counted = np.concatenate([np.arange(network.objectives), limits[:wide]]), limits[wide:]
    if (network.max_cost[counted] >= _WIDEST_COUNTER).any():
        return None
    rank = np.argsort(order)
    edge_first, edges, table = edges_of(network, order)
    own = np.repeat(np.arange(network.variables), np.diff(edge_first))
    has_costs, forbids = edges["has_costs"] | edges["has_load"], network.table_forbids[table]
    start, last = rank.copy(), rank.copy()
    np.minimum.at(start, own[forbids], rank[edges["other"][forbids]])
    np.maximum.at(last, own[has_costs], rank[edges["other"][has_costs]])
    likely_arcs = 2 ** min(log_states(network, order, last) - _FORBIDDEN_BITS * forbids.any(), 64)
    last[start == last] = -1
    bit, in_use = _share_bits(network, start, last)

    most = network.unary_max[order][:, counted]
    np.add.at(most, np.maximum(rank[network.x], rank[network.y]), network.table_max[:, counted])
    floors = network.max_cost[counted] - (most.sum(axis=0) - most.cumsum(axis=0))
    return StateEncoding(
        order=order,
        first=network.first,
        usable=network.usable,
        max_cost=network.max_cost,
        unary=network.unary,
        cells=network.cells,
        forbidden=network.forbidden,
        edge_first=edge_first,
        edges=edges,
        bit=bit,
        start=start,
        last=last,
        words=int(bit.max()) // WORD + 1,
        carried=carried,
        counted=counted,
        floors=np.ascontiguousarray(floors),
        lasting=_lasting(in_use),
        likely_arcs=float(likely_arcs),
    )


def _share_bits(network: FlatNetwork, start: Ints, last: Ints) -> tuple[Ints, Ints]:
    """Each value's bit, and how many are in use after each layer. Variables that are done hand theirs on."""
    variables = np.flatnonzero(last >= 0)
    events = [(layer, False, x) for layer, x in zip(last[variables].tolist(), variables.tolist(), strict=True)]
    events += [(layer, True, x) for layer, x in zip(start[variables].tolist(), variables.tolist(), strict=True)]
    first = network.first.tolist()
    bits, used = [0] * first[-1], 0
    spare: list[int] = []
    for _, is_start, x in sorted(events):
        size = first[x + 1] - first[x]
        if is_start:
            missing = max(size - len(spare), 0)
            spare += range(used, used + missing)
            used += missing
            bits[first[x] : first[x + 1]] = spare[-size:]
            del spare[-size:]
        else:
            spare += bits[first[x] : first[x + 1]]
    changes = np.zeros(network.variables, dtype=np.int64)
    np.add.at(changes, start[variables], network.sizes[variables])
    np.subtract.at(changes, last[variables], network.sizes[variables])
    return np.array(bits, dtype=np.int64), offsets(changes)[:-1]


def _lasting(in_use: Ints) -> Ints:
    """For each layer, the distance to the next one that uses fewer bits. Until then the diagram seldom narrows."""
    counts = np.ones_like(in_use)
    waiting: list[int] = []
    sizes = in_use.tolist()
    for layer, size in enumerate([*sizes, -1]):
        while waiting and sizes[waiting[-1]] > size:
            earlier = waiting.pop()
            counts[earlier] = layer - earlier
        waiting.append(layer)
    return counts
