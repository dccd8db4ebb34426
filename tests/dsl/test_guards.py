"""Guards against Python's own `if`, `and` and `or`, which skip what they do not need."""

import math
import operator
import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from movcsp import MovcspError
from movcsp.adapters import CpSat
from movcsp.dsl import Model, all_of, any_of, apply, if_else, lookup
from movcsp.dsl.analysis.evaluation import evaluate
from movcsp.dsl.analysis.satisfiability import may_hold_in_abstraction
from tests.dsl.samples import values
from tests.text.reading import faults, points, read

PRICE = {1: 4, 2: 2, 3: 7}
DOMAIN = range(-1, 4)


def random_number(draw, depth):
    """One formula in the text language, in the Python language, and in plain Python."""
    if depth == 0:
        return (draw.choice(["x", "y", "(x - y)", "(x + 1)"]),) * 3
    a, b = random_number(draw, depth - 1), random_number(draw, draw.randrange(depth))
    kind = draw.choice(["if", "if", "if", "/", "//", "%", "+", "price"])
    if kind == "if":
        c = random_condition(draw, depth - 1)
        return (
            f"(if {c[0]} then {a[0]} else {b[0]})",
            f"if_else({c[1]}, {a[1]}, {b[1]})",
            f"({a[2]} if {c[2]} else {b[2]})",
        )
    if kind == "price":
        return f"price[{a[0]}]", f"lookup(PRICE, {a[1]})", f"Fraction(PRICE[{a[2]}])"
    return f"({b[0]} {kind} {a[0]})", f"({b[1]} {kind} {a[1]})", f"Fraction({b[2]} {kind} {a[2]})"


def random_condition(draw, depth):
    relation = draw.choice(["!= 0", "> 0", "== 0", "<= 0"])
    a = [f"({side} {relation})" for side in random_number(draw, 0)]
    if draw.random() < 0.5:
        return a
    b = [f"({side} > 0)" for side in random_number(draw, depth)]
    words = draw.choice([("and", "&", "and"), ("or", "|", "or")])
    return [f"({left} {word} {right})" for left, word, right in zip(a, words, b, strict=True)]


def in_text(formula):
    return read(f"param price = [4, 2, 7]\nvar x, y in -1..3\nminimize it = {formula}")


def in_python(formula):
    model = Model()
    model.minimize("it", eval(formula, globals(), {name: model.var(name, DOMAIN) for name in "xy"}))
    return model


def test_a_formula_is_taken_if_python_can_work_it_out_everywhere():
    guarded = refused = 0
    for seed in range(250):
        text, python, plain = random_number(random.Random(seed), 2)
        grid = list(product(DOMAIN, DOMAIN))
        try:
            expected = [eval(plain, globals(), {"x": Fraction(x), "y": Fraction(y)}) for x, y in grid]
        except (ZeroDivisionError, KeyError):
            expected = None
        for build, formula in [(in_python, python), (in_text, text)][: 1 + (seed % 5 == 0)]:
            try:
                model = build(formula)
            except MovcspError:
                assert expected is None, formula
                refused += 1
                continue
            expr = model.objectives[0].expr
            found = [evaluate(expr, dict(zip(model.variables, at, strict=True))) for at in grid]
            if expected is not None:
                assert found == expected, formula
                guarded += any(sign in formula for sign in ("/", "%", "price", "PRICE"))
            else:  # a later operand of `and` or `or` may guard an earlier one
                assert any(word in plain for word in (" and ", " or ")), formula
    assert guarded >= 5 and refused >= 50


@pytest.mark.parametrize("solver", [None, CpSat()], ids=["native", "cpsat"])
@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("minimize a = if n != 0 then 12 / n else 20", [(4, 3), (6, 2), (12, 1), (20, 0)]),
        ("minimize a = if n > 0 then price[n] else 9", [(2, 2), (4, 1), (9, 0)]),
        ("minimize a = if n == 0 then 9 else if n == 1 then 8 else 7 // (n - 1) + 7 % n", [(4, 3), (8, 1), (9, 0)]),
        ("minimize a = if n > 0 then n ^ -1 else 2", [(Fraction(1, 3), 3), (Fraction(1, 2), 2), (1, 1), (2, 0)]),
        ("let w = 12 / n\nrequire n != 0 and w <= 6\nminimize a = n", [(2, 2)]),
        ("require n > 0 implies price[n] > 4\nminimize a = -n", [(-3, 3), (0, 0)]),
        ("require price[n] == 2 or n == 0\nminimize a = -n", [(-2, 2), (0, 0)]),
        ("prefer n == 0 penalty price[n] on a\nminimize a = -2 * n", [(-2, 2), (0, 0)]),
        ('param c = ["r", "g", "b"]\nrequire (if n > 0 then c[n] else "k") == "g"\nminimize a = n', [(2, 2)]),
        ("minimize a = if n > 1 then [n, 2 * n][n - 1] else 5", [(2, 2), (5, 0)]),
    ],
)
def test_guards_in_text(solver, rules, expected):
    model = read(f"param price = [4, 2, 7]\nvar n in 0..3\n{rules}\nminimize b = n")
    assert points(model, solver=solver) == expected


