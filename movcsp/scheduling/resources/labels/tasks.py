"""A network as the tasks that labels place in order of start, and the reasons why some networks cannot be read so."""

import math
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np

from movcsp.arrays import Flags, Ints
from movcsp.network import Network
from movcsp.scheduling.resources.flat_project import FlatProject, flat_project
from movcsp.scheduling.resources.labels.capacity_choices import CapacityChoices, capacity_choices, reserve_variables
from movcsp.scheduling.resources.labels.delays import (
    NO_DELAY,
    UnsuitedError,
    add_bans,
    add_no_overlaps,
    link_delays,
    start_distances,
)

MOST_TASKS = 62  # a set of tasks is one int64
_MOST_OPTIONS = 1024
_MOST_LEVELS = 512
_LONGEST_HORIZON = 16_000  # so that the sum of two times fits int16


class Tasks(NamedTuple):
    """All variables but the end and the reserves, in an order that the links follow. Unusable options are left out.

    Times are counted in `unit`s and uses in their greatest common divisors. A task's costs are counted from its least.
    """

    variables: Ints  # [task], in the network
    first: Ints  # [task + 1], its first option
    owners: Ints  # [option], its task
    choices: Ints  # [option], its number within its variable
    durations: Ints  # [option]
    costs: Ints  # [option, component]
    uses: Ints  # [option, resource]
    earliest: Ints  # [task], of its start
    latest: Ints  # [option]
    delays: Ints  # [option, option]: the second starts at least this long after the first, if it is placed after it
    tails: Ints  # [option]: the end is at least this long after its start
    least_lags: Ints  # [task, task]: the least of the delays that links make
    can_overlap: Flags  # [option, option], as far as links, pairs and rules go
    predecessors: Ints  # [task], the set that is placed before it
    unit: int
    horizon: int  # no task finishes later, and the end is no later
    end_window: tuple[int, int]
    rate: Ints  # [component], for each unit until the end
    constant: Ints  # [component]
    most_costs: Ints  # [component]: no schedule costs more, apart from `constant` and the reserves
    capacities: CapacityChoices


