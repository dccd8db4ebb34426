"""The compiler's last pass: turns a partial network's components and bans into arrays of cost vectors."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise

import numpy as np

from movcsp.arrays import Ints
from movcsp.dsl.compiler.partial_network import MAX_NETWORK_CELLS, PartialComponent, PartialNetwork
from movcsp.errors import MovcspError
from movcsp.network import MAX_TOP, Component, End, Network, NetworkVariable, Table


def assemble(network: PartialNetwork) -> Network:
    components = [*network.objectives, *network.limits]
    finished = tuple(map(_component, components))
    top = np.array([component.top for component in finished], dtype=np.int64)
    _check_size(network, components)
    end = _end(network, components)
    timing, own_count = network.timings.get, network.own_count
    unary_costs = _unary_costs(network, components, top)
    variables = tuple(
        NetworkVariable(variable.name, unary_costs[x], variable.values, timing(x), x >= own_count)
        for x, variable in enumerate(network.variables)
    )
    constant = top.copy() if network.is_infeasible else np.zeros_like(top)
    tables = tuple(_tables(network, components, top))
    no_overlaps = tuple(dict.fromkeys(network.no_overlaps))
    links, resources = tuple(network.links), tuple(network.resources)
    return Network(finished, variables, constant, tables, links, no_overlaps, end, resources)


def _component(component: PartialComponent) -> Component:
    if component.max_cost >= MAX_TOP:
        subject = "this requirement" if component.sense is None else f"'{component.name}'"
        what = f"The values of {subject} span more than 2**60 of its smallest steps."
        raise MovcspError(what, component.where, "Round its numbers to a coarser unit.")
    unit, offset = Fraction(component.costs.unit), Fraction(component.costs.offset)
    sign = -1 if component.sense == "maximize" else 1
    return Component(component.name, component.max_cost + 1, component.sense, unit, sign * offset)


def _end(network: PartialNetwork, components: Sequence[PartialComponent]) -> End | None:
    """The network's end. Its window is cut where its cost alone would be too much, so rate * start cannot overflow."""
    if network.end is None:
        return None
    for component in components:
        if component.costs.rate:
            network.narrow(network.end, 0, component.max_cost // component.costs.rate)
    return End(
        network.end, tuple(0 if network.is_infeasible else min(t.costs.rate, t.max_cost + 1) for t in components)
    )


def _check_size(network: PartialNetwork, components: Sequence[PartialComponent]) -> None:
    costed = {pair: table.size for component in components for pair, table in component.costs.binary.items()}
    shared = {
        tuple(map(id, masks)): masks[0].size for pair, masks in network.banned_pairs.items() if pair not in costed
    }
    vectors = sum(len(x.numbers) for x in network.variables) + sum(costed.values()) + sum(shared.values())
    if vectors * len(components) > MAX_NETWORK_CELLS:
        raise MovcspError(
            f"The network would hold {vectors:,} vectors of {len(components):,} costs, one for each objective and each "
            f"limit on a long sum, and the limit is {MAX_NETWORK_CELLS:,} costs.",
            components[-1].where,
            "Use fewer such limits, fewer variables or fewer values.",
        )


def _unary_costs(network: PartialNetwork, components: Sequence[PartialComponent], top: Ints) -> list[Ints]:
    """Each variable's costs, [option, component], as slices of one array."""
    firsts = [0, *accumulate(len(variable.numbers) for variable in network.variables)]
    costs = np.zeros((firsts[-1], len(components)), dtype=np.int64)
    for index, component in enumerate(components):
        column = [0] * firsts[-1]
        for x, cells in component.costs.unary.items():
            column[firsts[x] : firsts[x + 1]] = cells
        costs[:, index] = (
            column if component.max_cost >= component.costs.most else [min(c, component.max_cost + 1) for c in column]
        )
    costs[[firsts[x] + option for x, options in network.banned_options.items() for option in options]] = top
    return [costs[first:last] for first, last in pairwise(firsts)]


def _tables(network: PartialNetwork, components: Sequence[PartialComponent], top: Ints) -> Iterator[Table]:
    tables: dict[tuple[int, int], Ints] = {}
    for index, component in enumerate(components):
        for pair, table in component.costs.binary.items():
            if pair not in tables:
                tables[pair] = np.zeros((*table.shape, len(components)), dtype=np.int64)
            tables[pair][:, :, index] = (
                table if component.max_cost >= component.costs.most else np.minimum(table, component.max_cost + 1)
            )
    shared: dict[tuple[int, ...], Ints] = {}
    for pair, masks in network.banned_pairs.items():
        if pair in tables:
            for mask in masks:
                tables[pair][mask] = top
            continue
        key = tuple(dict.fromkeys(map(id, masks)))
        if key not in shared:
            shared[key] = np.ascontiguousarray(np.logical_or.reduce(masks)[:, :, None] * top)
        tables[pair] = shared[key]
    return (Table(x, y, costs) for (x, y), costs in sorted(tables.items()))