def test_a_shared_expression_is_refused_only_where_it_is_unguarded():
    start = "var n in 0..3\nlet w = 12 / n\nminimize a = if n != 0 then w else 20"
    for unguarded in (" + w", "\nrequire w <= 6", "\nminimize b = if n != 1 then w else 0"):
        (problem,) = faults(start + unguarded)
        assert (problem.where, problem.what) == ("m.movcsp:2:9", "The divisor of / can be zero.")


def test_the_message_names_the_entry_that_the_guard_lets_through():
    (problem,) = faults("param price = [4, 2, 7]\nvar i in 0..4\nminimize a = if i > 0 then price[i] else 9")
    assert problem.what == "There is no entry 4." and "does not rule that out" in problem.remedy


def test_a_guard_over_too_many_variables_to_enumerate():
    model = Model()
    x = model.vars("x", 40, [0, 1])
    model.minimize("mean", if_else(sum(x) >= 1, 40 / sum(x), 99))
    model.minimize("gap", if_else(2 * sum(x) == 40, 0, 1 // (20 - sum(x))))
    model.require((sum(x) < 3).implies(lookup([5, 6, 7], sum(x)) > 5))
    for weak in (sum(x) != 1, x[0] == 0, sum(x) + x[0] < 9, any_of(sum(x) > 0, x[1] == 0)):
        with pytest.raises(MovcspError, match="can be zero"):
            model.minimize("weak", if_else(weak, 40 / sum(x), 99))


@pytest.mark.parametrize("solver", [None, CpSat()], ids=["native", "cpsat"])
def test_a_guarded_ratio_over_wide_domains(solver):
    model = Model()
    seniors, staff = model.var("seniors", range(61)), model.var("staff", range(61))
    share = if_else(staff > 0, seniors / staff, 0)
    model.require([3 * seniors <= staff + 1, (staff != 0).implies(seniors / staff <= 0.4)])
    model.maximize("share", share)
    model.minimize("staff", staff)
    assert sorted(values(model, solver=solver)) == [(0, 0), (Fraction(1, 3), 3), (Fraction(2, 5), 5)]


def test_one_guard_for_many_divisions():
    model = Model()
    x = model.vars("x", 60, range(5))
    total = sum(12 / each for each in x)
    model.minimize("all", if_else(all_of(each > 0 for each in x), total, 0))
    with pytest.raises(MovcspError, match="can be zero"):
        model.minimize("all but one", if_else(all_of(each > 0 for each in x[1:]), total, 0))


def test_zero_over_zero_is_no_guard():
    model = Model()
    a, b = model.vars("flag", 2, [0, 1])
    with pytest.raises(MovcspError, match="can be zero"):
        model.minimize("share", a / (a + b))


def test_if_else_in_python():
    model = Model()
    n = model.var("n", range(3))
    assert (if_else(True, n, 2), if_else(np.False_, n, 2), if_else(0, "a", "b")) == (n, 2, "b")
    root, size = apply(math.isqrt, n - 1), if_else(n > 1, "large", "small")
    model.minimize("a", if_else(n > 0, -root, 1))
    model.minimize("n", n)
    model.require(if_else(size == "large", n == 2, True))
    assert values(model) == [(-1, 2), (0, 1), (1, 0)]
    first, _, last = model.solve()
    assert (first[root], first[size], last[size]) == (1, "large", "small")
    with pytest.raises(MovcspError, match="fails for -1"):
        last[root]


def test_an_abstraction_never_rules_out_what_can_hold():
    """Large models rely on the abstraction alone, so it is checked on small ones by enumeration."""
    model, draw, ruled_out = Model(), random.Random(1), 0
    x, y = model.var("x", [-1, 0, 0.5, 2]), model.var("y", range(3))
    sums = [lambda: x + y, lambda: y + x, lambda: 2 * x - y, lambda: x * y, lambda: lookup([3, 0, 1], y) + x]

    def condition(depth):
        if depth:
            a, b = condition(depth - 1), condition(draw.randrange(depth))
            return draw.choice([a & b, a | b, ~a])
        relation = draw.choice([operator.eq, operator.ne, operator.lt, operator.ge, operator.gt])
        return relation(draw.choice([1, -2, Fraction(1, 3)]) * draw.choice(sums)(), Fraction(draw.randint(-4, 4), 2))

    for _ in range(200):
        conditions = [condition(draw.randrange(3)) for _ in range(3)]
        if not may_hold_in_abstraction(conditions):
            ruled_out += 1
            assert not any(evaluate(all_of(conditions), {x: a, y: b}) for a, b in product(x.numbers, y.numbers))
    assert ruled_out >= 20
