import math
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest

from movcsp import MovcspError
from movcsp.dsl import Model, Project, all_different, allowed, apply, forbidden, lookup, maximum
from movcsp.dsl.compiler.inspection import describe
from movcsp.dsl.solving.solver import Found
from tests.dsl.oracle import enumerate_front
from tests.dsl.samples import Liar, values


def knapsack(count=8):
    model = Model()
    take = model.vars("take", count, [0, 1])
    weight = sum((3 + place % 5) * x for place, x in enumerate(take))
    model.maximize("profit", sum((7 * place % 11 + 1) * x for place, x in enumerate(take)))
    model.minimize("weight", weight)
    return model, take, weight


def test_no_variables_and_constant_objectives():
    model = Model()
    model.maximize("constant", 2.5)
    assert values(model) == [(2.5,)]
    model.minimize("x", model.var("x", [4, 3]))
    assert values(model) == [(2.5, 3)]


def test_a_penalty_worsens_objectives_of_either_sense():
    model = Model()
    x = model.var("x", [0, 1])
    model.prefer(x == 0, penalty={"cost": 3, "gain": 0.5})
    model.minimize("cost", 1 - x)
    model.maximize("gain", 4 * x)
    assert values(model) == [(1, 0), (3, 3.5)]


def test_solving_and_changing_a_copy_leave_a_model_as_it_was():
    model, take, _ = knapsack()
    before = values(model)
    twin = model.copy()
    twin.require(take[0] + take[1] == twin.var("extra", [2]))
    twin.notes.append("changed")
    assert values(twin) == enumerate_front(twin) != before
    assert values(model) == before == enumerate_front(model) and not model.notes


def test_one_model_solved_on_two_threads():
    model, _, _ = knapsack()
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(values, [model] * 4)) == [enumerate_front(model)] * 4


def test_the_callback_sees_each_point_once():
    seen = []
    front = knapsack()[0].solve(on_point=lambda point: seen.append(point.values))
    assert len(seen) == len(set(seen)) and {point.values for point in front} <= set(seen)


def test_the_network_has_the_front_of_its_model():
    model, _, _ = knapsack()
    assert values(model.compile()) == values(model)


def test_a_limit_on_an_objective_needs_no_component():
    model, take, weight = knapsack()
    model.require([2 * weight <= 41, model.objectives[0].expr > 9])
    assert describe(model).limits == 0
    model.require(sum(take) <= 3)
    assert describe(model).limits == 1
    assert values(model) == enumerate_front(model)


def test_at_most_one_and_all_different_share_their_arrays():
    model, take, _ = knapsack()
    model.require([sum(take[i] for i in range(4)) <= 1, sum(5 * (take[i] == 1) for i in range(4, 8)) < 10])
    model.require(all_different(model.vars("seat", 5, range(5))))
    network = model.compile()
    assert (len(network.components), len(network.tables)) == (2, 6 + 6 + 10)
    assert len({id(table.costs) for table in network.tables}) == 2


def test_a_bottleneck_takes_one_variable():
    model = Model()
    model.minimize(
        "worst", maximum(lookup([place, 20 - place], x) for place, x in enumerate(model.vars("x", 20, [0, 1])))
    )
    assert describe(model).hidden == {"bound": 1}
    assert values(model) == [(10,)]


def test_functions_of_long_sums_need_no_large_table():
    model, take, weight = knapsack(60)
    model.require((weight >= 100).implies(take[0] == 1))
    model.minimize("imbalance", abs(2 * weight - 301))
    model.require(forbidden(take, [[0] * 60, [1] * 60]))
    assert describe(model).table_cells < 20_000


def test_a_bound_with_very_many_values_is_written_in_digits():
    sizes = [pow(7, place + 20, 999_331) for place in range(18)]
    model = Model()
    left = model.vars("left", len(sizes), [0, 1])
    model.minimize("imbalance", abs(sum(size * (2 * x - 1) for size, x in zip(sizes, left, strict=True))))
    assert "digit" in describe(model).hidden
    loads = {0}
    for size in sizes:
        loads |= {load + size for load in loads}
    assert values(model) == [(min(abs(2 * load - sum(sizes)) for load in loads),)]


