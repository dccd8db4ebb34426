"""The nodes of arithmetic and logic, which Python's operators build.

The kinds of node are a closed set, which every solver translates:

    here                    Constant, Variable, Sum, Product, Maximum, Minimum, Compare, And, Or, Not
    tables.py               Lookup, Tuples, AllDifferent
    project/tasks.py        Time, Makespan (and Total, which is written out before a solver sees it)
    project/peaks.py        ResourcePeak (and Peak, which becomes one)
    project/resources.py    Disjunctive

Every node has an exact number for a value. A condition is 0 or 1. An expression with `labels` stands for
`labels[value]`, so solvers see only numbers. Nodes never change, may be shared, and are hashed by identity.
"""

import operator
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, Literal, cast

from movcsp.dsl.expressions.call_sites import refusal
from movcsp.dsl.expressions.deep_nesting import descend
from movcsp.dsl.expressions.expr import Expr
from movcsp.dsl.expressions.numbers import exact, is_number, over_one_denominator
from movcsp.exact import Exact, simplest

Relation = Literal["<=", "<", "==", "!="]
RELATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "<=": operator.le,
    "<": operator.lt,
    "==": operator.eq,
    "!=": operator.ne,
}


class Constant(Expr):
    def __init__(self, value: Exact) -> None:
        self.value = value
        self.is_condition = value in (0, 1)

    def __repr__(self) -> str:
        return str(self.value)


_ONE = Constant(1)


class Variable(Expr):
    """A decision, which takes one of a finite set of values. `Model.var` and `Model.vars` make them.

    It is an `Expr`, and `point[variable]` gives its value in a solution.

    Attributes:
        name: Its name, which is unique in its model.
        values: The values that it can take: numbers, or labels such as strings.
        numbers: What solvers see for each of the values: the exact number, or a label's position.
        where: The place where it was declared, for messages.

    Example:
        >>> Model().var("crew", ["small", "large"]).values
        ('small', 'large')
    """

    def __init__(self, name: str, values: tuple[Hashable, ...], where: str = "") -> None:
        self.name = name
        self.where = where
        self.leaves = (self,)
        self.gaps = ()
        self.values = values
        self.numbers: tuple[Exact, ...]
        if set(map(type, values)) == {int}:
            self.numbers = cast("tuple[int, ...]", values)
        elif all(map(is_number, values)):
            self.numbers = tuple(exact(value, f"A value of '{name}'", where) for value in values)
        else:
            self.numbers, self.labels = tuple(range(len(values))), values
        self.is_condition = self.labels is None and all(number in (0, 1) for number in self.numbers)
        # As in a Lookup, so that sums can take both kinds of term alike.
        self.cells, self.denominator = over_one_denominator(self.numbers)
        self.least, self.greatest = int(self.cells.min()), int(self.cells.max())


class Sum(Expr):
    """`constant` plus the sum of `coefficient * term` over `terms`, of which none is a Sum or a Constant."""

    def __init__(self, parts: Iterable[tuple[Exact, Expr]]) -> None:
        self._parts = tuple(parts)
        depths = [as_number(part).depth - (type(part) is Sum) for _, part in self._parts]
        self._set_depth_above(max(depths, default=0))

    @classmethod
    def of_columns(cls, terms: Sequence[Expr]) -> "Sum":
        """The sum of terms that each depend on one variable, a different one for each, so that none need merging."""
        total = cls(())
        total._parts = tuple((1, term) for term in terms)
        total._flat, total.children = (total._parts, 0), tuple(terms)
        total.leaves = tuple(term.leaves[0] for term in terms)
        total.depth = 2
        return total

    @cached_property
    def _flat(self) -> tuple[tuple[tuple[Exact, Expr], ...], Exact]:
        # Sums are opened only on demand, and each once, so that sum() over n terms takes linear time.
        chain, operands = descend(self, lambda node: [part for _, part in node._parts], lambda node: type(node) is Sum)
        weights: dict[Expr, Exact] = {self: 1}
        for node in reversed(chain):
            weight = weights[node]
            for coefficient, part in node._parts:
                weights[part] = weights.get(part, 0) + weight * coefficient
        terms = tuple(
            (simplest(weights[term]), term) for term in operands if weights[term] and type(term) is not Constant
        )
        constant = simplest(sum(weights[term] * term.value for term in operands if type(term) is Constant))
        self._parts = (*terms, (constant, _ONE))  # lets go of the chain, which is too deep to copy or to pickle
        return terms, constant

    @property
    def terms(self) -> tuple[tuple[Exact, Expr], ...]:
        return self._flat[0]

    @property
    def constant(self) -> Exact:
        return self._flat[1]

    @cached_property
    def children(self) -> tuple[Expr, ...]:  # type: ignore[override]
        return tuple(term for _, term in self.terms)

    def with_children(self, children: Sequence[Expr]) -> Expr:
        terms = [(coefficient, child) for (coefficient, _), child in zip(self.terms, children, strict=True)]
        return Sum([*terms, (1, Constant(self.constant))])


