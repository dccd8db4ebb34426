"""What expressions mean, against Python's own arithmetic."""

import math
import random
from fractions import Fraction
from itertools import product

import pytest

from movcsp.dsl.analysis.evaluation import evaluate
from tests.text.reading import fixed, read


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("1 + 2 * 3 - 4", 3),
        ("10 - 3 - 2", 5),
        ("12 / 4 / 3", 1),
        ("0.1 + 0.2 == 0.3", 1),
        ("1 / 3 + .5 + 1e-2 + 1_000", Fraction(1, 3) + Fraction("1000.51")),
        ("-2 ^ 2", -4),
        ("2 ^ 3 ^ 2", 512),
        ("2 ^ -2 * 3", Fraction(3, 4)),
        ("-7 // 2 + -7 % 2", -3),
        ("floor(-1.5) * 10 + ceil(1.5)", -18),
        ("not 1 == 2 and 2 < 3", 1),
        ("true or false and false", 1),
        ("false implies false implies false", 1),
        ("1 <= 2 < 2", 0),
        ("3 in 1..1 + 2", 1),
        ("2.5 in 1..3", 0),
        ("7 in 1..10 ^ 30", 1),
        ("(1, 2) not in {(2, 1)}", 1),
        ("[1, 2] == [1, 1 + 1]", 1),
        ("'10' == 10 and '010' != 10", 1),
        ("if false then 1 else if true then 2 else 3", 2),
        ("false and [1][5] > 0", 0),
        ("sum(i * j for i in 1..3, j in i..3 if i != j)", 11),
        ("sum(i for i in 1..3 if i > 1 for j in 1..2)", 10),
        ("sum(a * b for (a, b) in [(1, 2), (3, 4)])", 14),
        ("sum([[1, 2], [-3.5]], 4)", Fraction(7, 2)),
        ("sum(i for i in 1..0)", 0),
        ("size({1, 2, 1}) + size([1, 2, 1,])", 5),
        ("[[1, 2], [3, 4]][2][1] + [[1, 2], [3, 4]][1, 2]", 5),
        ("{(1, 2): 7, (2, 1): 8}[2, 1]", 8),
        ("{i: i ^ 2 for i in 1..3}[3]", 9),
        ("sum(keys({4: 0, 5: 0})) + sum(keys([9, 9]))", 12),
        ("lookup([5], 2, default = 6)", 6),
        ("max(1, [7, 3]) - min(i for i in 2..5)", 5),
        ("all(i > 0 for i in 1..3) + any([]) + all_different(1, 2, 1)", 1),
        ("""'it''s # here' == "it's # here" """, 1),
    ],
)
def test_fixed_values(expression, value):
    assert fixed(expression) == value


DECLARATIONS = """
param price = [4, -1.5, 9]
param grid = [[1, 2, 3], [4, 5, 6], [7, 8, 9]]
param rate = {red: 2, green: 5}
var x, y in 1..3
var half in {0.5, 1, 1.5}
var c in {red, green}
var z[i in 1..3] in 0..1
function triangle(n) = sum(k for k in 1..n)
function twice(v) = 2 * v + half
function factorial(n) = if n < 2 then 1 else n * factorial(n - 1)
let gap[i in 1..2] = z[i + 1] - z[i]
"""


def assert_means(expression, meaning):
    model = read(f"{DECLARATIONS}\nminimize it = {expression}")
    variables, expr = model.variables, model.objectives[0].expr
    for places in product(*(range(len(variable.values)) for variable in variables)):
        x, y, half, c, *z = (variable.values[place] for variable, place in zip(variables, places, strict=True))
        given = {variable: variable.numbers[place] for variable, place in zip(variables, places, strict=True)}
        assert evaluate(expr, given) == meaning(x=x, y=y, half=half, c=c, z=z), (expression, x, y, half, c, z)


