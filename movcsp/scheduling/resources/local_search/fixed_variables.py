"""The variables with one option and one start, which no pass places and so none checks against one another."""

import numpy as np

from movcsp.arrays import Ints
from movcsp.scheduling.resources.local_search.layout import (
    FINISH,
    FIXED,
    KIND,
    OPTION,
    OTHER,
    PREDECESSORS,
    RIVALS,
    START,
    SearchLayout,
)
from movcsp.scheduling.resources.local_search.profiles import BASE, BEGINS, FREE
from movcsp.scheduling.resources.local_search.workspace import BACKWARD, CURRENT, FAR, FORWARD, WHOLE, Workspace


def reserve_fixed(layout: SearchLayout, space: Workspace, uses: Ints, capacities: Ints) -> bool:
    """Put their uses into the whole plan's profiles. Returns whether they keep all constraints among themselves."""
    plan, is_fixed = space.plans[CURRENT], layout.variables[:-1, KIND] == FIXED
    for resource, capacity in enumerate(capacities):
        amounts = uses[plan[:, OPTION], resource] * is_fixed
        users, first = np.flatnonzero(amounts), space.extents[BEGINS, resource]
        for direction, sign in ((FORWARD, 1), (BACKWARD, -1)):
            edges = np.concatenate([[-FAR, FAR], sign * plan[users, direction], sign * plan[users, 1 - direction]])
            times, places = np.unique(edges, return_inverse=True)
            changes = np.zeros(len(times), dtype=np.int64)
            np.add.at(changes, places, np.concatenate([[capacity, 0], -amounts[users], amounts[users]]))
            profile = BASE + 2 * WHOLE + direction
            space.steps[profile, first : first + len(times)] = np.column_stack([times, changes.cumsum()])
            space.extents[profile, resource] = first + len(times) - 1
    for x in np.flatnonzero(is_fixed):
        for y, edge, own_edge, lag in layout.links[slice(*layout.variables[x : x + 2, PREDECESSORS])]:
            if is_fixed[y] and plan[x, own_edge] < plan[y, edge] + lag:
                return False
        for y in layout.links[slice(*layout.variables[x : x + 2, RIVALS]), OTHER]:
            if is_fixed[y] and plan[x, FINISH] > plan[y, START] and plan[y, FINISH] > plan[x, START]:
                return False
    return bool((space.steps[..., FREE] >= 0).all())
