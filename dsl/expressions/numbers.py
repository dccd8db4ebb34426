"""What the modelling language adds to `movcsp.exact`: checks of users' numbers, and arithmetic on many of them."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any

import numpy as np

from movcsp.dsl.expressions.call_sites import refusal
from movcsp.errors import MovcspError
from movcsp.exact import Exact, simplest
from movcsp.exact import exact as exact_number

_NUMBER_TYPES = (int, float, Fraction, Decimal, np.integer, np.floating, np.bool_, Real)
_MAX_TABLE_BITS = 2**32


def is_number(value: object) -> bool:
    return isinstance(value, _NUMBER_TYPES) and not isinstance(value, np.timedelta64)


def exact(value: Any, what: str = "A value", where: str = "") -> Exact:
    """A user's number as an exact one. An error calls it `what`, and names `where` or else the user's call."""
    if type(value) is int:
        return value
    if not is_number(value):
        raise refusal(f"{what} is {value!r}, which is not a number.", "Give a number.", where)
    try:
        return exact_number(int(value) if isinstance(value, np.bool_) else value)
    except MovcspError:
        remedy = "Give a finite number of ordinary size. To rule a choice out, use a requirement."
        raise refusal(f"{what} is {value}.", remedy, where) from None


def widened(table: Any) -> Any:
    """An array or a pandas object with each float32 or float16 widened as it prints: 0.1, not 0.100000001490116."""
    if not hasattr(table, "columns"):
        return _by_text(table) if _is_narrow(getattr(table, "dtype", None)) else table
    if narrow := [place for place, dtype in enumerate(table.dtypes) if _is_narrow(dtype)]:
        table = table.copy()
        for place in narrow:
            table.isetitem(place, _by_text(table.iloc[:, place]))
    return table


def _is_narrow(dtype: Any) -> bool:
    return getattr(dtype, "kind", "") == "f" and getattr(dtype, "itemsize", 8) < 8


def _by_text(floats: Any) -> Any:
    plain = floats.astype(f"f{floats.dtype.itemsize}")  # a blank of pandas' own kind becomes NaN
    wide = np.asarray(plain).astype(str).astype(float)
    return type(floats)(wide, index=floats.index, name=floats.name) if hasattr(floats, "iloc") else wide


def ratio(numerator: Exact, denominator: Exact) -> Exact:
    """The exact quotient."""
    return numerator // denominator if numerator % denominator == 0 else Fraction(numerator) / denominator


def rounded(number: Exact, places: int) -> Exact:
    return simplest(round(Fraction(number), places))


def magnitude(number: Exact) -> Exact:
    """`abs`, in a form whose type can be checked."""
    return -number if number < 0 else number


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


def over_one_denominator(numbers: Sequence[Exact]) -> tuple[np.ndarray, int]:
    """The numerators, and their denominator."""
    if (denominator := common_denominator(numbers)) == 1:
        return integers(numbers), 1
    if len(numbers) * denominator.bit_length() > _MAX_TABLE_BITS:
        what = f"A table of {len(numbers):,} fractions, with too many denominators to hold exactly, is needed here."
        raise refusal(what, "Multiply the division out, or give the divisor fewer values.")
    return integers([number.numerator * (denominator // number.denominator) for number in numbers]), denominator
