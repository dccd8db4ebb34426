"""Choosing, among a plan's unused columns, those that say what its options use."""

from contextlib import suppress

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.plans.resources import resource_key
from movcsp.adapters.sheets.resources.amounts import listed_resources
from movcsp.adapters.sheets.resources.columns import ColumnFamily, NamedUse, holds_sizes, named_uses
from movcsp.adapters.sheets.vocabulary import says
from movcsp.errors import MovcspError


class ResourceColumns:
    """The columns of single resources by their keys, and the columns of names."""

    def __init__(self, names: dict[str, str]) -> None:
        """`names` has the resources that are wanted, by key. Each is spelt anew as its header has it."""
        self._names, self._wanted = names, set(names)
        self.amounts: dict[str, list[ColumnFamily]] = {}
        self.named: list[NamedUse] = []

    def choose(self, families: list[ColumnFamily]) -> None:
        self.amounts = {}
        for family in families:
            key = resource_key(family.name)
            if key in self._wanted and (family.has_numbers or not says(family.name, "names")):
                family.check_twins()
                self.amounts.setdefault(key, []).append(family)
                self._names[key] = self.amounts[key][0].name
        self.named = self._pairs([each for each in families if holds_sizes(each) or not self.is_read(each)], [])

    def is_read(self, family: ColumnFamily) -> bool:
        return any(family in each for each in self.amounts.values()) or any(family in use for use in self.named)

    def _pairs(self, families: list[ColumnFamily], by_content: list[ColumnFamily]) -> list[NamedUse]:
        """Names pair with the sizes of their own table, or else with those of the options."""
        tables = list(dict.fromkeys(family.first.table for family in families))
        uses = [use for t in tables for use in named_uses([f for f in families if f.first.table is t], by_content)]
        spare = [each for each in families if says(each.name, "size") and each.has_numbers]
        if len(uses) == 1 and not uses[0].sizes and len(spare) == 1:
            uses = [NamedUse(uses[0].names, spare[0])]
        for family in (family for use in uses for family in use if family):
            family.check_twins()
        return uses

    def match_loosely(self, families: list[ColumnFamily], findings: Findings) -> None:
        """Look for the resources that no header is: in longer headers, and in the cells of unknown columns."""
        missing = self._wanted - self.amounts.keys() - {key for use in self.named for key in self._keys_in(use.names)}
        for key in sorted(missing):
            free = [each for each in families if not self.is_read(each) and each.has_numbers]
            fitting = [each for each in free if _is_count_of(key, each.name)]
            if len(fitting) == 1:
                self.amounts[key] = fitting
                findings.note(f"{fitting[0].first.quoted} was read as the use of '{self._names[key]}'.")
        missing -= self.amounts.keys()
        free = [each for each in families if not self.is_read(each) and not holds_sizes(each)] if missing else []
        if fitting := [each for each in free if missing & self._keys_in(each)]:
            naming = max(fitting, key=lambda each: len(missing & self._keys_in(each)))
            findings.note(f"{naming.first.quoted} names resources, and was read so.")
            amounts = [family for each in self.amounts.values() for family in each]
            self.named = self._pairs([each for each in families if each not in amounts], [naming])

    def _keys_in(self, family: ColumnFamily) -> set[str]:
        keys: set[str] = set()
        for cell in {cell.text: cell for column in family.columns for cell in column.filled}.values():
            with suppress(MovcspError):
                keys.update(resource_key(name) for name, _ in listed_resources(cell, self._wanted))
        return keys


def _is_count_of(key: str, header: str) -> bool:
    """Whether a header is a resource's name with words such as "No. of" or "needed"."""
    rest = f" {resource_key(header)} ".replace(f" {key} ", " ", 1).split()
    return len(rest) < len(resource_key(header).split()) and all(says(word, "counting") for word in rest)
