"""Models written in the DSL give the published fronts."""

import pytest

from benchmarks.instances import CLASSICS, InstanceSource
from movcsp.adapters import CpSat

SMALLER = [name for name in CLASSICS if name not in ("packing-200-600", "assignment-15", "knapsack-2D-100")]


@pytest.mark.parametrize("name", SMALLER)
def test_the_native_solver(shared, name):
    instance, published = InstanceSource(shared).load(name)
    assert [point.values for point in instance.model().solve(workers=1)] == published


@pytest.mark.parametrize("name", ["packing-100-300", "assignment-5", "knapsack-2D-50", "knapsack-4D-20"])
def test_cpsat(shared, name):
    instance, published = InstanceSource(shared).load(name)
    assert [point.values for point in instance.model().solve(solver=CpSat(), workers=1)] == published
