"""`lookup`: reading lists, arrays, dicts and pandas objects at places that variables choose."""

import math
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

from movcsp.dsl.analysis.domains import MAX_CELLS, is_open, possible_values
from movcsp.dsl.expressions.call_sites import refusal
from movcsp.dsl.expressions.functions import MAX_CALLS, as_given, sparse_table, table_of
from movcsp.dsl.expressions.guards import MISSING, with_errors
from movcsp.dsl.expressions.indexed_variables import Indexed
from movcsp.dsl.expressions.nodes import And, Compare, Constant, Expr, Sum, as_number, guarded
from movcsp.dsl.expressions.numbers import exact, is_number, widened
from movcsp.dsl.expressions.tables import Lookup
from movcsp.errors import MovcspError, near_miss
from movcsp.exact import Exact

_ABSENT = object()
_DENSE_ENOUGH = 10_000  # cells; a larger dict with a default stays sparse


def lookup(table: Any, *indices: Any, default: Any = None) -> Expr:
    """Read the entry `table[i][j]...` at indices that may be expressions.

    Every value that an index can take needs an entry, unless a condition rules the value out or there is a `default`.

    Args:
        table: Numbers, labels or expressions. Lists and arrays count from 0. Dicts go by key, nested or as tuples.
            Series and DataFrames go by label, row first.
        *indices: An expression or a plain value for each dimension.
        default: What stands in for missing and blank entries.

    Returns:
        The entry, as an expression.

    Raises:
        MovcspError: If there is no index, or the table is too large. A missing entry is reported here, or else where
            the expression is added to a model.

    Example:
        >>> model = Model()
        >>> town = model.var("town", ["Ayr", "Bath", "Cork"])
        >>> model.minimize("rent", lookup({"Ayr": 7, "Bath": 9}, town, default=8))
        >>> model.solve()[0][town]
        'Ayr'
    """
    if not indices:
        raise refusal("The lookup has no index.", "Write lookup(table, x).")
    if hasattr(table, "iloc") and isinstance(indices[0], str | int) and indices[0] in table.index:
        table = table.loc[[indices[0]]]  # or a lookup for each row would take quadratic time
    table = _plain(table)
    children = [index for index in indices if isinstance(index, Expr)]
    if default is not None and _is_sparse(table, indices):
        rows = ((key if isinstance(key, tuple) else (key,), entry) for key, entry in table.items())
        return sparse_table(children, rows, default)
    keys, shown = [], []
    for depth, index in enumerate(indices):
        if isinstance(index, Expr):
            keys.append(_listed_keys(table, depth) if is_open(index) else possible_values(index))
        shown.append(as_given(index, keys[-1]) if isinstance(index, Expr) else [index])
    size = math.prod(map(len, keys))
    if children and size <= MAX_CELLS and (block := _integer_block(table, shown)) is not None:
        return Lookup(children, keys, block.reshape([len(axis) for axis in keys]))
    if size > MAX_CALLS:
        remedy = "Split it into terms of fewer variables, or give a dict of tuples and a default."
        raise refusal(f"The table would have {size:,} entries, and the limit is {MAX_CALLS:,}.", remedy)
    can_wait = default is None and not any(map(is_open, children))  # for a guard
    entries = [_entry(table, place, MISSING if can_wait else default) for place in product(*shown)]
    entries = with_errors(entries, product(*shown), lambda place: _entry(table, place, None))
    if any(isinstance(entry, Expr) for entry in entries):
        return _selection(children, keys, entries)
    if default is not None and any(map(is_open, children)):
        return sparse_table(children, zip(product(*map(as_given, children, keys)), entries, strict=True), default)
    return table_of(children, keys, entries)


def _plain(table: Any) -> Any:
    """pandas objects and indexed variables as dicts."""
    if isinstance(table, Indexed):
        return dict(table.items())
    if not hasattr(table, "iloc"):
        return table
    if not all(axis.is_unique for axis in table.axes):
        raise refusal("The table has a label twice.", "Make its index and its columns unique.")
    return widened(table).to_dict("index") if table.ndim == 2 else widened(table).to_dict()


def _is_sparse(table: Any, indices: Sequence[Any]) -> bool:
    """Whether the table is a dict of whole tuples that is better left as it is."""
    if not isinstance(table, Mapping) or not all(isinstance(index, Expr) for index in indices):
        return False
    lengths = {len(key) if isinstance(key, tuple) else 1 for key in table}
    if lengths - {len(indices)} or not all(is_number(entry) and entry == entry for entry in table.values()):
        return False
    return any(map(is_open, indices)) or math.prod(len(possible_values(index)) for index in indices) > _DENSE_ENOUGH


