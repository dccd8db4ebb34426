"""How much of a resource is in use over time, in many schedules at once."""

from itertools import accumulate, chain

import numpy as np

from movcsp.arrays import Ints
from movcsp.dsl.project.peaks import Renewable
from movcsp.dsl.results.profiles import NEVER


def chosen_uses(resource: Renewable, choices: Ints) -> Ints:
    """What each user takes of the resource in each solution, [solution, user], in units."""
    cells = np.array([*chain.from_iterable(resource.uses)], dtype=np.int64)
    firsts = np.array([0, *accumulate(map(len, resource.uses))][:-1], dtype=np.int64)
    return cells[firsts + choices[:, list(resource.users)]]


class Load:
    """The use of one resource as a step function of time, for each solution. Arrays are [solution, task], in steps."""

    def __init__(self, resource: Renewable, choices: Ints, starts: Ints, durations: Ints) -> None:
        users = list(resource.users)
        uses = chosen_uses(resource, choices)
        times = np.hstack([starts[:, users], starts[:, users] + durations[:, users]])
        order = times.argsort(axis=1)
        times = np.take_along_axis(times, order, axis=1)
        # Each level holds from one change up to the next, which may be for no time at all.
        self._levels = np.take_along_axis(np.hstack([uses, -uses]), order, axis=1).cumsum(axis=1)[:, :-1]
        self._since, self._until = times[:, :-1], times[:, 1:]
        self._soonest, self._latest = self._since.min(axis=0, initial=NEVER), self._until.max(axis=0, initial=0)

    def greatest(self, first: int, last: int) -> Ints:
        """The greatest use in each solution from the step `first` up to `last`, in units."""
        near = slice(np.searchsorted(self._latest, first), np.searchsorted(self._soonest, last))
        is_within = np.maximum(self._since[:, near], first) < np.minimum(self._until[:, near], last)
        return np.where(is_within, self._levels[:, near], 0).max(axis=1, initial=0)
