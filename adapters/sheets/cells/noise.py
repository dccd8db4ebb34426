"""The number that a formula meant, for one that binary arithmetic has blurred."""

from decimal import Context, Decimal
from fractions import Fraction
from math import frexp, isqrt

from movcsp.exact import Exact, simplest

_TYPED_DIGITS = 12  # nobody types more significant digits than these, unless few of them are decimals
_TYPED_PLACES = 4
_LARGEST_DENOMINATOR = 3600
_LAST_DIGITS = Fraction(1, 10**13)  # the relative error of a few operations, saved with 15 digits
_CANCELLATION = Fraction(1, 10**10)  # that of a small difference between large numbers


def without_noise(number: Exact) -> Exact:
    """250 for 250.000000000001, a hundred thirds for 33.3333333333333, and 0 for 5.55111512312578e-17.

    `number` is a decimal. It stays as it is if it is short enough to have been typed, or is near nothing simpler.
    """
    if 10**_TYPED_PLACES % number.denominator == 0:
        return number
    decimal = Context(prec=60).divide(number.numerator, number.denominator)
    if len(decimal.as_tuple().digits) <= _TYPED_DIGITS:
        return number
    if _is_residue(float(number)):
        return 0
    return simplest(_small_fraction(Fraction(number)) or _short_decimal(decimal) or number)


def _is_residue(number: float) -> bool:
    """Whether a number is the last few bits that are left when equal amounts are subtracted."""
    bits = frexp(number)[0] * 2**8
    return abs(number) < 1e-9 and abs(bits - round(bits)) < 1e-9


def _small_fraction(number: Fraction) -> Fraction | None:
    tolerance = abs(number) * _LAST_DIGITS
    # Fractions with denominators up to q lie about 1/q² apart, so one number in a thousand comes this near by chance.
    largest = min(isqrt(1 // (1000 * tolerance)), _LARGEST_DENOMINATOR)
    near = number.limit_denominator(max(largest, 1))
    return near if abs(near - number) <= tolerance else None


def _short_decimal(decimal: Decimal) -> Fraction | None:
    number = Fraction(decimal)
    for digits in range(1, _TYPED_DIGITS + 1):
        # The fewer digits are kept, the longer is the run of zeros or nines that vouches for them.
        tolerance = min(max(Fraction(1, 10 ** (digits + 7)), _LAST_DIGITS / 10), _CANCELLATION)
        near = Fraction(Context(prec=digits).plus(decimal))
        if abs(near - number) <= abs(number) * tolerance:
            return near
    return None
