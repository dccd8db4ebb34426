"""Resources under the named consistency levels, against enumeration and the definition of P-NC*."""

import pytest

from movcsp import MovcspError, NetworkBuilder
from movcsp.psac import Workbench
from tests.core.enumeration import feasible
from tests.resources.plans import random_crews

LEVELS = ["nc", "ac", "dac", "fdac", "eac", "edac"]


def efficient(costs):
    return {a for a in costs if not any(b != a and all(x <= y for x, y in zip(b, a, strict=True)) for b in costs)}


@pytest.mark.parametrize("seed", range(36))
def test_each_level_finds_the_enumerated_front(seed):
    network = random_crews(seed)
    costs = feasible(network)
    front = efficient(set(costs.values()))
    for level in LEVELS:
        found = network.solve(consistency=level)
        assert found.status != "partial"
        assert {point.values for point in found} == front
    visible = [not variable.hidden for variable in network.variables]
    ties = {
        (tuple(o for o, shown in zip(options, visible, strict=True) if shown), cost)
        for options, cost in costs.items()
        if cost in front
    }
    assert len(network.solve(consistency=LEVELS[seed % 6], all_solutions=True)) == len(ties)


def crane(**uses):
    builder = NetworkBuilder(["cost"])
    builder.timed_variable("lift", [0], durations=[3], earliest=1, latest=2)
    builder.timed_variable("pour", {"slow": 0, "fast": 1}, durations=[2, 1], latest=4)
    builder.variable("colour", [0, 1])
    builder.resource("crane", 3, uses)
    return builder


def test_node_consistency_removes_the_starts_that_overload_a_compulsory_part():
    bench = Workbench(crane(lift=2, pour=[2, 1]).build())
    assert bench.enforce("nc")
    assert set(bench.unary("pour")) == {("slow", 0), ("slow", 4), *(("fast", start) for start in range(5))}


@pytest.mark.parametrize(
    ("uses", "message"),
    [
        ({"lfit": 1}, "no variable 'lfit'"),
        ({"colour": 1}, "has no start"),
        ({"pour": [1]}, "an amount for each option"),
        ({"pour": [1, -1]}, "A use of 'crane' by 'pour' is -1"),
        ({"pour": 0.5}, "whole number"),
    ],
)
def test_the_builder_refuses_bad_uses(uses, message):
    with pytest.raises(MovcspError, match=message):
        crane(**uses)
