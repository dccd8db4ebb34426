"""Numbers typed as text: currency signs, thousands separators and decimal commas."""

import re
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from movcsp.adapters.sheets import limits
from movcsp.adapters.sheets.cells.currencies import currency_code, currency_sign
from movcsp.adapters.sheets.cells.noise import without_noise
from movcsp.adapters.sheets.grid import Cell, refusal
from movcsp.adapters.sheets.vocabulary import MULTIPLES, means, plain, time_unit
from movcsp.errors import MovcspError
from movcsp.exact import Exact, simplest

_AMOUNT = re.compile(
    r"(?P<minus>[-+]?) ?(?P<prefix>[^-+\d(),.]{0,7}?(?:(?<=[A-Za-z/])\.)?) ?(?P<late_minus>-?)"
    r"(?:(?:(?P<whole>[0-9]{1,9}) )?(?P<over>[0-9]{1,9})/(?P<under>[1-9][0-9]{0,8})"
    r"|(?P<digits>[.,]?[0-9]+(?:[.,'’ ][0-9]+)*)(?:[eE](?P<exponent>[-+]?[0-9]{1,2}))?)"
    r"(?:[.,/]-{1,2}|\.)? ?(?P<suffix>\D*)"
)
_GROUPED = re.compile(r"[0-9]+|[1-9][0-9]{0,2}([.,'’ ])[0-9]{3}(?:\1[0-9]{3})*|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}|")
_OTHER_MARK = {".": ",", ",": "."}


class Amount(NamedTuple):
    """A number with what stands around it. `readings` has its value under each decimal mark that it allows."""

    readings: dict[str, Exact]
    prefix: str = ""
    suffix: str = ""

    @property
    def is_ambiguous(self) -> bool:
        return len(self.readings) == 2 and self.readings["."] != self.readings[","]


@lru_cache(maxsize=2**16)
def split_amount(text: str) -> Amount | None:
    """A text as a number with what stands before and after it, or None if it holds no single number."""
    if len(text) > 60:
        return None
    if text.isascii() and text.isdecimal():
        return Amount(dict.fromkeys(".,", int(text)))
    match = _AMOUNT.fullmatch(" ".join(plain(text).removeprefix("'").split()))
    if not match:
        return None
    readings: dict[str, Exact]
    if match["over"]:
        readings = dict.fromkeys(".,", int(match["whole"] or 0) + Fraction(int(match["over"]), int(match["under"])))
    else:
        readings = {mark: value for mark in ".," if (value := _value(match["digits"], mark)) is not None}
    if match["exponent"] and re.fullmatch(r"\d[.,]\d{3}", match["digits"]):  # 4.200E+03 has no thousands
        readings = {match["digits"][1]: readings[match["digits"][1]]}
    factor: Exact = Fraction(10) ** int(match["exponent"]) if match["exponent"] else 1
    factor *= -1 if "-" in match["minus"] + match["late_minus"] else 1
    scaled = {mark: simplest(value * factor) for mark, value in readings.items()}
    if not match["over"]:
        scaled = {mark: without_noise(value) for mark, value in scaled.items()}
    return Amount(scaled, match["prefix"].strip().lower(), match["suffix"].strip().lower()) if scaled else None


def _value(digits: str, mark: str) -> Exact | None:
    whole, _, decimals = digits.partition(mark)
    if not _GROUPED.fullmatch(whole) or (decimals and not decimals.isdecimal()):
        return None
    units = int(re.sub(r"\D", "", digits))
    return Fraction(units, 10 ** len(decimals)) if decimals else units


def rough_value(cell: Cell, mark: str) -> Exact | None:
    """A cell's number, or None, for telling what a row or a column is. It reports no faults."""
    if cell.number is not None or not cell.text:
        return cell.number
    amount = split_amount(cell.text)
    return amount.readings.get(mark, next(iter(amount.readings.values()))) if amount else None


def is_quantity(cell: Cell) -> bool:
    """Whether a cell holds a number, a sum of money, a duration or a pair of these."""
    return cell.number is not None or _starts_with_quantity(cell.text)


@lru_cache(maxsize=2**16)
def _starts_with_quantity(text: str) -> bool:
    if re.match(r"[(\[]?\s*\d[\d.]*\s*[^\W\d]{0,8}\s*[,;/@]\s*\D{0,3}\d", plain(text[:60])):
        return True
    amount = None if re.match(r"\d(st|nd|rd|th) ", text) else split_amount(text)
    return (
        amount is not None and bool(not amount.prefix or currency_sign(amount.prefix)) and amount.suffix.count(" ") < 2
    )


class Money(NamedTuple):
    """What stands around a sum of money: its currency, a multiple such as k, and a unit of time if it is a rate."""

    currency: str = ""
    multiple: int = 1
    per: str = ""  # the unit of time of "$300/day"
    code: str = ""  # which of the currencies with that sign, if the text says


