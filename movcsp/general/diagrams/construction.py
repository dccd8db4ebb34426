"""Unfolds a problem into a layered decision diagram, whose paths are its solutions.

A layer eliminates one variable. Its states are the different pasts that the rest of the problem can tell apart.
"""

from typing import NamedTuple

import numpy as np

from movcsp.general.diagrams.state_encoding import WORD, StateEncoding
from movcsp.network import MAX_TOP, Ints
from movcsp.runtime.halting import halted
from movcsp.runtime.jit import bare_kernel, inlined

ARC = np.dtype([("target", np.int32), ("option", np.int32), ("cost", np.int32)])

_TOO_LARGE = -1
_EMPTY = -1
_POLL_INTERVAL = 256
_MIXER = 0x5851F42D4C957F2D


class Diagram(NamedTuple):
    """States are numbered layer by layer, from the root. The last layer has one state, or none if there is no path."""

    order: Ints
    layer_first: Ints  # [layer + 2], its first state
    arc_first: np.ndarray  # [state + 1]
    arcs: np.ndarray  # ARC; `cost` is a row of `costs`
    costs: Ints  # [row, carried component]
    max_cost: Ints  # [carried component]


class _Workspace(NamedTuple):
    pasts: Ints  # [parity of the layer, state in it, word]
    slots: np.ndarray  # a hash table of the next layer's states
    marks: Ints  # [option, word], the bits that it sets
    kept: Ints  # [word], the bits that outlive the layer
    totals: Ints  # [option, component]


