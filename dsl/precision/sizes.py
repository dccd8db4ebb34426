"""Which expressions fit a solver's whole numbers, and tables for those of few variables that do not."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from movcsp.dsl.analysis.batch_evaluation import tabulate
from movcsp.dsl.analysis.domains import Domains, combinations_of, is_open, scope
from movcsp.dsl.analysis.ranges import MAX_SIZE, Ranges
from movcsp.dsl.expressions.deep_nesting import deep_parts
from movcsp.dsl.expressions.nodes import Constant, Expr, Product, Sum, linear
from movcsp.dsl.expressions.numbers import integers, over_one_denominator, ratio
from movcsp.dsl.expressions.tables import Lookup
from movcsp.exact import Exact

_PAIR_CELLS = 1_000_000  # of a table of two variables
TUPLE_CELLS = 5_000  # of a table of more, which needs a hidden variable
_INDEX_VALUES = 200_000


class ExactTable(NamedTuple):
    """An expression's value at each combination of the `keys` of its `children`, as Python's integers."""

    children: Sequence[Expr]
    keys: Sequence[tuple[Exact, ...]]
    numerators: np.ndarray
    denominator: int

    def with_cells(self, cells: np.ndarray, denominator: int = 1) -> Expr:
        """A table over the same children with other cells."""
        if not self.children:
            return Constant(ratio(int(cells.flat[0]), denominator))
        return Lookup(self.children, self.keys, integers(cells), denominator)

    def mapped(self, function: Callable[[Exact], int]) -> Expr:
        """A table of a function of the value."""
        listed = self.numerators.ravel().tolist()
        results = {numerator: function(ratio(numerator, self.denominator)) for numerator in set(listed)}
        return self.with_cells(integers([results[numerator] for numerator in listed]).reshape(self.numerators.shape))

    def values(self) -> list[Exact]:
        """The distinct values, in ascending order."""
        return [ratio(numerator, self.denominator) for numerator in sorted(set(self.numerators.ravel().tolist()))]


class Sizes:
    def __init__(self, ranges: Ranges) -> None:
        self.ranges = ranges
        self._fits: dict[Expr, bool] = {}
        self._tables: dict[Expr, ExactTable | None] = {}

    def fits(self, expr: Expr) -> bool:
        """Whether a solver can take it as it is. What is too large in whole numbers is for the solver to refuse."""
        if expr not in self._fits:
            for part in deep_parts(expr, self._fits.__contains__):
                self.fits(part)
            span = self.ranges[expr]
            self._fits[expr] = (span.size <= MAX_SIZE or span.denominator == 1) and all(map(self.fits, expr.children))
        return self._fits[expr]

    def table(self, expr: Expr) -> ExactTable | None:
        """The expression as one table, if it is one already or has few variables."""
        if expr not in self._tables:
            self._tables[expr] = self._tabulated(expr)
        return self._tables[expr]

    def table_by_value(self, expr: Expr) -> ExactTable | None:
        """As `table`, or else a table whose index is the expression itself."""
        if (table := self.table(expr)) is not None or not self.fits(expr):
            return table
        if (values := Domains(self.ranges).values(expr, _INDEX_VALUES)) is None:
            return None
        numerators, denominator = over_one_denominator(values)
        return ExactTable([expr], [values], numerators.astype(object), denominator)

    def _tabulated(self, expr: Expr) -> ExactTable | None:
        if isinstance(expr, Lookup) and all(map(self.fits, expr.children)):
            return ExactTable(expr.children, expr.keys, expr.cells.astype(object), expr.denominator)
        if is_open(expr) or combinations_of(expr) > (_PAIR_CELLS if len(expr.leaves) <= 2 else TUPLE_CELLS):
            return None
        numerators = tabulate(expr, scope(expr), self.ranges).astype(object)
        return ExactTable(scope(expr), [x.numbers for x in scope(expr)], numerators, self.ranges[expr].denominator)


def factors_of(expr: Expr) -> tuple[Exact, list[Expr]]:
    """Any expression as a number times a product of expressions, none of which is a product."""
    scale: Exact = 1
    factors, waiting = [], [expr]
    while waiting:
        node = waiting.pop()
        terms, constant = linear(node)
        if isinstance(node, Product):
            waiting += reversed(node.children)
        elif isinstance(node, Sum) and len(terms) == 1 and not constant:
            scale *= terms[0][0]
            waiting.append(terms[0][1])
        else:
            factors.append(node)
    return scale, factors
