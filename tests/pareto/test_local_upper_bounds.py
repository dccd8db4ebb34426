import random
from itertools import product

import numpy as np
import pytest

from movcsp.pareto.local_upper_bounds import update_search_region
from tests.core.enumeration import at_or_below


def cases(count):
    for seed in range(count):
        rng = random.Random(seed)
        objectives = rng.randint(1, 4)
        points = [tuple(rng.randint(0, 5) for _ in range(objectives)) for _ in range(rng.randint(1, 8))]
        yield np.full((1, objectives), 4), points


def under(upper_bounds):
    return {
        v
        for v in product(range(5), repeat=upper_bounds.shape[1])
        if any(at_or_below(v, c) for c in upper_bounds.tolist())
    }


def still_open(whole, points, keep_ties):
    return {v for v in under(whole) if not any(at_or_below(p, v) and not (keep_ties and p == v) for p in points)}


@pytest.mark.parametrize("keep_ties", [False, True])
def test_upper_bounds_hold_just_what_no_point_dominates(keep_ties):
    for whole, points in cases(150):
        first = update_search_region(whole, np.array(points[:3]), keep_ties=keep_ties)
        upper_bounds = update_search_region(first, np.array(points[3:]), keep_ties=keep_ties)
        assert under(upper_bounds) == still_open(whole, points, keep_ties)


def test_too_few_upper_bounds_leave_too_much_open_but_never_too_little():
    for whole, points in cases(150):
        upper_bounds = update_search_region(whole, np.array(points), most=5)
        assert len(upper_bounds) <= 5
        assert under(upper_bounds) >= still_open(whole, points, keep_ties=False)


def test_a_front_of_two_objectives_has_one_upper_bound_more_than_points():
    points = np.array([(k, 10_001 - k) for k in range(1, 10_001)])
    assert len(update_search_region(np.array([[20_000, 20_000]]), points)) == 10_001
