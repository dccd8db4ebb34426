"""Tasks that may not overlap, as the users of a resource of capacity 1."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from movcsp.network import Network, NoOverlap, Resource


def with_unary_resources(network: Network) -> Network:
    """The same network with a resource for each clique of no-overlap pairs.

    A task that can take no time stays in pairs: it uses no resource, yet may not fall inside another task.
    """
    takes_time = [x.timing is not None and min(x.timing.durations) > 0 for x in network.variables]
    pairs = [(x, y) for x, y in network.no_overlaps if takes_time[x] and takes_time[y]]
    resources = tuple(
        Resource("no overlap", 1, users, tuple((1,) * len(network.variables[x].costs) for x in users))
        for users in _cliques(pairs)
    )
    left = tuple(pair for pair in network.no_overlaps if not (takes_time[pair.x] and takes_time[pair.y]))
    return replace(network, no_overlaps=left, resources=network.resources + resources)


def uncrowded_pairs(network: Network, crowd: int) -> tuple[NoOverlap, ...]:
    """The no-overlap pairs, but for those of cliques in which the links leave `crowd` or more pairs unordered."""
    if len(network.no_overlaps) < crowd:
        return network.no_overlaps
    later = _successors(network)
    crowded: set[tuple[int, int]] = set()
    for clique in _cliques([(x, y) for x, y in network.no_overlaps]):
        pairs = list(combinations(clique, 2))
        if sum(not (later[x] >> y | later[y] >> x) & 1 for x, y in pairs) >= crowd:
            crowded.update(pairs)
    return tuple(pair for pair in network.no_overlaps if (min(pair), max(pair)) not in crowded)


def _cliques(pairs: list[tuple[int, int]]) -> Iterator[tuple[int, ...]]:
    """Maximal cliques that cover the pairs, each in rising order. Sets of variables are the bits of an integer."""
    neighbours: dict[int, int] = defaultdict(int)
    for x, y in pairs:
        neighbours[x] |= 1 << y
        neighbours[y] |= 1 << x
    uncovered = dict(neighbours)
    for x, y in pairs:
        if uncovered[x] >> y & 1:
            clique, candidates = [x, y], neighbours[x] & neighbours[y]
            while candidates:
                clique.append((candidates & uncovered[x] or candidates).bit_length() - 1)
                candidates &= neighbours[clique[-1]]
            members = sum(1 << member for member in clique)
            for member in clique:
                uncovered[member] &= ~members
            yield tuple(sorted(clique))


def _successors(network: Network) -> list[int]:
    """For each variable, as bits, those that chains of plain FS links put after it."""
    later = [0] * len(network.variables)
    links = [link for link in reversed(network.links) if link.kind == "FS" and link.lag >= 0]
    before = None
    while later != before:
        before = list(later)
        for link in links:
            later[link.before] |= later[link.after] | 1 << link.after
    return later
