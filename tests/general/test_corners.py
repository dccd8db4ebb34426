import random
from itertools import product

import numpy as np
import pytest

from movcsp.pareto.local_upper_bounds import carve
from tests.core.enumeration import at_or_below


def cases(count):
    for seed in range(count):
        rng = random.Random(seed)
        objectives = rng.randint(1, 4)
        points = [tuple(rng.randint(0, 5) for _ in range(objectives)) for _ in range(rng.randint(1, 8))]
        yield np.full((1, objectives), 4), points


def under(corners):
    return {v for v in product(range(5), repeat=corners.shape[1]) if any(at_or_below(v, c) for c in corners.tolist())}


def still_open(whole, points, keep_ties):
    return {v for v in under(whole) if not any(at_or_below(p, v) and not (keep_ties and p == v) for p in points)}


@pytest.mark.parametrize("keep_ties", [False, True])
def test_corners_hold_just_what_no_point_dominates(keep_ties):
    for whole, points in cases(150):
        first = carve(whole, np.array(points[:3]), keep_ties=keep_ties)
        corners = carve(first, np.array(points[3:]), keep_ties=keep_ties)
        assert under(corners) == still_open(whole, points, keep_ties)


def test_too_few_corners_leave_too_much_open_but_never_too_little():
    for whole, points in cases(150):
        corners = carve(whole, np.array(points), most=5)
        assert len(corners) <= 5
        assert under(corners) >= still_open(whole, points, keep_ties=False)


def test_a_front_of_two_objectives_has_one_corner_more_than_points():
    points = np.array([(k, 10_001 - k) for k in range(1, 10_001)])
    assert len(carve(np.array([[20_000, 20_000]]), points)) == 10_001
