"""How a state of the decision diagram sums up the choices of earlier layers: a few words of bits, then counters.

A variable has a bit for each value for as long as it is needed. Before the variable's layer the bit says that earlier
choices forbid the value; after it, while a table with costs still leads to a later layer, that the value was chosen. A
counter is the load so far on a limit. One wide limit has no counter: labels carry its load beside the objectives, where
less dominates more.
"""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Flags, Ints
from movcsp.general.presolve.flat_network import FlatNetwork, offsets
from movcsp.general.presolve.variable_order import log_states
from movcsp.general.search.constraint_graph import edges_of

WORD = 64  # bits
NO_BITS = -1  # as the `last` layer of a variable that no state needs to know about

_WIDE_LIMIT = 128  # the `max_cost` from which a limit is carried rather than counted
_FORBIDDEN_BITS = 4  # by which forbidden pairs are taken to thin out the states
_WIDEST_COUNTER = 2**31


class StateEncoding(NamedTuple):
    """What building a diagram needs. Fields without a comment are those of `FlatNetwork` and `ConstraintGraph`."""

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
    last: Ints  # [variable], the layer that frees them, or NO_BITS
    words: int  # of bits, in a state
    carried: Ints  # the components of a label: the objectives, then at most one limit
    counted: Ints  # [counter], the component of its limit
    safe_load: Ints  # [layer, counter], a load so low that no later choices can break the limit
    lasting: Ints  # [layer], how many layers from there on need at least as many bits
    likely_arcs: float  # a low estimate

    @property
    def has_table_costs(self) -> bool:
        return bool((self.edges["has_costs"] | self.edges["has_load"]).any())


def encode(network: FlatNetwork, order: Ints) -> StateEncoding | None:
    """Assign the bits and counters for layers in this order. None if a limit is too wide to count."""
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
    last[start == last] = NO_BITS
    bit, in_use = _share_bits(network, start, last)

    most = network.unary_max[order][:, counted]
    np.add.at(most, np.maximum(rank[network.x], rank[network.y]), network.table_max[:, counted])
    safe_load = network.max_cost[counted] - (most.sum(axis=0) - most.cumsum(axis=0))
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
        safe_load=np.ascontiguousarray(safe_load),
        lasting=_lasting(in_use),
        likely_arcs=float(likely_arcs),
    )


def _share_bits(network: FlatNetwork, start: Ints, last: Ints) -> tuple[Ints, Ints]:
    """Each value's bit, and how many are in use before each layer. A variable's bits are reused after its last."""
    variables = np.flatnonzero(last != NO_BITS)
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
