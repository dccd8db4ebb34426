"""Reading lists and maps, at fixed places or at places that variables choose. Lists count from 1."""

import math
from collections.abc import Hashable, Sequence
from itertools import product

from movcsp.dsl.analysis.domains import is_open, possible_values
from movcsp.dsl.expressions.functions import as_given, table_of
from movcsp.dsl.expressions.guards import MISSING, with_errors
from movcsp.dsl.expressions.lookups import lookup
from movcsp.dsl.expressions.nodes import Expr, Variable
from movcsp.dsl.expressions.tables import Lookup
from movcsp.dsl.text.limits import Budget
from movcsp.dsl.text.values import COLLECTIONS, Blank, Value, aliases, as_key, describe, mismatch, shown, size_of
from movcsp.errors import MovcspError, near_miss

_ABSENT = object()
_SHARED_CELLS_PER_STEP = 50  # a table that is used again is not filled again, but still has to be compiled


class Indexer:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._filled: dict[Hashable, tuple[Value, Lookup]] = {}  # holding the table keeps its id its own

    def read(self, table: Value, indices: Sequence[Value], default: Value = None) -> Value:
        """The entry of a list or a map at some indices. `default` stands in for entries that are missing or blank."""
        choices = [index for index in indices if isinstance(index, Expr)]
        for index in indices:
            if type(index) is not int and not isinstance(index, Expr):
                as_key(index, self._budget)
        if not choices:
            return _entry(table, indices, default)
        is_listing = default is not None and isinstance(table, dict) and isinstance(next(iter(table), None), tuple)
        if is_listing or any(map(is_open, choices)):
            return lookup(self._by_key(table), *indices, default=default)
        if default is not None or not all(isinstance(choice, Variable) for choice in choices):
            return self._tabulate(table, indices, default)
        key = (id(table), *(_domain_key(index) if isinstance(index, Variable) else index for index in indices))
        if key in self._filled:
            known = self._filled[key][1]
            self._budget.spend(known.cells.size // _SHARED_CELLS_PER_STEP)
            return known.with_children(choices)
        if isinstance(node := self._tabulate(table, indices, default), Lookup) and node.own_gap is None:
            self._filled[key] = table, node
        return node

    def _tabulate(self, table: Value, indices: Sequence[Value], default: Value) -> Expr:
        choices = [index for index in indices if isinstance(index, Expr)]
        keys = [possible_values(choice) for choice in choices]
        self._budget.spend(math.prod(map(len, keys)))
        axes = iter(keys)
        values = [as_given(index, next(axes)) if isinstance(index, Expr) else [index] for index in indices]
        remedy = "Every value of the index needs an entry. Test it first, or write lookup(table, index, default = 0)."
        entries = [_entry(table, place, MISSING if default is None else default) for place in product(*values)]
        entries = with_errors(entries, product(*values), lambda place: _entry(table, place, None, remedy))
        for entry in entries:
            if isinstance(entry, COLLECTIONS):
                raise mismatch("one entry for each value of the index", entry, "Give an index for each dimension.")
        if not any(isinstance(entry, Expr) for entry in entries):
            return table_of(choices, keys, entries)
        places = product(*map(as_given, choices, keys))
        return lookup(dict(zip(places, entries, strict=True)), *choices)

    def _by_key(self, table: Value) -> Value:
        """The table as `lookup` takes it, which counts lists from 0."""
        if not isinstance(table, COLLECTIONS):
            return None if isinstance(table, Blank) else table
        self._budget.spend(size_of(table))
        return {
            key: self._by_key(entry)
            for key, entry in (table.items() if isinstance(table, dict) else enumerate(table, 1))
        }


def _domain_key(variable: Variable) -> Hashable:
    return Variable, variable.values


def _entry(table: Value, place: Sequence[Value], default: Value, remedy: str = "") -> Value:
    while place:
        if not isinstance(table, COLLECTIONS):
            raise MovcspError(f"There are too many indices: {describe(table)} has no entries.")
        entry, used = _step(table, place)
        if entry is _ABSENT:
            if default is not None:
                return default
            raise _no_entry(table, place, remedy)
        table, place = entry, place[used:]
    if not isinstance(table, Blank):
        return table
    if default is None:
        remedy = "Fill it in, or write lookup(table, index, default = 0)."
        raise MovcspError(f"The cell {table.place} is blank.", remedy=remedy)
    return default


def _step(table: Value, place: Sequence[Value]) -> tuple[Value, int]:
    """What the first of the indices select, and how many of them that takes."""
    first = place[0]
    if not isinstance(table, dict):
        return (table[first - 1] if isinstance(first, int) and 1 <= first <= size_of(table) else _ABSENT), 1
    if len(place) > 1 and tuple(place) in table:
        return table[tuple(place)], len(place)
    for used in range(1, len(place) + 1):
        for key in aliases(first) if used == 1 else [tuple(place[:used])]:
            if key in table:
                return table[key], used
    return _ABSENT, 0


def _no_entry(table: Value, place: Sequence[Value], remedy: str) -> MovcspError:
    key = place[0]
    if not isinstance(table, dict):
        hint = f"The list counts from 1 to {size_of(table)}."
    elif not table:
        hint = "There are none."
    else:
        first, last = next(iter(table)), next(reversed(table))
        key = tuple(place[: len(first)]) if isinstance(first, tuple) else key
        hint = near_miss(key, map(str, table)) if isinstance(key, str) else ""
        hint = hint or f"The keys run from {shown(first)} to {shown(last)}."
    return MovcspError(f"There is no entry {shown(key)}.", remedy=f"{hint} {remedy}".strip())
