"""A table that was found on a sheet: its columns with their roles, and its rows."""

import shlex
from dataclasses import dataclass, field
from functools import cached_property

from movcsp.adapters.sheets.columns.headings import Heading, Role
from movcsp.adapters.sheets.grid import Cell, Sheet, column_letters, quoted_text


@dataclass(eq=False)
class Column:
    """A column of a table, with its header and its role."""

    table: "SheetTable"
    index: int
    header_row: int
    header: str  # all rows of it
    heading: Heading
    role: Role | None
    chosen_as: str = ""  # the header or letter by which the user gave it its role
    use: str = ""  # in words, once the reader has used it
    is_resource: bool = False  # whether it is known to hold a resource that has a limit
    is_noted: bool = False  # whether it needs no note that it was ignored
    derived: dict[int, Cell] | None = None  # by row, if the cells are not the sheet's own

    @property
    def is_chosen(self) -> bool:
        return bool(self.chosen_as)

    @property
    def cell(self) -> Cell:
        return self.table.sheet.cell(self.header_row, self.index)

    @property
    def letter(self) -> str:
        return str(self.index) if self.table.sheet.transposed else column_letters(self.index)

    @property
    def quoted(self) -> str:
        return quoted_text(self.header) if self.header else f"column {self.letter}"

    def flag(self, role: Role) -> str:
        """What to type to give this column a role."""
        twins = sum(column.header.casefold() == self.header.casefold() for column in self.table.columns)
        is_nameable = twins == 1 and len(self.header) <= 60 and any(map(str.isalpha, self.header))
        return f"--column {role}={shlex.quote(self.header) if is_nameable else self.letter}"

    @cached_property
    def filled(self) -> list[Cell]:
        return [cell for row in self.table.rows if (cell := row[self]).text]


@dataclass(eq=False)
class Row:
    """A row of a table. `row[column]` is its cell, which may come from a merge or from a joined table."""

    table: "SheetTable"
    number: int
    after_gap: bool = False
    joined: dict["SheetTable", "Row"] = field(default_factory=dict)  # the same task's row in other tables

    def __getitem__(self, column: Column) -> Cell:
        if column.table is not self.table:
            partner = self.joined.get(column.table)
            return partner[column] if partner else column.cell._replace(text="")
        if column.derived is not None:
            return column.derived.get(self.number) or self.own(column)._replace(text="", number=None, fault="")
        return self.table.merged.get((self.number, column.index)) or self.own(column)

    def own(self, column: Column) -> Cell:
        """The cell as the sheet has it, without the content of a merge that covers it."""
        return self.table.sheet.cell(self.number, column.index)


@dataclass(eq=False)
class SheetTable:
    """A header on a sheet, and the rows under it."""

    sheet: Sheet
    header_rows: range
    columns: list[Column] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    merged: dict[tuple[int, int], Cell] = field(default_factory=dict)  # names and links that run over several rows
    layout: str = ""  # in words, once it is known

    def having(self, *roles: Role | None) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    @property
    def range(self) -> str:
        own = [column.index for column in self.columns if column.table is self]
        if self.sheet.origin.frame_labels:
            return ""
        last_row = max((row.number for row in self.rows if row.number in self.sheet.rows), default=self.header_rows[-1])
        corners = self.sheet.cell(self.header_rows[0], min(own)), self.sheet.cell(last_row, max(own))
        return ":".join(corner.address for corner in corners)

    def __str__(self) -> str:
        name = self.sheet.origin.sheet
        return f"sheet '{name}' ({self.range})" if name else self.range or self.sheet.origin.file
