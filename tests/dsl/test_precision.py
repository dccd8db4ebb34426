"""Models whose numbers do not fit 64 bits, against one formula that is run on Fractions and on variables."""

import math
import random
from fractions import Fraction
from itertools import combinations_with_replacement, product
from types import SimpleNamespace

import pytest

from movcsp import Front
from movcsp.adapters import CpSat
from movcsp.dsl import Model, Project, lookup, maximum, minimum
from movcsp.dsl.compiler.inspection import describe
from movcsp.dsl.precision import sizes
from movcsp.dsl.precision.solving import RelaxationRunner

SOLVERS = pytest.mark.parametrize("solver", [None, CpSat()], ids=["native", "cpsat"])
PLAIN = SimpleNamespace(at=lambda table, index: table[index], max=max, min=min)
SYMBOLIC = SimpleNamespace(at=lookup, max=maximum, min=minimum)


def decimal(number):
    return Fraction(f"{number:.15g}")


def values(front):
    return [point.values for point in front]


def efficient(vectors):
    vectors = set(vectors)
    return sorted(p for p in vectors if not any(q != p and all(map(Fraction.__le__, q, p)) for q in vectors))


def draw_formula(rng, count):
    """A function of some operations and of `count` numbers from 0 to 2."""

    def tables(cell):
        """Repeated tables make ties."""
        rows = [[cell() for _ in range(3)] for _ in range(rng.choice([1, 2, count]))]
        chosen = [rng.choice(rows) for _ in range(count)]
        return lambda ops, x: [ops.at(row, each) for row, each in zip(chosen, x, strict=True)]

    whole = tables(lambda: rng.randint(1, 40))
    other = tables(lambda: rng.randint(1, rng.choice([30, 300])))
    thirds = tables(lambda: decimal(rng.randint(1, 9) / 3 + rng.choice([0, 0, 10**6, 10**9])))
    roots = tables(lambda: decimal(math.sqrt(rng.randint(1, 9)) * rng.choice([1e-3, 1, 10**6])))
    chances = tables(lambda: rng.choice([0, 1, Fraction("0.9"), Fraction("0.81"), *[decimal(rng.random())] * 6]))
    rate = decimal(1 / 1.07)
    return rng.choice(
        [
            lambda ops, x: sum(whole(ops, x)),
            lambda ops, x: sum(thirds(ops, x)),
            lambda ops, x: sum(roots(ops, x)),
            lambda ops, x: sum(rate**year * amount for year, amount in enumerate(whole(ops, x))),
            lambda ops, x: math.prod(chances(ops, x)),
            lambda ops, x: math.prod(chance - Fraction("0.81") for chance in chances(ops, x)),
            lambda ops, x: sum(whole(ops, x)) + 100 * (1 - math.prod(chances(ops, x))),
            lambda ops, x: sum(whole(ops, x)) * Fraction(1) / sum(other(ops, x)),
            lambda ops, x: sum(roots(ops, x)) / (1 + sum(x)),
            lambda ops, x: sum(
                Fraction(1) * a / (b + 50) for a, b in zip(whole(ops, x), other(ops, x[::-1]), strict=True)
            ),
            lambda ops, x: ops.max(sum(roots(ops, x)[:3]), sum(thirds(ops, x)[2:])),
            lambda ops, x: ops.min(*roots(ops, x)) + sum(x),
            lambda ops, x: abs(sum(thirds(ops, x)) - sum(thirds(ops, x[::-1]))),
            lambda ops, x: (sum(x) - 3) * sum(roots(ops, x)),
            lambda ops, x: sum(x) + 5 * (sum(thirds(ops, x)) <= sum(thirds(ops, [1] * count))),
        ]
    )


