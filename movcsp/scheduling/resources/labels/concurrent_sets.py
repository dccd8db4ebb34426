"""Weights from the linear relaxation in which tasks may be interrupted (Mingozzi, Maniezzo, Ricciardelli and Bianco).

It gives each set of options that can run together a length of time, until the chosen options have had their
durations. Its dual prices are weights that see what capacities waste, and which tasks the links keep apart.
"""

from functools import partial

import numpy as np

from movcsp.arrays import Flags, Floats, Ints
from movcsp.scheduling.resources.labels.goals import (
    FREE_INEQUALITIES,
    Weights,
    cost_ranges,
    latest_ends,
    working_times,
)
from movcsp.scheduling.resources.labels.layout import LATEST, Clocks
from movcsp.scheduling.resources.labels.tasks import Tasks

_MOST_CELLS = 2**22  # sets times options
_MOST_PIVOTS = 1500
_TOLERANCE = 1e-7


def maximal_sets(tasks: Tasks, layout: Clocks) -> Flags | None:
    """[set, option]: the sets that can run together and have no room for more, or None if they are too many."""
    count = len(tasks.owners)
    runs = (tasks.durations > 0) & (layout.options[:, LATEST] >= 0)
    members, joiners = np.zeros((1, count), dtype=bool), runs[None]
    free, last = np.diff(layout.levels)[None], np.array([-1])
    maximal, cells = [], 0
    while len(members):
        for resource in range(free.shape[1]):
            joiners = joiners & (layout.uses[:, resource] <= free[:, resource, None])
        maximal.append(members[~joiners.any(axis=1)])
        rows, last = np.nonzero(joiners & (np.arange(count) > last[:, None]))
        cells += len(rows) * count
        if cells > _MOST_CELLS:
            return None
        members, joiners, free = members[rows], joiners[rows] & tasks.can_overlap[last], free[rows] - layout.uses[last]
        members[np.arange(len(rows)), last] = True
    return np.concatenate(maximal)


def concurrent_set_weights(tasks: Tasks, layout: Clocks, sets: Flags, costs: Ints) -> tuple[Weights, int]:
    """The duals of the least time within each of some rows of `costs`, and the microseconds that they took."""
    options, count, components = len(tasks.owners), len(tasks.variables), costs.shape[1]
    ranges = np.maximum(cost_ranges(layout), 1)
    own_costs = layout.costs / ranges
    # Rows: each option gets its time, the costs are kept, and each task has one option. Columns: options, slacks, sets.
    choosing = np.vstack([np.diag(working_times(tasks)), own_costs.T, np.arange(count)[:, None] == tasks.owners])
    matrix = np.hstack([choosing, np.eye(len(choosing), options + components), np.zeros((len(choosing), len(sets)))])
    matrix[:options, matrix.shape[1] - len(sets) :] -= sets.T
    # The small terms break ties, on which the simplex method would stall.
    noise = 1e-4 * np.random.default_rng(0).random(matrix.shape[1])
    unusable = 1e6 * (layout.options[:, LATEST] < 0)
    prices = np.concatenate([unusable, np.zeros(options + components), np.ones(len(sets))]) + noise
    cheapest = np.lexsort([prices[:options], tasks.owners])[tasks.first[:-1]]
    prices[options : 2 * options + components] = 0
    basis = np.concatenate([options + np.arange(options + components), cheapest])

    budgets = (costs - latest_ends(tasks, costs)[:, None] * tasks.rate) / ranges
    simplex, duals = _DualSimplex(matrix, prices, basis), []
    for budget in budgets[np.linspace(0, len(costs) - 1, FREE_INEQUALITIES).round().astype(int)]:
        with np.errstate(all="ignore"):
            duals.append(simplex.duals(np.concatenate([np.zeros(options), budget, np.ones(count)])))
    found = np.nan_to_num(-np.column_stack(duals)).clip(0, 1e9)
    weights = _lifted(found[:options].clip(0, 1), sets)

    work = simplex.pivots * (70 + matrix.size // 3000) + sets.size // 20
    return Weights(weights, found[options : options + components] / ranges[:, None], partial(_paces, sets)), work


def _paces(sets: Flags, weights: Ints) -> Ints:
    return np.asarray((sets.astype(np.float64) @ weights).max(axis=0), dtype=np.int64)  # exact below 2**53


class _DualSimplex:
    """From a dual feasible basis. Rounding errors cost nothing but the strength of the weights."""

    def __init__(self, matrix: Floats, prices: Floats, basis: Ints) -> None:
        self._matrix, self._prices, self._basis = matrix, prices, basis
        self._inverse = np.linalg.inv(matrix[:, basis])
        self._reduced = prices - prices[basis] @ self._inverse @ matrix
        self.pivots = 0

    def duals(self, sides: Floats) -> Floats:
        inverse, reduced = self._inverse, self._reduced
        while self.pivots < _MOST_PIVOTS:
            values = inverse @ sides
            leaving = (values / np.sqrt(np.einsum("ij,ij->i", inverse, inverse))).argmin()
            row = inverse[leaving] @ self._matrix
            (candidates,) = (row < -10 * _TOLERANCE).nonzero()
            if values[leaving] > -_TOLERANCE or not len(candidates):
                break
            entering = candidates[((np.maximum(reduced[candidates], 0) + _TOLERANCE) / row[candidates]).argmax()]
            reduced -= reduced[entering] / row[entering] * row
            column = inverse @ self._matrix[:, entering]
            pivot_row = inverse[leaving] / column[leaving]
            inverse -= column[:, None] * pivot_row
            inverse[leaving], self._basis[leaving] = pivot_row, entering
            self.pivots += 1
        return self._prices[self._basis] @ inverse


def _lifted(weights: Floats, sets: Flags) -> Floats:
    """Each option in turn gains what all its sets have to spare."""
    spare = 1 - sets @ weights
    for option, holders in enumerate(sets.T):
        gain = spare[holders].min(axis=0, initial=1).clip(0)
        weights[option] += gain
        spare[holders] -= gain
    return weights
