"""For each state of a diagram, the least that the rest of a solution can weigh in each lane.

Without a carried limit this is exact. With one it is a Lagrangian bound, taken at the best of several prices.
"""

from typing import NamedTuple

import numpy as np

from movcsp.general.bounds.scalarisations import Scalarisations, weigh
from movcsp.general.diagrams.construction import Diagram
from movcsp.network import Ints
from movcsp.runtime.halting import halted
from movcsp.runtime.jit import bare_kernel, inlined
from movcsp.runtime.simd import Lanes, Rows, as_rows, filled, load, maximum, minimum, new_rows, store

# Multiples of the root's best price: a label that has used more or less than its share needs another.
_NEAR = np.array([0, 0.4, 0.6, 0.72, 0.82, 0.89, 0.95, 1, 1.05, 1.12, 1.22, 1.38, 1.65, 2.2, 3.5, 10])
MULTIPLIERS = len(_NEAR)


class CompletionBounds(NamedTuple):
    sums: Scalarisations
    multipliers: Rows
    shift: int  # by which the carried limit's costs are floored
    least: Rows  # [state * len(prices) + price]
    root: Rows  # one row: the bound on whole solutions


def completion_bounds(diagram: Diagram, sums: Scalarisations, max_total: int, signal: Ints) -> CompletionBounds | None:
    """`reach` is the most that a path can put on the carried limit, or 0 for no prices. None once the signal is on."""
    shift = max(max(max_total, int(diagram.max_cost[-1])).bit_length() - sums.limit_bits, 0)
    like = sums.weights["lanes"][0]
    grids = (
        [2.0 ** -np.arange(MULTIPLIERS), 2 ** np.linspace(-1, 1, MULTIPLIERS), _NEAR] if max_total else [np.zeros(1)]
    )
    most = sums.top // max(max_total >> shift, 1)
    best = np.full(len(like), float(most))
    least = new_rows(int(diagram.layer_first[-1]) * len(grids[0]), sums.weights)
    for grid in grids:
        multipliers = np.minimum((grid[:, None] * best).astype(np.int64), most)
        completions = CompletionBounds(
            sums, as_rows(multipliers.astype(like.dtype)), shift, least, new_rows(1, sums.weights)
        )
        if not _complete(diagram, completions, signal):
            return None
        bounds = least["lanes"][: len(grid)] - multipliers * (diagram.max_cost[-1] >> shift)
        best = multipliers[bounds.argmax(axis=0), np.arange(len(like))]
    completions.root["lanes"] = bounds.max(axis=0)
    return completions


@inlined
def completion_bound(completions: CompletionBounds, state: int, left: int) -> Lanes:
    """A lower bound from a state, with `left` of the carried limit to spend."""
    count = len(completions.multipliers)
    bound = load(completions.least, state * count)
    for multiplier in range(1, count):
        refund = load(completions.multipliers, multiplier) * (left >> completions.shift)
        bound = maximum(bound, load(completions.least, state * count + multiplier) - refund)
    return bound


@bare_kernel
def _complete(diagram: Diagram, completions: CompletionBounds, signal: Ints) -> bool:
    least, count = completions.least, len(completions.multipliers)
    for row in range(diagram.layer_first[-2] * count, len(least)):
        store(least, row, filled(least, 0))
    for layer in range(len(diagram.order) - 1, -1, -1):
        if halted(signal):
            return False
        for state in range(diagram.layer_first[layer], diagram.layer_first[layer + 1]):
            for multiplier in range(count):
                # A dead end stays above the cap whatever is refunded.
                best = filled(least, 2 * completions.sums.top)
                for arc in diagram.arcs[diagram.arc_first[state] : diagram.arc_first[state + 1]]:
                    charge = load(completions.multipliers, multiplier) * (
                        diagram.costs[arc.cost, -1] >> completions.shift
                    )
                    weight = weigh(completions.sums, diagram.costs, arc.cost) + charge
                    best = minimum(best, weight + load(least, arc.target * count + multiplier))
                store(least, state * count + multiplier, best)
    return True