def draw_case(seed, count=4):
    """A model that minimises, and the values of each feasible assignment. Its limits are met exactly somewhere."""
    rng, model = random.Random(seed), Model()
    x = list(model.vars("x", count, range(3)))
    feasible = list(product(range(3), repeat=count))
    for _ in range(rng.randint(0, 2)):
        formula = draw_formula(rng, count)
        limit = formula(PLAIN, [rng.randrange(3) for _ in x])
        relation = rng.choice(["__le__", "__ge__", "__lt__", "__gt__", "__eq__", "__ne__"])
        model.require(getattr(formula(SYMBOLIC, x), relation)(limit))
        feasible = [row for row in feasible if getattr(Fraction(formula(PLAIN, row)), relation)(limit)]
    goals = [(rng.choice([1, -1]), draw_formula(rng, count)) for _ in range(rng.choice([1, 2, 2]))]
    for place, (sign, formula) in enumerate(goals):
        model.minimize(f"f{place}", sign * formula(SYMBOLIC, x))
    return model, {row: tuple(Fraction(sign * formula(PLAIN, row)) for sign, formula in goals) for row in feasible}


@pytest.fixture
def no_large_tables(monkeypatch):
    """Small models then take the ways that large ones do."""
    monkeypatch.setattr(sizes, "TUPLE_CELLS", 0)


def check_case(seed, solver):
    model, outcomes = draw_case(seed)
    expected = efficient(outcomes.values())
    front = model.solve(solver=solver, all_solutions=seed % 3 == 0, workers=1, time_limit=20)
    assert front.status != "partial" and sorted(set(values(front))) == expected, f"seed {seed}"
    if seed % 3 == 0:
        listed = sorted(tuple(point.assignment.values()) for point in front)
        assert listed == [row for row, vector in outcomes.items() if vector in expected], f"seed {seed}"


@SOLVERS
def test_random_models_have_their_exact_fronts(solver, no_large_tables):
    for seed in range(30):
        check_case(seed, solver)


def test_a_search_that_is_cut_short_claims_only_what_is_true_and_can_be_resumed(no_large_tables, monkeypatch, tmp_path):
    run, stopped = RelaxationRunner.run, 0

    def run_once(self, *arguments):
        attempt = run(self, *arguments)
        self.interrupted = True
        return attempt

    for seed in range(30):
        model, outcomes = draw_case(seed)
        expected = efficient(outcomes.values())
        with monkeypatch.context() as patch:
            patch.setattr(RelaxationRunner, "run", run_once)
            model.solve().save(tmp_path / "front.json")
        front = Front.load(tmp_path / "front.json")
        assert all(point.values in expected for point in front if point.proven), f"seed {seed}"
        if front.status == "partial":
            stopped += 1
            assert all(any(all(map(Fraction.__ge__, p, row)) for row in front.bound) for p in expected), f"seed {seed}"
        resumed = model.solve(start=front)
        assert (values(resumed), resumed.notes) == (expected, ()), f"seed {seed}"
    assert stopped > 5


def parts_in_series(count):
    price, works = [1, 3, 7], [Fraction("0.95"), Fraction("0.99"), Fraction("0.999")]
    model = Model()
    grade = model.vars("grade", count, range(3))
    model.minimize("cost", sum(lookup(price, g) for g in grade))
    designs = combinations_with_replacement(range(3), count)
    outcomes = [(Fraction(sum(price[g] for g in each)), math.prod(works[g] for g in each)) for each in designs]
    return model, math.prod(lookup(list(map(float, works)), g) for g in grade), outcomes


@SOLVERS
@pytest.mark.parametrize(
    "limit", [Fraction("0.9"), Fraction("0.99") ** 12, Fraction("0.99") ** 12 + Fraction(1, 10**40)]
)
def test_a_limit_on_a_product_is_exact(solver, limit):
    model, reliability, outcomes = parts_in_series(12)
    model.require(reliability >= limit)
    assert values(model.solve(solver=solver)) == [(min(cost for cost, works in outcomes if works >= limit),)]


