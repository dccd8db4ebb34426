"""The weighted sums of the objectives that the lanes carry.

A lane is Σ weight · (cost >> shift), in whole numbers. Flooring a sum's terms never gives more than flooring the sum,
so a lane's lower bound holds for the floored total, which is what corners are weighed by.
"""

import math
from functools import cache
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from movcsp.general.presolve.flat_network import FlatNetwork
from movcsp.network import Ints
from movcsp.runtime.jit import inlined
from movcsp.runtime.simd import Lanes, Rows, as_rows, filled, load

Reals = NDArray[np.float64]

_HEADROOM = 3  # bits between the dearest solution and the cap, for the prices of limits
_WEIGHT_BITS = 7  # at least, in a weight


class _Width(NamedTuple):
    integer: type
    top_bits: int
    limit_bits: int


_NARROW, _WIDE = _Width(np.int32, 29, 16), _Width(np.int64, 61, 30)


class Scalarisations(NamedTuple):
    weights: Rows  # [objective]
    shifts: Ints  # [objective]
    top: int  # more than any solution weighs; three times as much still fits in a lane
    limit_bits: int  # a limit's costs are floored to this many bits before they are priced

    def weigh(self, costs: Ints) -> Rows:
        """The lanes of each row of costs, none of which may be above the problem's room."""
        weights = self.weights["lanes"]
        floored = (costs[:, : len(weights)] >> self.shifts).astype(weights.dtype)
        total = floored[:, :1] * weights[0]
        for k in range(1, len(weights)):
            total += floored[:, k : k + 1] * weights[k]
        return as_rows(total)


@inlined
def weigh(sums: Scalarisations, costs: Ints, row: int) -> Lanes:
    """`Scale.weigh` of one row, for kernels."""
    total = filled(sums.weights, 0)
    for k in range(len(sums.shifts)):
        total = total + load(sums.weights, k) * (costs[row, k] >> sums.shifts[k])
    return total


def scalarise(network: FlatNetwork, directions: Reals, spread: Ints) -> Scalarisations:
    """Whole weights for directions [lane, objective], in which each objective is measured by its spread."""
    max_cost = network.max_cost[: network.objectives]
    integer, top_bits, limit_bits = _NARROW if _is_narrow(network) else _WIDE
    bits = np.array([int(most).bit_length() for most in max_cost]) + _WEIGHT_BITS * (network.objectives > 1)
    shifts = np.maximum(bits + _HEADROOM - top_bits, 0)
    floored = np.maximum(max_cost >> shifts, 1)
    weights = directions / np.maximum(spread / 2.0**shifts, 1)
    weights *= 2.0 ** (top_bits - _HEADROOM) / (weights @ floored).max()
    whole = np.floor(weights).astype(integer)
    # No lane is left empty. The few units that this may add are within the headroom.
    lanes = np.arange(len(whole))
    heaviest = directions.argmax(axis=1)
    whole[lanes, heaviest] = np.maximum(whole[lanes, heaviest], 1)
    return Scalarisations(as_rows(whole.T), shifts, 2**top_bits, limit_bits)


def directions(network: FlatNetwork, weighted: bool) -> Reals:
    """[lane, objective], rows that add up to 1. The objectives themselves come first, then their mean."""
    if network.objectives == 1:
        return np.ones((1, 1))
    count = 32 if network.objectives > 2 and _is_narrow(network) else 16
    if not weighted or count <= network.objectives:
        return np.eye(network.objectives)[np.arange(count) % network.objectives]
    return _lattice(network.objectives, count)


@cache
def _lattice(objectives: int, count: int) -> Reals:
    """An even pick from the coarsest lattice on the simplex that has enough points."""
    parts = 2
    while math.comb(parts + objectives - 1, parts) < count:
        parts += 1
    picks = combinations_with_replacement(range(objectives), parts)
    mixtures = np.array([np.bincount(pick, minlength=objectives) / parts for pick in picks if pick[0] != pick[-1]])
    chosen = np.linspace(0, len(mixtures) - 1, count - objectives - 1).round().astype(int)
    return np.concatenate([np.eye(objectives), np.full((1, objectives), 1 / objectives), mixtures[chosen]])


def _is_narrow(network: FlatNetwork) -> bool:
    """Whether 32 bits weigh the problem exactly. A single lane gains nothing by them."""
    bits = int(network.max_cost[: network.objectives].max()).bit_length() + _WEIGHT_BITS + _HEADROOM
    limit_reach = max(network.max_total[network.objectives :], default=0)
    return network.objectives > 1 and bits <= _NARROW.top_bits and limit_reach < 2**_NARROW.limit_bits
