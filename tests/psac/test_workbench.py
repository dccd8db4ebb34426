import random
import runpy
from pathlib import Path

import pytest

from movcsp import MovcspError, NetworkBuilder
from movcsp.psac import Workbench
from movcsp.vectors import dominates, lcv
from tests.core.enumeration import at_or_below
from tests.core.networks import random_network
from tests.psac.definitions import CLASSICAL, PARETO, Snapshot, given_costs

LEVELS = list(PARETO)


def small_network(seed, **shape):
    if seed % 4 == 0:
        return random_network(seed, timed=True, variables=2, options=2, **shape)
    return random_network(seed, variables=2 + seed % 3, scale=2**56 if seed % 7 == 0 else 1, **shape)


def two_variables():
    builder = NetworkBuilder(["time", "cost"], top=(9, 900))
    builder.variable("x", {"a": (1, 200), "b": (2, 100)})
    builder.variable("y", {"a": (0, 300), "b": (3, 0)})
    builder.table("x", "y", {("a", "a"): (2, 100), ("a", "b"): (1, 300)})
    return builder.build()


@pytest.mark.parametrize("seed", range(40))
def test_each_operation_keeps_every_assignments_cost(seed):
    rng = random.Random(seed)
    network = small_network(seed)
    bench = Workbench(network)
    costs = list(given_costs(network))

    def part_of(vector):
        return rng.choice([None, [rng.randint(0, cost) for cost in vector]])

    for _ in range(10):
        before = Snapshot(network, bench)
        assert all(before.cost(values) == cost for values, cost in costs)
        if not all(before.unary):
            break
        x = rng.randrange(len(before.unary))
        u = rng.choice(list(before.unary[x]))
        y = rng.choice(before.neighbours(x) or [None])
        if y is None or rng.random() < 0.2:
            bench.project_unary(x, part_of(lcv(list(before.unary[x].values()))))
        elif rng.random() < 0.5:
            bench.extend(x, u, y, part_of(before.unary[x][u]))
        else:
            bench.project(x, u, y, part_of(lcv([before.binary[x, y][u, v] for v in before.unary[y]])))


@pytest.mark.parametrize("level", LEVELS)
def test_each_level_keeps_every_assignments_cost(level):
    for seed in range(40):
        network = small_network(seed)
        bench = Workbench(network)
        bench.enforce(level)
        after = Snapshot(network, bench)
        assert all(after.cost(values) == cost for values, cost in given_costs(network)), seed


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(("definitions", "shape"), [(PARETO, {}), (CLASSICAL, {"objectives": 1, "limits": 0})])
def test_each_level_meets_its_definition(level, definitions, shape):
    consistent = 0
    for seed in range(120):
        network = random_network(seed, timed=seed % 5 == 0, **shape)
        bench = Workbench(network)
        if bench.enforce(level):
            consistent += 1
            after = Snapshot(network, bench)
            assert [check.__name__ for check in definitions[level] if not check(after)] == [], seed
    assert consistent > 80


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("keep_ties", [False, True])
def test_pruning_removes_what_the_solutions_dominate_and_no_more(level, keep_ties):
    prunes = dominates if keep_ties else at_or_below
    for seed in range(30):
        network = small_network(seed, limits=0)
        costs = [(values, cost) for values, cost in given_costs(network) if cost is not None]
        solutions = [cost for _, cost in random.Random(seed).sample(costs, min(len(costs), 3))]
        bench = Workbench(network)
        is_consistent = bench.enforce(level, solutions=solutions, keep_ties=keep_ties)
        after = Snapshot(network, bench)
        for values, cost in costs:
            assert after.cost(values) == cost or any(prunes(solution, cost) for solution in solutions), seed
        if is_consistent:
            bounds = [after.plus(after.lower, cost) for unary in after.unary for cost in unary.values()]
            assert not any(prunes(solution, bound) for solution in solutions for bound in bounds), seed
            assert all(check(after) for check in PARETO[level]), seed


def test_the_operations_move_what_the_paper_says():
    bench = Workbench(two_variables())
    assert bench.project("x", "a", "y") == (1, 100)
    assert bench.unary("x") == {"a": (2, 300), "b": (2, 100)}
    assert bench.project_unary("x") == bench.lower_bound == (2, 100)
    assert bench.extend("y", "a", "x", (0, 50)) == (0, 50)
    assert bench.unary("y")["a"] == (0, 250)
    assert bench.binary("x", "y") == {
        ("a", "a"): (1, 50),
        ("a", "b"): (0, 200),
        ("b", "a"): (0, 50),
        ("b", "b"): (0, 0),
    }
    assert "Φx,y(a, b) = (0, 200)" in str(bench)


@pytest.mark.parametrize(
    ("misuse", "words"),
    [
        (lambda bench: bench.project("x", "a", "y", (2, 100)), r"up to \(1, 100\)"),
        (lambda bench: bench.extend("x", "a", "y", (0, 201)), r"up to \(1, 200\)"),
        (lambda bench: bench.project_unary("x", (-1, 0)), "from 0"),
        (lambda bench: bench.project_unary("x", 1), "vector"),
        (lambda bench: bench.unary("X"), "Did you mean 'x'"),
        (lambda bench: bench.extend("x", "c", "y"), "no value 'c'"),
        (lambda bench: bench.binary("x", "x"), "No function"),
        (lambda bench: bench.enforce("auto"), "edac"),
        (lambda bench: bench.enforce("nc", solutions=[(1,)]), "solution"),
    ],
)
def test_a_broken_precondition_is_refused(misuse, words):
    with pytest.raises(MovcspError, match=words):
        misuse(Workbench(two_variables()))


def test_the_walkthrough_runs(capsys):
    runpy.run_path(str(Path(__file__).parents[2] / "examples" / "psac_walkthrough.py"), run_name="__main__")
    assert "Complete front of 2 points" in capsys.readouterr().out
