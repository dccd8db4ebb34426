"""The sizes of a network's typical changes, which let one set of temperatures and penalties serve all networks."""

import numpy as np

from movcsp.arrays import Floats, Ints
from movcsp.scheduling.resources.local_search.layout import DURATION, KIND, MOVABLE, OPTIONS, TABLES, Layout


class Scales:
    def __init__(self, layout: Layout, owners: Ints) -> None:
        count = len(owners)
        are_siblings = owners[1:] == owners[:-1]
        durations = layout.options[:-1, DURATION]
        self._changes = np.diff(layout.costs[:count], axis=0)[are_siblings]  # from each option to the next
        gains = (np.diff(durations) * (layout.variables[owners[1:], KIND] == MOVABLE))[are_siblings]
        self.time_step = _typical(gains, _typical(durations, 1.0) / 4 + 1)
        changes = np.concatenate([self._changes, layout.costs[count:]])
        self.cost_steps = np.array([_typical(column, 0.0) for column in changes.T])  # 0 where options do not matter
        dearest = np.maximum.reduceat(layout.costs[:count], layout.variables[:-1, OPTIONS]).sum(axis=0)
        # Without the costs of tables, whose variables are priced with the limits in any case.
        self.dearest = dearest + layout.constant
        if layout.variables[-1, TABLES]:
            self.dearest += layout.costs[count:].sum(axis=0, dtype=float).clip(max=2.0**61).astype(np.int64)
            self.dearest[-1] = 0

    def normalised(self, weights: Floats) -> Floats:
        """The weights, scaled so that a typical change of option costs as much as the time that it saves."""
        return weights * self.time_step / _typical(self._changes @ weights, max(weights @ self.cost_steps, 1e-9))


def _typical(values: Floats | Ints, default: float) -> float:
    sizes = np.abs(values[values != 0])
    return float(np.median(sizes)) if len(sizes) else default
