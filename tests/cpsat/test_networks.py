import pytest

from movcsp import MovcspError, NetworkBuilder
from movcsp.adapters import CpSat
from tests.core.enumeration import efficient_solutions, true_front
from tests.core.networks import random_network


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("scale", [1, 2**52])
def test_fronts_equal_enumeration(timed, scale):
    for seed in range(100, 130):
        network = random_network(seed, timed=timed, scale=scale)
        front = CpSat(first_pass=seed % 4 == 0, presolve=seed % 3 > 0).solve_network(network, workers=1)
        assert [point.values for point in front] == true_front(network), seed
        assert front.status == ("complete" if len(front) else "infeasible")
        assert all(point.proven for point in front)


@pytest.mark.parametrize("timed", [False, True])
def test_all_solutions_count_neither_starts_nor_hidden_variables(timed):
    for seed in range(30):
        network = random_network(seed, timed=timed, objectives=1 + seed % 2)
        front = CpSat().solve_network(network, workers=1 + seed % 2, all_solutions=True)
        found = sorted((point.values, tuple(point.assignment.values())) for point in front)
        assert found == efficient_solutions(network), seed


def test_a_constant_that_reaches_the_top_is_infeasible():
    builder = NetworkBuilder(["a", "b"], top=[None, 2])
    builder.constant([0, 1])
    builder.variable("x", [[0, 1], [1, 1]])
    assert CpSat().solve_network(builder.build()).status == "infeasible"


def test_costs_that_floats_cannot_tell_apart():
    large = 2**58
    builder = NetworkBuilder(["a", "b"])
    for name in "xy":
        builder.variable(name, [[large + i, large + 19 - i] for i in range(20)] + [[0, large + 99], [large + 99, 0]])
    network = builder.build()
    assert [point.values for point in CpSat().solve_network(network, workers=1)] == true_front(network)


def test_a_negative_time_limit_is_refused():
    with pytest.raises(MovcspError, match="time limit"):
        CpSat().solve_network(random_network(0), time_limit=-1)
