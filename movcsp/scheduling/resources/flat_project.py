"""A network with resources as flat arrays."""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Flags, Ints
from movcsp.network import Network, Timing
from movcsp.network.links import link_ends

BEFORE, AFTER, FROM_FINISH, TO_FINISH, LAG = range(5)  # the columns of `links`

_UNTIMED = 0


class FlatProject(NamedTuple):
    """Options are numbered through all variables. A variable that is not timed starts at 0 and takes no time.

    Tables and no-overlaps are left in the network.
    """

    first: Ints  # [variable + 1], its first option
    durations: Ints  # [option]
    costs: Ints  # [option, component]
    uses: Ints  # [option, resource], 0 if it takes no time
    usable: Flags  # [option]: it is not ⊤, and fits the capacities when it runs alone
    capacities: Ints  # [resource]
    earliest: Ints  # [variable], of its start
    latest: Ints
    links: Ints  # [link, column]
    constant: Ints  # [component]
    top: Ints
    end: int  # the variable whose start costs `rate`, or -1
    rate: Ints  # [component]


def flat_project(network: Network) -> FlatProject:
    """The arrays of a network that has at least one variable."""
    timings = [x.timing or Timing((_UNTIMED,) * len(x.costs), _UNTIMED, _UNTIMED) for x in network.variables]
    first = np.cumsum([0, *(len(x.costs) for x in network.variables)], dtype=np.int64)
    durations = np.array([duration for timing in timings for duration in timing.durations], dtype=np.int64)
    costs = np.concatenate([x.costs for x in network.variables])
    uses = np.zeros((len(durations), len(network.resources)), dtype=np.int64)
    for column, resource in enumerate(network.resources):
        for user, amounts in zip(resource.users, resource.uses, strict=True):
            uses[first[user] : first[user + 1], column] = amounts
    uses[durations <= 0] = 0
    capacities = np.array([resource.capacity for resource in network.resources], dtype=np.int64)
    links = [(before, after, *link_ends(kind), lag) for before, after, kind, lag in network.links]
    end, rate = network.end or (-1, [0] * len(network.components))
    return FlatProject(
        first=first,
        durations=durations,
        costs=costs,
        uses=uses,
        usable=np.asarray((costs < network.top).all(axis=1) & (uses <= capacities).all(axis=1)),
        capacities=capacities,
        earliest=np.array([timing.earliest for timing in timings], dtype=np.int64),
        latest=np.array([timing.latest for timing in timings], dtype=np.int64),
        links=np.array(links, dtype=np.int64).reshape(-1, LAG + 1),
        constant=network.constant,
        top=network.top,
        end=end,
        rate=np.minimum(np.array(rate, dtype=np.int64), network.top),
    )
