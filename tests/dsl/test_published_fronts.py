"""Models written in the language against fronts that others have published."""

from itertools import product

import pytest

from benchmarks.problems import read_assignment, read_knapsack, read_packing
from movcsp.dsl import Model
from tests.dsl.samples import values


@pytest.mark.parametrize(
    ("read", "name"),
    [
        (read_packing, "independent-set/2mis100_300A.dat"),
        (read_packing, "independent-set/2spp100_300A.dat"),
        (read_assignment, "assignment/AP_p-3_n-10_ins-1.dat"),
        (read_knapsack, "knapsack/2D_50_1.in"),
        (read_knapsack, "knapsack/4D_20_1.in"),
    ],
)
def test_published_front(shared, read, name):
    instance, front = read(shared / "data" / name)
    assert values(instance.model()) == front


def test_an_assignment_written_with_a_flag_for_each_pair(shared):
    instance, front = read_assignment(shared / "data/assignment/AP_p-3_n-5_ins-1.dat")
    places = range(len(instance.costs[0]))
    model = Model()
    x = model.vars("x", product(places, places), [0, 1])
    model.require(sum(x[i, j] for j in places) == 1 for i in places)
    model.require(sum(x[i, j] for i in places) == 1 for j in places)
    for number, costs in enumerate(instance.costs):
        model.minimize(f"cost {number}", sum(costs[i][j] * flag for (i, j), flag in x.items()))
    assert values(model) == front
