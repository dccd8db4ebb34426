"""Whether a few conditions can hold at once, decided without a solver. In doubt, they can."""

import math
from collections.abc import Hashable, Sequence
from fractions import Fraction
from itertools import pairwise

import numpy as np

from movcsp.dsl.analysis.batch_evaluation import tabulate
from movcsp.dsl.analysis.domains import combinations_of, is_open, scope
from movcsp.dsl.analysis.ranges import Ranges
from movcsp.dsl.analysis.rewriting import conjuncts, rewriter
from movcsp.dsl.expressions.deep_nesting import deep_parts
from movcsp.dsl.expressions.nodes import And, Compare, Constant, Expr, Not, Or, Sum, Variable, linear
from movcsp.dsl.expressions.tables import Lookup, Tuples
from movcsp.exact import Exact, simplest

_QUICK = 10_000  # assignments, which are enumerated before anything cleverer is tried
_ENUMERABLE = 2_000_000


def can_all_hold(conditions: Sequence[Expr]) -> bool:
    """Whether the conditions may hold at once. False is a proof; True may only mean that none was found.

    Where they have many assignments, only the parts that share a variable with the first condition are considered.
    """
    whole = And(*conditions)
    if _fits(whole, _QUICK):
        return _may_hold(whole)
    leaves = set(conditions[0].leaves)
    related = [part for part in conjuncts(whole) if not leaves.isdisjoint(part.leaves)]
    parts = sorted(related, key=lambda part: not leaves.issuperset(part.leaves))
    return may_hold_in_abstraction(parts) and _may_hold(And(*parts))


def may_hold_in_abstraction(conditions: Sequence[Expr]) -> bool:
    """Whether the conditions may hold when each sum that they compare is taken as free. False is a proof."""
    return _may_hold(And(*_Abstraction().of(conditions)))


def example_of(conditions: Sequence[Expr]) -> dict[Expr, Exact] | None:
    """An assignment that meets them all, if there is one and they have few enough variables to find it."""
    whole = And(*conditions)
    if not _fits(whole, _ENUMERABLE) or not (holds := tabulate(whole, scope(whole), Ranges())).any():
        return None
    positions = np.unravel_index(holds.argmax(), holds.shape)
    return {variable: variable.numbers[at] for variable, at in zip(scope(whole), positions, strict=False)}


def _fits(condition: Expr, most: int) -> bool:
    return not is_open(condition) and len(condition.leaves) <= 32 and combinations_of(condition) <= most  # NumPy's axes


def _may_hold(conjunction: Expr) -> bool:
    """Whether a conjunction may hold, by enumerating as many of its operands as have few enough assignments."""
    for most in (_QUICK, _ENUMERABLE):
        kept: Expr = And()
        for part in conjunction.children:
            if _fits(wider := And(kept, part), most):
                kept = wider
        if not tabulate(kept, scope(kept), Ranges()).any():
            return False
        if len(kept.children) == len(conjunction.children):
            break
    return True


class _Abstraction:
    """Rewrites conditions over one small variable for each sum that they compare, however many variables that has.

    Sums that are multiples of one another share a variable, which takes the numbers that they are compared with and one
    in each interval between those. If the conditions can hold, then so can their abstraction.
    """

    def __init__(self) -> None:
        self._numbers: dict[Expr, int] = {}
        self._shapes: dict[Hashable, int] = {}

    def of(self, conditions: Sequence[Expr]) -> list[Expr]:
        tests = _tests_in(conditions)
        forms = {test: self._form(test) for test in tests if isinstance(test, Compare) and test.leaves}
        limits: dict[Hashable, set[Exact]] = {}
        for form, _, limit, _ in forms.values():
            limits.setdefault(form, set()).add(limit)
        variables: dict[Hashable, Expr] = {}
        abstractions: dict[Expr, Expr] = {}
        for test in tests:
            if isinstance(test, Compare) and test in forms:
                form, factor, limit, total = forms[test]
                if form not in variables:
                    variables[form] = Variable("sum", _samples(total, limits[form]))
                abstractions[test] = Compare(factor * (variables[form] - limit), test.relation)
            elif test.leaves:
                abstractions[test] = variables.setdefault(self._number(test), Variable("test", (0, 1)))

        def abstracted(node: Expr) -> Expr:
            return node.with_children([abstractions.get(child, child) for child in node.children])

        rewrite = rewriter(abstracted, _is_logic)
        return [
            abstractions[condition] if condition in abstractions else rewrite(condition) for condition in conditions
        ]

    def _form(self, test: Compare) -> tuple[Hashable, Exact, Exact, Expr]:
        """`(form, factor, limit, total)`: the test's difference is `factor * (total - limit)`; `form` names total."""
        terms, constant = linear(test.difference)
        ordered = sorted(terms, key=lambda term: self._number(term[1]))
        factor = ordered[0][0]
        scaled = [(simplest(Fraction(coefficient) / factor), term) for coefficient, term in ordered]
        form = tuple((self._number(term), coefficient) for coefficient, term in scaled)
        return form, factor, simplest(Fraction(-constant) / factor), Sum(scaled)

    def _number(self, node: Expr) -> int:
        """A number for the node, which is the same for two nodes that were written alike."""
        if node not in self._numbers:
            for part in deep_parts(node, self._numbers.__contains__):
                self._number(part)
            shape = type(node).__name__, tuple(map(self._number, node.children)), _contents(node)
            self._numbers[node] = self._shapes.setdefault(shape, len(self._shapes))
        return self._numbers[node]


def _is_logic(node: Expr) -> bool:
    return isinstance(node, And | Or | Not)


def _tests_in(conditions: Sequence[Expr]) -> list[Expr]:
    """The atoms of the conditions: the nodes that their ands, ors and nots are made of."""
    seen: dict[Expr, None] = {}
    unseen = list(conditions)
    while unseen:
        if (node := unseen.pop()) not in seen:
            seen[node] = None
            unseen += node.children if _is_logic(node) else ()
    return [node for node in seen if not _is_logic(node)]


def _samples(total: Expr, limits: set[Exact]) -> tuple[Exact, ...]:
    """A value of the sum for each way in which it can compare with the limits."""
    if is_open(total):
        marks = sorted({min(limits) - 1, *limits, max(limits) + 1})
        return (*marks, *(simplest(Fraction(low + high) / 2) for low, high in pairwise(marks)))
    span = Ranges()[total]
    near = {math.floor(limit * span.denominator) + step for limit in limits for step in (-1, 0, 1)}
    numerators = {min(max(numerator, span.least), span.greatest) for numerator in near}
    return tuple(simplest(Fraction(numerator, span.denominator)) for numerator in sorted(numerators))


def _contents(node: Expr) -> Hashable:
    match node:
        case Lookup():
            return node.keys, tuple(node.cells.ravel().tolist()), node.denominator
        case Sum():
            return tuple(coefficient for coefficient, _ in node.terms), node.constant
        case Constant():
            return node.value
        case Compare():
            return node.relation
        case Tuples():
            return frozenset(node.entries.items()), node.default
    return None if node.children else id(node)
