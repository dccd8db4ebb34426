"""Weights for weighted-sum scalarisations, from a lattice on the simplex. Rows are scalarisations, and add up to 1."""

import math
from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from movcsp.arrays import Floats


def lattice_weights(objectives: int, most: int) -> Floats:
    """The finest whole lattice of up to `most` points, but at least the objectives, and the mean if it lacks one."""
    divisions = _coarsest(objectives, most + 1) - 1 if objectives > 1 else 1
    lattice = _lattice(objectives, divisions)
    return np.concatenate([lattice, _mean(objectives)]) if divisions < objectives else lattice


@cache
def spread_weights(objectives: int, count: int) -> Floats:
    """Each objective alone, their mean, then an even pick of mixes: `count` rows, for 1 < objectives < count."""
    lattice = _lattice(objectives, _coarsest(objectives, count))
    mixes = lattice[lattice.max(axis=1) < 1]
    chosen = np.linspace(0, len(mixes) - 1, count - objectives - 1).round().astype(int)
    return np.concatenate([np.eye(objectives), _mean(objectives), mixes[chosen]])


def _coarsest(objectives: int, points: int) -> int:
    """The fewest divisions, from two, that give a lattice of at least so many points."""
    divisions = 2
    while math.comb(divisions + objectives - 1, divisions) < points:
        divisions += 1
    return divisions


def _lattice(objectives: int, divisions: int) -> Floats:
    picks = combinations_with_replacement(range(objectives), divisions)
    return np.array([np.bincount(pick, minlength=objectives) / divisions for pick in picks])


def _mean(objectives: int) -> Floats:
    return np.full((1, objectives), 1 / objectives)
