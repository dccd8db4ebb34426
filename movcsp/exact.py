"""Exact numbers: how a user's number becomes one, and how one is written."""

from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real

from movcsp.errors import MovcspError

Exact = int | Fraction  # an int whenever the number is whole

_MAX_EXPONENT = 400  # past any float, and short of integers that take long to spell out


def exact(number: object, what: str = "The number") -> Exact:
    """A float means its shortest decimal of at most 15 significant digits."""
    if isinstance(number, Integral):
        return int(number)
    if isinstance(number, Rational):
        return simplest(Fraction(number))
    decimal = Decimal(f"{float(str(number)):.15g}") if isinstance(number, Real) else number
    if not isinstance(decimal, Decimal) or not decimal.is_finite() or abs(decimal.adjusted()) > _MAX_EXPONENT:
        raise MovcspError(f"{what} is {number!r}.", remedy="Give a finite number.")
    return simplest(Fraction(decimal))


def simplest(number: Exact) -> Exact:
    return number.numerator if number.denominator == 1 else number


def decimal_places(number: Exact) -> int | None:
    """How many digits follow the decimal point, or None if they never end."""
    rest = number.denominator
    twos = (rest & -rest).bit_length() - 1
    rest, fives = rest >> twos, 0
    while rest % 5 == 0:
        rest, fives = rest // 5, fives + 1
    return max(twos, fives) if rest == 1 else None


def exact_text(number: Exact) -> str:
    """A decimal such as 12.5 where there is one, or else a fraction such as 1/3."""
    places = decimal_places(number)
    # Decimal writes integers of any length, where str refuses more than 4,300 digits.
    if not places:
        return str(Decimal(number.numerator)) + ("" if places == 0 else f"/{Decimal(number.denominator)}")
    digits = str(Decimal(abs(number.numerator) * 10**places // number.denominator)).zfill(places + 1)
    return f"{'-' if number < 0 else ''}{digits[:-places]}.{digits[-places:]}"
