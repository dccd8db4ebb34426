"""Nodes whose value is read from a table. They are built by `lookup`, `apply`, `allowed` and `all_different`."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Self, TypeGuard

import numpy as np

from movcsp.dsl.expressions.nodes import Expr, Variable
from movcsp.dsl.expressions.numbers import over_one_denominator, ratio
from movcsp.exact import Exact


class Lookup(Expr):
    """`cells[i, j, ...] / denominator`, where `keys[0][i]`, `keys[1][j]`, ... are the values of the `children`.

    The keys hold every value that a child can take, and are a Variable's own `numbers`, in their order. `cells` is
    int64, or an array of Python's integers. Several nodes may share one array.
    """

    def __init__(
        self,
        children: Sequence[Expr],
        keys: Sequence[tuple[Exact, ...]],
        cells: np.ndarray,
        denominator: int = 1,
        *,
        labels: tuple[Hashable, ...] | None = None,
        name: str = "",
    ) -> None:
        self.children = tuple(children)
        self.keys = tuple(keys)
        self.cells = cells
        self.denominator = denominator
        self.labels = labels
        self.name = name
        self.least, self.greatest = int(cells.min()), int(cells.max())  # of the cells
        self.is_condition = labels is None and denominator == 1 and self.least >= 0 and self.greatest <= 1
        # Whether the cells can be indexed by the positions of the children's values.
        self.is_direct = all(type(x) is Variable and x.numbers == axis for x, axis in zip(children, keys, strict=True))
        self._set_depth_above(max(child.depth for child in children))
        self.leaves = tuple({leaf: None for child in children for leaf in child.leaves})

    @classmethod
    def of(
        cls, children: Sequence[Expr], keys: Sequence[tuple[Exact, ...]], numbers: Sequence[Exact], name: str = ""
    ) -> Self:
        """From the table's numbers in a flat list, the last child changing fastest."""
        cells, denominator = over_one_denominator(numbers)
        return cls(children, keys, cells.reshape([len(axis) for axis in keys]), denominator, name=name)

    def at(self, values: Sequence[Exact]) -> Exact:
        """The value for the given values of the children."""
        place = tuple(axis.index(value) for axis, value in zip(self.keys, values, strict=True))
        return ratio(int(self.cells[place]), self.denominator)

    def with_children(self, children: Sequence[Expr]) -> Expr:
        return Lookup(children, self.keys, self.cells, self.denominator, labels=self.labels, name=self.name)


class Tuples(Expr):
    """A sparse table: `entries[values of the children]`, or `default` for a tuple that is not listed."""

    def __init__(self, children: Sequence[Expr], entries: Mapping[tuple[Exact, ...], Exact], default: Exact) -> None:
        self.children = tuple(children)
        self.entries = entries
        self.default = default
        self.is_condition = {default, *entries.values()} <= {0, 1}
        self._set_depth_above(max(child.depth for child in children))

    def with_children(self, children: Sequence[Expr]) -> Expr:
        return Tuples(children, self.entries, self.default)


class AllDifferent(Expr):
    """No two `children` have the same value."""

    is_condition = True

    def __init__(self, *children: Expr) -> None:
        self.children = children
        self._set_depth_above(max((child.depth for child in children), default=0))


def is_column(term: Expr) -> TypeGuard[Lookup | Variable]:
    """Whether the term's `cells` hold one numerator for each value of one variable."""
    return type(term) is Variable or (type(term) is Lookup and term.is_direct and len(term.keys) == 1)
