"""What Python programmers write by habit works, says what to write, or earns a note."""

import copy
import math
import pickle
import subprocess
import sys
from fractions import Fraction
from itertools import product

import numpy as np
import pandas as pd
import pytest

from movcsp import MovcspError
from movcsp.adapters import CpSat
from movcsp.dsl import Model, Project, all_of, if_else, maximum
from movcsp.dsl.analysis.evaluation import evaluate
from tests.dsl.samples import values
from tests.text.reading import read

PRICES = {0: 4, 1: 5, 2: 9}
GRID = np.arange(9).reshape(3, 3)


@pytest.fixture
def model():
    return Model()


@pytest.mark.parametrize(
    "formula",
    [
        lambda x, y: 2**x + y**x + Fraction(2, 3) ** (x + y) + y**-2,
        lambda x, y: round(x / 2) + round(x / y, 1) + round(7 * x, -1),
        lambda x, y: math.floor(x / y) + 10 * math.ceil(x / y) + 100 * math.trunc(x / y),
        lambda x, y: sum(divmod(x, y)) + sum(divmod(7, y)),
        lambda x, y: np.sum([x, y]) + np.dot([2, 3], [x, y]) + np.prod([x, y]) + np.mean([x, y]),
    ],
)
def test_as_python_works_it_out(model, formula):
    x, y = model.var("x", range(-3, 6)), model.var("y", [1, 2, 3])
    expr = formula(x, y)
    for a, b in product(x.values, y.values):
        assert evaluate(expr, {x: a, y: b}) == formula(Fraction(a), Fraction(b))


@pytest.mark.parametrize("solver", [None, CpSat()], ids=["native", "cpsat"])
def test_a_power_of_a_constant(model, solver):
    x = model.var("x", range(-1, 3))
    model.maximize("size", 2**x)
    model.minimize("x", x)
    assert sorted(values(model, solver=solver)) == [(Fraction(1, 2), -1), (1, 0), (2, 1), (4, 2)]


@pytest.mark.parametrize(
    ("write", "advice"),
    [
        (lambda x: GRID[0][x], r"lookup\(table, x\)"),
        (lambda x: GRID[1, x + 0], r"lookup\(table, x\)"),
        (lambda x: math.sqrt(x), r"apply\(math.sqrt, x\)"),
        (lambda x: int(x / 2), "math.trunc"),
        (lambda x: np.where(x > 0, 1, 2), "if_else"),
        (lambda x: 1 if x > 0 else 2, "if_else"),
        (lambda x: any(x == k for k in (0, 1)), "any_of"),
        (lambda x: np.max([x, 1]), "maximum"),
        (lambda x: x in range(2), "is_in"),
        (lambda x: x in GRID, "is_in"),
        (lambda x: 2 ** (x / 2), "fraction"),
        (lambda x: 2 ** (x * 10**9), "digits"),
        (lambda x: x % 0, "divided by zero"),
    ],
)
def test_a_refusal_says_what_to_write(model, write, advice):
    with pytest.raises(MovcspError, match=advice) as caught:
        model.minimize("it", write(model.var("x", range(3))))
    assert caught.value.problems[0].where == f"{__file__}:{write.__code__.co_firstlineno}"


@pytest.mark.parametrize("table", [PRICES, pd.Series(PRICES)], ids=["dict", "series"])
def test_a_missing_key_says_what_to_write(model, table):
    x, message = model.var("x", range(3)), ""
    try:
        table[x]
    except KeyError as error:
        message = str(error)
    assert "lookup(table, x)" in message
    assert repr(x) == "x" and {x: 3}[x] == 3 and np.array([x, x]).shape == (2,)


def test_the_traceback_of_a_missing_key_says_it_too():
    script = "from movcsp.dsl import Model; {0: 4}[Model().var('x', [0])]"
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert "lookup(table, x)" in ended.stderr.splitlines()[-1]


@pytest.mark.parametrize(
    ("state", "words"),
    [
        (lambda m, x: m.require(x not in {0, 1}), ["always holds", "~x.is_in"]),
        (lambda m, x: m.require([x >= 0, x in {0, 1}, x in {2}]), ["never holds", "x.is_in"]),
        (lambda m, x: m.require(all_of(x not in {k} for k in (0, 1))), ["always holds"]),
        (lambda m, x: m.require(PRICES.get(x, 0) <= 4), ["lookup(d, x, default=0)"]),
        (lambda m, x: m.prefer(x not in {0}, penalty={"x": 5}), ["preference", "always holds"]),
        (lambda m, x: m.minimize("price", PRICES.get(x, 0)), ["'price'", "lookup(d, x, default=0)"]),
        (lambda m, x: m.maximize("price", maximum(pd.Series(PRICES).get(x, 0), 1)), ["'price'"]),
    ],
)
def test_a_constant_earns_a_note(model, state, words):
    model.minimize("x", x := model.var("x", range(3)))
    state(model, x)
    (note,) = model.solve().notes
    assert all(word in note for word in [f"{__file__}:{state.__code__.co_firstlineno}", *words])


def test_no_note_where_python_had_no_say(model):
    model.minimize("nothing", 0)
    model.clear_objectives()
    project = Project()
    project.no_overlap(project.task("dig", [(1, 1)]))
    assert model.notes == project.notes == read("var x in 0..1\nrequire 1 > 2\nminimize a = 0").notes == []


def test_require_takes_collections_at_any_depth(model):
    x = model.vars("x", 6, range(7))
    model.require([[x[0] >= 1, [x[1] >= 2]], {"third": x[2] >= 3}])
    model.require(np.array([[x[3] >= 4], [x[4] >= 5]]))
    model.require(pd.DataFrame([[x[5] >= 6]]))
    model.minimize("total", sum(x))
    assert values(model) == [(21,)]


def test_vars_as_a_list_and_as_a_dict(model):
    x, y = model.vars("x", 4, [0, 1]), model.vars("y", [1, 0], [0, 1])
    assert repr([x[1:3], x[::-2], x[-1:]]) == "[[x[1], x[2]], [x[3], x[1]], [x[3]]]"
    assert repr([list(y.values()), list(reversed(y)), dict(y)]) == "[[y[1], y[0]], [y[0], y[1]], {1: y[1], 0: y[0]}]"
    for key in (slice(1, None), (0, slice(None)), [0, 1]):
        with pytest.raises(MovcspError, match=r"y\[key\] for key in"):
            y[key]
    with pytest.raises(MovcspError, match=r"lookup\(y"):
        y[0, x[0]]


def test_a_shallow_copy_is_apart():
    project = Project()
    dig = project.task("dig", [(1, 5), (2, 3)])
    twin = copy.copy(project)
    twin.require(dig.option == 2)
    twin.task("fill", [(1, 1)], after=dig)
    assert (values(project), values(twin)) == ([(1, 5), (2, 3)], [(3, 4)])


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))])
def test_a_long_recurrence_is_copied_whole(model, duplicate):
    orders, backlog, plain = model.vars("orders", 3, range(3)), 0, 0
    for period in range(600):
        backlog, plain = maximum(0, backlog + orders[period % 3] - 1), max(0, plain + (2, 0, 2)[period % 3] - 1)
    model.minimize("backlog", backlog)
    model.require(if_else(orders[0] > 0, 6 / orders[0], 0) <= 3)
    twin = duplicate(model)
    assert evaluate(twin.objectives[0].expr, dict(zip(twin.variables, (2, 0, 2), strict=True))) == plain
    assert vars(twin).keys() == vars(model).keys()
