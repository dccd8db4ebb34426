"""Completion bounds: for each state of a diagram, a lower bound on each weighted sum over the rest of a solution.

Without a carried limit they are exact shortest paths. With one they are Lagrangian, at the best of several multipliers.
"""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.general.bounds.scalarisations import Scalarisations, weigh
from movcsp.general.diagrams.construction import CARRIED_LIMIT, Diagram
from movcsp.runtime.halting import halted
from movcsp.runtime.jit import bare_kernel, inlined
from movcsp.runtime.simd import Lanes, Rows, as_rows, filled, load, maximum, minimum, new_rows, store

# Multiples of the root's best multiplier: a label with more or less than its share of the load needs another.
_NEAR_BEST = np.array([0, 0.4, 0.6, 0.72, 0.82, 0.89, 0.95, 1, 1.05, 1.12, 1.22, 1.38, 1.65, 2.2, 3.5, 10])
MULTIPLIERS = len(_NEAR_BEST)


class CompletionBounds(NamedTuple):
    sums: Scalarisations
    multipliers: Rows
    shift: int  # bits dropped from the carried limit's loads
    least: Rows  # [state * len(multipliers) + multiplier], the shortest relaxed path to the end
    root: Rows  # one row: the bound on whole solutions


def completion_bounds(diagram: Diagram, sums: Scalarisations, max_load: int, signal: Ints) -> CompletionBounds | None:
    """Compute the bounds of every state, on ever finer grids of multipliers. None if the run is halted.

    `max_load` is the most that a path can put on the carried limit, or 0 to ignore that limit.
    """
    shift = max(max(max_load, int(diagram.max_cost[CARRIED_LIMIT])).bit_length() - sums.limit_bits, 0)
    like = sums.weights["lanes"][0]
    grids = (
        [2.0 ** -np.arange(MULTIPLIERS), 2 ** np.linspace(-1, 1, MULTIPLIERS), _NEAR_BEST]
        if max_load
        else [np.zeros(1)]
    )
    most = sums.top // max(max_load >> shift, 1)
    best = np.full(len(like), float(most))
    least = new_rows(int(diagram.layer_first[-1]) * len(grids[0]), sums.weights)
    for grid in grids:
        multipliers = np.minimum((grid[:, None] * best).astype(np.int64), most)
        completions = CompletionBounds(
            sums, as_rows(multipliers.astype(like.dtype)), shift, least, new_rows(1, sums.weights)
        )
        if not _backward_pass(diagram, completions, signal):
            return None
        bounds = least["lanes"][: len(grid)] - multipliers * (diagram.max_cost[CARRIED_LIMIT] >> shift)
        best = multipliers[bounds.argmax(axis=0), np.arange(len(like))]
    completions.root["lanes"] = bounds.max(axis=0)
    return completions


@inlined
def completion_bound(completions: CompletionBounds, state: int, residual: int) -> Lanes:
    """The lower bound from a state to the end, with `residual` left of the carried limit."""
    count = len(completions.multipliers)
    bound = load(completions.least, state * count)
    for multiplier in range(1, count):
        refund = load(completions.multipliers, multiplier) * (residual >> completions.shift)
        bound = maximum(bound, load(completions.least, state * count + multiplier) - refund)
    return bound


@bare_kernel
def _backward_pass(diagram: Diagram, completions: CompletionBounds, signal: Ints) -> bool:
    """Fill in `completions.least`, from the last layer to the root. False if the run is halted."""
    least, count = completions.least, len(completions.multipliers)
    for row in range(diagram.layer_first[-2] * count, len(least)):
        store(least, row, filled(least, 0))
    for layer in range(len(diagram.order) - 1, -1, -1):
        if halted(signal):
            return False
        for state in range(diagram.layer_first[layer], diagram.layer_first[layer + 1]):
            for multiplier in range(count):
                # A dead end stays above ⊤ whatever is refunded.
                best = filled(least, 2 * completions.sums.top)
                for arc in diagram.arcs[diagram.arc_first[state] : diagram.arc_first[state + 1]]:
                    charge = load(completions.multipliers, multiplier) * (
                        diagram.costs[arc.cost, CARRIED_LIMIT] >> completions.shift
                    )
                    weight = weigh(completions.sums, diagram.costs, arc.cost) + charge
                    best = minimum(best, weight + load(least, arc.target * count + multiplier))
                store(least, state * count + multiplier, best)
    return True
