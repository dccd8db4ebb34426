import math
import pickle
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

from movcsp import MovcspError
from movcsp.exact import exact, exact_text
from movcsp.front import Objective, Point, Solution
from tests.core.fronts import front_of, intricate_front

PLANS = front_of([(10, 4600), (12, 2000), (13, 1500), (16, 1000), (20, 700)])
MIXED = front_of([(1, 5), (2, 8), (4, 9)], (Objective("risk", "minimize"), Objective("profit", "maximize")))


def times(front):
    return [point.values[0] for point in front]


def test_a_front_is_a_sequence():
    assert (len(PLANS), PLANS[-1].values, times(reversed(PLANS))[0]) == (5, (20, 700), 20)
    assert times(PLANS[1:3]) == [12, 13]
    assert PLANS[1:3].filtered and not PLANS[:].filtered


def test_a_point_looks_up_variables():
    point = intricate_front()[0]
    assert point["dig"] == point[SimpleNamespace(name="dig")] == 2
    assert point["wait"] == 3
    assert "wait" in point and "nothing" not in point
    with pytest.raises(MovcspError, match="Did you mean 'share'"):
        point["shares"]


def test_filters_are_inclusive():
    assert times(PLANS.filter(at_most={"time": 16, "cost": 2000.0})) == [12, 13, 16]
    assert times(PLANS.filter(at_least=(13, None), at_most=(math.inf, 1000))) == [16, 20]
    assert times(MIXED.filter(at_least={"profit": 8})) == [2, 4]
    assert PLANS.filter(at_most={"time": 1}).summary() == "0 points of a complete front."


def test_choosing_heeds_each_objectives_sense():
    assert PLANS.best_by_weights({"time": 200, "cost": 1}).values == (13, 1500)
    assert PLANS.best_by_weights(np.array([1, 10]), normalize=True).values == (20, 700)
    assert MIXED.best_by_weights([1, 1]).values == (2, 8)
    assert PLANS.best_by_priority("cost").values == (20, 700)
    assert MIXED.best_by_priority("profit", "risk").values == (4, 9)
    assert (PLANS.knee().values, MIXED.knee().values, PLANS[:1].knee().values) == ((13, 1500), (2, 8), (10, 4600))
    assert front_of([(0, 2), (1, 1), (2, 0)]).knee().values == (1, 1)


def test_an_indirect_cost_prices_each_point():
    assert (PLANS.recommended, PLANS[0].total_cost) == (None, None)
    priced = PLANS.with_indirect_cost(100.5, due=13, penalty=200, bonus=50)
    assert [point.total_cost for point in priced] == [5455, 3156, Fraction("2806.5"), 3208, 4110]
    assert (priced.recommended, priced[3:].recommended, times(priced)) == (2, 0, times(PLANS))


@pytest.mark.parametrize(
    ("misuse", "words"),
    [
        (lambda: PLANS.filter(at_most={"tiem": 1}), "Did you mean 'time'"),
        (lambda: PLANS.filter(at_most={"time": math.nan}), "finite"),
        (lambda: PLANS.filter(at_most=12), "dict"),
        (lambda: PLANS.best_by_weights([1, -1]), "0 or more"),
        (lambda: PLANS.best_by_weights([1]), "does not fit"),
        (lambda: PLANS[:0].knee(), "no points"),
        (lambda: PLANS.with_indirect_cost(-1), "0 or more"),
        (lambda: PLANS.with_indirect_cost("much"), "finite"),
        (lambda: PLANS.with_indirect_cost(1, penalty=1), "due date"),
        (lambda: MIXED.with_indirect_cost(1), "time and cost"),
        (lambda: PLANS[0][0], "point.values"),
    ],
)
def test_bad_input_is_explained(misuse, words):
    with pytest.raises(MovcspError, match=words):
        misuse()


def test_a_dataframe_has_a_row_for_each_point():
    front = front_of([(Fraction(1, 4), 3), (2, 1)], (Objective("x", "minimize"), Objective("cost", "minimize")))
    assert front.to_dataframe().to_dict("list") == {"x": [0.25, 2], "cost": [3, 1], "proven": [True] * 2, "x_": [0, 1]}
    assert front.to_dataframe()["x"].dtype == float
    assert isinstance(front.to_dataframe(exact=True)["x"][0], Fraction)


def test_users_text_stays_text():
    name = "<b>$x$\x1b[2J"
    front = replace(
        front_of([], (Objective(name, "minimize"),), notes=(name,)),
        points=(Point((1,), True, lambda: Solution({name: name})),),
    )
    assert "\x1b" not in repr(front) and repr(front).count("<b>$x$\\x1b[2J") == 4
    assert "<b>" not in front._repr_html_() and "$x$" not in front._repr_html_()


def test_a_long_front_is_shortened_but_shows_what_is_recommended():
    lines = repr(front_of([(time, (500 - time) ** 2) for time in range(500)]).with_indirect_cost(500)).splitlines()
    assert lines[0] == "Complete front of 500 points."
    assert len(lines) < 30
    assert any(line.split()[:3] == ["*", "250", "250"] for line in lines)


def test_the_summary_never_understates_the_gap():
    assert (
        replace(intricate_front(), gap=0.012341).summary() == "Partial front of 2 points, 1 proven, gap at most 1.24%."
    )
    assert "not bounded" in replace(intricate_front(), gap=math.inf).summary()


def test_a_front_pickles_without_its_model():
    assert pickle.loads(pickle.dumps(intricate_front())).to_json() == intricate_front().to_json()


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (0.1 + 0.2, "0.3"),
        (np.float32(0.1), "0.1"),
        (Decimal("-0.050"), "-0.05"),
        (Fraction(-7, 3), "-7/3"),
        (1e20, "1" + "0" * 20),
    ],
)
def test_numbers_are_taken_and_written_exactly(number, text):
    assert exact(number) == Fraction(text)
    assert exact_text(exact(number)) == text
