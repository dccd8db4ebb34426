import math

import numpy as np
import pytest

from movcsp import MovcspError, NetworkBuilder


@pytest.fixture
def builder():
    builder = NetworkBuilder(["time", "cost"])
    builder.variable("x", {"a": (1, 10), "b": (2, 0)})
    builder.variable("y", [(0, 0), (0, 1), (5, 5)])
    builder.timed_variable("s", [(0, 0)], durations=[2], latest=9)
    builder.timed_variable("t", [(0, 0)], durations=[3], latest=9)
    return builder


def test_tables_of_one_scope_are_added_whichever_way_round(builder):
    builder.table("x", "y", np.ones((2, 3, 2), dtype=np.int32))
    builder.table("y", "x", {(2, "a"): (0, 100)})
    builder.forbid("y", "x", [(0, "b")])
    network = builder.build()
    assert len(network.tables) == 1
    assert network.cost([0, 2, 0, 0]) == (7, 116)
    assert network.cost([1, 0, 0, 0]) is None


def test_the_default_top_is_just_out_of_reach(builder):
    builder.constant((1, 1))
    builder.end("t", (2, 0))
    assert builder.build().top.tolist() == [1 + 2 + 5 + 18 + 1, 1 + 10 + 5 + 1]


def test_a_top_is_strict_and_a_limit_inclusive():
    builder = NetworkBuilder(["cost"], top=[5], limits={"weight": 3})
    builder.variable("x", [(4, 3), (5, 0), (0, 4), (10**30, 0), (math.inf, 0)])
    assert [builder.build().cost([option]) for option in range(5)] == [(4, 3), None, None, None, None]


def test_links_and_no_overlaps_bind_the_starts(builder):
    builder.link("s", "t", kind="SS", lag=1)
    builder.no_overlap("t", "s")
    network = builder.build()
    assert [start for start in range(5) if network.cost([0] * 4, [0, 0, 1, start])] == [3, 4]


def test_a_built_network_is_not_changed_afterwards(builder):
    costs = np.zeros((2, 3, 2), dtype=np.int64)
    builder.table("x", "y", costs)
    network = builder.build()
    costs += 1
    builder.table("x", "y", costs)
    builder.constant((1, 1))
    assert network.cost([0] * 4) == (1, 10)


@pytest.mark.parametrize(
    ("misuse", "words"),
    [
        (lambda b: b.variable("x", [(0, 0)]), "name of its own"),
        (lambda b: b.variable("z", []), "shape"),
        (lambda b: b.variable("z", [(1, 2), (3,)]), "shape"),
        (lambda b: b.variable("z", [(1, -2)]), "variable 'z': A cost of 'cost' is -2"),
        (lambda b: b.variable("z", [(1.5, 2)]), "1.5"),
        (lambda b: b.variable("z", [(math.nan, 2)]), "nan"),
        (lambda b: b.variable("z", [("1", 2)]), "'1'"),
        (lambda b: b.variable("z", [(2**60, 2)]), "coarser unit"),
        (lambda b: [b.variable(name, [(2**59, 0)]) for name in "vw"] and b.build(), "coarser unit"),
        (lambda b: [b.constant((2**59, 0)) for _ in range(2)], "coarser unit"),
        (lambda b: b.table("x", "y", np.zeros((3, 2, 2), dtype=int)), "2 by 3 by 2"),
        (lambda b: b.table("x", "Y", {}), "Did you mean 'y'"),
        (lambda b: b.table("x", 0, {}), "itself"),
        (lambda b: b.forbid("x", "y", [("c", 0)]), "no value 'c'"),
        (lambda b: b.link("x", "t"), "timed_variable"),
        (lambda b: b.link("s", "t", kind="XX"), "link type"),
        (lambda b: b.link("s", "t", lag=0.5), "lag"),
        (lambda b: b.timed_variable("z", [(0, 0)], durations=[-1], latest=3), "duration"),
        (lambda b: b.timed_variable("z", [(0, 0)], durations=[1, 2], latest=3), "each option"),
        (lambda b: b.timed_variable("z", [(0, 0)], durations=[1], earliest=4, latest=3), "latest start"),
        (lambda b: [b.end(name, (1, 0)) for name in "st"], "one end"),
        (lambda b: NetworkBuilder([]), "at least one"),
        (lambda b: NetworkBuilder(["a"], limits={"a": 1}), "twice"),
        (lambda b: NetworkBuilder(["a", "b"], top=[1]), "entry for each"),
    ],
)
def test_bad_input_is_explained(builder, misuse, words):
    with pytest.raises(MovcspError, match=words):
        misuse(builder)
