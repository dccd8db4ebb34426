"""The tables of an XER file as rows of text that can be changed and added to, while the rest keeps its bytes."""

import re
from contextlib import suppress
from datetime import datetime
from fractions import Fraction

from movcsp.adapters.reports.text import printable

Value = str | int | Fraction | datetime

_ENTRY = re.compile(r"(?<=[\r\n])(?=%[TFR]\t|%E\s*[\0\x1a]*\Z)")


class XerRow:
    """One entry of the file: its marker and its values, and the line break after them."""

    def __init__(self, text: str, names: list[str], decimal_sign: str) -> None:
        body = text.rstrip("\r\n")
        self._values, self._ending = body.split("\t"), text[len(body) :]
        self._places = {name: place for place, name in enumerate(names, 1)}
        self._decimal_sign = decimal_sign

    def __str__(self) -> str:
        return "\t".join(self._values) + self._ending

    def text(self, name: str) -> str:
        place = self._places.get(name, len(self._values))
        return self._values[place].strip() if place < len(self._values) else ""

    def number(self, name: str) -> Fraction:
        with suppress(ValueError):
            return Fraction(self.text(name).replace(",", "."))
        return Fraction(0)

    def has(self, name: str) -> bool:
        return name in self._places

    def update(self, **values: Value) -> None:
        """Change those of the fields that the table has."""
        for name, value in values.items():
            if place := self._places.get(name):
                self._values += [""] * (place + 1 - len(self._values))
                self._values[place] = self._spelt(value)

    def add(self, amount: int | Fraction, *names: str) -> None:
        if amount:
            self.update(**{name: self.number(name) + amount for name in names})

    def _spelt(self, value: Value) -> str:
        if isinstance(value, datetime):
            return f"{value:%Y-%m-%d %H:%M}"
        if isinstance(value, str):
            return printable(value).replace('"', '""')
        return f"{float(value):.6f}".rstrip("0").rstrip(".").replace(".", self._decimal_sign)


class XerTables:
    """A whole file. `text` begins with the header line and ends with %E."""

    def __init__(self, text: str, decimal_sign: str = ".") -> None:
        self._header, *entries, self._end = _ENTRY.split(text)
        self._line_break = self._header[len(self._header.rstrip("\r\n")) :]
        self._decimal_sign = decimal_sign
        self._tables: list[tuple[str, list[str], list[str | XerRow]]] = []  # name, fields, entries
        for entry in entries:
            if entry.startswith("%T"):
                self._tables.append((entry[3:].strip(), [], []))
            _, names, own = self._tables[-1]
            if entry.startswith("%F"):
                names += map(str.strip, entry[3:].split("\t"))
            own.append(XerRow(entry, names, decimal_sign) if entry.startswith("%R") else entry)

    def __str__(self) -> str:
        return "".join([self._header, *(str(entry) for _, _, own in self._tables for entry in own), self._end])

    def rows(self, table: str) -> list[XerRow]:
        return [row for name, _, own in self._tables if name == table for row in own if isinstance(row, XerRow)]

    def append(self, table: str, **values: Value) -> None:
        """Add a row, and with the first one its table, whose fields are then those given."""
        found = next((each for each in self._tables if each[0] == table), None)
        if found is None:
            heading: list[str | XerRow] = [
                f"%T\t{table}{self._line_break}",
                "\t".join(["%F", *values]) + self._line_break,
            ]
            self._tables.append(found := (table, list(values), heading))
        _, names, own = found
        own.append(row := XerRow("%R" + "\t" * len(names) + self._line_break, names, self._decimal_sign))
        row.update(**values)
