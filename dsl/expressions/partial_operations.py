"""Operations on single numbers that have no result for some of them. Expressions keep them as tables."""

from collections.abc import Callable
from fractions import Fraction

from movcsp.dsl.expressions.call_sites import refusal
from movcsp.exact import Exact, simplest

_MAX_POWER_BITS = 2_000  # about 600 digits
_AVOID_ZERO = "Leave 0 out of its values, or test for it first."


def divided(operation: Callable[[Exact, Exact], Exact], symbol: str, dividend: Exact, divisor: Exact) -> Exact:
    if divisor == 0:
        raise refusal(f"The divisor of {symbol} can be zero.", _AVOID_ZERO)
    return operation(dividend, divisor)


def raised(base: Exact, exponent: Exact) -> Exact:
    if exponent.denominator != 1:
        raise refusal("The power can be a fraction, which has no exact result.", "Write apply(pow, base, x).")
    if base == 0 and exponent < 0:
        raise refusal("Zero can be raised to a negative power.", _AVOID_ZERO)
    if (max(abs(base.numerator), base.denominator).bit_length() - 1) * abs(exponent.numerator) > _MAX_POWER_BITS:
        raise refusal("The power can have more than 600 digits.", "Give the exponent fewer values.")
    return simplest(Fraction(base) ** exponent.numerator)
