"""Which columns say what the options use: one for each resource, or one of names with perhaps one of crew sizes."""

from dataclasses import dataclass, field
from typing import NamedTuple

from movcsp.adapters.plans.resources import resource_key
from movcsp.adapters.sheets.columns.headings import Role, read_heading
from movcsp.adapters.sheets.columns.profile import numbers_in
from movcsp.adapters.sheets.grid import refusal
from movcsp.adapters.sheets.options.layout import Layout
from movcsp.adapters.sheets.options.measures import bare_name, without_marks
from movcsp.adapters.sheets.tables.table import Column, SheetTable
from movcsp.adapters.sheets.vocabulary import says

_FREE = (None, Role.OPTION, Role.RESOURCE, Role.CREW_SIZE)


@dataclass(eq=False)
class ColumnFamily:
    """The columns of a table that state one thing for its options, such as "Fitters 1" and "Fitters 2"."""

    name: str
    by_option: dict[int | None, Column] = field(default_factory=dict)  # under None, that which belongs to no option
    twins: list[Column] = field(default_factory=list)  # that would take the place of one of the others

    @property
    def columns(self) -> list[Column]:
        return list(self.by_option.values())

    @property
    def first(self) -> Column:
        return self.columns[0]

    @property
    def has_numbers(self) -> bool:
        return any(map(numbers_in, self.columns))

    def of_option(self, place: int) -> Column | None:
        return self.by_option.get(place) or self.by_option.get(None)

    def check_twins(self) -> None:
        if self.twins:
            what = f"{self.twins[0].quoted} is a second column of '{self.name}' for the same options."
            raise refusal(self.twins[0].cell, what, f"Rename it, or use {self.twins[0].flag(Role.IGNORE)}.")


class NamedUse(NamedTuple):
    """Columns that name resources, and those that say how many of them."""

    names: ColumnFamily
    sizes: ColumnFamily | None


def column_families(table: SheetTable, layout: Layout | None, wanted: set[str]) -> list[ColumnFamily]:
    """The unused columns by what they state. The header of a `wanted` resource, such as R2, stays whole."""
    groups = [*layout.groups, *([layout.crash] if layout.crash else [])] if layout else []
    free = [
        column for column in table.columns if column.header and column.role in _FREE and column.use in ("", "option")
    ]
    families: dict[str, ColumnFamily] = {}
    for column in free:
        name, place = bare_name(column.header), None
        same = [each for each in free if each.header == column.header]
        if len(groups) > 1 and len(same) == len(groups):
            place = same.index(column)
        elif len(same) > 1 and says(name, "names", "size", "quantity"):
            name = f"{name} {same.index(column) + 1}"
        elif groups and resource_key(column.header) not in wanted:
            durations = [group.duration for group in groups]
            name, place = _placed(column.header, durations, has_crash=bool(layout and layout.crash))
        family = families.setdefault(resource_key(name), ColumnFamily(name))
        if family.by_option.setdefault(place, column) is not column:
            family.twins.append(column)
    return list(families.values())


def _placed(header: str, durations: list[Column], *, has_crash: bool) -> tuple[str, int | None]:
    """A header less what ties it to an option, and the place of that option."""
    for place, duration in reversed(list(enumerate(durations))) if len(durations) > 1 else ():
        if name := without_marks(header, duration):
            return name, place
    # Beside "Duration" and "Max reduction", the two ends may still be called normal and crash.
    for place, mark in enumerate(("normal", "crash")) if has_crash else ():
        parts = header.replace("(", " ").replace(")", " ").split()
        kept = [part for part in parts if mark not in read_heading(part).meanings]
        if 0 < len(kept) < len(parts):
            return " ".join(kept), place
    return bare_name(header), None


def named_uses(families: list[ColumnFamily], by_content: list[ColumnFamily]) -> list[NamedUse]:
    """Each family of names with the sizes that follow it, or else with the only ones that the table has."""
    ordered = sorted(families, key=lambda family: family.first.index)
    naming = [family for family in ordered if family in by_content or _holds_names(family)]
    sizing = [family for family in ordered if family not in naming and holds_sizes(family)]
    if chosen := [family for family in sizing if family.first.role is Role.CREW_SIZE]:
        sizing = chosen
    # "Quantity" may be that of the work, unless it stands right beside the names.
    beside = {column.index + 1 for family in naming for column in family.columns}
    sizing = [family for family in sizing if not says(family.name, "quantity") or family.first.index in beside]
    if len(naming) == len(sizing):
        return [NamedUse(*pair) for pair in zip(naming, sizing, strict=True)]
    uses = []
    for family in naming:
        after = [each for each in sizing if each.first.index == family.first.index + 1]
        uses.append(NamedUse(family, after[0] if after else None))
    if naming and sizing and all(use.sizes is None for use in uses):
        column = sizing[0].first
        what = f"It is unclear to which resources the numbers under {column.quoted} belong."
        raise refusal(column.cell, what, f"Put them right after their names, or use {column.flag(Role.IGNORE)}.")
    return uses


def _holds_names(family: ColumnFamily) -> bool:
    if family.first.role is Role.RESOURCE:
        return True
    is_filled = any(column.filled for column in family.columns)
    return (
        is_filled and says(family.name, "names") and family.first.role is not Role.CREW_SIZE and not family.has_numbers
    )


def holds_sizes(family: ColumnFamily) -> bool:
    return family.first.role is Role.CREW_SIZE or says(family.name, "size", "quantity")
