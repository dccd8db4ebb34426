"""A plan that goes on in a second table: below the first, beside it or on another sheet."""

from dataclasses import dataclass, field

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.sheets.cells.task_names import folded
from movcsp.adapters.sheets.columns.headings import LINKING, NAMING, Role
from movcsp.adapters.sheets.grid import Cell
from movcsp.adapters.sheets.tables.extent import mentioned
from movcsp.adapters.sheets.tables.table import Column, Row, SheetTable

_MOST_TABLES = 50
_FAR_BELOW = 2**21  # beyond a sheet's last row


@dataclass(eq=False, kw_only=True)
class CarriedRow(Row):
    """A row of a later table, as one of the first. Its cells keep their addresses."""

    source: Row
    partners: dict[Column, Column] = field(default_factory=dict)

    def __getitem__(self, column: Column) -> Cell:
        if column.table is not self.table or (column.derived is not None and column not in self.partners):
            return super().__getitem__(column)
        return self.source[self.partners[column]] if column in self.partners else self.own(column)

    def own(self, column: Column) -> Cell:
        if column in self.partners:
            return self.source.own(self.partners[column])
        return self.source.own(self.source.table.columns[0])._replace(text="", number=None, fault="")


def join_continuations(tables: list[SheetTable], findings: Findings) -> list[SheetTable]:
    """The tables, with the rows of each that goes on with an earlier one added to that."""
    if len(tables) > _MOST_TABLES:
        return tables
    kept = list(tables)
    for first in tables:
        while first in kept and (found := _next_part(first, kept[kept.index(first) + 1 :])):
            later, partners = found
            findings.note(f"The tasks of further tables were added to those of {first}", str(later))
            start = max(first.rows[-1].number, _FAR_BELOW) + 2
            first.rows += [
                CarriedRow(first, number, row.after_gap, source=row, partners=partners)
                for number, row in enumerate(later.rows, start)
            ]
            for column in first.columns:
                vars(column).pop("filled", None)
            kept.remove(later)
    return kept


def with_later_parts(table: SheetTable) -> list[SheetTable]:
    """A table and those that go on with it, whose columns are marked as used in the way that its own are."""
    parts = {row.source.table: row.partners for row in table.rows if isinstance(row, CarriedRow)}
    for later, partners in parts.items():
        later.layout = "further tasks"
        for column, partner in partners.items():
            partner.use = column.use
    return [table, *parts]


def as_written(row: Row) -> Row:
    """The row in the table in which it stands."""
    return row.source if isinstance(row, CarriedRow) else row


def _next_part(first: SheetTable, others: list[SheetTable]) -> tuple[SheetTable, dict[Column, Column]] | None:
    for later in others if first.rows and first.having(Role.DURATION, Role.OPTION) else ():
        partners = _partners(first, later) if later.rows and later.sheet.hidden == first.sheet.hidden else None
        if partners and _goes_on(first, later, partners):
            return later, partners
    return None


def _partners(first: SheetTable, later: SheetTable) -> dict[Column, Column] | None:
    """The later table's column for each of the first's, if both state the same things in the same units."""
    ours, theirs = _by_kind(first), _by_kind(later)
    partners: dict[Column, Column] = {}
    for kind in ours | theirs:
        own, other = ours.get(kind, []), theirs.get(kind, [])
        is_optional = kind[0] in (None, Role.IGNORE) or (kind[0] in (*LINKING, Role.NAME) and not other)
        if len(own) != len(other) and not is_optional:
            return None
        partners.update(zip(own, other, strict=False))
    return partners


def _by_kind(table: SheetTable) -> dict[tuple[object, ...], list[Column]]:
    kinds: dict[tuple[object, ...], list[Column]] = {}
    for column in table.columns:
        said = column.heading
        words = folded(column.header) if column.role is None else () if column.role in NAMING else said.own_words
        kind = column.role, words, said.number, said.unit or "days", said.multiple, said.currency
        kinds.setdefault(kind, []).append(column)
    return kinds


def _goes_on(first: SheetTable, later: SheetTable, partners: dict[Column, Column]) -> bool:
    """Whether the tasks are new ones, and a link runs between the tables or the letters of the ids run on."""
    named_above, named_below = (
        {name for column in table.having(*LINKING) for cell in column.filled for name in mentioned(cell.text)}
        for table in (first, later)
    )
    for column in (column for column in partners if column.role in NAMING):
        ours, theirs = ([folded(cell.text) for cell in each.filled] for each in (column, partners[column]))
        only_ours, only_theirs = set(ours) - set(theirs), set(theirs) - set(ours)
        if not theirs or 2 * len(only_theirs) <= len(set(theirs)):  # both may have a row Total
            continue
        if named_below & only_ours or named_above & only_theirs:
            return True
        letters = [text for text in ours if len(text) == 1 and text.isalpha()]
        if letters and theirs[0] == chr(ord(max(letters)) + 1) and first.sheet is later.sheet:
            return True
    return False
