"""`Network.cost` for many assignments at once, and a network's fingerprint."""

import hashlib

import numpy as np

from movcsp.arrays import Flags, Ints
from movcsp.front.exact_json import storable
from movcsp.network import Network, Resource
from movcsp.network.links import link_ends
from movcsp.runtime.run import Solutions


def evaluate(network: Network, options: Ints, starts: Ints) -> tuple[Ints, Flags]:
    """The objectives' costs of each row, and whether it is feasible."""
    top = network.top
    total = np.tile(network.constant, (len(options), 1))
    for x, variable in enumerate(network.variables):
        np.minimum(total + variable.costs[options[:, x]], top, out=total)
    for x, y, costs in network.tables:
        np.minimum(total + costs[options[:, x], options[:, y]], top, out=total)
    if network.end is not None:
        rate = np.minimum(network.end.rate, top)
        units = np.minimum(starts[:, network.end.variable, None], top // np.maximum(rate, 1) + 1)
        total += units * rate
    return total[:, : network.objective_count], (total < top).all(axis=1) & _are_on_time(network, options, starts)


def check_solutions(network: Network, solutions: Solutions) -> None:
    """Evaluate an engine's solutions again, and raise RuntimeError if one is infeasible or has other costs."""
    costs, is_feasible = evaluate(network, solutions.options, solutions.starts)
    if not is_feasible.all() or not np.array_equal(costs, solutions.costs) or (solutions.options < 0).any():
        raise RuntimeError("The solver returned a point that the network does not have. This is a bug in movcsp.")


def fingerprint(network: Network) -> str:
    """A digest of a network, by which a saved front is matched to it. It is the same in every process."""
    variables = [(v.name, storable(tuple(v.labels or ())), v.timing, v.hidden, len(v.costs)) for v in network.variables]
    scopes = [(table.x, table.y) for table in network.tables]
    layout: tuple[object, ...] = (
        network.components,
        variables,
        scopes,
        network.links,
        network.no_overlaps,
        network.end,
    )
    layout += network.resources
    checksum = hashlib.sha256(repr(storable(layout)).encode(errors="backslashreplace"))
    for costs in (network.constant, *(v.costs for v in network.variables), *(t.costs for t in network.tables)):
        checksum.update(np.ascontiguousarray(costs, dtype="<i8").tobytes())
    return checksum.hexdigest()


def _are_on_time(network: Network, options: Ints, starts: Ints) -> Flags:
    holds = np.ones(len(options), dtype=bool)
    finishes = starts.copy()
    for x, variable in enumerate(network.variables):
        if (timing := variable.timing) is not None:
            holds &= (timing.earliest <= starts[:, x]) & (starts[:, x] <= timing.latest)
            finishes[:, x] += np.array(timing.durations)[options[:, x]]
    for before, after, kind, lag in network.links:
        from_finish, to_finish = link_ends(kind)
        holds &= (starts, finishes)[to_finish][:, after] >= (starts, finishes)[from_finish][:, before] + lag
    for x, y in network.no_overlaps:
        holds &= (finishes[:, x] <= starts[:, y]) | (finishes[:, y] <= starts[:, x])
    for resource in network.resources:
        holds &= _peaks(resource, options, starts, finishes) <= resource.capacity
    return holds


def _peaks(resource: Resource, options: Ints, starts: Ints, finishes: Ints) -> Ints:
    """The greatest use of a resource at any moment, in each row."""
    users = list(resource.users)
    uses = np.zeros((len(options), len(users)), dtype=np.int64)
    for column, (user, amounts) in enumerate(zip(users, resource.uses, strict=True)):
        uses[:, column] = np.array(amounts)[options[:, user]]
    uses[finishes[:, users] <= starts[:, users]] = 0
    # At one moment, finishes come before starts.
    order = np.hstack([2 * finishes[:, users], 2 * starts[:, users] + 1]).argsort(axis=1)
    return np.take_along_axis(np.hstack([-uses, uses]), order, axis=1).cumsum(axis=1).max(axis=1, initial=0)
