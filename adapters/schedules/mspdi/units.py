"""How MS Project's XML writes time and money."""

import re
from fractions import Fraction

from movcsp.adapters.schedules.xml_tree import Element
from movcsp.exact import Exact, simplest

_PART = r"(?:(-?\d{{1,12}}(?:\.\d{{1,20}})?){})?"
_DURATION = re.compile(
    r"(-)?P(?:0Y)?(?:0M)?{}(?:T{}{}{})?".format(*(_PART.format(letter) for letter in "DHMS")), re.ASCII
)
_HOURS = (Fraction(24), Fraction(1), Fraction(1, 60), Fraction(1, 3600))
ESTIMATED = 32  # added to a format
ELAPSED_FORMATS = (4, 6, 8, 10, 12, 20)
PERCENT_FORMATS = (19, 20)


def hours(element: Element, name: str, default: Exact = 0) -> Exact:
    """A duration or an amount of work, such as PT16H0M0S."""
    if not (text := element.text(name)):
        return default
    if (total := parse_hours(text)) is None:
        raise element.fault(name, "which is not a duration such as PT16H0M0S")
    return element.checked_hours(name, total)


def parse_hours(text: str) -> Exact | None:
    if not (found := _DURATION.fullmatch(text)):
        return None
    parts = zip(found.groups()[1:], _HOURS, strict=True)
    total = simplest(sum(Fraction(part) * unit for part, unit in parts if part not in (None, "0")))
    return -total if found[1] else total


def hours_from_tenths(element: Element, name: str) -> Exact:
    """A lag or a delay, which is written in tenths of a minute."""
    return element.checked_hours(name, Fraction(element.number(name), 600), signed=True)


def money(element: Element, name: str) -> Exact:
    """An amount that is written in hundredths. MS Project shows none finer, and its floats leave noise there."""
    return simplest(Fraction(round(element.number(name)), 100))


def is_elapsed(element: Element, name: str) -> bool:
    return element.whole(name, range(256)) % ESTIMATED in ELAPSED_FORMATS


def is_percentage(element: Element, name: str) -> bool:
    return element.whole(name, range(256)) % ESTIMATED in PERCENT_FORMATS
