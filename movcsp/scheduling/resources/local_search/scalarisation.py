"""Weighs a network's costs into one price, on a scale that lets one set of temperatures and penalties serve all."""

import numpy as np

from movcsp.arrays import Floats, Ints
from movcsp.scheduling.resources.local_search.layout import DURATION, KIND, MOVABLE, OPTIONS, SearchLayout
from movcsp.scheduling.resources.local_search.workspace import EXCESS, IS_LIMITED, PRICE, Workspace

_FORBIDDEN = 4  # a forbidden pair of options is as bad as so many typical changes of option past a limit
_BOUNDED = 1e-3  # the share of its weight that an objective keeps while it has a limit


class Scalarisation:
    def __init__(self, layout: SearchLayout, owners: Ints, objectives: int) -> None:
        self._layout = layout
        self._costs = layout.costs[: len(owners)]
        are_siblings, durations = owners[1:] == owners[:-1], layout.options[:-1, DURATION]
        self._changes = np.diff(self._costs, axis=0)[are_siblings]  # from each option to the next
        gains = (np.diff(durations) * (layout.variables[owners[1:], KIND] == MOVABLE))[are_siblings]
        self.time_step = _typical(gains, _typical(durations, 1.0) / 4 + 1)  # what a change of option saves
        changes = np.concatenate([self._changes, layout.costs[len(owners) :]])
        self._cost_steps = np.array([_typical(column, 0.0) for column in changes.T])
        self._dearest = layout.constant + np.maximum.reduceat(self._costs, layout.variables[:-1, OPTIONS]).sum(axis=0)
        self._priced = np.flatnonzero(self._cost_steps[:objectives])  # the objectives that depend on options

    def draw_weights(self, space: Workspace, front: Ints, random: np.random.Generator) -> None:
        """Weigh the objectives at random, in proportion to how far the front stretches in each."""
        if len(self._priced) > 1 or not space.weights.any():
            spread = np.ptp(front[:, self._priced], axis=0) if len(front) else 0
            weights = np.zeros(len(self._cost_steps))
            weights[self._priced] = random.exponential(size=len(self._priced)) ** 2
            weights[self._priced] /= np.maximum(spread, self._cost_steps[self._priced])
            self._set_weights(space, weights)

    def set_limits(self, space: Workspace, deadline: int) -> None:
        """Those of the network, less what the end costs at the deadline."""
        top = self._layout.top
        paid = np.minimum(self._layout.rate * float(deadline), top).astype(np.int64) * (self._cost_steps > 0)
        space.limits[:] = top - 1 - paid
        space.numbers[IS_LIMITED] = (self._dearest > space.limits).any()

    def bound_an_objective(self, space: Workspace, totals: Ints, random: np.random.Generator) -> None:
        """Hold one of several objectives near these totals, which reaches the points that no weighted sum does."""
        if len(self._priced) > 1:
            objective, weights = random.choice(self._priced), space.weights[PRICE].copy()
            limit = totals[objective] + int(self._cost_steps[objective]) * random.integers(-1, 2)
            space.limits[objective], space.numbers[IS_LIMITED] = min(limit, space.limits[objective]), True
            weights[objective] *= _BOUNDED
            self._set_weights(space, weights)

    def _set_weights(self, space: Workspace, weights: Floats) -> None:
        typical = _typical(self._changes @ weights, float(weights @ self._cost_steps) or 1.0)
        space.weights[PRICE] = weights * self.time_step / typical
        space.weights[EXCESS] = self.time_step / np.maximum(self._cost_steps, 1)
        space.weights[EXCESS, -1] *= _FORBIDDEN
        space.prices[:-1] = self._costs @ space.weights[PRICE]


def _typical(values: Floats | Ints, default: float) -> float:
    sizes = np.abs(values[values != 0])
    return float(np.median(sizes)) if len(sizes) else default
