"""Builds an exact layered decision diagram, whose paths are the network's solutions.

Each layer assigns one variable. Partial assignments share a state if the rest of the network cannot tell them apart.
"""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.general.diagrams.state_encoding import NO_BITS, WORD, StateEncoding
from movcsp.network import MAX_TOP
from movcsp.runtime.halting import halted
from movcsp.runtime.jit import bare_kernel, inlined

CARRIED_LIMIT = -1  # the last column of a diagram's costs, if it has more than the objectives
ARC = np.dtype([("target", np.int32), ("option", np.int32), ("cost", np.int32)])

_TOO_LARGE = -1
_EMPTY = -1  # a slot of the hash table
_POLL_INTERVAL = 256  # states
_MIXER = 0x5851F42D4C957F2D  # an odd multiplier for hashing


class Diagram(NamedTuple):
    """States are numbered layer by layer, from the root. The last layer has one state, or none if there is no path."""

    order: Ints
    layer_first: Ints  # [layer + 2], its first state
    arc_first: np.ndarray  # [state + 1], its first arc
    arcs: np.ndarray  # ARC; `cost` is a row of `costs`
    costs: Ints  # [row, carried component]
    max_cost: Ints  # [carried component]


class _LayerBuffers(NamedTuple):
    states: Ints  # [parity of the layer, state in it, word]
    slots: np.ndarray  # a hash table of the next layer's states
    set_bits: Ints  # [option, word], the bits that it sets
    kept_bits: Ints  # [word], the bits that outlive the layer
    totals: Ints  # [option, component]


def build_diagram(encoding: StateEncoding, most_arcs: int, most_states: int, signal: Ints) -> Diagram | None:
    """Build the diagram top-down. None if it is larger than allowed, or clearly will be, or if the run is halted."""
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
    space = _LayerBuffers(
        np.empty((2, widest, words), dtype=np.int64),
        np.empty(4 * widest, dtype=np.int32),
        np.empty((options, encoding.words), dtype=np.int64),
        np.empty(encoding.words, dtype=np.int64),
        np.empty((options, len(encoding.max_cost)), dtype=np.int64),
    )
    rows = _build_layers(encoding, diagram, space, signal)
    if rows == _TOO_LARGE:
        return None
    arc_first = diagram.arc_first[: diagram.layer_first[-1] + 1]
    arc_first[diagram.layer_first[-2] + 1 :] = arc_first[diagram.layer_first[-2]]
    return diagram._replace(arc_first=arc_first, arcs=diagram.arcs[: arc_first[-1]], costs=diagram.costs[:rows])


@bare_kernel
def _build_layers(encoding: StateEncoding, diagram: Diagram, space: _LayerBuffers, signal: Ints) -> int:
    """Fill in the diagram's arrays. Returns the number of rows of costs, or _TOO_LARGE."""
    arcs, rows = 0, len(encoding.unary)
    diagram.layer_first[1] = 1
    space.states[0, 0] = 0
    for layer, x in enumerate(encoding.order):
        first, options = encoding.first[x], encoding.first[x + 1] - encoding.first[x]
        begin, end = diagram.layer_first[layer], diagram.layer_first[layer + 1]
        states, next_states = space.states[layer % 2], space.states[1 - layer % 2]
        expected = (end - begin) * encoding.lasting[layer]
        if begin + expected >= len(diagram.arc_first) or arcs + expected > len(diagram.arcs):
            return _TOO_LARGE
        has_costs = _prepare_layer(encoding, space, layer)
        slots = space.slots[: _power_of_two(2 * min((end - begin) * options, len(next_states)))]
        slots[:] = _EMPTY
        width = 0
        for state in range(end - begin):
            if state % _POLL_INTERVAL == 0 and halted(signal):
                return _TOO_LARGE
            diagram.arc_first[begin + state] = arcs
            if has_costs:
                _add_tables(encoding, space.totals, states[state], x)
            for option in range(options):
                if not _transition(encoding, space, layer, states[state], option, next_states[width]):
                    continue
                target = _find_or_add(slots, next_states, width)
                width += target == width
                if arcs == len(diagram.arcs) or width == len(next_states) or end + width >= len(diagram.arc_first):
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
def _prepare_layer(encoding: StateEncoding, space: _LayerBuffers, layer: int) -> bool:
    """Work out the layer's bit masks and unary totals. Returns whether its arcs' costs depend on their state."""
    x = encoding.order[layer]
    first, options = encoding.first[x], encoding.first[x + 1] - encoding.first[x]
    space.set_bits[:options] = 0
    space.kept_bits[:] = 0
    if encoding.last[x] != NO_BITS:
        _set_all(encoding, space.kept_bits, x)
    for option in range(options):
        for k in range(len(encoding.max_cost)):
            space.totals[option, k] = encoding.unary[first + option, k]
        if encoding.last[x] > layer:
            _set(space.set_bits[option], encoding.bit[first + option])
    has_costs = False
    for edge in encoding.edges[encoding.edge_first[x] : encoding.edge_first[x + 1]]:
        if not edge.is_forward:
            has_costs |= edge.has_costs | edge.has_load
            if encoding.last[edge.other] == layer:
                _set_all(encoding, space.kept_bits, edge.other)
            continue
        for option in range(options):
            for other in range(encoding.first[edge.other], encoding.first[edge.other + 1]):
                if encoding.forbidden[edge.cell + (first + option) * edge.own_stride + other * edge.other_stride]:
                    _set(space.set_bits[option], encoding.bit[other])
    for word in range(encoding.words):
        space.kept_bits[word] = ~space.kept_bits[word]
    return has_costs


