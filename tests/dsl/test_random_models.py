"""Compiled models against enumeration of what was written."""

import pytest

from movcsp.dsl.compiler import thresholds
from tests.dsl.generators import random_model, random_project
from tests.dsl.oracle import efficient_solutions, enumerate_front

GENERATORS = pytest.mark.parametrize("generate", [random_model, random_project])


def check_fronts(generate, seeds, **settings):
    for seed in seeds:
        model = generate(seed)
        front = model.solve(workers=1, **settings)
        expected = enumerate_front(model)
        assert [point.values for point in front] == expected, f"seed {seed}"
        assert front.status == ("complete" if expected else "infeasible"), f"seed {seed}"


@GENERATORS
@pytest.mark.parametrize(("consistency", "seeds"), [("auto", range(120)), ("edac", range(120, 200))])
def test_fronts_equal_enumeration(generate, consistency, seeds):
    check_fronts(generate, seeds, consistency=consistency)


@pytest.mark.parametrize(
    "sizes",
    [
        {"FEW_TUPLES": 0, "MANY_TUPLES": 0},
        {"FEW_LIMITS": 0},
        {"PAIR_CELLS": 3},
        {"MAX_PRODUCT_TERMS": 0},
        {"FEW_VALUES": 1, "DIGIT_BASE": 4},
    ],
    ids="-".join,
)
def test_the_ways_of_large_models_are_exact_on_small_ones(monkeypatch, sizes):
    for name, value in sizes.items():
        monkeypatch.setattr(thresholds, name, value)
    monkeypatch.setattr(thresholds, "MAX_CLIQUE", 2)
    check_fronts(random_model, range(200, 280), consistency="ac")


@GENERATORS
@pytest.mark.parametrize("consistency", ["auto", "ac"])
def test_all_solutions_differ_only_in_the_models_own_variables(generate, consistency):
    for seed in range(300, 340):
        model = generate(seed)
        front = model.solve(all_solutions=True, consistency=consistency, workers=1)
        found = [(point.values, tuple(point[x] for x in model.variables)) for point in front]
        assert len(found) == len(set(found)), f"seed {seed}"
        assert set(found) == efficient_solutions(model), f"seed {seed}"


@GENERATORS
def test_networks_are_well_formed(generate):
    for seed in range(150):
        network = generate(seed).compile()
        scopes = [(table.x, table.y) for table in network.tables]
        assert len(set(scopes)) == len(scopes) and all(x < y for x, y in scopes)
        for function in (*network.variables, *network.tables):
            assert (function.costs >= 0).all() and (function.costs <= network.top).all()
            assert function.costs.flags.c_contiguous
        assert all(link.before != link.after for link in network.links)
        assert all(x.timing.earliest <= x.timing.latest for x in network.variables if x.timing)