def test_a_product_is_an_objective():
    model, reliability, outcomes = parts_in_series(10)
    model.maximize("reliability", reliability)
    expected = efficient((cost, -works) for cost, works in outcomes)
    assert values(model.solve()) == [(cost, -loss) for cost, loss in expected]


@SOLVERS
def test_a_limit_on_a_ratio_is_met_exactly(solver):
    model = Model()
    seniors, staff = model.var("seniors", range(1, 61)), model.var("staff", range(1, 61))
    model.require([seniors == 6, staff == 12, seniors / staff >= 0.5])
    model.minimize("seniors", seniors)
    assert values(model.solve(solver=solver)) == [(6,)] == values(model.compile().solve())


@SOLVERS
def test_equal_ratios_tie(solver):
    model = Model()
    seniors, staff = model.var("seniors", range(1, 51)), model.var("staff", range(1, 51))
    model.require(3 * seniors <= staff)
    model.maximize("share", seniors / staff)
    assert len(model.solve(solver=solver, all_solutions=True)) == 16
    model.minimize("staff", staff)
    assert values(model.solve(solver=solver)) == [(Fraction(1, 3), 3)]


@SOLVERS
@pytest.mark.parametrize("seed", range(4))
def test_a_project_with_fine_costs_and_a_limit_on_its_chance(solver, seed):
    rng, project = random.Random(seed), Project()
    cost = [lambda: rng.randint(1, 9) / 3 + rng.choice([0, 10**7]), lambda: rng.random() * rng.choice([1, 10**7])]
    options = [[(rng.randint(1, 5), decimal(cost[seed % 2]()), decimal(rng.random())) for _ in "abc"] for _ in range(5)]
    tasks = [
        project.task(place, [option[:2] for option in own], after=[[], [0], [0], [1], [2, 3]][place])
        for place, own in enumerate(options)
    ]
    chances = [
        lookup({task.option.values[k]: own[k][2] for k in range(3)}, task.option)
        for task, own in zip(tasks, options, strict=True)
    ]
    limit = math.prod(own[1][2] for own in options)
    project.require(math.prod(chances) >= limit)
    outcomes = [
        (Fraction(a[0] + max(b[0] + d[0], c[0]) + e[0]), sum(option[1] for option in (a, b, c, d, e)))
        for a, b, c, d, e in product(*options)
        if math.prod(option[2] for option in (a, b, c, d, e)) >= limit
    ]
    front = project.solve(solver=solver)
    assert values(front) == efficient(outcomes)
    assert all(sum(task.cost for task in point.schedule) == point.values[1] for point in front)


def test_a_network_that_cannot_be_exact_is_a_bound_and_says_so():
    model, reliability, _ = parts_in_series(1)
    model.maximize("gain", 10**9 * model.var("y", range(3)) + reliability / 3 * math.pi)
    with pytest.warns(UserWarning, match="rounded outwards"):
        network = model.compile()
    hoped, true = values(network.solve())[-1][1], values(model.solve())[-1][1]
    assert true <= hoped < true + Fraction(1, 100)


@pytest.mark.parametrize("rate", [decimal(1 / 1.0041), 1 / decimal(1 + 0.05 / 12)])
def test_a_value_of_thousands_of_digits_is_shown_saved_and_resumed(rate, tmp_path):
    model = Model()
    early, late = model.var("early", range(3)), model.var("late", range(3))
    model.require(early + late <= 2)
    model.maximize("worth", early + 9 * rate**360 * late)
    front = model.solve()
    front.save(tmp_path / "front.json")
    resumed = model.solve(start=Front.load(tmp_path / "front.json"))
    assert values(resumed) == [(18 * rate**360,)] and not resumed.notes
    assert len(repr(front)) < 300


def test_a_description_names_the_objectives_as_written():
    model, reliability, _ = parts_in_series(12)
    model.maximize("reliability", reliability)
    assert describe(model).objectives == ("minimize cost", "maximize reliability")
