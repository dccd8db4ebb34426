"""Linear forms in exact numbers. CP-SAT's own overflow silently, so they are made only after a range check."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

from ortools.sat.python.cp_model import IntVar, LinearExpr

from movcsp.dsl.expressions.numbers import common_divisor, ratio
from movcsp.errors import MovcspError
from movcsp.exact import Exact

LIMIT = 2**62 - 1  # on all that CP-SAT adds up in one constraint


class Atom:
    """A whole number from 0 to `high`: a variable, or a sum over literals of which exactly one is true.

    CP-SAT adds up all coefficients of such a sum when it checks for overflow, which gives `weight`.
    """

    def __init__(self, expr: LinearExpr, high: int, weight: int, as_variable: Callable[[], IntVar]) -> None:
        self.expr = expr
        self.high = high
        self.weight = weight
        self._as_variable = as_variable

    @cached_property
    def variable(self) -> IntVar:
        return self._as_variable()


class Scaled(NamedTuple):
    """A linear form as `origin + unit * expr`, where CP-SAT's `expr` is a whole number from `low` to `high`."""

    expr: LinearExpr
    low: int
    high: int
    unit: Exact
    origin: Exact

    def value(self, cost: int) -> Exact:
        """The form's value when `expr` is `cost` above its least."""
        return self.origin + self.unit * (self.low + cost)

    def cost(self, value: Exact) -> int:
        """The least cost at which the form reaches `value`."""
        return math.ceil(ratio(value - self.origin, self.unit)) - self.low


class Linear:
    """`constant` plus the sum of `coefficient * atom` over `terms`, in exact numbers."""

    def __init__(self, terms: Mapping[Atom, Exact] | None = None, constant: Exact = 0) -> None:
        self.terms: Mapping[Atom, Exact] = terms or {}
        self.constant: Exact = constant

    @classmethod
    def sum(cls, parts: Iterable[tuple[Exact, "Linear"]], constant: Exact = 0) -> "Linear":
        terms: dict[Atom, Exact] = {}
        for factor, part in parts:
            constant += factor * part.constant
            for atom, coefficient in part.terms.items():
                terms[atom] = terms.get(atom, 0) + factor * coefficient
        return cls({atom: coefficient for atom, coefficient in terms.items() if coefficient}, constant)

    def __add__(self, other: "Linear | Exact") -> "Linear":
        return Linear.sum([(1, self), (1, other)]) if isinstance(other, Linear) else Linear.sum([(1, self)], other)

    def __sub__(self, other: "Linear | Exact") -> "Linear":
        return self + other * -1

    def __mul__(self, factor: Exact) -> "Linear":
        return Linear.sum([(factor, self)])

    @property
    def low(self) -> Exact:
        return self.constant + sum(factor * atom.high for atom, factor in self.terms.items() if factor < 0)

    @property
    def high(self) -> Exact:
        return self.constant + sum(factor * atom.high for atom, factor in self.terms.items() if factor > 0)

    def scaled(self) -> Scaled:
        unit = common_divisor(self.terms.values()) or 1
        factors = [int(factor // unit) for factor in self.terms.values()]
        low, high = int((self.low - self.constant) // unit), int((self.high - self.constant) // unit)
        check_range(high - low)
        fits = sum(abs(factor) * atom.weight for atom, factor in zip(self.terms, factors, strict=True)) < LIMIT
        parts = [atom.expr if fits else atom.variable for atom in self.terms]
        return Scaled(LinearExpr.weighted_sum(parts, factors), low, high, unit, self.constant)


def check_range(size: int) -> None:
    if size >= LIMIT:
        raise out_of_range(f"it would need whole numbers of {size.bit_length()} bits, and takes 62")


def out_of_range(cause: str) -> MovcspError:
    """The error for numbers that CP-SAT cannot hold. Of a `cause` that is CP-SAT's own, only the start is kept."""
    what = f"The numbers are too large for CP-SAT ({cause.partition(':')[0].strip() or 'a sum may overflow'})."
    return MovcspError(what, remedy="Use a coarser unit or fewer decimals, or the native solver.")
