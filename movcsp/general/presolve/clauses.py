"""Recovers clauses: sets of values of which a solution takes at least one.

A network states a clause as a limit, or by a witness: a variable that points at the value that is taken.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from movcsp.arrays import Ints
from movcsp.general.presolve.cliques import AT_LEAST_ONE, Cliques
from movcsp.general.presolve.flat_network import FlatNetwork, offsets

Clause = tuple[int, ...]  # values, in rising order


def with_clauses(network: FlatNetwork, cliques: Cliques) -> Cliques:
    """The cliques with the network's clauses added. A clause over the values of a clique makes it EXACTLY_ONE."""
    covers_table, covers_limit, is_witness = map(
        np.copy, (cliques.covers_table, cliques.covers_limit, cliques.is_witness)
    )
    kinds: dict[Clause, int] = {}
    for limit, clause in _of_limits(network):
        kinds[clause], covers_limit[limit] = AT_LEAST_ONE, True
    for witness, tables, clause in _of_witnesses(network):
        kinds[clause], covers_table[tables], is_witness[witness] = AT_LEAST_ONE, True, True
    if not kinds:
        return cliques
    for (start, stop), kind in zip(pairwise(cliques.first.tolist()), cliques.kinds.tolist(), strict=True):
        members = tuple(sorted(cliques.members[start:stop].tolist()))
        kinds[members] = kinds.get(members, 0) | kind
    first, values = offsets([len(members) for members in kinds]), np.concatenate([*kinds], dtype=np.int64)
    return Cliques(first, values, np.array([*kinds.values()], dtype=np.int64), covers_table, covers_limit, is_witness)


def _of_limits(network: FlatNetwork) -> Iterator[tuple[int, Clause]]:
    """Each limit that is a clause: it holds as soon as one variable takes its only value with less than full load."""
    for limit, k in enumerate(range(network.objectives, len(network.max_cost))):
        most = network.unary_max[:, k]
        if network.table_max[:, k].any() or network.max_total[k] - int(most[most > 0].min()) > network.max_cost[k]:
            continue
        values = np.flatnonzero(network.usable & (network.unary[:, k] < most[network.owner]))
        if np.array_equal(network.owner[values], np.flatnonzero(most)):
            yield limit, tuple(values.tolist())


def _of_witnesses(network: FlatNetwork) -> Iterator[tuple[int, Ints, Clause]]:
    """Each witness, with its tables and its clause.

    A witness has no costs, and each of its options forces a different neighbour to a single value.
    """
    ends = np.concatenate([network.x, network.y])
    degrees = np.bincount(ends, minlength=network.variables)
    has_costs = np.asarray(network.unary_max.any(axis=1))
    has_costs[ends[np.tile(network.table_has_costs | network.table_has_load, 2)]] = True
    first, by_end = offsets(degrees), np.argsort(ends, kind="stable") % max(len(network.x), 1)
    for witness in np.flatnonzero((degrees == network.sizes) & (degrees > 2) & ~has_costs).tolist():
        tables = by_end[first[witness] : first[witness + 1]]
        forced = dict(filter(None, (_first_forcing(network, witness, table) for table in tables.tolist())))
        if len(forced) == len(tables):
            yield witness, tables, tuple(sorted(forced.values()))


def _first_forcing(network: FlatNetwork, witness: int, table: int) -> tuple[int, int] | None:
    """The witness's first option that leaves the other variable of a table one value, and that value."""
    x, y, block = network.x[table], network.y[table], network.block[table]
    allowed = ~network.forbidden[network.block_first[block] : network.block_first[block + 1]].reshape(
        -1, network.sizes[y]
    )
    allowed, other = (allowed, y) if x == witness else (allowed.T, x)
    options = np.flatnonzero(allowed.sum(axis=1) == 1)
    return (int(options[0]), int(network.first[other] + allowed[options[0]].argmax())) if len(options) else None
