"""The wcsp format: whole numbers between spaces."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from movcsp.adapters.models.cost_network import (
    MAX_DIGITS,
    CostFunction,
    CostNetwork,
    CostTable,
    Domain,
    check_domain,
    cost_array,
    global_function,
    last_of_each,
)
from movcsp.errors import MovcspError

_WHOLE_NUMBER = re.compile(rf"[-+]?[0-9]{{1,{MAX_DIGITS}}}")
_LARGEST_ARITY_KEPT_WHOLE = 3  # toulbar2 shares small tables with their default, and larger ones without it


class _Tokens:
    """Reads on demand, so that nothing is set aside for what a header only promises."""

    def __init__(self, text: str, name: str) -> None:
        self._name = name
        self._line = 1
        self._rest = self._split(text)

    @property
    def where(self) -> str:
        return f"{self._name}:{self._line}"

    def word(self, what: str) -> str:
        word = next(self._rest, None)
        if word is None:
            raise MovcspError(f"The file ends before {what}.", self.where, "Check that it is complete.")
        return word

    def number(self, what: str) -> int:
        return self.as_number(self.word(what), what)

    def numbers(self, count: int, what: str) -> list[int]:
        found = [self.as_number(word, what) for word in islice(self._rest, min(count, 2**62))]
        if len(found) < count:
            what = f"The file ends inside {what}, after {len(found):,} of {count:,} numbers."
            raise MovcspError(what, self.where, "Check that it is complete, and that its counts are right.")
        return found

    def as_number(self, word: str, what: str) -> int:
        if not _WHOLE_NUMBER.fullmatch(word):
            expected = f"a whole number of at most {MAX_DIGITS} digits"
            raise MovcspError(f"Expected {expected} for {what}, not {word[:50]!r}.", self.where)
        return int(word)

    def has_more(self) -> bool:
        return next(self._rest, None) is not None

    def _split(self, text: str) -> Iterator[str]:
        for number, line in enumerate(re.finditer(r"(?m)^.*", text), 1):
            if not line[0].startswith("#") and (words := line[0].split()):
                self._line = number
                yield from words


def parse_wcsp(text: str, name: str) -> CostNetwork:
    tokens = _Tokens(text, name)
    title = tokens.word("the problem's name")
    header = "the header (name, variables, largest domain, functions, upper bound)"
    variable_count, _, function_count, bound = tokens.numbers(4, header)
    if min(variable_count, function_count) < 0:
        raise MovcspError("The header holds a negative count.", tokens.where)
    sizes = tokens.numbers(variable_count, "the domain sizes")
    domains = _domains(sizes, tokens.where)
    shared: list[CostTable] = []
    functions = [
        _function(tokens, f"function {number} of {function_count:,}", sizes, shared)
        for number in range(1, function_count + 1)
    ]
    if tokens.has_more():
        what = f"The file goes on after the {function_count:,} functions that its header announces."
        raise MovcspError(what, tokens.where, "Mend the count, or the number of tuples of a function.")
    return CostNetwork(title, domains, functions, bound)


def _domains(sizes: list[int], where: str) -> dict[str, Domain]:
    values = 0
    for position, size in enumerate(sizes):
        check_domain(f"x{position}", size, values, where)
        values += size
    return {f"x{position}": range(size) for position, size in enumerate(sizes)}


def _function(tokens: _Tokens, what: str, sizes: list[int], shared: list[CostTable]) -> CostFunction:
    arity = tokens.number(what)
    where = tokens.where
    scope = tuple(tokens.numbers(abs(arity), f"the scope of {what}"))
    for variable in scope:
        if not 0 <= variable < len(sizes):
            raise MovcspError(f"There is no variable {variable}.", where, f"The {len(sizes)} variables count from 0.")
    if len(set(scope)) < len(scope):
        raise MovcspError(f"The scope of {what} holds a variable twice.", where)
    shape = tuple(sizes[variable] for variable in scope)
    default = tokens.number(f"the default cost of {what}")
    word = tokens.word(f"the tuples of {what}")
    if default == -1 and not _WHOLE_NUMBER.fullmatch(word):
        raise global_function(word, where)
    count = tokens.as_number(word, f"the number of tuples of {what}")
    table = _table(tokens, what, shape, default, count) if count >= 0 else _reuse(shared, -count, shape, default, where)
    if arity < 0:
        shared.append(table)
    return CostFunction(scope, table, where)


def _table(tokens: _Tokens, what: str, shape: tuple[int, ...], default: int, count: int) -> CostTable:
    where, width = tokens.where, len(shape) + 1
    listed = cost_array(tokens.numbers(count * width, f"the {count:,} tuples of {what}")).reshape(count, width)
    outside = np.argwhere((listed[:, :-1] < 0) | (listed[:, :-1] >= np.array(shape, dtype=np.int64)))
    if len(outside):
        row, column = outside[0]
        fault = f"Tuple {row + 1} of {what} holds the value {listed[row, column]}."
        raise MovcspError(fault, where, f"That variable's values are 0 to {shape[column] - 1}.")
    rows = listed[:, :-1].astype(np.int64)
    kept = last_of_each(rows)
    return CostTable(shape, listed[kept, -1], rows[kept], default)


def _reuse(shared: list[CostTable], number: int, shape: tuple[int, ...], default: int, where: str) -> CostTable:
    if number > len(shared):
        raise MovcspError(f"There is no shared table {number}.", where, "Define it earlier, with a negative arity.")
    table = shared[number - 1]
    if table.shape != shape:
        raise MovcspError(f"Shared table {number} is for domains of sizes {table.shape}, not {shape}.", where)
    is_unchanged = len(shape) <= _LARGEST_ARITY_KEPT_WHOLE or default == table.default
    return table if is_unchanged else replace(table, default=default)
