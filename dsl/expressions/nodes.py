"""The base of all expressions, with Python's operators, and the nodes that the operators build.

The kinds of node are a closed set, which every solver translates:

    here          Constant, Variable, Sum, Product, Maximum, Minimum, Compare, And, Or, Not
    tables.py     Lookup, Tuples, AllDifferent
    tasks.py      Time, Makespan (and Total, which is written out before a solver sees it)

Every node has an exact number for a value. A condition is 0 or 1. An expression with `labels` stands for
`labels[value]`, so solvers see only numbers. Nodes never change, may be shared, and are hashed by identity.
"""

import math
import operator
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Literal, NoReturn, cast

from movcsp.dsl.expressions.call_sites import refusal
from movcsp.dsl.expressions.deep_nesting import MAX_DEPTH, deep_parts, descend
from movcsp.dsl.expressions.numbers import exact, is_number, over_one_denominator, ratio, widened
from movcsp.dsl.expressions.partial_operations import divided, raised
from movcsp.dsl.expressions.python_advice import LOOK_IT_UP, base_as_written, instruction, is_missing_key
from movcsp.exact import Exact, simplest

if TYPE_CHECKING:
    from movcsp.dsl.expressions.guards import Gap
    from movcsp.front import Point

MAX_POWER = 64
_NO_VALUE = "An expression has no value before the model is solved."
Relation = Literal["<=", "<", "==", "!="]
RELATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "<=": operator.le,
    "<": operator.lt,
    "==": operator.eq,
    "!=": operator.ne,
}