def read_tasks(network: Network) -> Tasks:
    """The tasks of a network, or UnsuitedError."""
    if not 0 < len(network.variables) <= 2 * MOST_TASKS or not all(len(x.costs) for x in network.variables):
        raise UnsuitedError("there are too many tasks, or none")
    flat = flat_project(network)
    _check_variables(network, flat)
    reserves = reserve_variables(network, flat)
    order = [x for x in _linked_order(flat) if x != flat.end and x not in reserves]
    kept = [flat.first[x] + np.flatnonzero(flat.usable[flat.first[x] : flat.first[x + 1]]) for x in order]
    if not 0 < len(order) <= MOST_TASKS or sum(map(len, kept)) > _MOST_OPTIONS:
        raise UnsuitedError("there are too many tasks or options, or none")
    variables, options = np.array(order), np.concatenate(kept)
    first = np.cumsum([0, *map(len, kept)])
    owners = np.repeat(np.arange(len(order)), np.diff(first))
    spans = {x: slice(first[task], first[task + 1]) for task, x in enumerate(order)}
    choices = options - flat.first[variables[owners]]

    unit, horizon = _unit_and_horizon(flat, variables[owners], options)
    durations = flat.durations[options] // unit
    delays, tails = link_delays(flat, spans, durations, unit)
    least_lags = np.minimum.reduceat(np.minimum.reduceat(delays, first[:-1], axis=0), first[:-1], axis=1)
    distances = start_distances(least_lags)
    to_tasks = np.minimum.reduceat(delays, first[:-1], axis=1)
    follows = ((to_tasks[:, :, None] + distances).max(axis=1) >= durations[:, None])[:, owners]
    add_no_overlaps(network, spans, durations, delays)
    add_bans(network, spans, choices, delays)
    waits = delays >= durations[:, None]

    least = np.minimum.reduceat(flat.costs[options], first[:-1])
    costs = flat.costs[options] - least[owners]
    end_costs = flat.costs[flat.first[flat.end]] if flat.end >= 0 else 0
    constant = least.astype(object).sum(axis=0) + flat.constant + end_costs
    rate = flat.rate.astype(object) * unit
    most_costs = np.maximum.reduceat(costs, first[:-1]).astype(object).sum(axis=0) + rate * (horizon + 1)
    if (constant + most_costs >= 2**62).any():
        raise UnsuitedError("sums of costs could overflow")
    uses, capacities = capacity_choices(network, flat, reserves, flat.uses[options], first)
    if capacities.amounts.max(axis=0, initial=0).sum() > _MOST_LEVELS:
        raise UnsuitedError("the capacities have too many levels")
    end_window = (flat.earliest[flat.end] // unit, flat.latest[flat.end] // unit) if flat.end >= 0 else (0, horizon)
    return Tasks(
        variables=variables,
        first=first,
        owners=owners,
        choices=choices,
        durations=durations,
        costs=costs,
        uses=uses,
        earliest=flat.earliest[variables] // unit,
        latest=np.minimum(flat.latest[variables[owners]] // unit, horizon - durations),
        delays=delays,
        tails=tails,
        least_lags=least_lags,
        can_overlap=~(follows | follows.T | (waits & waits.T)) & (owners[:, None] != owners),
        predecessors=_predecessors(network, flat, variables, least_lags > NO_DELAY),
        unit=unit,
        horizon=horizon,
        end_window=(int(end_window[0]), min(int(end_window[1]), horizon)),
        rate=rate.astype(np.int64),
        constant=constant.astype(np.int64),
        most_costs=most_costs.astype(np.int64),
        capacities=capacities,
    )


def _check_variables(network: Network, flat: FlatProject) -> None:
    if not np.logical_or.reduceat(flat.usable, flat.first[:-1]).all() or (flat.earliest > flat.latest).any():
        raise UnsuitedError("a task has no option or no start left")
    if (flat.durations[flat.usable] < 0).any() or (flat.earliest < 0).any():
        raise UnsuitedError("a duration or a start is negative")
    if flat.end >= 0:
        own = slice(flat.first[flat.end], flat.first[flat.end + 1])
        tied = {x for pair in (*network.tables, *network.no_overlaps) for x in pair[:2]}
        tied |= {link.before for link in network.links}
        if own.stop - own.start > 1 or flat.durations[own].any() or flat.end in tied:
            raise UnsuitedError("the end is more than a moment that waits for tasks")


def _linked_order(flat: FlatProject) -> list[int]:
    sorter = TopologicalSorter[int](dict.fromkeys(range(len(flat.earliest)), ()))
    for before, after, *_ in flat.links.tolist():
        sorter.add(after, before)
    try:
        return list(sorter.static_order())
    except CycleError:
        raise UnsuitedError("with a greatest lag, an earlier start is not always better") from None


def _unit_and_horizon(flat: FlatProject, variables: Ints, options: Ints) -> tuple[int, int]:
    """A task that starts as early as it can does so at a multiple of the unit, and no later than if all ran in turn."""
    durations, lags = flat.durations[options], flat.links[:, -1]
    unit = math.gcd(*durations.tolist(), *lags.tolist(), *flat.earliest.tolist()) or 1
    longest, waits = np.zeros((2, len(flat.earliest)), dtype=np.int64)
    np.maximum.at(longest, variables, durations)
    np.maximum.at(waits, flat.links[:, 0], lags)
    in_turn = flat.earliest.max() + longest.sum() + waits.sum()
    horizon = int(min(in_turn, (flat.latest + longest).max()) // unit)
    if horizon > _LONGEST_HORIZON:
        raise UnsuitedError("the horizon has too many moments")
    return unit, horizon


def _predecessors(network: Network, flat: FlatProject, variables: Ints, is_linked: Flags) -> Ints:
    """Those of the links. Variables that must start at 0 go first, in one order, which saves trying all their sets."""
    paired = [x for pair in network.no_overlaps for x in pair]
    openers = (flat.latest[variables] == 0) & ~is_linked.any(axis=0) & ~np.isin(variables, paired)
    tasks = np.arange(len(variables))
    precedes = is_linked | (openers[:, None] & (~openers | (tasks[:, None] < tasks)))
    return np.asarray((precedes << tasks[:, None]).sum(axis=0), dtype=np.int64)
