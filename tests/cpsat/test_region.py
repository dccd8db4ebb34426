import random
from itertools import product

import numpy as np
import pytest

from movcsp.adapters.cpsat.region import UnsearchedBoxes
from tests.core.enumeration import at_or_below, pareto


def is_under(vector, corners):
    return any(all(a < b for a, b in zip(vector, corner, strict=True)) for corner in corners)


@pytest.mark.parametrize("objectives", [1, 2, 3, 4])
def test_the_boxes_hold_all_that_is_open_and_nothing_dominated(objectives):
    rng, size = random.Random(objectives), 4
    for _ in range(10):
        region, points, empty = UnsearchedBoxes([size] * objectives), [], []
        for _ in range(8):
            vector = [rng.randrange(size) for _ in range(objectives)]
            if rng.random() < 0.7:
                points.append(vector)
                region.add_point(np.array(vector))
            else:
                empty.append(vector)
                region.add_empty(np.array(vector))
        assert sorted(map(tuple, region.points.tolist())) == pareto(points)
        for vector in product(range(size), repeat=objectives):
            if any(at_or_below(point, vector) for point in points):
                assert not is_under(vector, region.boxes.tolist())
            elif not is_under(vector, empty):
                assert is_under(vector, region.boxes.tolist())
