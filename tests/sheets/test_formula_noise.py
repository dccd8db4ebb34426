"""A formula's noise is cleaned as it is read."""

import random
from decimal import Decimal
from fractions import Fraction

import pandas as pd
import pytest

from movcsp.adapters import read_plan
from movcsp.adapters.sheets.cells.noise import without_noise
from movcsp.adapters.sheets.plain_table import read_table
from tests.sheets.plans import read

MEANT = {
    "250.000000000001": 250,
    "99.9999999999998": 100,
    "0.30000000000000004": Fraction("0.3"),
    "0.100000000005821": Fraction("0.1"),
    "1234567.89000001": Fraction("1234567.89"),
    "33.3333333333333": Fraction(100, 3),
    "1428.57142857143": Fraction(10000, 7),
    "5.55111512312578E-17": 0,
}
KEPT = ["33.33", "33.3333333", "0.999999999999", "0.999999123456789", "10000000000.01", "3.14159265358979", "1E-12"]


@pytest.mark.parametrize("text, meant", [*MEANT.items(), *((text, Fraction(text)) for text in KEPT)])
def test_every_source_gives_what_was_meant(text, meant):
    projects = [
        read(f"Task,Days,Cost\nA,{text},{text}"),
        read(f"Task;Days;Cost\nA;{text};{text} €".replace(".", ",")),
        read([["Task", "Days", "Cost"], ["A", float(text), float(text)]]),
        read_plan(pd.DataFrame({"Task": ["A"], "Days": [float(text)], "Cost": [float(text)]})),
    ]
    assert [dict(project.tasks[0].options[0]) for project in projects] == [{"duration": meant, "cost": meant}] * 4
    assert Fraction(read(f"a,b\nc,{text}", read_table)[1][1]) == meant


def test_a_decimal_in_a_dataframe_is_exact():
    frame = pd.DataFrame({"Task": ["A"], "Days": [1], "Cost": [Decimal("250.000000000001")]})
    assert read_plan(frame).tasks[0].options[0]["cost"] == Fraction("250.000000000001")


def test_formulas_on_prices_give_what_exact_arithmetic_does():
    rng = random.Random(1)
    for _ in range(1000):
        a, b = (Fraction(rng.randrange(1, 10**6), 100) for _ in range(2))
        n = rng.randrange(1, 31)
        for formula in lambda a, b, n: a * n + b, lambda a, b, n: a - b, lambda a, b, n: a // 1 / n:
            saved = f"{formula(float(a), float(b), float(n)):.15g}"
            assert without_noise(Fraction(saved)) == formula(a, b, Fraction(n)), saved


def test_other_numbers_are_seldom_moved_and_never_far():
    rng = random.Random(2)
    numbers = [Fraction(f"{10 ** rng.uniform(-3, 6):.15g}") for _ in range(1000)]
    moves = [abs(without_noise(number) / number - 1) for number in numbers]
    assert max(moves) < 1e-12
    assert sum(move > 1e-14 for move in moves) < 10
