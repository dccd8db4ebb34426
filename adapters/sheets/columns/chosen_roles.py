"""The roles that the user gives to columns, which overrule what their headers say."""

import re
from collections.abc import Iterable, Mapping

from movcsp.adapters.plans.findings import Findings, listing
from movcsp.adapters.plans.resources import resource_key
from movcsp.adapters.sheets.columns.headings import LINKING, Role
from movcsp.adapters.sheets.tables.table import Column, SheetTable
from movcsp.adapters.sheets.vocabulary import says, words
from movcsp.errors import MovcspError, near_miss

_OTHER_NAMES = {
    "id": Role.TASK,
    "label": Role.NAME,
    "predecessor": Role.PREDECESSORS,
    "successor": Role.SUCCESSORS,
    "normal_duration": Role.DURATION,
    "normal_time": Role.DURATION,
    "normal_cost": Role.COST,
    "crash_time": Role.CRASH_DURATION,
    "slope": Role.SLOPE,
    "most_likely": Role.DURATION,
}
_LETTERS = re.compile("[A-Za-z][0-9]*|[A-Z]{2}")  # of a column, or of a task


class ChosenRoles:
    """The `columns` argument of `read_plan`: a role for each header or letter that the user names."""

    def __init__(
        self,
        columns: Mapping[str, str | Iterable[str]] | None,
        objectives: Iterable[str] = (),
        resources: Iterable[str] = (),
    ) -> None:
        """The columns of `objectives` and of `resources` are known by these names, and nothing is guessed of them."""
        self._resources = set(map(resource_key, resources)) - {""}
        self._objectives = [set(words(name)) for name in objectives]
        if not isinstance(columns, Mapping | None):
            raise MovcspError("`columns` is not a mapping of roles to headers.", remedy='Give {"task": "Paket"}.')
        self._roles: dict[str, Role] = {}
        for name, headers in (columns or {}).items():
            for header in headers if isinstance(headers, Iterable) and not isinstance(headers, str) else [headers]:
                self._roles[str(header).strip()] = _role_named(str(name))
        self._by_words = {words(header): header for header in self._roles}

    def match(self, *texts: str) -> str:
        """Which of the user's headers one of these texts is. "Tage" also stands for "Tage 1" and "Tage 2"."""
        for text in texts if self._roles else ():
            spelt = words(text)
            for form in spelt, tuple(word for word in spelt if not word.isdecimal()):
                if form and (header := self._by_words.get(form)):
                    return header
        return ""

    def could_be_a_task(self, header: str) -> bool:
        """Whether one of the user's headers is too short to show which row the headers are in."""
        return bool(_LETTERS.fullmatch(header))

    def role_of(self, header: str) -> Role | None:
        return self._roles.get(header)

    def apply(self, tables: list[SheetTable], findings: Findings) -> None:
        """Take what matched no header as a column's letter, and free the roles that are given to other columns."""
        columns = [column for table in tables for column in table.columns]
        matched = {column.chosen_as for column in columns}
        for column in columns:
            if column.chosen_as != column.letter and any(each.letter == column.chosen_as for each in columns):
                findings.note(
                    f"'{column.chosen_as}' was taken as the header of column {column.letter}, not as a letter."
                )
        for header in [header for header in self._roles if header not in matched]:
            lettered = [column for column in columns if column.letter == header.upper()]
            if not lettered:
                headers = [column.header for column in columns if column.header]
                remedy = near_miss(header, headers) or f"The headers are {listing(map(repr, headers), 12)}."
                raise MovcspError(f"There is no column '{header}'.", tables[0].sheet.origin.file, remedy)
            for column in lettered:
                column.role, column.chosen_as = self._roles[header], header
        for table in tables:
            _demote_rivals(table)
        for column in columns:  # a measure is a column without a role, about which nothing is to be guessed
            if column.role is Role.MEASURE:
                column.role = None
            elif column.role is None and any(name and name <= set(words(column.header)) for name in self._objectives):
                column.chosen_as = column.header
            elif not column.is_chosen and self._is_of_a_resource(column):
                column.role, column.chosen_as, column.is_resource = None, column.header, True

    def _is_of_a_resource(self, column: Column) -> bool:
        """A resource's own name overrules what its words suggest, as with "Day shift", unless they are plain."""
        if not self._resources or column.heading.is_plain:
            return False
        key = resource_key(column.header)
        if column.role is not None:
            return not self._resources.isdisjoint({key, re.sub(r" \d+$", "", key)})
        return says(column.header, "names", "size") or any(f" {name} " in f" {key} " for name in self._resources)


def _demote_rivals(table: SheetTable) -> None:
    chosen = {
        (column.role, column.heading.number) for column in table.columns if column.is_chosen and _replaces(column)
    }
    for column in table.columns:
        is_rival = (column.role, column.heading.number) in chosen or (column.role, None) in chosen
        if is_rival and not column.is_chosen:
            column.role = Role.NAME if column.role is Role.TASK else None


def _replaces(column: Column) -> bool:
    """Links that run on into a column without a header add to those before them."""
    return bool(column.header) or column.role not in LINKING


def _role_named(name: str) -> Role:
    roles = {role.value: role for role in Role}
    role = (roles | _OTHER_NAMES).get(re.sub(r"[-\s]+", "_", name.strip().lower()))
    if role is None:
        remedy = f"{near_miss(name, roles)} The roles are {', '.join(roles)}.".strip()
        raise MovcspError(f"There is no role '{name}' for a column.", remedy=remedy)
    return role
