"""The values of options, read from their text."""

import re
from argparse import ArgumentTypeError
from contextlib import suppress
from datetime import date, datetime
from fractions import Fraction

_NUMBER = re.compile(r"[+-]?((\d{1,40}\.?\d{0,40}|\.\d{1,40})([eE][+-]?\d{1,2})?|\d{1,40}/[1-9]\d{0,39})", re.ASCII)
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d)?)?", re.ASCII)
_LIKE_A_DATE = re.compile(r"\d[-/.]\w+[-/.]\d")


def number(text: str) -> Fraction:
    """Exactly. A comma is refused, since it could mark thousands or decimals."""
    if not _NUMBER.fullmatch(text.strip()):
        raise ArgumentTypeError(f"{text!r} is not a number; write one such as 1200 or 12.5, with no unit or separators")
    return Fraction(text)


def amount(text: str) -> Fraction:
    if (value := number(text)) < 0:
        raise ArgumentTypeError(f"{text} is negative; give 0 or more")
    return value


def day(text: str) -> date:
    """ISO 8601 alone, since 03/04/2027 has two readings. It may have a time of day."""
    if _ISO_DATE.fullmatch(text := text.strip()):
        with suppress(ValueError):
            return date.fromisoformat(text) if len(text) == 10 else datetime.fromisoformat(text)
    raise ArgumentTypeError(f"{text!r} is not a date; write year, month and day, as in 2027-03-15")


def time_or_date(text: str) -> Fraction | date:
    return day(text) if _LIKE_A_DATE.search(text) else number(text)


def due(text: str) -> Fraction | date:
    return day(text) if _LIKE_A_DATE.search(text) else amount(text)


def share(text: str) -> Fraction:
    """20% or 0.2. A bare 20 or 1 is refused, since it may be meant as a percentage."""
    if text.strip().endswith("%"):
        return amount(text.strip()[:-1]) / 100
    if amount(text) >= 1:
        raise ArgumentTypeError(f"{text} has no % sign; write a share such as 20%")
    return amount(text)


def seconds(text: str) -> float:
    return float(amount(text))


def count(text: str) -> int:
    if (value := number(text)) < 1 or value.denominator != 1:
        raise ArgumentTypeError(f"{text} is not a whole number of 1 or more")
    return int(value)


def pair(text: str) -> tuple[str, str]:
    name, sign, value = text.partition("=")
    if not (name.strip() and sign and value.strip()):
        raise ArgumentTypeError(f"{text!r} is not a name and a value with '=' between them")
    return name.strip(), value.strip()


def capacity(text: str) -> tuple[str, Fraction]:
    """Such as Fitters=5, or Roofer=300% as MS Project writes three."""
    name, sign, value = (part.strip() for part in text.rpartition("="))
    if not (name and sign and value):
        raise ArgumentTypeError(f"{text!r} is not a resource and a number, such as Fitters=5")
    return name, amount(value[:-1]) / 100 if value.endswith("%") else amount(value)


def minimized(name: str) -> tuple[str, str]:
    return name, "minimize"


def maximized(name: str) -> tuple[str, str]:
    return name, "maximize"
