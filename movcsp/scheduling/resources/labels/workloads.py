"""Weights that cost nothing to find: an option weighs its share of a resource, or of all resources."""

from functools import partial

import numpy as np

from movcsp.arrays import Floats, Ints
from movcsp.scheduling.resources.labels.blocks import BLOCK
from movcsp.scheduling.resources.labels.goals import FREE_INEQUALITIES, Weights, cost_ranges, working_times
from movcsp.scheduling.resources.labels.layout import Clocks
from movcsp.scheduling.resources.labels.tasks import Tasks

_MOST_RESOURCES = 3  # that get inequalities of their own


def resource_weights(tasks: Tasks, layout: Clocks) -> Weights:
    """The busiest resources and the mean of all, each with prices from low to high."""
    capacities = np.diff(layout.levels)
    shares = layout.uses / np.maximum(capacities, 1)
    times, starts = working_times(tasks)[:, None], tasks.first[:-1]
    mixtures = np.eye(len(capacities))[:, np.argsort(-(shares * times).sum(axis=0))[:_MOST_RESOURCES]]
    if len(capacities) != 1:
        mixtures = np.column_stack([np.ones(len(capacities)) / max(len(capacities), 1), mixtures])
    mixtures = mixtures[:, np.arange(FREE_INEQUALITIES) % mixtures.shape[1]]
    options = shares @ mixtures
    work = options * times
    spreads = (np.maximum.reduceat(work, starts) - np.minimum.reduceat(work, starts)).sum(axis=0)
    slopes = np.geomspace(1 / 8, 4, FREE_INEQUALITIES) * np.maximum(spreads, 1)
    ranges = cost_ranges(layout)
    prices = np.outer(1 / np.maximum(ranges, 1) / max(int(np.count_nonzero(ranges)), 1), slopes)
    unit_prices = np.zeros((len(capacities), BLOCK))
    unit_prices[:, -FREE_INEQUALITIES:] = mixtures / np.maximum(capacities, 1)[:, None]
    return Weights(options, prices, partial(_paces, layout.uses, capacities, unit_prices))


def _paces(uses: Ints, capacities: Ints, unit_prices: Floats, weights: Ints) -> Ints:
    """If whole prices for a unit of each resource pay for every option's weight, the capacities pay for any set."""
    paid = uses @ unit_prices
    factors = np.divide(weights, paid, out=np.zeros_like(paid), where=paid > 0).max(axis=0)
    whole = (unit_prices * factors).astype(np.int64)
    np.minimum(weights, uses @ whole, out=weights)
    return np.asarray(capacities @ whole)