class Product(Expr):
    """The product of two `children`."""

    def __init__(self, left: Expr, right: Expr) -> None:
        self.children = (as_number(left), as_number(right))
        self._set_depth_above(left.depth + right.depth)  # so that repeated squaring cannot make endless numbers


class _Chain(Expr):
    """An operation in which grouping, order and repetition do not matter. No child is of its parent's kind."""

    def __init__(self, *operands: Any) -> None:
        self._parts = tuple(map(as_condition if self.is_condition else as_number, operands))
        self._set_depth_above(max((part.depth - (type(part) is type(self)) for part in self._parts), default=0))

    @cached_property
    def children(self) -> tuple[Expr, ...]:  # type: ignore[override]
        self._parts = tuple(descend(self, lambda node: node._parts, lambda node: type(node) is type(self))[1])
        return self._parts


class Maximum(_Chain):
    """The greatest of one or more `children`. `abs(x)` is the maximum of x and -x."""


class Minimum(_Chain):
    """The least of one or more `children`."""


class And(_Chain):
    """All `children` hold; true if there are none."""

    is_condition = True


class Or(_Chain):
    """One of the `children` holds; false if there are none."""

    is_condition = True


class Not(Expr):
    """The one child does not hold."""

    is_condition = True

    def __init__(self, operand: Expr) -> None:
        self.children = (as_condition(operand),)
        self._set_depth_above(operand.depth)


class Compare(Expr):
    """The comparison of `difference` with 0, by `relation`."""

    is_condition = True

    def __init__(self, difference: Expr, relation: Relation) -> None:
        self.difference = difference
        self.relation = relation
        self.children = (difference,)
        self._set_depth_above(difference.depth)

    def with_children(self, children: Sequence[Expr]) -> Expr:
        return Compare(children[0], self.relation)


def as_number(value: Any) -> Expr:
    """The value as an expression that can take part in arithmetic. Labels and collections are refused."""
    if not isinstance(value, Expr):
        if not is_number(value) and isinstance(value, Iterable) and not isinstance(value, str):
            remedy = "Take it item by item, or write x.is_in(values) for x in values."
            raise refusal(f"A whole {type(value).__name__} stands where one number should.", remedy)
        return Constant(exact(value))
    if value.labels is not None:
        remedy = "Compare it with ==, or turn it into a number with lookup."
        example = next((label for label in value.labels if not is_number(label)), None)
        raise refusal(f"{value!r} takes values such as {example!r}, which are not numbers.", remedy)
    return value


def as_condition(value: Any) -> Expr:
    """The value as an expression that is true or false, as variables over 0 and 1 and Python's bools are."""
    condition = Constant(exact(value)) if is_number(value) else value
    if not (isinstance(condition, Expr) and condition.is_condition):
        remedy = "Write a comparison, and bracket each one beside & or |, as in (x == 1) & (y <= 2)."
        raise refusal(f"{value!r} is not a condition.", remedy)
    return condition


def guarded(condition: Expr, value: Any) -> Expr:
    """An expression that equals `value` where the condition holds, and 0 elsewhere, where `value` may be undefined."""
    term = condition * value
    if isinstance(term, Product):
        term.guards = (None, condition)
    return term


def linear(expr: Expr) -> tuple[tuple[tuple[Exact, Expr], ...], Exact]:
    """Any expression as the terms and the constant of a sum."""
    if isinstance(expr, Sum):
        return expr._flat
    return ((), expr.value) if isinstance(expr, Constant) else (((1, expr),), 0)