def unfold(encoding: StateEncoding, most_arcs: int, most_states: int, signal: Ints) -> Diagram | None:
    """None if it is larger than allowed, or clearly will be, or if the signal goes on."""
    values, words = len(encoding.unary), encoding.words + len(encoding.counted)
    options = int(np.diff(encoding.first).max())
    most_arcs = most_arcs * 8 // (words + 7)
    if options * words > 8 * most_arcs:
        return None
    widest = min(most_states, most_arcs // words) + 2
    diagram = Diagram(
        encoding.order,
        np.zeros(len(encoding.order) + 2, dtype=np.int64),
        np.empty(most_states + 2, dtype=np.int32),
        np.empty(most_arcs, dtype=ARC),
        np.empty((values + most_arcs * encoding.has_table_costs, len(encoding.carried)), dtype=np.int64),
        encoding.max_cost[encoding.carried],
    )
    diagram.costs[:values] = encoding.unary[:, encoding.carried]
    space = _Workspace(
        np.empty((2, widest, words), dtype=np.int64),
        np.empty(4 * widest, dtype=np.int32),
        np.empty((options, encoding.words), dtype=np.int64),
        np.empty(encoding.words, dtype=np.int64),
        np.empty((options, len(encoding.max_cost)), dtype=np.int64),
    )
    rows = _unfold(encoding, diagram, space, signal)
    if rows == _TOO_LARGE:
        return None
    arc_first = diagram.arc_first[: diagram.layer_first[-1] + 1]
    arc_first[diagram.layer_first[-2] + 1 :] = arc_first[diagram.layer_first[-2]]
    return diagram._replace(arc_first=arc_first, arcs=diagram.arcs[: arc_first[-1]], costs=diagram.costs[:rows])


@bare_kernel
def _unfold(encoding: StateEncoding, diagram: Diagram, space: _Workspace, signal: Ints) -> int:
    """Returns the number of rows of costs."""
    arcs, rows = 0, len(encoding.unary)
    diagram.layer_first[1] = 1
    space.pasts[0, 0] = 0
    for layer, x in enumerate(encoding.order):
        first, options = encoding.first[x], encoding.first[x + 1] - encoding.first[x]
        begin, end = diagram.layer_first[layer], diagram.layer_first[layer + 1]
        pasts, futures = space.pasts[layer % 2], space.pasts[1 - layer % 2]
        outlook = (end - begin) * encoding.lasting[layer]
        if begin + outlook >= len(diagram.arc_first) or arcs + outlook > len(diagram.arcs):
            return _TOO_LARGE
        has_costs = _prepare_layer(encoding, space, layer)
        slots = space.slots[: _power_of_two(2 * min((end - begin) * options, len(futures)))]
        slots[:] = _EMPTY
        width = 0
        for state in range(end - begin):
            if state % _POLL_INTERVAL == 0 and halted(signal):
                return _TOO_LARGE
            diagram.arc_first[begin + state] = arcs
            if has_costs:
                _add_tables(encoding, space.totals, pasts[state], x)
            for option in range(options):
                if not _step(encoding, space, layer, pasts[state], option, futures[width]):
                    continue
                target = _find_or_add(slots, futures, width)
                width += target == width
                if arcs == len(diagram.arcs) or width == len(futures) or end + width >= len(diagram.arc_first):
                    return _TOO_LARGE
                arc = diagram.arcs[arcs]
                arc.target, arc.option, arc.cost = end + target, option, rows if has_costs else first + option
                arcs += 1
                if has_costs:
                    for column, k in enumerate(encoding.carried):
                        diagram.costs[rows, column] = space.totals[option, k]
                    rows += 1
        diagram.arc_first[end] = arcs
        diagram.layer_first[layer + 2] = end + width
    return rows


@inlined
def _prepare_layer(encoding: StateEncoding, space: _Workspace, layer: int) -> bool:
    """Work out the layer's masks and unary totals. Returns whether its costs depend on the past."""
    x = encoding.order[layer]
    first, options = encoding.first[x], encoding.first[x + 1] - encoding.first[x]
    space.marks[:options] = 0
    space.kept[:] = 0
    if encoding.last[x] >= 0:
        _set_all(encoding, space.kept, x)
    for option in range(options):
        for k in range(len(encoding.max_cost)):
            space.totals[option, k] = encoding.unary[first + option, k]
        if encoding.last[x] > layer:
            _set(space.marks[option], encoding.bit[first + option])
    has_costs = False
    for edge in encoding.edges[encoding.edge_first[x] : encoding.edge_first[x + 1]]:
        if not edge.is_forward:
            has_costs |= edge.has_costs | edge.has_load
            if encoding.last[edge.other] == layer:
                _set_all(encoding, space.kept, edge.other)
            continue
        for option in range(options):
            for other in range(encoding.first[edge.other], encoding.first[edge.other + 1]):
                if encoding.forbidden[edge.cell + (first + option) * edge.own_stride + other * edge.other_stride]:
                    _set(space.marks[option], encoding.bit[other])
    for word in range(encoding.words):
        space.kept[word] = ~space.kept[word]
    return has_costs


@inlined
def _add_tables(encoding: StateEncoding, totals: Ints, past: Ints, x: int) -> None:
    """What each option of x costs after this past."""
    first, options = encoding.first[x], encoding.first[x + 1] - encoding.first[x]
    for option in range(options):
        for k in range(len(encoding.max_cost)):
            totals[option, k] = encoding.unary[first + option, k]
    for edge in encoding.edges[encoding.edge_first[x] : encoding.edge_first[x + 1]]:
        if not edge.is_forward and (edge.has_costs or edge.has_load):
            other = encoding.first[edge.other]
            while not _is_set(past, encoding.bit[other]):
                other += 1
            for option in range(options):
                cell = edge.cell + (first + option) * edge.own_stride + other * edge.other_stride
                for k in range(len(encoding.max_cost)):
                    totals[option, k] = min(totals[option, k] + encoding.cells[cell, k], MAX_TOP)


@inlined
def _step(encoding: StateEncoding, space: _Workspace, layer: int, past: Ints, option: int, future: Ints) -> bool:
    """Write what the past becomes with this option. False if the option is ruled out."""
    x = encoding.order[layer]
    value = encoding.first[x] + option
    if not encoding.usable[value] or (encoding.start[x] < layer and _is_set(past, encoding.bit[value])):
        return False
    fits = True
    for k in encoding.carried:
        fits &= space.totals[option, k] <= encoding.max_cost[k]
    for word in range(encoding.words):
        future[word] = past[word] & space.kept[word] | space.marks[option, word]
    for counter, k in enumerate(encoding.counted):
        used = past[encoding.words + counter] + space.totals[option, k]
        future[encoding.words + counter] = max(used, encoding.floors[layer, counter])
        fits &= used <= encoding.max_cost[k]
    return fits


@inlined
def _power_of_two(least: int) -> int:
    size = 2
    while size < least:
        size *= 2
    return size


@inlined
def _find_or_add(slots: np.ndarray, pasts: Ints, new: int) -> int:
    """The first state that equals the row `new`, which may be that row itself."""
    code = 0
    for word in range(pasts.shape[1]):
        code = (code ^ pasts[new, word]) * _MIXER
        code ^= code >> 32
    code = code * _MIXER >> 32
    while True:
        code &= len(slots) - 1
        if slots[code] == _EMPTY:
            slots[code] = new
            return new
        difference = 0
        for word in range(pasts.shape[1]):
            difference |= pasts[slots[code], word] ^ pasts[new, word]
        if not difference:
            return slots[code]
        code += 1


@inlined
def _is_set(words: Ints, bit: int) -> bool:
    return words[bit // WORD] >> (bit % WORD) & 1 == 1


@inlined
def _set(words: Ints, bit: int) -> None:
    words[bit // WORD] |= 1 << (bit % WORD)


@inlined
def _set_all(encoding: StateEncoding, words: Ints, x: int) -> None:
    for bit in encoding.bit[encoding.first[x] : encoding.first[x + 1]]:
        _set(words, bit)