def test_a_long_product_is_split_in_the_middle():
    model = Model()
    parts = model.vars("part", 7, range(3))
    model.maximize("reliability", math.prod(lookup([0.8 + place / 100, 0.9, 0.99], x) for place, x in enumerate(parts)))
    model.minimize("cost", sum(parts))
    assert describe(model).table_cells < 5_000
    assert values(model) == enumerate_front(model)


def test_many_short_limits_do_not_each_take_a_component():
    model = Model()
    x = model.vars("x", 7, range(3))
    model.require(a + 2 * b + c <= 5 for a, b, c in combinations(x, 3))
    model.maximize("total", sum(x))
    assert describe(model).limits <= 8
    assert values(model) == enumerate_front(model)


def test_costs_close_to_the_limit_are_exact():
    model = Model()
    x = model.vars("x", 4, [0, 1])
    model.maximize("large", sum((2**57 + place) * flag for place, flag in enumerate(x)) - 10**40)
    model.minimize("small", sum(Fraction(place + 1, 10**30) * flag for place, flag in enumerate(x)))
    assert values(model) == enumerate_front(model)


def test_fine_numbers_beside_millions_are_exact():
    model = Model()
    x, y = model.var("x", [0, 1]), model.var("y", [1, 2])
    model.maximize("gain", lookup([0, 100 / 3], x) + 1_000_000 * y)
    model.require(x / 3 + y <= Fraction(7, 3))
    front = model.solve()
    assert front[0].values == (Fraction("2000033.3333333333333"),)
    assert front.notes == ()


def nested(model):
    expr = model.var("x", [0, 1])
    for _ in range(2000):
        expr = abs(expr - 1)


def squared(model):
    expr = model.var("x", [0, 2])
    for _ in range(50):
        expr = expr * expr


def solved(model, objective):
    model.minimize("objective", objective, where="the objective")
    model.solve()


@pytest.mark.parametrize(
    ("write", "message"),
    [
        (lambda m: m.solve(), "no objective"),
        (lambda m: [m.var("x", [1]), m.vars("x", 2, [1])], "already in use"),
        (lambda m: [m.minimize("a", 1), m.maximize("a", 1)], "already an objective"),
        (lambda m: m.minimize(m.var("x", [1]), "cost"), "name"),
        (lambda m: m.var("x", []), "no values"),
        (lambda m: m.var("x", 5), "range"),
        (lambda m: m.var("x", [[1], [2]]), "plain"),
        (lambda m: m.var("x", [([1], 2)]), "plain"),
        (lambda m: m.var("x", [0.3, 0.1 + 0.2]), "15 digits"),
        (lambda m: m.vars("x", ["north"], [1])["nort"], "Did you mean 'north'"),
        (lambda m: m.require(Model().var("x", [0, 1]) == 1), "another model"),
        (lambda m: m.require(m.var("x", range(3))), "not a condition"),
        (lambda m: m.require(None), "not a condition"),
        (lambda m: [m.prefer(True, penalty={"objectiv": 1}), solved(m, 0)], "Did you mean 'objective'"),
        (lambda m: [m.minimize("a", 1), m.solve(solver="cpsat")], "CpSat"),
        (lambda m: m.require(m.vars("x", 2, [0, 1]) != 1), "compared as a whole"),
        (lambda m: m.require(Project().task("dig", [(1, 1)]) != 1), r"Compare its \.option"),
        (lambda m: m.vars("x", [1, 2, 3], [0, 1])[1:], "indexed by slice"),
        (lambda m: m.var("x", ["a", "b"]).is_in("ab"), "a list, a set or a range"),
        (lambda m: lookup([1, "2"], m.var("x", [0, 1])) + 1, "such as '2'"),
        (nested, "nested more than 2,000"),
        (squared, "nested more than 2,000"),
        (lambda m: m.var("x", range(10**12)), "more than 1,000,000 values"),
        (lambda m: m.vars("x", 10**5, range(10**5)), "values between them"),
        (lambda m: apply(max, *m.vars("x", 30, [0, 1])), "1,073,741,824 entries"),
        (
            lambda m: solved(m, m.var("x", range(9000)) * m.var("y", range(9000))),
            "the objective: .* 81,000,000 entries",
        ),
        (lambda m: solved(m, lookup([0, 1, 2**61], m.var("x", range(3)))), r"the objective: .* 2\*\*60"),
        (lambda m: [m.require(all_different(m.vars("x", 3000, [0, 1]))), solved(m, 0)], "2,000,000 tables"),
    ],
)
def test_bad_models_are_refused(write, message):
    with pytest.raises(MovcspError, match=message):
        write(Model())