def _listed_keys(table: Any, depth: int) -> tuple[Exact, ...]:
    """The keys of one dimension, for an index whose values are not known until the project is complete."""
    if isinstance(table, Mapping) and table:
        if all(isinstance(key, tuple) and len(key) > depth for key in table):
            return tuple(dict.fromkeys(exact(key[depth], "A key of the table") for key in table))
        if depth == 0:
            return tuple(exact(key, "A key of the table") for key in table)
        return _listed_keys(next(iter(table.values())), depth - 1)
    if not _is_list(table) or len(table) == 0:
        raise refusal("The table has no entries for one of its indices.", "Give an index for each dimension.")
    return _listed_keys(table[0], depth - 1) if depth else tuple(range(len(table)))


def _is_list(table: Any) -> bool:
    return (
        table.ndim > 0 if isinstance(table, np.ndarray) else isinstance(table, Sequence) and not isinstance(table, str)
    )


def _integer_block(table: Any, shown: Sequence[Sequence[Any]]) -> np.ndarray | None:
    """A copy of the entries, if they can be taken from an array of integers in one go."""
    if type(table) is not np.ndarray or table.ndim != len(shown) or not np.can_cast(table.dtype, np.int64):
        return None
    sizes = zip(shown, table.shape, strict=True)
    if not all(type(key) is int and 0 <= key < size for axis, size in sizes for key in axis):
        return None
    return table[np.ix_(*shown)].astype(np.int64, copy=False)


def _entry(table: Any, place: tuple[Hashable, ...], default: Any) -> Any:
    entry, rest = table, place
    while rest and entry is not _ABSENT:
        holder = _plain(entry)
        entry, rest = _step(holder, rest)
    if not _is_blank(entry):
        return entry
    if default is not None:
        return default
    at = ", ".join(map(repr, place))
    if entry is not _ABSENT:
        raise refusal(f"The table's entry for {at} is blank.", "Fill it in, or give default=.")
    if isinstance(holder, Mapping):
        hint = near_miss(str(rest[0]), map(str, holder))
    else:
        hint = f"It counts from 0 to {len(holder) - 1}."
    raise refusal(f"The table has no entry for {at}.", f"{hint} Add the entry, or give default=.".strip())


def _step(table: Any, place: tuple[Any, ...]) -> tuple[Any, tuple[Any, ...]]:
    """What the first of the indices select, and the indices that are left."""
    if isinstance(table, Mapping):
        for length in range(1, len(place) + 1):
            # A decimal has become a Fraction on its way through a variable, while the dict still has the float.
            for key in (place[:length], tuple(float(x) if isinstance(x, Fraction) else x for x in place[:length])):
                for form in (key[0], key) if length == 1 else (key,):
                    if isinstance(form, Hashable) and form in table:
                        return table[form], place[length:]
        return _ABSENT, place
    if not _is_list(table):
        raise refusal(f"{table!r} is not a table that can be indexed.", "Give one index for each dimension.")
    position = exact(place[0]) if is_number(place[0]) else None
    return (
        (table[position], place[1:]) if isinstance(position, int) and 0 <= position < len(table) else (_ABSENT, place)
    )


def _is_blank(entry: Any) -> bool:
    if entry is _ABSENT or entry is None or entry is np.ma.masked or type(entry).__name__ in ("NAType", "NaTType"):
        return True
    return is_number(entry) and entry != entry


def _selection(children: Sequence[Expr], keys: Sequence[tuple[Exact, ...]], entries: Sequence[Any]) -> Expr:
    """A table of expressions, as the sum of each entry times the condition that it is the one chosen."""
    if not children:
        return entries[0]
    if any(map(is_open, children)):
        raise refusal("A table of expressions is indexed by a time or a total.", "Use a table of numbers.")
    tests = [[_has_value(child, number, axis) for number in axis] for child, axis in zip(children, keys, strict=True)]
    cases = zip(product(*tests), entries, strict=True)
    terms = [guarded(And(*chosen), as_number(entry)) for chosen, entry in cases if not isinstance(entry, MovcspError)]
    if len(terms) < len(entries):  # a term that is 0 carries the gap
        terms.append(table_of(children, keys, [entry if isinstance(entry, MovcspError) else 0 for entry in entries]))
    return Sum((1, term) for term in terms)


def _has_value(child: Expr, number: Exact, axis: tuple[Exact, ...]) -> Expr:
    if child.labels is None:
        return Compare(child - Constant(number), "==")
    return Lookup.of([child], [axis], [int(key == number) for key in axis])
