"""From lower bounds on weighted sums of the costs to a lower bound set."""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints


class HalfSpaces(NamedTuple):
    """In each scalarisation, Σ weight · (cost >> shift) is at least the bound. The sums fit in 64 bits."""

    weights: Ints  # [scalarisation, column], none negative
    shifts: Ints  # [column]
    bounds: Ints  # [scalarisation]


def lower_bound_set(upper_bounds: Ints, *half_spaces: HalfSpaces) -> Ints:
    """For each local upper bound that lies in all half-spaces, the least that each column can cost under it.

    A column is least when the others are at the upper bound. Upper bounds outside hold nothing, and get no row.
    """
    least = np.zeros_like(upper_bounds)
    for weights, shifts, bounds in half_spaces:
        excess = (upper_bounds >> shifts) @ weights.T - bounds
        is_inside = (excess >= 0).all(axis=1)
        upper_bounds, least, excess = upper_bounds[is_inside], least[is_inside], excess[is_inside]
        for k, shift in enumerate(shifts):
            if (used := weights[:, k] > 0).any():
                fall = (excess[:, used] // weights[used, k]).min(axis=1)
                least[:, k] = np.maximum(least[:, k], np.maximum((upper_bounds[:, k] >> shift) - fall, 0) << shift)
    return least
