"""The last pass: the draft's components and bans as arrays of cost vectors."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise

import numpy as np

from movcsp.dsl.compiler.draft import MAX_NETWORK_CELLS, Draft, Tally
from movcsp.errors import MovcspError
from movcsp.network import MAX_TOP, Component, End, Ints, Network, Table, Variable


def assemble(draft: Draft) -> Network:
    tallies = [*draft.objectives, *draft.limits]
    components = tuple(map(_component, tallies))
    top = np.array([component.top for component in components], dtype=np.int64)
    _check_size(draft, tallies)
    end = _end(draft, tallies)
    timing, own_count = draft.timings.get, draft.own_count
    variables = tuple(
        Variable(variable.name, costs, variable.values, timing(x), x >= own_count)
        for x, (variable, costs) in enumerate(zip(draft.variables, _unary_costs(draft, tallies, top), strict=True))
    )
    constant = top.copy() if draft.is_infeasible else np.zeros_like(top)
    tables = tuple(_tables(draft, tallies, top))
    no_overlaps = tuple(dict.fromkeys(draft.no_overlaps))
    return Network(components, variables, constant, tables, tuple(draft.links), no_overlaps, end)


def _component(tally: Tally) -> Component:
    if tally.cap >= MAX_TOP:
        subject = "this requirement" if tally.sense is None else f"'{tally.name}'"
        what = f"The values of {subject} span more than 2**60 of its smallest steps."
        raise MovcspError(what, tally.where, "Round its numbers to a coarser unit.")
    offset = -tally.costs.offset if tally.sense == "maximize" else tally.costs.offset
    return Component(tally.name, tally.cap + 1, tally.sense, Fraction(tally.costs.unit), Fraction(offset))


def _end(draft: Draft, tallies: Sequence[Tally]) -> End | None:
    """The end's window closes where its cost alone would be too much, so that no product of the two overflows."""
    if draft.end is None:
        return None
    for tally in tallies:
        if tally.costs.rate:
            draft.narrow(draft.end, 0, tally.cap // tally.costs.rate)
    return End(draft.end, tuple(0 if draft.is_infeasible else min(t.costs.rate, t.cap + 1) for t in tallies))


def _check_size(draft: Draft, tallies: Sequence[Tally]) -> None:
    costed = {pair: table.size for tally in tallies for pair, table in tally.costs.binary.items()}
    shared = {tuple(map(id, masks)): masks[0].size for pair, masks in draft.banned_pairs.items() if pair not in costed}
    vectors = sum(len(x.numbers) for x in draft.variables) + sum(costed.values()) + sum(shared.values())
    if vectors * len(tallies) > MAX_NETWORK_CELLS:
        raise MovcspError(
            f"The network would hold {vectors:,} vectors of {len(tallies):,} costs, one for each objective and each "
            f"limit on a long sum, and the limit is {MAX_NETWORK_CELLS:,} costs.",
            tallies[-1].where,
            "Use fewer such limits, fewer variables or fewer values.",
        )


def _unary_costs(draft: Draft, tallies: Sequence[Tally], top: Ints) -> list[Ints]:
    """Slices of one array."""
    firsts = [0, *accumulate(len(variable.numbers) for variable in draft.variables)]
    costs = np.zeros((firsts[-1], len(tallies)), dtype=np.int64)
    for component, tally in enumerate(tallies):
        column = [0] * firsts[-1]
        for x, cells in tally.costs.unary.items():
            column[firsts[x] : firsts[x + 1]] = cells
        costs[:, component] = column if tally.cap >= tally.costs.most else [min(c, tally.cap + 1) for c in column]
    costs[[firsts[x] + option for x, options in draft.banned_options.items() for option in options]] = top
    return [costs[first:last] for first, last in pairwise(firsts)]


def _tables(draft: Draft, tallies: Sequence[Tally], top: Ints) -> Iterator[Table]:
    tables: dict[tuple[int, int], Ints] = {}
    for component, tally in enumerate(tallies):
        for pair, table in tally.costs.binary.items():
            if pair not in tables:
                tables[pair] = np.zeros((*table.shape, len(tallies)), dtype=np.int64)
            tables[pair][:, :, component] = table if tally.cap >= tally.costs.most else np.minimum(table, tally.cap + 1)
    shared: dict[tuple[int, ...], Ints] = {}
    for pair, masks in draft.banned_pairs.items():
        if pair in tables:
            for mask in masks:
                tables[pair][mask] = top
            continue
        key = tuple(dict.fromkeys(map(id, masks)))
        if key not in shared:
            shared[key] = np.ascontiguousarray(np.logical_or.reduce(masks)[:, :, None] * top)
        tables[pair] = shared[key]
    return (Table(x, y, costs) for (x, y), costs in sorted(tables.items()))
