"""The operators and functions against Python's own arithmetic."""

import copy
import pickle
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import product

import numpy as np
import pandas as pd
import pytest

from movcsp import MovcspError
from movcsp.dsl import Model, all_different, all_of, allowed, any_of, apply, forbidden, lookup, maximum, minimum
from movcsp.dsl.analysis.batch_evaluation import tabulate
from movcsp.dsl.analysis.evaluation import evaluate
from movcsp.dsl.analysis.ranges import Ranges
from tests.dsl.samples import values

XS, YS = (-3, 0, Fraction(1, 2), 4), (1, 2, 5)
SAME_IN_PYTHON = [
    lambda x, y: 3 - x + 2 * y - (y - x),
    lambda x, y: -x * y + (+x),
    lambda x, y: x / 4 + Fraction(1) / y * x,
    lambda x, y: x // y + 7 // y,
    lambda x, y: x % y + 7 % y + (x + y) % 3,
    lambda x, y: (x - y) ** 3 + x**0 + y**1,
    lambda x, y: abs(x - y),
    lambda x, y: 2 * (x < y) + 3 * (x <= 0) + 5 * (x > 0) + 7 * (4 >= y + x) + 11 * (x == 4) + 13 * (y != 2),  # noqa: SIM300
    lambda x, y: ((x > 0) & (y > 1)) + 2 * ((x > 0) | (y > 1)) + 4 * ((x > 0) ^ (y > 1)),
    lambda x, y: 10**30 * x * y + 1,
]
SPELT_DIFFERENTLY = [
    (lambda x, y: maximum(x, y, 3), lambda x, y: max(x, y, 3)),
    (lambda x, y: minimum(v - 1 for v in (x, y)), lambda x, y: min(x, y) - 1),
    (lambda x, y: ~(x > 0), lambda x, y: not x > 0),
    (lambda x, y: (x > 0).implies(y == 2), lambda x, y: x <= 0 or y == 2),
    (lambda x, y: all_of(x > 0, y > 1, True) + 2 * any_of([]), lambda x, y: x > 0 and y > 1),
    (lambda x, y: x.is_in([0, 0.5, 9]), lambda x, y: x in (0, 0.5)),
    (lambda x, y: all_different(x + 1, y, 2), lambda x, y: len({x + 1, y, 2}) == 3),
    (lambda x, y: allowed([x, y], [(0.5, 2), (4, 5), (9, 9)]), lambda x, y: (x, y) in [(0.5, 2), (4, 5)]),
    (lambda x, y: forbidden([x, y + 1], np.array([[4, 2]])), lambda x, y: (x, y) != (4, 1)),
    (lambda x, y: apply(lambda a, b, c: a * b + c, x, y, 7), lambda x, y: x * y + 7),
    (lambda x, y: lookup([x, 2 * x, 7, 0, y], y - 1), lambda x, y: [x, 2 * x, 7, 0, y][y - 1]),
    (lambda x, y: 0.1 * x + Decimal("0.2") * y + np.float32(0.3), lambda x, y: Fraction(x + 2 * y + 3) / 10),
    (lambda x, y: np.float64(2) >= x, lambda x, y: x <= 2),
    (lambda x, y: np.array([2, 3]) @ np.array([x, y]), lambda x, y: 2 * x + 3 * y),
    (lambda x, y: (pd.Series([2, 3]) * pd.Series([x, y])).sum(), lambda x, y: 2 * x + 3 * y),
]


@pytest.fixture
def model():
    return Model()


@pytest.mark.parametrize(("build", "python"), [(f, f) for f in SAME_IN_PYTHON] + SPELT_DIFFERENTLY)
def test_both_evaluators_agree_with_python(model, build, python):
    x, y = model.var("x", XS), model.var("y", YS)
    expr, ranges = build(x, y), Ranges()
    expected = [python(Fraction(a), b) for a, b in product(XS, YS)]
    assert [evaluate(expr, {x: a, y: b}) for a, b in product(XS, YS)] == expected
    numerators = tabulate(expr, [x, y], ranges).ravel().tolist()
    assert [Fraction(numerator, ranges[expr].denominator) for numerator in numerators] == expected
    assert ranges[expr].low <= min(expected) and max(expected) <= ranges[expr].high


GRID = [[1, 2.5], [3, 4]]


@pytest.mark.parametrize(
    ("table", "rows", "columns"),
    [
        (GRID, [0, 1], [0, 1]),
        (np.array(GRID), [0, 1], [0, 1]),
        ({"a": {0.1: 1, 7: 2.5}, "b": {0.1: 3, 7: 4}}, "ab", [0.1, 7]),
        ({("a", "u"): 1, ("a", "v"): 2.5, ("b", "u"): 3, ("b", "v"): 4}, "ab", "uv"),
        (pd.DataFrame(GRID, index=[5, 0], columns=["u", "v"]), [5, 0], "uv"),
        (pd.DataFrame(GRID, index=["a", "b"], columns=["u", "v"]).stack(), "ab", "uv"),
        ({"a": pd.Series(GRID[0], index=[9, 8]), "b": pd.Series(GRID[1], index=[9, 8])}, "ab", [9, 8]),
    ],
)
def test_lookup_in_every_kind_of_table(model, table, rows, columns):
    row, column = model.var("row", list(rows)), model.var("column", list(columns))
    entries = [evaluate(lookup(table, row, column), {row: i, column: j}) for i in row.numbers for j in column.numbers]
    assert entries == [1, 2.5, 3, 4]
    assert [evaluate(lookup(table, rows[1], column), {column: j}) for j in column.numbers] == [3, 4]


