"""The base class of all expressions, on which Python's operators build the nodes of `nodes.py`."""

import math
import operator
from collections.abc import Callable, Hashable, Iterable, Sequence
from datetime import date
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NoReturn

from movcsp.dsl.expressions.call_sites import refusal
from movcsp.dsl.expressions.deep_nesting import MAX_DEPTH, deep_parts
from movcsp.dsl.expressions.numbers import ratio, widened
from movcsp.dsl.expressions.partial_operations import divided, raised
from movcsp.dsl.expressions.python_advice import LOOK_IT_UP, base_as_written, instruction, is_missing_key
from movcsp.exact import Exact

if TYPE_CHECKING:
    from movcsp.dsl.expressions.guards import Gap
    from movcsp.front import Point

MAX_POWER = 64
_NO_VALUE = "An expression has no value before the model is solved."


class Expr:
    """A number, a label or a condition that depends on a model's variables.

    Expressions are built from variables with `+ - * / // % **`, `abs`, `round` and comparisons, and with functions such
    as `maximum` and `lookup`. Conditions combine with `&`, `|`, `^` and `~`, and count as 0 or 1 in arithmetic. All
    arithmetic is exact. An expression has no value until the model is solved, so `if`, `and`, `or`, `not` and `int`
    raise `MovcspError`; `point[expression]` gives its value in a solution.

    Example:
        >>> model = Model()
        >>> x, y = model.var("x", range(4)), model.var("y", range(4))
        >>> model.require((x + y <= 4) & (x != y))
        >>> model.maximize("area", x * y)
        >>> model.solve()[0][x + y]
        4
    """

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
        """The same operation on other operands, for the passes that rewrite expressions.

        Args:
            children: An expression in place of each of this one's `children`.

        Returns:
            The new expression.
        """
        return type(self)(*children)

    def _set_depth_above(self, depth: int) -> None:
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
        return nodes.Sum([(1, self), (1, nodes.as_number(other))])

    def __radd__(self, other: Any) -> "Expr":
        return nodes.Sum([(1, nodes.as_number(other)), (1, self)])

    def __sub__(self, other: Any) -> "Expr":
        return nodes.Sum([(1, self), (-1, nodes.as_number(other))])

    def __rsub__(self, other: Any) -> "Expr":
        return nodes.Sum([(1, nodes.as_number(other)), (-1, self)])

    def __neg__(self) -> "Expr":
        return nodes.Sum([(-1, self)])

    def __pos__(self) -> "Expr":
        return nodes.as_number(self)

    def __abs__(self) -> "Expr":
        return nodes.Maximum(self, -self)

    def __mul__(self, other: Any) -> "Expr":
        factor = nodes.as_number(other)
        if isinstance(factor, nodes.Constant):
            return nodes.Sum([(factor.value, self)])
        return nodes.Sum([(self.value, factor)]) if isinstance(self, nodes.Constant) else nodes.Product(self, factor)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> "Expr":
        divisor = nodes.as_number(other)
        if not isinstance(divisor, nodes.Constant):
            return self * _divided(ratio, "/", 1, divisor)
        if divisor.value == 0:
            raise refusal("The expression is divided by zero.")
        return self * ratio(1, divisor.value)

    def __rtruediv__(self, other: Any) -> "Expr":
        return nodes.as_number(other) / self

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
        if not isinstance(exponent := nodes.as_number(other), nodes.Constant):
            return _tabulated(raised, self, exponent)
        if not isinstance(power := exponent.value, int) or abs(power) > MAX_POWER:
            what = f"A power must be a whole number from -{MAX_POWER} to {MAX_POWER}."
            raise refusal(what, "For others, write apply(lambda v: v ** 0.5, x), or use lookup.")
        if power < 0:
            return _tabulated(raised, self, power)
        if power < 2:
            return +self if power else nodes.Constant(1)
        return nodes.Product(self ** (power - 1), self)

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
        return nodes.And(self, other)

    def __or__(self, other: Any) -> "Expr":
        return nodes.Or(self, other)

    def __xor__(self, other: Any) -> "Expr":
        return nodes.as_condition(self) != nodes.as_condition(other)

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __invert__(self) -> "Expr":
        return nodes.Not(self)

    def implies(self, other: Any) -> "Expr":
        """The condition that another condition holds whenever this one does.

        Args:
            other: The condition that must follow.

        Returns:
            The implication, which is true wherever this condition is false.

        Raises:
            MovcspError: If either is not a condition.
        """
        return nodes.Or(nodes.Not(self), other)

    def is_in(self, values: Iterable[Any]) -> "Expr":
        """The condition that this expression equals one of some values. Python's `in` cannot build it.

        Args:
            values: A list, a set or a range of numbers, labels or expressions.

        Returns:
            The condition.

        Raises:
            MovcspError: If `values` is not a collection, or holds a label that this expression cannot take.
        """
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise refusal(f"is_in is given {values!r}.", "Give a list, a set or a range of values.")
        return nodes.Or(*(self == value for value in widened(values)))

    def value_at(self, point: "Point") -> Any:
        """The value in one solution, which is what `point[expression]` gives.

        Args:
            point: A point of a front of this expression's model.

        Returns:
            An exact number, a label, or for a comparison or other logic a bool.

        Raises:
            MovcspError: If the point is of another model, or the expression is undefined there.
        """
        from movcsp.dsl.analysis.evaluation import value_at
        from movcsp.dsl.expressions.guards import check_defined_at

        if self.gaps:
            check_defined_at(self, point)
        return value_at(self, point)

    def __repr__(self) -> str:
        name = getattr(self, "name", "") or f"<{type(self).__name__} of {len(self.children)}>"
        return f"{name}. {_NO_VALUE} {LOOK_IT_UP}" if is_missing_key(self) else name


def _compare(left: Any, relation: "nodes.Relation", right: Any) -> Expr:
    if any(isinstance(side, Expr) and side.labels is not None for side in (left, right)):
        from movcsp.dsl.expressions.functions import compare_labels

        return compare_labels(left, relation, right)
    if isinstance(left, date) or isinstance(right, date):
        from movcsp.dsl.calendars.comparisons import compare_date

        return compare_date(left, relation, right)
    return nodes.Compare(nodes.as_number(left) - right, relation)


def _tabulated(function: Callable[..., Any], *operands: Any) -> Expr:
    from movcsp.dsl.expressions.functions import tabulated

    return tabulated(
        function, [x.value if isinstance(x, nodes.Constant) else x for x in map(nodes.as_number, operands)]
    )


def _divided(operation: Callable[[Exact, Exact], Exact], symbol: str, left: Any, right: Any) -> Expr:
    if isinstance(fixed := nodes.as_number(right), nodes.Constant) and fixed.value == 0:
        raise refusal("The expression is divided by zero.")
    return _tabulated(partial(divided, operation, symbol), left, right)


# Last, since the nodes are subclasses of Expr.
from movcsp.dsl.expressions import nodes  # noqa: E402