class Expr:
    """A number, a label or a condition that depends on a model's variables."""

    children: tuple["Expr", ...] = ()
    depth = 0
    is_condition = False
    labels: tuple[Hashable, ...] | None = None
    own_gap: "Gap | None" = None  # of a table that lacks entries
    guards: tuple["Expr | None", ...] = ()  # for each child, a condition without which its value does not matter

    # NumPy and pandas defer to the operators below, where they would otherwise answer True.
    __array_ufunc__ = None
    __pandas_priority__ = 5000
    __hash__ = object.__hash__

    @cached_property
    def leaves(self) -> tuple["Expr", ...]:
        """The variables, times and totals that the value depends on, each once."""
        for part in deep_parts(self, lambda node: "leaves" in vars(node)):
            _ = part.leaves
        return tuple({leaf: None for child in self.children for leaf in child.leaves})

    @cached_property
    def gaps(self) -> tuple["Gap", ...]:
        """The cases in which it has no value, such as a division by zero that no test guards."""
        for part in deep_parts(self, lambda node: "gaps" in vars(node)):
            _ = part.gaps
        if self.own_gap is None and not any([child.gaps for child in self.children]):  # noqa: C419, for a lower stack
            return ()
        from movcsp.dsl.expressions.guards import open_gaps

        return open_gaps(self)

    def with_children(self, children: Sequence["Expr"]) -> "Expr":
        """The same operation on other operands."""
        return type(self)(*children)

    def _stand_above(self, depth: int) -> None:
        if depth >= MAX_DEPTH:
            raise refusal(f"The expression is nested more than {MAX_DEPTH:,} deep.", "Name a part of it by a variable.")
        self.depth = depth + 1

    def __bool__(self) -> bool:
        raise refusal(
            "An expression has no truth value before the model is solved.",
            "Write a & b, a | b, ~a and a.implies(b) for and, or, not and if; if_else(c, a, b) for a if c else b; "
            "(1 <= x) & (x <= 3) for 1 <= x <= 3; "
            "maximum and minimum for max and min; any_of and all_of for any and all; and x.is_in(values) for in.",
        )

    def __index__(self) -> int:
        self._index_asked_by = instruction()
        raise refusal(_NO_VALUE, "Write lookup(table, x), or apply(f, x).")

    @property
    def __array_interface__(self) -> NoReturn:
        """For `array[x]`, NumPy drops the refusal of `__index__` and asks for this next."""
        if vars(self).get("_index_asked_by") == instruction():
            raise refusal(_NO_VALUE, LOOK_IT_UP)
        raise AttributeError("__array_interface__")

    def __int__(self) -> int:
        raise refusal(_NO_VALUE, "Write math.trunc(x) for int(x). A condition counts as 0 or 1 as it is.")

    def __float__(self) -> float:
        raise refusal(_NO_VALUE, "Write apply(math.sqrt, x) for math.sqrt(x), and likewise for other functions.")

    def __add__(self, other: Any) -> "Expr":
        return Sum([(1, self), (1, as_number(other))])

    def __radd__(self, other: Any) -> "Expr":
        return Sum([(1, as_number(other)), (1, self)])

    def __sub__(self, other: Any) -> "Expr":
        return Sum([(1, self), (-1, as_number(other))])

    def __rsub__(self, other: Any) -> "Expr":
        return Sum([(1, as_number(other)), (-1, self)])

    def __neg__(self) -> "Expr":
        return Sum([(-1, self)])

    def __pos__(self) -> "Expr":
        return as_number(self)

    def __abs__(self) -> "Expr":
        return Maximum(self, -self)

    def __mul__(self, other: Any) -> "Expr":
        factor = as_number(other)
        if isinstance(factor, Constant):
            return Sum([(factor.value, self)])
        return Sum([(self.value, factor)]) if isinstance(self, Constant) else Product(self, factor)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> "Expr":
        divisor = as_number(other)
        if not isinstance(divisor, Constant):
            return self * _divided(ratio, "/", 1, divisor)
        if divisor.value == 0:
            raise refusal("The expression is divided by zero.")
        return self * ratio(1, divisor.value)

    def __rtruediv__(self, other: Any) -> "Expr":
        return as_number(other) / self

    def __floordiv__(self, other: Any) -> "Expr":
        return _divided(operator.floordiv, "//", self, other)

    def __rfloordiv__(self, other: Any) -> "Expr":
        return _divided(operator.floordiv, "//", other, self)

    def __mod__(self, other: Any) -> "Expr":
        return _divided(operator.mod, "%", self, other)

    def __rmod__(self, other: Any) -> "Expr":
        return _divided(operator.mod, "%", other, self)

    def __divmod__(self, other: Any) -> tuple["Expr", "Expr"]:
        return self // other, self % other

    def __rdivmod__(self, other: Any) -> tuple["Expr", "Expr"]:
        return other // self, other % self

    def __round__(self, digits: int | None = None) -> "Expr":
        """As Python rounds a Fraction: a half goes to the even neighbour."""
        return _tabulated(lambda number, places: round(number, operator.index(places)), self, digits or 0)

    def __trunc__(self) -> "Expr":
        return _tabulated(math.trunc, self)

    def __floor__(self) -> "Expr":
        return self // 1

    def __ceil__(self) -> "Expr":
        return -(-self // 1)

    def __pow__(self, other: Any) -> "Expr":
        if not isinstance(exponent := as_number(other), Constant):
            return _tabulated(raised, self, exponent)
        if not isinstance(power := exponent.value, int) or abs(power) > MAX_POWER:
            what = f"A power must be a whole number from -{MAX_POWER} to {MAX_POWER}."
            raise refusal(what, "For others, write apply(lambda v: v ** 0.5, x), or use lookup.")
        if power < 0:
            return _tabulated(raised, self, power)
        if power < 2:
            return +self if power else Constant(1)
        return Product(self ** (power - 1), self)

    def __rpow__(self, other: Any) -> "Expr":
        return _tabulated(raised, base_as_written(other), self)

    def __le__(self, other: Any) -> "Expr":
        return _compare(self, "<=", other)

    def __lt__(self, other: Any) -> "Expr":
        return _compare(self, "<", other)

    def __ge__(self, other: Any) -> "Expr":
        return _compare(other, "<=", self)

    def __gt__(self, other: Any) -> "Expr":
        return _compare(other, "<", self)

    def __eq__(self, other: Any) -> "Expr":  # type: ignore[override]
        return _compare(self, "==", other)

    def __ne__(self, other: Any) -> "Expr":  # type: ignore[override]
        return _compare(self, "!=", other)

    def __and__(self, other: Any) -> "Expr":
        return And(self, other)

    def __or__(self, other: Any) -> "Expr":
        return Or(self, other)

    def __xor__(self, other: Any) -> "Expr":
        return as_condition(self) != as_condition(other)

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __invert__(self) -> "Expr":
        return Not(self)

    def implies(self, other: Any) -> "Expr":
        """The condition that `other` holds whenever this one does."""
        return Or(Not(self), other)

    def is_in(self, values: Iterable[Any]) -> "Expr":
        """The condition that this equals one of the values."""
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise refusal(f"is_in is given {values!r}.", "Give a list, a set or a range of values.")
        return Or(*(self == value for value in widened(values)))

    def value_at(self, point: "Point") -> Any:
        """What `point[expression]` gives."""
        from movcsp.dsl.analysis.evaluation import value_at
        from movcsp.dsl.expressions.guards import check_defined_at

        if self.gaps:
            check_defined_at(self, point)
        return value_at(self, point)

    def __repr__(self) -> str:
        name = getattr(self, "name", "") or f"<{type(self).__name__} of {len(self.children)}>"
        return f"{name}. {_NO_VALUE} {LOOK_IT_UP}" if is_missing_key(self) else name


class Constant(Expr):
    def __init__(self, value: Exact) -> None:
        self.value = value
        self.is_condition = value in (0, 1)

    def __repr__(self) -> str:
        return str(self.value)


_ONE = Constant(1)


class Variable(Expr):
    """Takes one of `values`. Its value as a node is the matching one of `numbers`: itself, or a label's position."""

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
        self._stand_above(max(depths, default=0))

    @classmethod
    def of_columns(cls, terms: Sequence[Expr]) -> "Sum":
        """The sum of terms that have one variable each, and all another. There is nothing to check or to merge."""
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
        self._stand_above(left.depth + right.depth)  # so that repeated squaring cannot make endless numbers


class _Chain(Expr):
    """An operation in which grouping, order and repetition do not matter. No child is of its parent's kind."""

    def __init__(self, *operands: Any) -> None:
        self._parts = tuple(map(as_condition if self.is_condition else as_number, operands))
        self._stand_above(max((part.depth - (type(part) is type(self)) for part in self._parts), default=0))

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
        self._stand_above(operand.depth)


class Compare(Expr):
    """`difference relation 0`."""

    is_condition = True

    def __init__(self, difference: Expr, relation: Relation) -> None:
        self.difference = difference
        self.relation = relation
        self.children = (difference,)
        self._stand_above(difference.depth)

    def with_children(self, children: Sequence[Expr]) -> Expr:
        return Compare(children[0], self.relation)


def as_number(value: Any) -> Expr:
    """An expression that can take part in arithmetic."""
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
    """An expression that is true or false. Variables over 0 and 1 are, and so are Python's True and False."""
    condition = Constant(exact(value)) if is_number(value) else value
    if not (isinstance(condition, Expr) and condition.is_condition):
        remedy = "Write a comparison, and bracket each one beside & or |, as in (x == 1) & (y <= 2)."
        raise refusal(f"{value!r} is not a condition.", remedy)
    return condition


def guarded(condition: Expr, value: Any) -> Expr:
    """The number where the condition holds, and 0 elsewhere, where it need not have a value."""
    term = condition * value
    if isinstance(term, Product):
        term.guards = (None, condition)
    return term


def linear(expr: Expr) -> tuple[tuple[tuple[Exact, Expr], ...], Exact]:
    """Any expression as the terms and the constant of a sum."""
    if isinstance(expr, Sum):
        return expr._flat
    return ((), expr.value) if isinstance(expr, Constant) else (((1, expr),), 0)


def _compare(left: Any, relation: Relation, right: Any) -> Expr:
    if any(isinstance(side, Expr) and side.labels is not None for side in (left, right)):
        from movcsp.dsl.expressions.functions import compare_labels

        return compare_labels(left, relation, right)
    return Compare(as_number(left) - right, relation)


def _tabulated(function: Callable[..., Any], *operands: Any) -> Expr:
    from movcsp.dsl.expressions.functions import tabulated

    return tabulated(function, [x.value if isinstance(x, Constant) else x for x in map(as_number, operands)])


def _divided(operation: Callable[[Exact, Exact], Exact], symbol: str, left: Any, right: Any) -> Expr:
    if isinstance(fixed := as_number(right), Constant) and fixed.value == 0:
        raise refusal("The expression is divided by zero.")
    return _tabulated(partial(divided, operation, symbol), left, right)