@pytest.mark.parametrize("levels", [95, 300])
def test_deep_conditions_can_be_solved(levels):
    model = Model()
    x = model.vars("x", 3, [0, 1])
    condition = x[0] + x[1] > x[2]
    for place in range(levels):
        condition = (condition | x[place % 3]) if place % 2 else (condition & ~x[place % 3])
    model.require(condition)
    model.minimize("total", sum(x))
    assert values(model) == enumerate_front(model)


def test_tables_of_any_arity():
    model = Model()
    x = model.vars("x", 4, range(3))
    model.minimize("dense", lookup(np.random.default_rng(1).integers(0, 99, (3, 3, 3, 3)), *x))
    model.maximize("total", sum(x))
    model.require(allowed(x, [row for row in product(range(3), repeat=4) if row[0] != row[3]]))
    assert values(model) == enumerate_front(model)


@pytest.mark.parametrize(
    ("found", "message"),
    [
        (Found([0]), "breaks the requirement at the rule"),
        (Found([2], values=(1,)), "is worth"),
        (Found([3]), "no assignment"),
    ],
)
def test_a_wrong_solution_is_a_loud_error(found, message):
    model = Model()
    x = model.var("x", range(3))
    model.require(x > 0, where="the rule")
    model.minimize("x", x)
    with pytest.raises(RuntimeError, match=message):
        model.solve(solver=Liar(found))


@pytest.mark.parametrize("dtype", ["float16", "float32", "Float32", "float64"])
def test_narrow_floats_mean_what_they_print(dtype):
    table = pd.DataFrame({"duration": [0.1, 0.7], "cost": [2.3, 0.9]}).astype(dtype)
    tenths = [(Fraction(1, 10), Fraction(23, 10)), (Fraction(7, 10), Fraction(9, 10))]
    model = Model()
    row, duration = model.var("row", table.index), model.var("duration", table["duration"])
    model.require(duration == lookup(table, row, "duration"))
    model.require(duration.is_in(table["duration"]))
    model.require(allowed([duration, lookup(table["cost"], row)], table))
    model.minimize("time", duration)
    model.minimize("cost", lookup(table["cost"], row))
    assert values(model) == tenths
    project = Project()
    project.task("dig", table)
    assert values(project) == tenths


def test_a_product_of_three_wide_variables():
    domains = range(-7, 50), [Fraction(k, 2) for k in range(-9, 50)], range(3, 60)
    model = Model()
    a, b, c = (model.var(name, domain) for name, domain in zip("abc", domains, strict=True))
    model.require(a * b * c <= -3001)
    model.minimize("size", 2 * abs(a) + abs(b) + c)
    assert max(len(variable.costs) for variable in model.compile().variables) < 200
    least = min(2 * abs(x) + abs(y) + z for x, y, z in product(*domains) if x * y * z <= -3001)
    assert values(model) == [(least,)]


def test_floor_and_ceiling():
    model = Model()
    x = model.var("x", range(-4, 5))
    model.minimize("up", math.ceil(x / 3))
    model.maximize("down", math.floor(x / 2))
    assert values(model) == [(-1, -2), (0, 0), (1, 1), (2, 2)]