@lru_cache(maxsize=256)
def money_around(prefix: str, suffix: str) -> Money | None:
    """What the text around a number says, if it is about money at all."""
    per = ""
    if (rate := re.fullmatch(r"(.*?) ?(?:/|\b(?:per|por|par|pro|je|a) |每) ?(.+)", suffix)) and time_unit(rate[2]):
        suffix, per = rate[1], time_unit(rate[2])
    if prefix and not currency_sign(prefix):
        return None
    start, _, last = suffix.rpartition(" ")
    suffix = re.sub("^t(?=€|eur)", "k", start if means(last, "before_tax") else suffix)  # T€ is German for k€
    for name, multiple in ("", 1), *MULTIPLES.items():
        rest = suffix.removeprefix(name).strip(" .")
        if suffix.startswith(name) and (not rest or currency_sign(rest)):
            return Money(currency_sign(prefix or rest), multiple, per, currency_code(rest) or currency_code(prefix))
    return None


def _evidence(cells: Iterable[Cell]) -> Counter[str]:
    """How many cells allow only a decimal point, only a decimal comma, or ("") two different readings."""
    votes: Counter[str] = Counter()
    for cell in cells:
        if cell.number is None and ("," in cell.text or "." in cell.text) and (amount := split_amount(cell.text)):
            if len(amount.readings) == 1:
                votes.update(amount.readings.keys())
            elif amount.is_ambiguous:
                votes[""] += 1
    return votes


class DecimalMarks:
    """Decides whether 1.234 and 1,234 have decimals or thousands, from the other numbers of a table."""

    def __init__(
        self, cells: Iterable[Cell], *, stated: str | None, separator: str, comma_language: bool = False
    ) -> None:
        if stated not in (None, ".", ","):
            raise MovcspError(f"The decimal mark cannot be {stated!r}.", remedy="Choose '.' or ','.")
        self._stated = stated
        self._comma_language = comma_language
        self._separator = separator
        self._in_table = _evidence(cells)
        self._by_column: dict[tuple[object, int], Counter[str]] = {}
        # A file that separates by commas has a decimal point whatever its language.
        self.usual = "," if (comma_language and separator != ",") or separator == ";" else "."

    def study_column(self, cells: list[Cell]) -> None:
        votes = _evidence(cells)
        self._by_column.update({(cell.origin, cell.column): votes for cell in cells if cell.text})

    @property
    def likely(self) -> str:
        """The table's decimal mark, as far as it is known."""
        proven = [mark for mark in ".," if self._in_table[mark]]
        return self._stated or (proven[0] if len(proven) == 1 else self.usual)

    def value(self, amount: Amount, cell: Cell, *, is_money: bool = False) -> Exact:
        """The number of an amount that was split from the cell's text."""
        if cell.number is not None:
            return cell.number
        mark = self._stated or next(iter(amount.readings))
        if amount.is_ambiguous and not self._stated:
            mark = self._choose(amount, cell, is_money)
        if mark not in amount.readings:
            raise refusal(cell, f"{cell.quoted} is not a number with the decimal mark '{mark}'.")
        if not -limits.NUMBER_SIZE < (value := amount.readings[mark]) < limits.NUMBER_SIZE:
            raise refusal(cell, f"{cell.quoted} is beyond the limit of {limits.NUMBER_SIZE:.0e}.")
        return value

    def _choose(self, amount: Amount, cell: Cell, is_money: bool) -> str:
        written = min(amount.readings, key=lambda mark: amount.readings[mark] ** 2)  # a decimal mark makes it small
        as_thousands = _OTHER_MARK[written]
        for votes in self._by_column.get((cell.origin, cell.column), self._in_table), self._in_table:
            if votes[as_thousands] and not votes[written]:
                return as_thousands
            if votes[written]:
                # One mistyped 4,20 must not turn every 12,500 into twelve and a half.
                if votes[as_thousands] or (written != self.usual and votes[written] < votes[""]):
                    raise _ambiguous(amount, cell, written)
                return written
        money = money_around(amount.prefix, amount.suffix) if is_money else None
        if money and money.multiple > 1:
            if written == self.usual:
                return written
        elif money and (money.currency or (written == "," and not self._comma_language)):
            return as_thousands
        elif self._comma_language or self._separator != ";":
            if written != self.usual:
                return as_thousands
            if not is_money:  # prices seldom have three decimals, but other numbers may
                return written
        raise _ambiguous(amount, cell, written)


def _ambiguous(amount: Amount, cell: Cell, written: str) -> MovcspError:
    small, large = amount.readings[written], amount.readings[_OTHER_MARK[written]]
    return refusal(
        cell,
        f"{cell.quoted} is ambiguous: it may be {large} or about {round(small)}.",
        "Write it without a thousands separator, or state the decimal mark with --decimal.",
    )
