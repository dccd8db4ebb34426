"""Splits each objective into subobjectives that are easier to bound, such as the two sides of a ratio."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from movcsp.dsl.analysis.polarity import polarity_of
from movcsp.dsl.expressions.call_sites import located
from movcsp.dsl.expressions.nodes import Expr, Product, Sum, linear
from movcsp.dsl.expressions.numbers import ratio
from movcsp.dsl.precision.conditions import Quotient, as_quotient, with_exact_conditions
from movcsp.dsl.precision.products import by_logarithms
from movcsp.dsl.precision.ranks import Vector
from movcsp.dsl.precision.relaxation import Relaxer
from movcsp.dsl.precision.sizes import Sizes, factors_of
from movcsp.dsl.statement import Goal, Requirement, Statement
from movcsp.exact import Exact, simplest

_FEW_DIVISORS = 200  # values, for each of which the least dividend is sought if that can have either sign
_MOST_PRODUCTS = 3


class _Split(NamedTuple):
    """One objective's subobjectives, and a function from lower bounds on them to a lower bound on the objective."""

    subobjectives: Sequence[Expr]
    lower_bound: Callable[[list[Exact]], Exact] = sum


@dataclass(frozen=True)
class Subobjectives:
    """What the search minimises. Lowering a subobjective never makes an objective worse.

    `relaxed` is the model with a surrogate for each subobjective, and with weakened requirements.
    """

    relaxed: Statement
    splits: Sequence[_Split]
    sizes: Sizes

    @property
    def exprs(self) -> list[Expr]:
        return [subobjective for split in self.splits for subobjective in split.subobjectives]

    def lower_bound(self, vector: Vector) -> Vector:
        """A lower bound on the minimised objectives, given one on the subobjectives."""
        spans = [self.sizes.ranges[subobjective] for subobjective in self.exprs]
        values = iter([min(max(value, span.low), span.high) for value, span in zip(vector, spans, strict=True)])
        return tuple(
            simplest(lower_bound([next(values) for _ in subobjectives])) for subobjectives, lower_bound in self.splits
        )


def minimised(statement: Statement) -> list[Expr]:
    return [goal.expr * polarity_of(goal) for goal in statement.objectives]


def exactly_rewritten(statement: Statement) -> tuple[Statement, bool]:
    """The same model with its conditions in forms that fit where there are any, and whether all of it fits."""
    for root, _ in statement.roots:
        statement.ranges[root]
    if not statement.ranges.has_oversize:
        return statement, True
    sizes = Sizes(statement.ranges)
    statement = statement.rewritten(lambda root: with_exact_conditions(root, sizes))
    return statement, all(sizes.fits(root) for root, _ in statement.roots)


def subobjectives_of(statement: Statement, relaxer: Relaxer) -> Subobjectives:
    splits, goals, requirements = [], [], []
    for goal, expr in zip(statement.objectives, minimised(statement), strict=True):
        with located(goal.where):
            splits.append(_split(expr, relaxer.sizes))
            goals += [
                Goal(goal.name, "minimize", relaxer.surrogate(subobjective).expr, goal.where)
                for subobjective in splits[-1].subobjectives
            ]
    for condition, where in statement.requirements:
        with located(where):
            requirements.append(Requirement(relaxer.weakened(condition), where))
    return Subobjectives(
        replace(statement, requirements=tuple(requirements), objectives=tuple(goals)), splits, relaxer.sizes
    )


def _split(expr: Expr, sizes: Sizes) -> _Split:
    if sizes.fits(expr) or sizes.table(expr) is not None:
        return _Split([expr])
    terms, constant = linear(expr)
    if (quotient := as_quotient(Sum(terms))) is not None and (sides := _sides(quotient, constant, sizes)) is not None:
        return sides
    long = {term: Sum([(factor, term)]) for factor, term in terms if _is_long_product(term, sizes)}
    if len(terms) == 1 or not 0 < len(long) <= _MOST_PRODUCTS:
        return _Split([expr])
    rest = [pair for pair in terms if pair[1] not in long]
    return _Split([*long.values(), *([Sum(rest)] if rest else [])], lambda values: constant + sum(values))


def _sides(quotient: Quotient, constant: Exact, sizes: Sizes) -> _Split | None:
    """A larger divisor helps a positive dividend, and a smaller one helps a negative."""
    dividend, divisor = quotient
    above, below = sizes.ranges[dividend], sizes.ranges[divisor]
    signs = [-1] if above.least >= 0 else [1] if above.greatest <= 0 else [-1, 1]
    if below.least <= 0 or (len(signs) > 1 and below.greatest - below.least > _FEW_DIVISORS):
        return None

    def lower_bound(values: list[Exact]) -> Exact:
        return constant + min(ratio(values[0], sign * value) for sign, value in zip(signs, values[1:], strict=True))

    return _Split([dividend, *(sign * divisor for sign in signs)], lower_bound)


def _is_long_product(term: Expr, sizes: Sizes) -> bool:
    if not isinstance(term, Product) or len(factors_of(term)[1]) < 3 or sizes.fits(term) or sizes.table(term):
        return False
    return by_logarithms(term, sizes) is not None
