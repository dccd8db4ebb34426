"""When the weights of the linear relaxation are worth finding, or finding anew."""

import numpy as np

from movcsp.arrays import Flags, Ints
from movcsp.scheduling.resources.labels.concurrent_sets import concurrent_set_weights, maximal_sets
from movcsp.scheduling.resources.labels.goals import Weights
from movcsp.scheduling.resources.labels.layout import Clocks
from movcsp.scheduling.resources.labels.tasks import Tasks
from movcsp.scheduling.resources.labels.workloads import resource_weights


class Weighing:
    """The weights for one choice of capacities. Passes earn credit with their work, and the relaxation spends it."""

    def __init__(self, first_cost: int) -> None:
        self.credit = -first_cost  # microseconds
        self.work = 0  # of the last call
        self._sets: Flags | None = None
        self._weights: Weights | None = None
        self._has_looked = False
        self._price = 0  # the work of the last relaxation
        self._carried: list[int] = []

    def weights(self, tasks: Tasks, layout: Clocks, costs: Ints) -> Weights:
        """For a pass whose goals have these `costs`. Older weights stay valid, and only fit the goals less well."""
        carried = np.flatnonzero(layout.costs.any(axis=0)).tolist()
        if carried != self._carried:  # a limit has come or gone, and its price with it
            self.credit += self._price
        self.work, self._carried = 0, carried
        if self.credit >= 0 and not self._has_looked:
            self._sets, self._has_looked = maximal_sets(tasks, layout), True
        if self.credit >= 0 and self._sets is not None:
            self._weights, self.work = concurrent_set_weights(tasks, layout, self._sets, costs)
            self._price = self.work
            self.credit = -2 * self.work
        return self._weights or resource_weights(tasks, layout)