def test_a_table_is_read_when_the_lookup_is_written(model):
    table, x = np.array([4, 5]), model.var("x", [1, 0])
    model.minimize("entry", lookup(table, x))
    table[:] = 0
    assert values(model) == [(4,)]


def test_labels_come_back_as_they_were_given(model):
    day = model.var("day", [date(2030, 1, 2), date(2030, 1, 9)])
    site = model.var("site", {"north", "south"})
    share, flag = model.var("share", np.array([0.1, 0.3])), model.var("flag", [False, True])
    pairs = model.vars("pair", [("a", 1), ("b", 2)], [None, (1, 2)])
    city = lookup({"north": "Oslo", "south": "Rome"}, site)
    model.require([day > date(2030, 1, 5), city == "Rome", flag, all_different(pairs), pairs["a", 1] == (1, 2)])
    model.minimize("share", share)
    (point,) = model.solve()
    assert point.values == (Fraction(1, 10),)
    assert point.assignment == {
        "day": date(2030, 1, 9), "site": "south", "share": 0.1, "flag": True, "pair[a,1]": (1, 2), "pair[b,2]": None,
    }  # fmt: skip
    assert (point[share], point[city], point[10 * share + flag], point[share > 1]) == (0.1, "Rome", 2, False)
    assert point[pairs] == {("a", 1): (1, 2), ("b", 2): None}


def test_a_long_sum_is_flat_and_can_be_copied(model):
    x = model.vars("x", 10_000, [0, 1])
    model.minimize("total", sum((place % 7 + 1) * flag for place, flag in enumerate(x)))
    assert model.objectives[0].expr.depth == 1
    for twin in (model, copy.deepcopy(model), pickle.loads(pickle.dumps(model))):
        network = twin.compile()
        assert [int(variable.costs[1, 0]) for variable in network.variables] == [p % 7 + 1 for p in range(10_000)]


def test_shared_parts_are_not_expanded(model):
    x = model.vars("x", 3, [0, 1, 2])
    doubled, folded = sum(x), sum(x)
    for _ in range(200):
        doubled = doubled + doubled
    for _ in range(30):
        folded = abs(folded - 1)
    model.require(folded >= 1)
    model.maximize("doubled", doubled)
    assert values(model) == [(5 * 2**200,)]


@pytest.mark.parametrize(
    ("write", "message"),
    [
        (lambda x, s: (x > 0) and (x < 2), "no truth value"),
        (lambda x, s: 1 <= x <= 3, "no truth value"),
        (lambda x, s: max(x, 1), "maximum and minimum"),
        (lambda x, s: x in [1, 2], "is_in"),
        (lambda x, s: [4, 5, 6][x], r"lookup\(table, x\)"),
        (lambda x, s: x == 1 & x == 2, "bracket"),
        (lambda x, s: x + float("nan"), "nan"),
        (lambda x, s: x * float("inf"), "inf"),
        (lambda x, s: x + "1", "not a number"),
        (lambda x, s: np.array([1, 2]) <= x, "item by item"),
        (lambda x, s: pd.Series([1, 2]) * x, "item by item"),
        (lambda x, s: x / 0, "zero"),
        (lambda x, s: 1 / x, "can be zero"),
        (lambda x, s: x**-1, "negative power"),
        (lambda x, s: x**0.5, "apply"),
        (lambda x, s: s + 1, "not numbers"),
        (lambda x, s: s == "shrot", "Did you mean 'short'"),
        (lambda x, s: s < "long", "no order"),
        (lambda x, s: lookup([1, 2], x), "no entry for 2"),
        (lambda x, s: lookup([1, 2, 3], x - 1), "no entry for -1"),
        (lambda x, s: lookup({"short": 1, "lnog": 2}, s), "Did you mean 'lnog'"),
        (lambda x, s: lookup(pd.Series([1, None, 3]), x), "blank"),
        (lambda x, s: lookup(pd.Series([1, 2, 3], index=[0, 0, 1]), x), "twice"),
        (lambda x, s: lookup([[1], [2], [3]], x), "index for each dimension"),
        (lambda x, s: lookup([1, 2, 3], x, x), "index for each dimension"),
        (lambda x, s: apply(lambda v: 1 / v, x), "fails for 0"),
        (lambda x, s: apply(lambda v: None if v else 1, x), "no result for 1"),
        (lambda x, s: allowed([x, s], [(1,)]), "2 values"),
        (lambda x, s: maximum([]), "of nothing"),
    ],
)
def test_a_trap_is_refused_at_its_line(model, write, message):
    with pytest.raises(MovcspError, match=message) as caught:
        model.minimize("it", write(model.var("x", range(3)), model.var("s", ["short", "long"])))
    assert caught.value.problems[0].where == f"{__file__}:{write.__code__.co_firstlineno}"