@inlined
def _add_tables(encoding: StateEncoding, totals: Ints, source: Ints, x: int) -> None:
    """Write to `totals` what each option of x costs from the state `source`, with its tables to earlier variables."""
    first, options = encoding.first[x], encoding.first[x + 1] - encoding.first[x]
    for option in range(options):
        for k in range(len(encoding.max_cost)):
            totals[option, k] = encoding.unary[first + option, k]
    for edge in encoding.edges[encoding.edge_first[x] : encoding.edge_first[x + 1]]:
        if not edge.is_forward and (edge.has_costs or edge.has_load):
            other = encoding.first[edge.other]
            while not _is_set(source, encoding.bit[other]):
                other += 1
            for option in range(options):
                cell = edge.cell + (first + option) * edge.own_stride + other * edge.other_stride
                for k in range(len(encoding.max_cost)):
                    totals[option, k] = min(totals[option, k] + encoding.cells[cell, k], MAX_TOP)


@inlined
def _transition(
    encoding: StateEncoding, space: _LayerBuffers, layer: int, source: Ints, option: int, successor: Ints
) -> bool:
    """Write to `successor` the state that this option leads to from `source`. False if the option is ruled out."""
    x = encoding.order[layer]
    value = encoding.first[x] + option
    if not encoding.usable[value] or (encoding.start[x] < layer and _is_set(source, encoding.bit[value])):
        return False
    fits = True
    for k in encoding.carried:
        fits &= space.totals[option, k] <= encoding.max_cost[k]
    for word in range(encoding.words):
        successor[word] = source[word] & space.kept_bits[word] | space.set_bits[option, word]
    for counter, k in enumerate(encoding.counted):
        used = source[encoding.words + counter] + space.totals[option, k]
        successor[encoding.words + counter] = max(used, encoding.safe_load[layer, counter])
        fits &= used <= encoding.max_cost[k]
    return fits


@inlined
def _power_of_two(least: int) -> int:
    size = 2
    while size < least:
        size *= 2
    return size


@inlined
def _find_or_add(slots: np.ndarray, states: Ints, new: int) -> int:
    """Look the row `new` up in the hash table. Returns the first state that equals it, which may be itself."""
    code = 0
    for word in range(states.shape[1]):
        code = (code ^ states[new, word]) * _MIXER
        code ^= code >> 32
    code = code * _MIXER >> 32
    while True:
        code &= len(slots) - 1
        if slots[code] == _EMPTY:
            slots[code] = new
            return new
        difference = 0
        for word in range(states.shape[1]):
            difference |= states[slots[code], word] ^ states[new, word]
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
