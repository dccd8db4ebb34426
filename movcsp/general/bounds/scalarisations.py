"""Scalarisations: the weighted sums of the objectives that both methods bound, one in each lane of a SIMD vector.

A weighted sum is Σ weight · (cost >> shift), in whole numbers. Flooring a sum's terms never gives more than flooring
the sum, so a lower bound holds for the floored total, and local upper bounds are floored in the same way.
"""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Floats, Ints
from movcsp.general.presolve.flat_network import FlatNetwork
from movcsp.pareto.half_spaces import HalfSpaces
from movcsp.pareto.weights import spread_weights
from movcsp.runtime.jit import inlined
from movcsp.runtime.simd import Lanes, Rows, as_rows, filled, load

_HEADROOM = 3  # bits between the dearest solution and `top`, for the terms of Lagrange multipliers
_WEIGHT_BITS = 7  # at least, in a weight


class _IntegerType(NamedTuple):
    integer: type
    top_bits: int
    limit_bits: int


_32_BITS, _64_BITS = _IntegerType(np.int32, 29, 16), _IntegerType(np.int64, 61, 30)


class Scalarisations(NamedTuple):
    """The whole weights of up to 32 weighted sums, and the range of their values."""

    weights: Rows  # [objective]
    shifts: Ints  # [objective]
    top: int  # ⊤: above any solution's weighted sum; three times as much still fits in a lane
    limit_bits: int  # a limit's costs are floored to this many bits before a multiplier applies

    def weigh(self, costs: Ints) -> Rows:
        """The weighted sums of each row of costs, none of which may be above the network's `max_cost`."""
        weights = self.weights["lanes"]
        floored = (costs[:, : len(weights)] >> self.shifts).astype(weights.dtype)
        total = floored[:, :1] * weights[0]
        for k in range(1, len(weights)):
            total += floored[:, k : k + 1] * weights[k]
        return as_rows(total)

    def half_spaces(self, bounds: np.ndarray) -> HalfSpaces:
        """The half-spaces of the objective space in which each weighted sum is at least its bound."""
        return HalfSpaces(self.weights["lanes"].T, self.shifts, bounds.astype(np.int64))


@inlined
def weigh(sums: Scalarisations, costs: Ints, row: int) -> Lanes:
    """`Scalarisations.weigh` of one row, for kernels."""
    total = filled(sums.weights, 0)
    for k in range(len(sums.shifts)):
        total = total + load(sums.weights, k) * (costs[row, k] >> sums.shifts[k])
    return total


def scalarise(network: FlatNetwork, directions: Floats, spread: Ints) -> Scalarisations:
    """Whole weights for directions [scalarisation, objective], with each objective measured by its `spread`."""
    max_cost = network.max_cost[: network.objectives]
    integer, top_bits, limit_bits = _32_BITS if _fits_32_bits(network) else _64_BITS
    bits = np.array([int(most).bit_length() for most in max_cost]) + _WEIGHT_BITS * (network.objectives > 1)
    shifts = np.maximum(bits + _HEADROOM - top_bits, 0)
    floored = np.maximum(max_cost >> shifts, 1)
    weights = directions / np.maximum(spread / 2.0**shifts, 1)
    weights *= 2.0 ** (top_bits - _HEADROOM) / (weights @ floored).max()
    whole = np.floor(weights).astype(integer)
    # No weighted sum is left without a weight. The few units that this may add are within the headroom.
    each = np.arange(len(whole))
    heaviest = directions.argmax(axis=1)
    whole[each, heaviest] = np.maximum(whole[each, heaviest], 1)
    return Scalarisations(as_rows(whole.T), shifts, 2**top_bits, limit_bits)


def directions(network: FlatNetwork, weighted: bool) -> Floats:
    """Real weights [scalarisation, objective], in rows that add up to 1.

    The objectives themselves come first. If `weighted`, their mean and other mixes follow.
    """
    if network.objectives == 1:
        return np.ones((1, 1))
    count = 32 if network.objectives > 2 and _fits_32_bits(network) else 16
    if not weighted or count <= network.objectives:
        return np.eye(network.objectives)[np.arange(count) % network.objectives]
    return spread_weights(network.objectives, count)


def _fits_32_bits(network: FlatNetwork) -> bool:
    """Whether to use 32-bit lanes: they must hold the weighted sums exactly, and one objective gains nothing."""
    bits = int(network.max_cost[: network.objectives].max()).bit_length() + _WEIGHT_BITS + _HEADROOM
    max_load = max(network.max_total[network.objectives :], default=0)
    return network.objectives > 1 and bits <= _32_BITS.top_bits and max_load < 2**_32_BITS.limit_bits
