"""Where passes have shown that there is no schedule, for each choice of capacities."""

import numpy as np

from movcsp.arrays import Flags, Ints
from movcsp.pareto.local_upper_bounds import update_search_region
from movcsp.pareto.vectors import closure
from movcsp.scheduling.resources.labels.tasks import Tasks


def at_or_below(these: Ints, those: Ints) -> Flags:
    """[this, that]: whether the one row is nowhere above the other."""
    result = np.ones((len(these), len(those)), dtype=bool)
    for own, other in zip(these.T, those.T, strict=True):
        result &= own[:, None] <= other
    return result


class Proofs:
    """Rows (capacities, costs of the tasks), such that no schedule is at or below one.

    Less capacity allows no more schedules. So an upper bound needs a pass only for the choices that leave the tasks
    most: with one peak as an objective, for the highest peak that it allows.
    """

    def __init__(self, tasks: Tasks, objectives: int) -> None:
        self._choices = choices = tasks.capacities
        self._constant, self._most = tasks.constant[:objectives], tasks.most_costs[:objectives]
        self._empty = np.zeros((0, choices.amounts.shape[1] + objectives), dtype=np.int64)
        # Where the tasks cost nothing, a choice either is within a bound or is not.
        shared = choices.costs[:, self._most > 0]
        weakly = at_or_below(choices.amounts, choices.amounts) & at_or_below(-shared, -shared)
        self._yields_to = (weakly & (~weakly.T | np.tri(len(weakly), k=-1, dtype=bool))).astype(np.float32)

    def left_for_tasks(self, bounds: Ints, choice: int | Ints) -> Ints:
        """What the options and the end may cost under each upper bound."""
        return np.minimum(bounds - self._constant - self._choices.costs[choice], self._most)

    def still_open(self, bounds: Ints) -> Flags:
        """[upper bound, choice]: whether a pass is needed. A bound that needs none holds no solution."""
        is_within = at_or_below(self._choices.costs, bounds - self._constant).T
        is_open = is_within & (is_within @ self._yields_to.T == 0)
        rows, choices = np.nonzero(is_open)
        goals = np.column_stack([self._choices.amounts[choices], self.left_for_tasks(bounds[rows], choices)])
        is_open[rows, choices] = ~at_or_below(goals, self._empty).any(axis=1)
        return np.asarray(is_open)

    def add(self, choice: int, goals: Ints, found: Ints) -> None:
        """Note that every schedule that meets one of the `goals` costs at least as much as one that was `found`."""
        if len(goals):
            empty = update_search_region(goals, found, most=2**17)
            empty = empty[~at_or_below(found, empty).any(axis=0)]
            amounts = np.tile(self._choices.amounts[choice], (len(empty), 1))
            self._empty = -closure(-np.concatenate([self._empty, np.column_stack([amounts, empty])]))
