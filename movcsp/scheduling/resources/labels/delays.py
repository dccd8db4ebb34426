"""Links, no-overlaps and rules as delays [option, option]: from the start of the one placed first to the other's.

`spans` has the options of each variable of the network that is a task.
"""

import numpy as np

from movcsp.arrays import Ints
from movcsp.network import Network
from movcsp.scheduling.resources.flat_project import FlatProject

NO_DELAY = -(2**50)  # between two options that do not hold each other up
BANNED = 2**50  # the delay of an option that another rules out


class UnsuitedError(Exception):
    """Labels would be wrong for this network, or cannot hold it. The message says why."""


def link_delays(flat: FlatProject, spans: dict[int, slice], durations: Ints, unit: int) -> tuple[Ints, Ints]:
    """The delays between options, and the tails. Without an end, the last finish stands for it."""
    delays = np.full((len(durations), len(durations)), NO_DELAY)
    tails = np.full(len(durations), NO_DELAY) if flat.end >= 0 else durations.copy()
    for before, after, from_finish, to_finish, lag in sorted(flat.links.tolist(), key=lambda x: -spans[x[0]].start):
        own = spans[before]
        delay = from_finish * durations[own] + lag // unit
        if after != flat.end:
            other = spans[after]
            pairs = delay[:, None] - to_finish * durations[other]
            np.maximum(delays[own, other], pairs, out=delays[own, other])
            delay = (pairs + tails[other]).min(axis=1)
        np.maximum(tails[own], delay, out=tails[own])
    return delays, tails


def start_distances(least_lags: Ints) -> Ints:
    """Longest paths between starts. Tasks are placed in order of start, and that must keep to the links."""
    longest = least_lags.copy()
    np.fill_diagonal(longest, 0)
    for task in range(len(longest)):
        np.maximum(longest, longest[:, task, None] + longest[task], out=longest)
    if (longest[least_lags > NO_DELAY] < 0).any():
        raise UnsuitedError("a link lets a task start before its predecessor")
    return longest


def add_no_overlaps(network: Network, spans: dict[int, slice], durations: Ints, delays: Ints) -> None:
    """Of a pair that starts together, the one without a duration is placed first. No link may be against that."""
    links_allow_ties = ((delays > NO_DELAY) & (delays <= 0) & (durations > 0)[:, None]).any()
    for pair in network.no_overlaps:
        for own, other in (spans[pair.x], spans[pair.y]), (spans[pair.y], spans[pair.x]):
            if links_allow_ties and not durations[own].all():
                raise UnsuitedError("a milestone must not overlap a task, and linked tasks can start together")
            np.maximum(delays[own, other], durations[own, None], out=delays[own, other])


def add_bans(network: Network, spans: dict[int, slice], choices: Ints, delays: Ints) -> None:
    """A table that forbids a pair of options delays the one for ever once the other is placed."""
    for x, y, table in network.tables:
        costs = table[np.ix_(choices[spans[x]], choices[spans[y]])]
        banned = (costs >= network.top).any(axis=2)
        if costs[~banned].any():
            raise UnsuitedError("a pair of options has a cost, and labels do not remember options")
        delays[spans[x], spans[y]][banned] = BANNED
        delays[spans[y], spans[x]][banned.T] = BANNED
