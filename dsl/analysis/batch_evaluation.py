"""The exact values of expressions at many assignments at once."""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce

import numpy as np

from movcsp.dsl.analysis.ranges import Ranges
from movcsp.dsl.expressions.deep_nesting import deep_parts
from movcsp.dsl.expressions.nodes import (
    RELATIONS,
    And,
    Compare,
    Constant,
    Expr,
    Maximum,
    Minimum,
    Not,
    Or,
    Product,
    Sum,
    Variable,
)
from movcsp.dsl.expressions.numbers import integers
from movcsp.dsl.expressions.tables import AllDifferent, Lookup, Tuples
from movcsp.dsl.project.resources import Disjunctive
from movcsp.exact import Exact


class Batch(dict[Expr, np.ndarray]):
    """`batch[expr]` is an array of numerators over `ranges[expr].denominator`, worked out on first use.

    `positions` gives for each variable an array of positions in its values. All arrays broadcast to `shape`.
    """

    def __init__(self, ranges: Ranges, positions: Callable[[Expr], np.ndarray], shape: tuple[int, ...]) -> None:
        self.ranges = ranges
        self.shape = shape
        self._positions = positions

    def __missing__(self, expr: Expr) -> np.ndarray:
        for part in deep_parts(expr, self.__contains__):
            self[part]
        found = self[expr] = self._work_out(expr)
        return found

    def full(self, expr: Expr) -> np.ndarray:
        """An expression's numerators, broadcast to the batch's whole shape."""
        numerators = self[expr]
        return numerators if numerators.shape == self.shape else np.broadcast_to(numerators, self.shape)

    def _work_out(self, expr: Expr) -> np.ndarray:
        match expr:
            case Variable():
                return expr.cells[self._positions(expr)]
            case Lookup() if expr.is_direct:
                return expr.cells[tuple(map(self._positions, expr.children))]
            case Lookup():
                return expr.cells[tuple(map(self._places, expr.children, expr.keys))]
            case Sum():
                return self._sum(expr)
            case Compare():
                return RELATIONS[expr.relation](self[expr.difference], 0).astype(np.int64)
            case Constant():
                return self._filled(expr.value.numerator, expr)
            case Product():
                left, right = (self._operand(child, expr) for child in expr.children)
                return left * right
            case Maximum() | Minimum():
                denominator = self.ranges[expr].denominator
                parts = (self._operand(x, expr) * (denominator // self.ranges[x].denominator) for x in expr.children)
                return reduce(np.maximum if isinstance(expr, Maximum) else np.minimum, parts)
            case And():
                return reduce(np.minimum, (self[child] for child in expr.children), self._filled(1, expr))
            case Or():
                return reduce(np.maximum, (self[child] for child in expr.children), self._filled(0, expr))
            case Not():
                return 1 - self[expr.children[0]]
            case Tuples():
                return self._listed(expr)
            case AllDifferent():
                return self._all_different(expr.children)
            case Disjunctive():
                return self[expr.decomposition]
        raise KeyError(f"no values are given for {expr!r}")

    def _filled(self, numerator: int, expr: Expr) -> np.ndarray:
        return np.full((1,) * len(self.shape), numerator, dtype=self.ranges[expr].dtype)

    def _operand(self, child: Expr, parent: Expr) -> np.ndarray:
        return self[child].astype(self.ranges[parent].dtype, copy=False)

    def _sum(self, expr: Sum) -> np.ndarray:
        span = self.ranges[expr]
        dtype = span.dtype
        total = np.full((1,) * len(self.shape), int(expr.constant * span.denominator), dtype=dtype)
        for factor, term in zip(self.ranges.factors(expr.terms, span.denominator), expr.children, strict=True):
            numerators = self[term].astype(dtype, copy=False)
            total = total + (numerators if factor == 1 else numerators * factor)
        return total

    def _places(self, child: Expr, keys: Sequence[Exact]) -> np.ndarray:
        """Where the child's values stand among the keys. Only an infeasible assignment has one that is no key."""
        denominator = self.ranges[child].denominator
        whole = sorted((int(key * denominator), at) for at, key in enumerate(keys) if key * denominator % 1 == 0)
        numerators, places = (integers(column) for column in zip(*whole or [(0, 0)], strict=True))
        return places[np.minimum(np.searchsorted(numerators, self[child]), len(places) - 1)]

    def _listed(self, expr: Tuples) -> np.ndarray:
        span = self.ranges[expr]
        scales = [self.ranges[child].denominator for child in expr.children]
        entries: Mapping[tuple[Exact, ...], Exact] = expr.entries
        if any(scale != 1 for scale in scales):
            entries = {tuple(x * s for x, s in zip(key, scales, strict=True)): cell for key, cell in entries.items()}
        columns = np.broadcast_arrays(*(self[child] for child in expr.children))
        rows = zip(*(column.ravel().tolist() for column in columns), strict=True)
        cells = [int(entries.get(row, expr.default) * span.denominator) for row in rows]
        return np.array(cells, dtype=span.dtype).reshape(columns[0].shape)

    def _all_different(self, operands: Sequence[Expr]) -> np.ndarray:
        if len(operands) < 2:
            return np.ones((1,) * len(self.shape), dtype=np.int64)
        common = Maximum(*operands)
        denominator = self.ranges[common].denominator
        parts = [self._operand(x, common) * (denominator // self.ranges[x].denominator) for x in operands]
        ordered = np.sort(np.stack(np.broadcast_arrays(*parts)), axis=0)
        return (ordered[1:] != ordered[:-1]).all(axis=0).astype(np.int64)


def tabulate(expr: Expr, scope: Sequence[Variable], ranges: Ranges) -> np.ndarray:
    """The numerators at every combination of the scope's values, with an axis for each variable."""
    if type(expr) is Lookup and expr.is_direct and len(scope) == len(expr.children) <= 2:
        return expr.cells if expr.children[0] is scope[0] else expr.cells.T
    shape = tuple(len(variable.numbers) for variable in scope) or (1,)
    axes: dict[Expr, np.ndarray] = dict(zip(scope, np.indices(shape, sparse=True), strict=False))
    return Batch(ranges, axes.__getitem__, shape).full(expr)