@pytest.mark.parametrize(
    ("expression", "meaning"),
    [
        ("price[x] + price[y]", lambda x, y, **_: [4, -1.5, 9][x - 1] + [4, -1.5, 9][y - 1]),
        ("grid[x, y] - 2 * grid[y, x] + grid[x, x]", lambda x, y, **_: 3 * x + y - 2 * (3 * y + x) + 4 * x),
        ("grid[2, 4 - x] + grid[1, x] + grid[2, x]", lambda x, **_: 10 + x),
        ("lookup(price, x + y, default = 0)", lambda x, y, **_: {2: -1.5, 3: 9}.get(x + y, 0)),
        ("lookup({(1, 2): 7}, x, y, default = 1)", lambda x, y, **_: 7 if (x, y) == (1, 2) else 1),
        ("z[x]", lambda x, z, **_: z[x - 1]),
        ("rate[c] * x", lambda c, x, **_: {"red": 2, "green": 5}[c] * x),
        ("rate[[red, red, green][x]]", lambda x, **_: 5 if x == 3 else 2),
        ("rate[if x > y then red else c]", lambda x, y, c, **_: 2 if x > y or c == "red" else 5),
        ("x / y + x // y + x % y", lambda x, y, **_: Fraction(x, y) + x // y + x % y),
        ("2 ^ x + x ^ y + half ^ 2 + x ^ -1", lambda x, y, half, **_: 2**x + x**y + half**2 + Fraction(1, x)),
        ("floor(half) + ceil(x / 2)", lambda x, half, **_: math.floor(half) + math.ceil(x / 2)),
        ("if z[1] then x else if z[2] then 7 else 9", lambda x, z, **_: x if z[0] else 7 if z[1] else 9),
        ("not (if z[1] then x > 1 else false)", lambda x, z, **_: not (z[0] and x > 1)),
        ("1 < x <= y", lambda x, y, **_: 1 < x <= y),
        ("x + y in 3..4", lambda x, y, **_: x + y in (3, 4)),
        ("half in 1..2", lambda half, **_: half == 1),
        ("x / 2 not in 0..1", lambda x, **_: x != 2),
        ("x in {y, 3}", lambda x, y, **_: x in (y, 3)),
        ("c in rate", lambda **_: True),
        ("(x, 2, c) in {(1, 2, red), (2, 3, red)}", lambda x, c, **_: (x, c) == (1, "red")),
        ("forbidden(z, [(0, 0, 0), [1, 1, 0]])", lambda z, **_: z not in ([0, 0, 0], [1, 1, 0])),
        ("z == [1, 0, 1]", lambda z, **_: z == [1, 0, 1]),
        ("all_different(x, y, 2)", lambda x, y, **_: len({x, y, 2}) == 3),
        ("apply(triangle, x + y)", lambda x, y, **_: sum(range(x + y + 1))),
        ("apply(factorial, x) + factorial(4)", lambda x, **_: math.factorial(x) + 24),
        ("twice(x - y)", lambda x, y, half, **_: 2 * (x - y) + half),
        ("max(abs(g) for g in gap)", lambda z, **_: len(set(z)) > 1),
    ],
)
def test_values_that_depend_on_variables(expression, meaning):
    assert_means(expression, meaning)


def random_number(chance, depth):
    """The same expression in text and in Python, whose precedences agree, with few brackets."""
    if depth == 0:
        return chance.choice([("x", "x"), ("y", "y"), ("half", "half"), ("3", "F(3)"), ("0.25", "F(1, 4)")])
    (a, pa), (b, pb) = random_number(chance, depth - 1), random_number(chance, chance.randrange(depth))
    c, pc = random_condition(chance, depth - 1)
    return chance.choice(
        [
            *((f"{a} {sign} {b}", f"{pa} {sign} {pb}") for sign in "+-*"),
            (f"-{a}", f"-{pa}"),
            (f"({a}) ^ 2", f"({pa}) ** 2"),
            (f"{a} / 4", f"{pa} / F(4)"),
            (f"abs({a})", f"abs({pa})"),
            (f"min({a}, {b})", f"min({pa}, {pb})"),
            (f"({c}) * {a}", f"({pc}) * {pa}"),
            (f"(if {c} then {a} else {b})", f"({pa} if {pc} else {pb})"),
        ]
    )


def random_condition(chance, depth):
    if depth == 0 or chance.random() < 0.4:
        (a, pa), (b, pb) = random_number(chance, depth), random_number(chance, 0)
        relation = chance.choice(["==", "!=", "<", "<=", ">", ">="])
        return f"{a} {relation} {b}", f"{pa} {relation} {pb}"
    (a, pa), (b, pb) = random_condition(chance, depth - 1), random_condition(chance, depth - 1)
    joined = [(f"{a} {word} {b}", f"{pa} {word} {pb}") for word in ("and", "or")]
    return chance.choice([*joined, (f"not {a}", f"not {pa}"), (f"({a} implies {b})", f"(not ({pa}) or ({pb}))")])


@pytest.mark.parametrize("seed", range(30))
def test_random_expressions_mean_what_they_do_in_python(seed):
    text, python = random_number(random.Random(seed), 3)
    assert_means(text, eval(f"lambda x, y, half, **_: {python}", {"F": Fraction}))
