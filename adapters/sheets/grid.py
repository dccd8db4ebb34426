"""The grid of located cells that every kind of file is turned into."""

import datetime
import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from movcsp.adapters.sheets import limits
from movcsp.adapters.sheets.cells.noise import without_noise
from movcsp.errors import MovcspError
from movcsp.exact import Exact, decimal_places, exact_text, simplest

UNCALCULATED = "holds a formula with no saved value. Open the file in a spreadsheet program and save it again."
_ERROR_VALUE = re.compile(r"#(REF!|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|N/A|SPILL!|CALC!|NV|[¡¿]?[A-Z/0]{3,7}[!?]|#+)")
_MULTIPLES = {-3: "k", -6: "M", -9: "bn"}
_MULTIPLE = re.compile(
    r"^(?:[kmbt]|mm|mn|bn|mio|mrd|tsd|mil|thousands?|millions?|billions?)(?:\b\.? ?|(?=eur))", re.IGNORECASE
)
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\ud800-\udfff]")


@cache
def column_letters(column: int) -> str:
    """A for column 1, and AA for column 27."""
    letters = ""
    while column > 0:
        column, place = divmod(column - 1, 26)
        letters = chr(ord("A") + place) + letters
    return letters


def quoted_text(text: str) -> str:
    """Text as a message quotes it."""
    text = " ".join(text.split())
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


@dataclass(frozen=True, eq=False)
class Origin:
    """A file, a sheet of it, or a DataFrame."""

    file: str
    sheet: str = ""
    frame_labels: tuple[list[str], list[str]] | None = None  # a DataFrame's rows and columns have no addresses

    def __str__(self) -> str:
        return f"{self.file}, sheet '{self.sheet}'" if self.sheet else self.file

    def address(self, row: int, column: int) -> str:
        if self.frame_labels:
            rows, columns = self.frame_labels
            return f"{rows[row - 1]}, {columns[column - 1]}"
        return f"{column_letters(column)}{row}"


class Display(NamedTuple):
    """What a format adds to a number, such as the % of 50%, the T and zeros of T007, or the k of 12k for 12,000."""

    before: str = ""
    after: str = ""
    power: int = 0  # of ten, by which the figure shown exceeds the number stored
    width: int = 0
    decimals: int = 0

    def text(self, figure: Exact) -> str:
        """The figure as one would type it, with all of its digits."""
        size = max(figure, -figure)
        digits = str(size) if isinstance(size, int) else f"{float(size):.15g}"
        padded = f"{float(size):0{self.width + self.decimals + bool(self.decimals)}.{self.decimals}f}"
        if Fraction(padded) == size:
            digits = padded
        after = self.after
        if self.power < 0:  # whatever letter the format has for thousands, or none
            after = f"{_MULTIPLES[self.power]} {_MULTIPLE.sub('', after)}".strip()
        return f"{'-' * (figure < 0)}{self.before}{digits}{' ' * (after not in ('', '%'))}{after}"


PLAIN = Display()


class Cell(NamedTuple):
    """What one cell shows and where it stands. Rows and columns count from 1."""

    origin: Origin
    row: int
    column: int
    text: str = ""
    number: Exact | None = None  # the figure in the text, only if the file stores a number: 50 for 50%
    fault: str = ""  # why the content is of no use to a plan, as the end of a sentence
    indent: int = 0
    display: Display = PLAIN

    @property
    def stored(self) -> Exact | None:
        """The number that formulas see: 0.5 for 50%."""
        if self.number is None or not self.display.power:
            return self.number
        return simplest(self.number / Fraction(10) ** self.display.power)

    @property
    def address(self) -> str:
        return self.origin.address(self.row, self.column)

    @property
    def where(self) -> str:
        return f"{self.origin}, {'' if self.origin.frame_labels else 'cell '}{self.address}"

    @property
    def name(self) -> str:
        """The text as the name of a task: on one line, with single spaces."""
        return " ".join(self.text.split())

    @property
    def quoted(self) -> str:
        return quoted_text(self.text)


def refusal(cell: Cell, what: str, remedy: str = "") -> MovcspError:
    """An error at a cell. A cell that is at fault by itself, such as #REF!, gives that as the cause."""
    return MovcspError(f"The cell {cell.fault}", cell.where) if cell.fault else MovcspError(what, cell.where, remedy)


