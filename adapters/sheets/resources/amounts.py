"""Reading a cell as an amount of a resource, or as a list of resources such as "Roofer[200%], Hoist"."""

import re
from collections.abc import Container
from fractions import Fraction

from movcsp.adapters.plans.resources import resource_key
from movcsp.adapters.sheets.cells.amounts import DecimalMarks, split_amount
from movcsp.adapters.sheets.cells.currencies import currency_sign
from movcsp.adapters.sheets.cells.units import is_headed_percent
from movcsp.adapters.sheets.grid import Cell, refusal
from movcsp.adapters.sheets.tables.table import Column
from movcsp.adapters.sheets.vocabulary import is_nothing, mentions, plain, time_unit
from movcsp.exact import Exact, simplest

_OUTSIDE_BRACKETS = r"(?![^\[(]*[\])])"
_SEPARATOR = re.compile(rf"(?:[;\n、]|(?<!\d),|,(?!\d+ ?[x×] )){_OUTSIDE_BRACKETS}")
_CONJUNCTION = re.compile(rf"(?:\+| & | and ){_OUTSIDE_BRACKETS}")
_COUNT = r"-?\d[\d.,]* ?%?"
_COUNTED = [
    re.compile(form, re.IGNORECASE)
    for form in (
        r"(?P<name>.+?) ?\[(?P<amount>[^\[\]]*)\]",
        rf"(?P<name>.+?) ?\((?P<amount>{_COUNT})\)",
        rf"(?P<name>.+?)(?: x| ?[×*:=]) ?(?P<amount>{_COUNT})",
        rf"(?P<amount>{_COUNT})(?: ?x | ?[×*] ?| )(?P<name>\D.*)",
    )
]


def read_use(cell: Cell, subject: str, marks: DecimalMarks) -> Exact:
    """A number of people or machines, in which 200% is 2. `subject` begins a message, as "The use of 'Hoist'" does."""
    amount = None if cell.fault else split_amount(cell.text)
    if amount is None or amount.prefix or _is_other_unit(amount.suffix):
        what = f"{subject} is {cell.quoted}, which is no number of people or machines."
        raise refusal(cell, what, "Write it like 2, 0.5 or 200%.")
    value = marks.value(amount, cell)
    if value < 0:
        raise refusal(cell, f"{subject} is negative: {cell.quoted}.", "Write 0 or more.")
    return simplest(Fraction(value, 100)) if amount.suffix == "%" else value


def with_headed_unit(cell: Cell, column: Column) -> Cell:
    """200 under "Units (%)" is 200%."""
    is_bare = is_headed_percent(column) and cell.text[-1:].isdecimal()
    return cell._replace(text=f"{cell.text}%") if is_bare else cell


def _is_other_unit(suffix: str) -> bool:
    """Whether a number is one of work or of money. Any other word, as in "3 men", says what is counted."""
    return bool(suffix) and bool(time_unit(suffix) or currency_sign(suffix) or mentions(suffix, "hours"))


def listed_resources(cell: Cell, known: Container[str]) -> list[tuple[str, Cell | None]]:
    """Each name in a cell, with the amount beside it as a cell of its own. A name whose key is `known` is never cut."""
    if cell.fault:
        raise refusal(cell, "")
    if is_nothing(cell.text):
        return []
    text = plain(cell.text)
    pieces = [p for part in text.split(";") for p in _pieces(part, cell, known)]
    listed = []
    for piece in (" ".join(piece.split()) for piece in pieces):
        is_whole = resource_key(_counted(piece, cell, known)[0]) in known
        parts = [piece] if is_whole else [part.strip() for part in _CONJUNCTION.split(piece)]
        listed += [_counted(part, cell, known) for part in parts if resource_key(part)]
    return listed


def _pieces(text: str, cell: Cell, known: Container[str]) -> list[str]:
    """Between semicolons, a known name may have a comma, as "Smith, John" has."""
    return [text] if resource_key(_counted(text.strip(), cell, known)[0]) in known else _SEPARATOR.split(text)


def _counted(text: str, cell: Cell, known: Container[str]) -> tuple[str, Cell | None]:
    if resource_key(text) not in known or text.endswith("]"):
        for form in _COUNTED:
            if match := form.fullmatch(text):
                return match["name"], cell._replace(text=match["amount"].strip(), number=None)
    return text, None
