"""Currencies: their signs, and which of them are the same money."""

import re
import unicodedata
from functools import lru_cache

from movcsp.adapters.sheets.grid import Cell, refusal
from movcsp.adapters.sheets.vocabulary import CURRENCIES

_FURTHER_SIGNS = {
    "Kč": "czk",
    "lei": "ron",
    "лв": "bgn лв.",
    "₴": "uah грн грн.",
    "₽": "руб руб. р.",
    "₪": "ils nis",
    "฿": "thb",
    "₫": "vnd",
    "₱": "php",
    "Rp": "idr",
    "$": "hkd hk$ sgd s$ twd nt$ nz$ ca$ au$ mx$",
    "kr": "isk",
    "¥": "円",
}
_CODES = "aed sar qar kwd omr bhd jod egp dzd tnd zar kes ghs etb tzs ugx pkr bdt lkr npr kzt rsd huf myr uyu"
_SIGNS = (
    {name: sign for sign, names in _FURTHER_SIGNS.items() for name in (sign.lower(), *names.split())}
    | {code: code.upper() for code in _CODES.split()}
    | CURRENCIES
)
_SHARED_SIGNS = ("$", "kr", "¥")
_DOLLARS = {"us$": "usd", "c$": "cad", "ca$": "cad", "a$": "aud", "au$": "aud", "nz$": "nzd", "mx$": "mxn"}
_OTHER_NAMES = {"hk$": "hkd", "s$": "sgd", "nt$": "twd", "美元": "usd", "rmb": "cny", "yuan": "cny", "円": "jpy"}


@lru_cache(maxsize=256)
def currency_sign(name: str) -> str:
    """The sign that reports show for a currency's lower-case name, code or sign. Empty for any other text."""
    return _SIGNS.get(name) or (name if len(name) == 1 and unicodedata.category(name) == "Sc" else "")


def currency_code(name: str) -> str:
    """The code of a currency whose sign others have too, such as CAD. Empty if the name does not tell which it is."""
    code = _DOLLARS.get(name) or _OTHER_NAMES.get(name, name)
    return code.upper() if currency_sign(name) in _SHARED_SIGNS and len(code) == 3 and code.isalpha() else ""


@lru_cache(maxsize=256)
def code_in(header: str) -> str:
    """The `currency_code` of a header such as "Cost (CAD)"."""
    return next(filter(None, map(currency_code, re.findall(r"[^\W\d_]+\$?", header.lower()))), "")


class OneCurrency:
    """Refuses a cost whose currency is not that of the costs before it."""

    def __init__(self) -> None:
        self.sign = ""
        self._first: dict[str, tuple[str, str]] = {}  # the first sign and the first code, each with its cell

    def check(self, cell: Cell, sign: str, code: str) -> None:
        self.sign = self.sign or sign
        for kind, name in ("sign", sign), ("code", code):
            if name:
                first, address = self._first.setdefault(kind, (name, cell.address))
                if first != name and {first, name} != {"$", "R$"}:
                    what = f"{cell.quoted} is in {name}, but {address} is in {first}."
                    raise refusal(cell, what, "Give all costs in one currency.")