@dataclass(eq=False)
class Sheet:
    """The filled cells of one sheet, by row and column."""

    origin: Origin
    rows: dict[int, dict[int, Cell]] = field(default_factory=dict)
    merges: list[tuple[range, range]] = field(default_factory=list)  # rows and columns
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    struck_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    separator: str = ""  # of delimited text
    widths: dict[int, int] = field(default_factory=dict)  # fields in each row of delimited text
    notes: list[str] = field(default_factory=list)
    transposed: bool = False
    count: int = 0

    def put(self, row: int, column: int, value: object, *, display: Display = PLAIN, indent: int = 0) -> None:
        """Store a value of any type that a file or a DataFrame may hold."""
        if isinstance(value, str):
            indent += len(value) - len(value.lstrip(" \xa0\u3000"))
            text, number, fault = _of_text(value)
        else:
            text, number, fault = _of_value(value)
        if number is not None and display != PLAIN:
            number = simplest(number * Fraction(10) ** display.power) if display.power else number
            self.add(Cell(self.origin, row, column, display.text(number), number, fault, indent, display))
        elif text:
            self.add(Cell(self.origin, row, column, text, number, fault, indent))

    def add(self, cell: Cell) -> None:
        self.rows.setdefault(cell.row, {})[cell.column] = cell
        self.count += 1
        limits.check_cell_count(self.count, self.origin.file)

    def cell(self, row: int, column: int) -> Cell:
        found = self.rows.get(row, {}).get(column)
        return found or (Cell(self.origin, column, row) if self.transposed else Cell(self.origin, row, column))

    def merged_cells(self) -> Iterator[tuple[range, range, Cell]]:
        for rows, columns in self.merges:
            if rows and columns and (anchor := self.cell(rows[0], columns[0])).text:
                yield rows, columns, anchor

    def turned(self) -> "Sheet":
        """The sheet with rows for columns. Its cells keep their addresses."""
        rows: dict[int, dict[int, Cell]] = {}
        for row, cells in sorted(self.rows.items()):
            for column, cell in cells.items():
                rows.setdefault(column, {})[row] = cell
        merges = [(across, down) for down, across in self.merges]
        return Sheet(self.origin, rows, merges, self.hidden, notes=self.notes, transposed=True)


def _of_text(value: str) -> tuple[str, None, str]:
    if not (value.isascii() and value.isprintable()):
        value = unicodedata.normalize("NFC", _INVISIBLE.sub("", value))
    text = value.strip()
    if len(text) > limits.CELL_CHARACTERS:
        return text[:100], None, f"holds more than the limit of {limits.CELL_CHARACTERS:,} characters."
    if text.startswith("#") and _ERROR_VALUE.fullmatch(text):
        return text, None, f"holds the error {text}. Mend the formula or type the value."
    return text, None, ""


def _of_value(value: object) -> tuple[str, Exact | None, str]:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "", None, ""
    if isinstance(value, bool):
        return str(value).upper(), None, ""
    if isinstance(value, int | float | Fraction):
        if not -limits.NUMBER_SIZE < value < limits.NUMBER_SIZE:
            return "a huge number", None, f"holds a number beyond the limit of {limits.NUMBER_SIZE:.0e}."
        if isinstance(value, float):
            number = without_noise(simplest(Fraction(f"{value:.15g}")))  # spreadsheets keep 15 digits
            return f"{float(number):.15g}", number, ""
        is_short = value.denominator < limits.NUMBER_SIZE and decimal_places(value) is not None
        return exact_text(value) if is_short else f"{float(value):.15g}", simplest(value), ""
    if isinstance(value, datetime.time):
        value = datetime.timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
        return str(value), None, f"holds the time of day {value}. Type a duration as a number with its unit."
    if isinstance(value, datetime.date):
        day = value.isoformat()[:16].replace("T", " ").removesuffix(" 00:00")
        return day, None, f"holds the date {day}. If you typed something else, format the cell as text and retype it."
    if isinstance(value, datetime.timedelta):
        return f"{simplest(Fraction(round(value.total_seconds()), 3600))} hours", None, ""
    return _of_text(str(value))
