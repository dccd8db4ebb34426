"""How the past is summed up while variables are eliminated in order: a few words of bits, then counters.

A variable has a bit for each value for as long as it is needed. Until its turn the bit says that the past forbids the
value; after its turn, while a table with costs still waits for it, that the value was chosen. A counter is what has
been used of a limit. One wide limit is no counter, but is carried beside the objectives, where less dominates more.
"""

from typing import NamedTuple

import numpy as np

from movcsp.general.presolve.flat_network import Flags, Problem, offsets
from movcsp.general.presolve.variable_order import log_states
from movcsp.general.search.constraint_graph import edges_of
from movcsp.network import Ints

WORD = 64

_WIDE_LIMIT = 128
_FORBIDDEN_BITS = 4  # by which forbidden pairs are taken to thin out the states
_WIDEST_COUNTER = 2**31


class Encoding(NamedTuple):
    order: Ints
    first: Ints
    usable: Flags
    room: Ints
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


def encode(problem: Problem, order: Ints) -> Encoding | None:
    """None if the limits are too wide to count."""
    limits = problem.objectives + np.argsort(-problem.room[problem.objectives :], kind="stable")
    wide = int(len(limits) > 0 and problem.room[limits[0]] >= _WIDE_LIMIT)
    carried, counted = np.concatenate([np.arange(problem.objectives), limits[:wide]]), limits[wide:]
    if (problem.room[counted] >= _WIDEST_COUNTER).any():
        return None
    rank = np.argsort(order)
    edge_first, edges, table = edges_of(problem, order)
    own = np.repeat(np.arange(problem.variables), np.diff(edge_first))
    has_costs, forbids = edges["has_costs"] | edges["has_load"], problem.table_forbids[table]
    start, last = rank.copy(), rank.copy()
    np.minimum.at(start, own[forbids], rank[edges["other"][forbids]])
    np.maximum.at(last, own[has_costs], rank[edges["other"][has_costs]])
    likely_arcs = 2 ** min(log_states(problem, order, last) - _FORBIDDEN_BITS * forbids.any(), 64)
    last[start == last] = -1
    bit, in_use = _share_bits(problem, start, last)

    most = problem.unary_most[order][:, counted]
    np.add.at(most, np.maximum(rank[problem.x], rank[problem.y]), problem.table_most[:, counted])
    floors = problem.room[counted] - (most.sum(axis=0) - most.cumsum(axis=0))
    return Encoding(
        order=order,
        first=problem.first,
        usable=problem.usable,
        room=problem.room,
        unary=problem.unary,
        cells=problem.cells,
        forbidden=problem.forbidden,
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


def _share_bits(problem: Problem, start: Ints, last: Ints) -> tuple[Ints, Ints]:
    """Each value's bit, and how many are in use after each layer. Variables that are done hand theirs on."""
    variables = np.flatnonzero(last >= 0)
    events = [(layer, False, x) for layer, x in zip(last[variables].tolist(), variables.tolist(), strict=True)]
    events += [(layer, True, x) for layer, x in zip(start[variables].tolist(), variables.tolist(), strict=True)]
    first = problem.first.tolist()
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
    changes = np.zeros(problem.variables, dtype=np.int64)
    np.add.at(changes, start[variables], problem.sizes[variables])
    np.subtract.at(changes, last[variables], problem.sizes[variables])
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
