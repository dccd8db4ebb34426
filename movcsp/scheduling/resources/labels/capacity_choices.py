"""Peaks as choices of capacity. A reserve is a variable that holds a part of a resource for the whole project."""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.network import Network
from movcsp.scheduling.resources.flat_project import FlatProject

_MOST_CHOICES = 1024


class CapacityChoices(NamedTuple):
    """One row for each way to choose the options of the reserves. Without reserves there is a single row."""

    reserves: Ints  # [reserve], its variable
    options: Ints  # [choice, reserve]
    amounts: Ints  # [choice, resource] that the tasks can have
    costs: Ints  # [choice, objective]


def reserve_variables(network: Network, flat: FlatProject) -> list[int]:
    """The variables that start at 0, outlast all other users, cost only in objectives and are tied to nothing."""
    tied = {x for pair in (*network.links, *network.tables, *network.no_overlaps) for x in pair[:2]}
    owners = np.repeat(np.arange(len(flat.latest)), np.diff(flat.first))
    finishes = _latest_finishes(flat, owners)
    reserves, choices = [], 1
    for x in sorted(set(np.flatnonzero(flat.latest == 0).tolist()) - tied - {flat.end}):
        own = flat.usable & (owners == x)
        held = flat.uses[own].any(axis=0)
        rivals = flat.usable & (owners != x) & flat.uses[:, held].any(axis=1)
        outlasts = held.any() and flat.durations[own].min() >= finishes[rivals].max(initial=0)
        if outlasts and not flat.costs[own, network.objective_count :].any() and choices * own.sum() <= _MOST_CHOICES:
            reserves.append(x)
            choices *= own.sum()
    return reserves


def capacity_choices(
    network: Network, flat: FlatProject, reserves: list[int], uses: Ints, first: Ints
) -> tuple[Ints, CapacityChoices]:
    """The tasks' `uses` and the choices, both in the greatest unit of each resource. Those that never bind are gone."""
    objectives = network.objective_count
    options = np.zeros((1, 0), dtype=np.int64)
    amounts, costs = flat.capacities[None], np.zeros((1, objectives), dtype=np.int64)
    for x in reserves:
        usable = np.flatnonzero(flat.usable[flat.first[x] : flat.first[x + 1]])
        old, new = np.repeat(np.arange(len(options)), len(usable)), np.tile(usable, len(options))
        options = np.column_stack([options[old], new])
        amounts = amounts[old] - flat.uses[flat.first[x] + new]
        costs = np.minimum(costs[old] + flat.costs[flat.first[x] + new, :objectives], flat.top[:objectives])
    fits = (amounts >= 0).all(axis=1)
    options, amounts, costs = options[fits], amounts[fits], costs[fits]
    all_at_once = np.maximum.reduceat(uses, first[:-1]).sum(axis=0)
    binds = (amounts < all_at_once).any(axis=0)
    units = np.gcd.reduce(uses[:, binds], axis=0)
    amounts = np.minimum(amounts, all_at_once)[:, binds] // units
    return uses[:, binds] // units, CapacityChoices(np.array(reserves, dtype=np.int64), options, amounts, costs)


def _latest_finishes(flat: FlatProject, owners: Ints) -> Ints:
    """For each option, by its window and by the windows that its finish must keep."""
    latest = flat.latest.copy()
    links = [link for link in flat.links.tolist() if not link[3]]
    shortest = np.minimum.reduceat(flat.durations, flat.first[:-1])
    longest = np.maximum.reduceat(flat.durations, flat.first[:-1])
    finishes = latest + longest
    for _ in latest:
        known = finishes.copy()
        for before, after, from_finish, _, lag in links:
            limit = latest[after] - lag
            latest[before] = min(latest[before], limit - from_finish * shortest[before])
            finishes[before] = min(finishes[before], limit + (1 - from_finish) * longest[before])
        if (finishes == known).all():
            break
    return np.asarray(np.minimum(finishes[owners], flat.latest[owners] + flat.durations))
