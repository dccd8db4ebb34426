"""The values of options, read from their text."""

import re
from argparse import ArgumentTypeError
from fractions import Fraction

_NUMBER = re.compile(r"[+-]?((\d{1,40}\.?\d{0,40}|\.\d{1,40})([eE][+-]?\d{1,2})?|\d{1,40}/[1-9]\d{0,39})", re.ASCII)


def number(text: str) -> Fraction:
    """Exactly. A comma is refused, since it could mark thousands or decimals."""
    if not _NUMBER.fullmatch(text.strip()):
        raise ArgumentTypeError(f"{text!r} is not a number; write one such as 1200 or 12.5, with no unit or separators")
    return Fraction(text)


def amount(text: str) -> Fraction:
    if (value := number(text)) < 0:
        raise ArgumentTypeError(f"{text} is negative; give 0 or more")
    return value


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
