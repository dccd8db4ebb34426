"""A sum of terms of at most two variables, as the non-negative whole costs that a network holds."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from operator import add

import numpy as np

from movcsp.dsl.analysis.batch_evaluation import tabulate
from movcsp.dsl.analysis.domains import scope
from movcsp.dsl.analysis.ranges import MAX_SIZE, Ranges
from movcsp.dsl.expressions.nodes import Expr, Sum, Variable
from movcsp.dsl.expressions.numbers import ratio
from movcsp.dsl.expressions.tables import is_column
from movcsp.exact import Exact


@dataclass(frozen=True, eq=False)
class Costs:
    """The value `offset + unit * cost`, where the cost is the sum of the tables' entries and `rate` times the end.

    Variables are known by their positions in the network. Each table's least entry is 0, and no table is all 0.
    """

    unary: dict[int, list[int]]
    binary: dict[tuple[int, int], np.ndarray]
    rate: int
    unit: Exact
    offset: Exact
    most: int  # no cost is greater

    def max_cost(self, is_strict: bool) -> int:
        """The greatest cost at which the value is at most 0, or if `is_strict` below 0."""
        return -(self.offset // self.unit) - 1 if is_strict else -self.offset // self.unit

    def has_tables_of(self, other: "Costs") -> bool:
        return (
            (self.most, self.rate) == (other.most, other.rate)
            and self.unary == other.unary
            and self.binary.keys() == other.binary.keys()
            and all(np.array_equal(table, other.binary[pair]) for pair, table in self.binary.items())
        )


def costs_of(total: Sum, columns: Mapping[Expr, int], ranges: Ranges, rate: Exact = 0, latest_end: int = 0) -> Costs:
    """The costs of `total + rate * end`. All terms of one scope go into one table."""
    span = ranges[total]
    denominator = math.lcm(span.denominator, rate.denominator)
    dtype = object if span.size * (denominator // span.denominator) > MAX_SIZE else np.int64
    offset = int(total.constant * denominator)
    unary: dict[int, list[int]] = {}
    binary: dict[tuple[int, int], np.ndarray] = {}
    for factor, term in zip(ranges.factors(total.terms, denominator), total.children, strict=True):
        variables = scope(term)
        if len(variables) == 1:
            cells = (term.cells if is_column(term) else tabulate(term, variables, ranges)).tolist()
            if factor != 1:
                cells = [factor * cell for cell in cells]
            x = columns[variables[0]]
            unary[x] = list(map(add, unary[x], cells)) if x in unary else cells
        elif variables:
            pair, table = _pair_table(term, variables, columns, ranges)
            table = table.astype(dtype, copy=False) * factor
            binary[pair] = binary[pair] + table if pair in binary else table
        else:
            offset += factor * int(tabulate(term, (), ranges)[0])
    return _normalised(unary, binary, int(rate * denominator), offset, denominator, latest_end)


def _pair_table(
    term: Expr, variables: tuple[Variable, ...], columns: Mapping[Expr, int], ranges: Ranges
) -> tuple[tuple[int, int], np.ndarray]:
    first, second = variables if columns[variables[0]] < columns[variables[1]] else reversed(variables)
    return (columns[first], columns[second]), tabulate(term, (first, second), ranges)


def _normalised(
    unary: dict[int, list[int]],
    binary: dict[tuple[int, int], np.ndarray],
    rate: int,
    offset: int,
    denominator: int,
    latest_end: int,
) -> Costs:
    """Moves each table's least entry into the offset, and the entries' common divisor into the unit."""
    divisor, most = rate, rate * latest_end
    rows, tables = {}, {}
    for x, cells in unary.items():
        least, greatest = min(cells), max(cells)
        offset += least
        if greatest > least:
            most += greatest - least
            rows[x] = [cell - least for cell in cells] if least else cells
            if divisor != 1:
                divisor = math.gcd(divisor, *rows[x])
    for pair, table in binary.items():
        least, greatest = int(table.min()), int(table.max())
        offset += least
        if greatest > least:
            most += greatest - least
            tables[pair] = table - least if least else table
            if divisor != 1:
                divisor = math.gcd(divisor, int(np.gcd.reduce(tables[pair], axis=None)))
    divisor = divisor or 1
    if divisor > 1:
        rows = {x: [cell // divisor for cell in cells] for x, cells in rows.items()}
        tables = {pair: table // divisor for pair, table in tables.items()}
    return Costs(
        rows, tables, rate // divisor, ratio(divisor, denominator), ratio(offset, denominator), most // divisor
    )
