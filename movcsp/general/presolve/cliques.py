"""Recovers at-most-one and all-different from binary tables, as cliques of values that exclude one another."""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Flags, Ints
from movcsp.general.presolve.flat_network import FlatNetwork, offsets, runs
from movcsp.runtime.jit import bare_kernel, inlined

AT_MOST_ONE, AT_LEAST_ONE = 1, 2
EXACTLY_ONE = AT_MOST_ONE | AT_LEAST_ONE

_MOST_CONFLICTS = 2**21  # pairs of values that exclude one another
_NO_VALUE = -1


class Cliques(NamedTuple):
    """Sets of values, each of another variable, of which a solution takes at most one, at least one or exactly one."""

    first: Ints  # [clique + 1], into `members`
    members: Ints
    kinds: Ints  # [clique]
    covers_table: Flags  # [table], the cliques forbid all that it does
    covers_limit: Flags  # [limit], a clique says the same
    is_witness: Flags  # [variable], it only says which value of a clique is taken


def no_cliques(network: FlatNetwork) -> Cliques:
    nothing = np.zeros(0, dtype=np.int64)
    flags = (np.zeros(count, dtype=bool) for count in (len(network.x), network.limits, network.variables))
    return Cliques(offsets([]), nothing, nothing, *flags)


def find_cliques(network: FlatNetwork) -> Cliques:
    """Cover the forbidden pairs of values with cliques.

    Only tables in which no value excludes two others are covered: there, the cliques lose nothing of the table's bound.
    """
    columns = np.ones(len(network.block_first) - 1, dtype=np.int64)
    columns[network.block] = network.sizes[network.y]
    block_sizes = np.diff(network.block_first)
    counts = network.block_forbidden * (network.block_forbidden <= np.minimum(columns, block_sizes // columns))
    cells = np.flatnonzero(network.forbidden & np.repeat(counts > 0, block_sizes))
    block = np.repeat(np.arange(len(counts)), counts)
    row, column = np.divmod(cells - network.block_first[block], columns[block])
    is_matching = counts > 0
    for side in (row, column):
        lines = np.sort(network.block_first[block] + side)
        is_matching[block[1:][lines[1:] == lines[:-1]]] = False
    covers = is_matching[network.block]
    lengths = counts[network.block] * covers
    if not 0 < lengths.sum() <= _MOST_CONFLICTS:
        return no_cliques(network)

    table = np.repeat(np.arange(len(lengths)), lengths)
    conflict = runs(offsets(counts)[network.block], lengths)
    left, right = network.first[network.x[table]] + row[conflict], network.first[network.y[table]] + column[conflict]
    matters = network.usable[left] & network.usable[right]
    left, right = np.concatenate([left[matters], right[matters]]), np.concatenate([right[matters], left[matters]])
    neighbour_first = offsets(np.bincount(left, minlength=len(network.usable)))
    first, members = np.zeros(len(left) + 1, dtype=np.int64), np.empty(4 * len(left), dtype=np.int64)
    scratch = np.zeros((3, len(network.usable)), dtype=np.int64)
    neighbours = right[np.argsort(left, kind="stable")]
    count = _cover(neighbour_first, neighbours, np.zeros(len(left), dtype=bool), first, members, scratch)
    first, members = first[: count + 1].copy(), members[: first[count]].copy()
    kinds = np.where(_exact_cliques(network, first, members), EXACTLY_ONE, AT_MOST_ONE)
    return no_cliques(network)._replace(first=first, members=members, kinds=kinds, covers_table=covers)


def _exact_cliques(network: FlatNetwork, first: Ints, members: Ints) -> Flags:
    """Which cliques must have a member in every solution.

    If k cliques over the same k variables hold all their values, as in a permutation, each of them must.
    """
    is_exact = np.zeros(len(first) - 1, dtype=bool)
    by_scope: dict[bytes, list[int]] = {}
    owners = network.owner[members]
    for clique in np.flatnonzero(np.diff(first) > 2).tolist():
        by_scope.setdefault(np.sort(owners[first[clique] : first[clique + 1]]).tobytes(), []).append(clique)
    for scope, cliques in by_scope.items():
        variables = np.frombuffer(scope, dtype=owners.dtype)
        if len(cliques) == len(variables):
            held = np.unique(np.concatenate([members[first[clique] : first[clique + 1]] for clique in cliques]))
            is_exact[cliques] = len(held) == network.usable[np.isin(network.owner, variables)].sum()
    return is_exact


@bare_kernel
def _cover(starts: Ints, neighbours: Ints, is_covered: Flags, first: Ints, members: Ints, scratch: Ints) -> int:
    """Greedily grow a maximal clique from each conflict that none covers yet. Returns the number of cliques."""
    # For each value: its conflicts with the growing clique, those of them not yet covered, and its last clique + 1.
    adjacent, uncovered, joined = scratch[0], scratch[1], scratch[2]
    count = 0
    for seed in range(len(starts) - 1):
        for conflict in range(starts[seed], starts[seed + 1]):
            if is_covered[conflict]:
                continue
            begin = end = first[count]
            # Leave enough of `members` for every later conflict to get a clique of two.
            most = len(members) - 2 * (len(neighbours) - conflict - 1)
            value = seed
            while value != _NO_VALUE and end < most:
                members[end] = value
                end += 1
                joined[value] = count + 1
                for edge in range(starts[value], starts[value + 1]):
                    adjacent[neighbours[edge]] += 1
                    uncovered[neighbours[edge]] += not is_covered[edge]
                value = _best_candidate(neighbours[starts[seed] : starts[seed + 1]], adjacent, uncovered, end - begin)
                if end == begin + 1:
                    value = neighbours[conflict]
            for member in members[begin:end]:
                for edge in range(starts[member], starts[member + 1]):
                    adjacent[neighbours[edge]] = uncovered[neighbours[edge]] = 0
                    is_covered[edge] |= joined[neighbours[edge]] == count + 1
            count += 1
            first[count] = end
    return count


@inlined
def _best_candidate(candidates: Ints, adjacent: Ints, uncovered: Ints, size: int) -> int:
    """Of the values that conflict with all `size` members of the clique, the one that covers most new conflicts."""
    best, most = _NO_VALUE, -1
    for value in candidates:
        if adjacent[value] == size and uncovered[value] > most:
            best, most = value, uncovered[value]
    return best
