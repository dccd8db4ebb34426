"""The named values of an XML element or of an XER row, read as numbers and dates, with the line of any fault."""

import re
from collections.abc import Iterable, Mapping
from datetime import datetime
from fractions import Fraction
from typing import NamedTuple, TypeVar

from movcsp.adapters.schedules import limits
from movcsp.errors import MovcspError
from movcsp.exact import Exact, simplest

Choice = TypeVar("Choice")

EXPORT_AGAIN = "Export the file again."
_NUMBER = re.compile(r"[-+]?(\d{1,18}(\.\d{0,30})?|\.\d{1,30})([eE][-+]?\d{1,2})?", re.ASCII)
_GROUPED = re.compile(r"-?[1-9]\d{0,2},\d{3}")
_NO_DATE = ("", "NA", "1899-12-30 00:00")
_QUOTED_LENGTH = 40


class FileLine(NamedTuple):
    """A line of a file. Its number is 0 if the user's file has no such line, because it was converted."""

    file: str
    number: int

    @property
    def where(self) -> str:
        return f"{self.file}, line {self.number}" if self.number else self.file

    @property
    def address(self) -> str:
        return f"line {self.number}" if self.number else "in the file"


class Fields:
    """Values by name. One that is absent reads as empty, as 0, or as no date."""

    __slots__ = ("decimal_sign", "place", "values")

    def __init__(self, values: dict[str, str], place: FileLine, decimal_sign: str = ".") -> None:
        self.values = values
        self.place = place
        self.decimal_sign = decimal_sign

    def text(self, name: str) -> str:
        return self.values.get(name, "").strip()

    def flag(self, name: str, default: bool = False) -> bool:
        return self.choice(name, _FLAGS, default)

    def choice(self, name: str, meanings: Mapping[str, Choice], default: Choice) -> Choice:
        if not (text := self.text(name)):
            return default
        if text not in meanings:
            raise self.fault(name, f"which is none of {', '.join(meanings)}")
        return meanings[text]

    def number(self, name: str, default: Exact = 0) -> Exact:
        text = self.text(name)
        if not text:
            return default
        if "," in text and (self.decimal_sign == "," or not _GROUPED.fullmatch(text)):
            text = text.replace(",", ".")
        if not _NUMBER.fullmatch(text):
            raise self.fault(name, "which is not a number")
        whole, _, decimals = text.partition(".")
        return int(whole) if whole.isdigit() and not decimals.strip("0") else simplest(Fraction(text))

    def whole(self, name: str, allowed: range, default: int = 0) -> int:
        if not self.text(name):
            return default
        if not isinstance(number := self.number(name), int) or number not in allowed:
            raise self.fault(name, f"and must be a whole number from {allowed[0]:,} to {allowed[-1]:,}")
        return number

    def checked_hours(self, name: str, hours: Exact, *, signed: bool = False) -> Exact:
        """The hours that a value stands for, to the second."""
        if not -limits.HOURS <= hours <= limits.HOURS or (hours < 0 and not signed):
            raise self.fault(name, "which is negative" if hours < 0 and not signed else "which is over 100 years")
        return hours if isinstance(hours, int) else simplest(Fraction(round(hours * 3600), 3600))

    def date(self, name: str) -> datetime | None:
        if (text := self.text(name)) in _NO_DATE:
            return None
        try:
            moment = datetime.fromisoformat(text)
        except ValueError:
            raise self.fault(name, "which is not a date") from None
        if moment.year not in limits.YEARS:
            raise self.fault(name, f"which is not in the years {limits.YEARS[0]} to {limits.YEARS[-1]}")
        return moment.replace(tzinfo=None, microsecond=0) if moment.tzinfo or moment.microsecond else moment

    def required_date(self, name: str) -> datetime:
        if (moment := self.date(name)) is None:
            raise self.fault(name, "where a date is needed")
        return moment

    def fault(self, name: str, why: str) -> MovcspError:
        """An error that quotes a value, and goes on with `why`."""
        text = self.text(name)
        quoted = repr(text[:_QUOTED_LENGTH] + "..." * (len(text) > _QUOTED_LENGTH)) if text else "missing"
        return MovcspError(f"{name} is {quoted}, {why}.", self.place_of(name).where, "Mend it, or export again.")

    def place_of(self, name: str) -> FileLine:
        return self.place


_FLAGS = {"1": True, "0": False, "true": True, "false": False, "Y": True, "N": False}

Keyed = TypeVar("Keyed", bound=Fields)


def by_key(items: Iterable[Keyed], key: str) -> dict[str, Keyed]:
    """The items by a value that each must have, and no two may share."""
    found: dict[str, Keyed] = {}
    for item in items:
        if not (value := item.text(key)):
            raise item.fault(key, "and is needed")
        if value in found:
            raise item.fault(key, f"as it is on {found[value].place.address}")
        found[value] = item
    return found
