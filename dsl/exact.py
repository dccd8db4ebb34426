"""Users' numbers as exact ones: an int whenever the number is whole, and otherwise a Fraction."""

import math
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import Any

import numpy as np

from movcsp.dsl.origin import refusal
from movcsp.front import Exact

MAX_DIGITS = 400  # of any number written in a model; what a solver can take is checked when the model is solved
_NUMBER_TYPES = (int, float, Fraction, Decimal, np.integer, np.floating, np.bool_, Real)


def is_number(value: object) -> bool:
    return isinstance(value, _NUMBER_TYPES) and not isinstance(value, np.timedelta64)


def exact(value: Any, what: str = "A value", where: str = "") -> Exact:
    """A float means its shortest decimal of at most 15 significant digits."""
    if type(value) is int:
        return value
    if not is_number(value):
        raise refusal(f"{what} is {value!r}, which is not a number.", "Give a number.", where)
    if isinstance(value, np.bool_):
        return int(value)
    if isinstance(value, Rational):
        return ratio(int(value.numerator), int(value.denominator))
    if not isinstance(value, Decimal):
        value = Decimal(str(value) if isinstance(value, np.float32 | np.float16) else f"{float(value):.15g}")
    if not value.is_finite():
        remedy = "Give a finite number. To rule a choice out, use a requirement."
        raise refusal(f"{what} is {'missing (NaN)' if value.is_nan() else 'infinite'}.", remedy, where)
    if value and abs(value.adjusted()) > MAX_DIGITS:
        raise refusal(f"{what} has more than {MAX_DIGITS} digits.", "Use a unit that suits it.", where)
    return ratio(*value.as_integer_ratio())


def ratio(numerator: Exact, denominator: Exact) -> Exact:
    """The exact quotient."""
    return numerator // denominator if numerator % denominator == 0 else Fraction(numerator) / denominator


def tidy(number: Exact) -> Exact:
    """A whole Fraction as an int, which is many times faster."""
    return number.numerator if number.denominator == 1 else number


def common_denominator(numbers: Iterable[Exact]) -> int:
    return math.lcm(*{number.denominator for number in numbers})


def common_divisor(numbers: Iterable[Exact]) -> Exact:
    """The greatest number of which all are whole multiples; 0 if all are 0."""
    distinct = set(numbers)
    return ratio(math.gcd(*(number.numerator for number in distinct)), common_denominator(distinct))


def integers(numbers: Any) -> np.ndarray:
    """An array of int64, or of Python's integers if they do not fit."""
    try:
        return np.array(numbers, dtype=np.int64)
    except OverflowError:
        return np.array(numbers, dtype=object)


def show(number: Exact) -> str:
    """A number for a message: as a decimal where that is exact."""
    if number.denominator == 1:
        return str(number.numerator)
    decimal = Decimal(number.numerator) / number.denominator
    return f"{decimal:f}" if decimal == number else str(number)
