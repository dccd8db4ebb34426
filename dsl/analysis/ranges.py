"""Bounds on expressions, and the denominators that make their values whole."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from movcsp.dsl.expressions.deep_nesting import deep_parts
from movcsp.dsl.expressions.nodes import Constant, Expr, Maximum, Minimum, Product, Sum, Variable
from movcsp.dsl.expressions.numbers import common_denominator, ratio
from movcsp.dsl.expressions.tables import Lookup, Tuples
from movcsp.dsl.project.peaks import ResourcePeak
from movcsp.dsl.project.tasks import Makespan, Time
from movcsp.exact import Exact
from movcsp.network import MAX_TOP

MAX_SIZE = MAX_TOP // 2  # of a numerator, so that the distance between two of them is a cost that a network can hold


class Range(NamedTuple):
    """Every value is a numerator from `least` to `greatest` over `denominator`."""

    least: int
    greatest: int
    denominator: int
    size: int  # no numerator is larger, nor any number on the way to one from the children's

    @property
    def low(self) -> Exact:
        return ratio(self.least, self.denominator)

    @property
    def high(self) -> Exact:
        return ratio(self.greatest, self.denominator)

    @property
    def dtype(self) -> type[Any]:
        """What an array needs to work out the numerators."""
        return object if self.size > MAX_SIZE else np.int64


_CONDITION = Range(0, 1, 1, 1)


class Ranges(dict[Expr, Range]):
    """`ranges[expr]`, worked out on first use. Times are multiples of `step` up to `horizon`."""

    def __init__(self, durations: Sequence[Sequence[Exact]] = (), step: Exact = 1, horizon: Exact = 0) -> None:
        self.step = step
        self.has_oversize = False  # whether any range so far is too large for int64
        self._durations = durations
        self._horizon = horizon

    def __missing__(self, expr: Expr) -> Range:
        if type(expr) is Variable or (type(expr) is Lookup and expr.is_direct):
            found = Range(expr.least, expr.greatest, expr.denominator, max(-expr.least, expr.greatest))
        else:
            for part in deep_parts(expr, self.__contains__):
                self[part]
            found = self._work_out(expr, [self[child] for child in expr.children])
        if found.size > MAX_SIZE:
            self.has_oversize = True
        self[expr] = found
        return found

    def factors(self, terms: Sequence[tuple[Exact, Expr]], denominator: int) -> list[int]:
        """What each term's numerator is multiplied by, in a sum that has this denominator."""
        return [c.numerator * denominator // (c.denominator * self[term].denominator) for c, term in terms]

    def _work_out(self, expr: Expr, parts: list[Range]) -> Range:
        match expr:
            case Sum():
                return self._of_sum(expr, parts)
            case Constant():
                return _spanning([expr.value])
            case Lookup():
                return Range(expr.least, expr.greatest, expr.denominator, max(-expr.least, expr.greatest))
            case Tuples():
                return _spanning([expr.default, *expr.entries.values()])
            case Product():
                left, right = parts
                ends = [a * b for a in (left.least, left.greatest) for b in (right.least, right.greatest)]
                size = max(left.size, 1) * max(right.size, 1)
                return Range(min(ends), max(ends), left.denominator * right.denominator, size)
            case Maximum() | Minimum():
                choose = max if isinstance(expr, Maximum) else min
                denominator = math.lcm(*(part.denominator for part in parts))
                scaled = [(part, denominator // part.denominator) for part in parts]
                least = choose(part.least * factor for part, factor in scaled)
                greatest = choose(part.greatest * factor for part, factor in scaled)
                return Range(least, greatest, denominator, max(max(part.size, 1) * factor for part, factor in scaled))
            case Time() | Makespan():
                return self._of_time(expr)
            case ResourcePeak():
                (size, denominator), most = expr.resource.unit.as_integer_ratio(), expr.resource.total
                return Range(size * expr.least_units, size * most, denominator, size * max(most, 1))
        return _CONDITION

    def _of_sum(self, expr: Sum, parts: list[Range]) -> Range:
        pairs = zip(expr.terms, (part.denominator for part in parts), strict=True)
        denominators = {c.denominator * below // math.gcd(c.numerator, below) for (c, _), below in pairs}
        denominator = math.lcm(expr.constant.denominator, *denominators)
        least = greatest = int(expr.constant * denominator)
        size = abs(least)
        for factor, (low, high, _, reach) in zip(self.factors(expr.terms, denominator), parts, strict=True):
            if factor < 0:
                low, high = high, low
            least += factor * low
            greatest += factor * high
            size += abs(factor) * (reach or 1)
        return Range(least, greatest, denominator, size)

    def _of_time(self, time: Time | Makespan) -> Range:
        low: Exact = 0
        high = self._horizon
        if isinstance(time, Time):
            shortest = min(*self._durations[time.task.index], high)
            low, high = (0, high - shortest) if time.edge == "start" else (shortest, high)
        denominator = self.step.denominator
        return Range(int(low * denominator), int(high * denominator), denominator, int(self._horizon * denominator))


def _spanning(numbers: list[Exact]) -> Range:
    denominator = common_denominator(numbers)
    least, greatest = int(min(numbers) * denominator), int(max(numbers) * denominator)
    return Range(least, greatest, denominator, max(-least, greatest))
