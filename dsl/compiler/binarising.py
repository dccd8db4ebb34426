"""Rewrites terms and conditions of any arity into ones of at most two variables, with the help of hidden variables.

Each method takes a polarity (see `polarity`), and returns a stand-in that errs only in the harmless direction.
"""

from functools import reduce
from itertools import combinations

from movcsp.dsl.analysis.batch_evaluation import tabulate
from movcsp.dsl.analysis.domains import Domains, combinations_of, scope
from movcsp.dsl.analysis.polarity import BOTH, HIGH, LOW, directions, signs
from movcsp.dsl.analysis.rewriting import as_inequalities, conjuncts, unrolled, without_extremum
from movcsp.dsl.compiler import cases
from movcsp.dsl.compiler.all_different import require_distinct
from movcsp.dsl.compiler.costs import Costs
from movcsp.dsl.compiler.draft import Draft
from movcsp.dsl.compiler.limits import at_most_one_flag, limit_if, limit_without_component
from movcsp.dsl.expressions.call_sites import refusal
from movcsp.dsl.expressions.deep_nesting import SHALLOW, deep_parts
from movcsp.dsl.expressions.nodes import (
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
    linear,
)
from movcsp.dsl.expressions.numbers import ratio
from movcsp.dsl.expressions.tables import AllDifferent, Lookup, Tuples
from movcsp.exact import Exact

_PAIR_CELLS = 1_000_000  # a larger table of two variables is avoided if there is another way
_FEW_TUPLES, _MANY_TUPLES = 32, 256  # options of a hidden variable that saves a component
_FEW_LIMITS = 8  # past these, components cost more than larger hidden variables
_FEW_LEVELS = 20_000  # values of a bound; with more, it is written in digits
_MAX_LEVELS = 200_000  # values of a hidden number that has to be one variable
_BASE = 64
_MAX_PRODUCTS = 250_000  # terms of a product that is multiplied out


class Binariser:
    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._domains = Domains(draft.ranges)
        self._stand_ins: dict[tuple[Expr, int], Expr] = {}
        self._singles: dict[tuple[Expr, int], Expr] = {}
        self._tuples: dict[tuple[int, ...], Variable] = {}

    def costs(self, expr: Expr, polarity: int, rate: Exact = 0) -> Costs:
        """The costs that are lower when the expression is better, with `rate` for each step of the end."""
        return self._draft.costs(self._sum(expr if polarity == LOW else -expr, LOW), rate)

    def impose(self, condition: Expr, rate: Exact = 0) -> None:
        """With a `rate`, the condition is an inequality to whose left side each step of the end adds that much."""
        if isinstance(condition, Compare) and condition.relation in ("<", "<="):
            self._impose_inequality(condition, rate)
            return
        for part in conjuncts(condition):
            if isinstance(part, Compare) and part.relation in ("<", "<="):
                self._impose_inequality(part, 0)
            elif isinstance(part, AllDifferent):
                require_distinct(self._draft, [self._single(child, BOTH) for child in part.children])
            elif _fits(part):
                self._draft.require(part)
            elif isinstance(part, Compare) and part.relation == "==":
                self._impose_equality(part)
            elif isinstance(part, Tuples):
                self._draft.require(self._listed(part, must_hold=True))
            else:
                self._draft.require(self._narrow(part, HIGH))

    def _impose_inequality(self, inequality: Compare, rate: Exact) -> None:
        if not rate and at_most_one_flag(self._draft, inequality):
            return
        if not rate and (opened := _opened(inequality)) is not None:
            self.impose(opened)
            return
        costs = self.costs(inequality.difference, LOW, rate)
        cap = costs.cap(inequality.relation == "<")
        if limit_without_component(self._draft, costs, cap):
            return
        if not rate and len(self._draft.limits) >= _FEW_LIMITS and _is_small(inequality, _MANY_TUPLES):
            self._draft.require(cases.with_tuple_variable(self._draft, inequality, self._tuples))
        else:
            self._draft.add_limit(costs, cap)

    def _impose_equality(self, equality: Compare) -> None:
        exact_sum = self._sum(equality.difference, BOTH)
        for side in (exact_sum, self._sum(-exact_sum, BOTH)):
            costs = self._draft.costs(side)
            if not limit_without_component(self._draft, costs, costs.cap(False)):
                if _is_small(equality, _MANY_TUPLES):
                    self._draft.require(cases.with_tuple_variable(self._draft, equality, self._tuples))
                    return
                self._draft.add_limit(costs, costs.cap(False))

    def _sum(self, expr: Expr, polarity: int) -> Sum:
        """A stand-in that is a sum of terms of at most two variables."""
        terms, constant = linear(expr)
        if isinstance(expr, Sum) and all(len(term.leaves) < 2 or _fits(term) for _, term in terms):
            return expr
        parts = [(c, self._stand_in(term, polarity if c > 0 else -polarity)) for c, term in terms]
        return Sum([*parts, (constant, Constant(1))])

    def _narrow(self, expr: Expr, polarity: int) -> Expr:
        """A stand-in of at most two variables."""
        found = self._stand_in(expr, polarity)
        return found if len(found.leaves) <= 2 else self._single(found, polarity)

    def _single(self, expr: Expr, polarity: int) -> Expr:
        """A stand-in of at most one variable."""
        if len(expr.leaves) <= 1:
            return expr
        if (expr, polarity) not in self._singles:
            found = self._stand_in(expr, polarity)
            if len(found.leaves) > 1 and isinstance(found, Sum) and not _is_small(found, _FEW_TUPLES):
                found = self._number_for(found, polarity)
            elif len(found.leaves) > 1:
                found = cases.by_table(self._draft, found)
            if isinstance(found, Variable):
                found = cases.with_distinct_values(self._draft, found)
            self._singles[expr, polarity] = found
        return self._singles[expr, polarity]

    def _stand_in(self, expr: Expr, polarity: int) -> Expr:
        """A stand-in that is a term of at most two variables, or a sum of such. That of a condition is a condition."""
        if _fits(expr):
            return expr
        if (expr, BOTH) in self._stand_ins:
            return self._stand_ins[expr, BOTH]
        if (expr, polarity) not in self._stand_ins:
            decomposed = self._decomposed if expr.depth <= SHALLOW else self._deep
            self._stand_ins[expr, polarity] = decomposed(expr, polarity)
        return self._stand_ins[expr, polarity]

    def _deep(self, expr: Expr, polarity: int) -> Expr:
        """As one table or one level if possible, and otherwise from the bottom up."""

        def is_done(node: Expr) -> bool:
            return _fits(node) or (node, polarity) in self._stand_ins or (node, BOTH) in self._stand_ins

        if _is_small(expr, _MANY_TUPLES):
            return cases.with_tuple_variable(self._draft, expr, self._tuples)
        if isinstance(expr, Maximum | Minimum):
            expr = unrolled(expr, is_done)
        parts = deep_parts(expr, is_done)
        is_rising = all(type(x) is not Product and min(signs(x, self._draft.ranges)) > 0 for x in (*parts, expr))
        for part in parts:
            self._stand_in(part, polarity if is_rising else BOTH)
        return self._decomposed(expr, polarity)

    def _decomposed(self, expr: Expr, polarity: int) -> Expr:
        match expr:
            case Sum():
                return self._sum(expr, polarity)
            case Not():
                return Not(self._narrow(expr.children[0], -polarity))
            case And() | Or():
                return self._junction(expr, polarity)
            case Compare():
                return self._comparison(expr, polarity)
            case Maximum() | Minimum():
                return self._extremum(expr, polarity)
            case Product():
                return self._product(expr)
            case AllDifferent():
                self._draft.reserve_tables(20 * len(expr.children) ** 2)  # hidden variables for each pair
                operands = [self._single(child, BOTH) for child in expr.children]
                return self._narrow(And(*(a != b for a, b in combinations(operands, 2))), polarity)
            case Tuples():
                return self._listed(expr, must_hold=False)
        table = expr.with_children([self._single(child, BOTH) for child in expr.children])
        return table if len(table.leaves) <= 2 else cases.with_tuple_variable(self._draft, table, self._tuples)

    def _listed(self, table: Tuples, must_hold: bool) -> Expr:
        operands = [self._single(child, BOTH) for child in table.children]
        return cases.by_listed_tuples(self._draft, table, operands, must_hold=must_hold)

    def _junction(self, junction: And | Or, polarity: int) -> Expr:
        is_or = isinstance(junction, Or)
        operands = junction.with_children([self._single(child, polarity) for child in junction.children])
        if len(operands.leaves) <= 2:
            return operands
        tests = []
        for operand in operands.children:
            decides = tabulate(operand, scope(operand), self._draft.ranges) == int(is_or)
            if operand.leaves:
                tests.append((self._draft.columns[operand.leaves[0]], decides))
            elif decides.all():
                return Constant(int(is_or))
        witness = cases.first_that_holds(self._draft, tests, may_fail=True)
        return witness if is_or else Not(witness)

    def _comparison(self, comparison: Compare, polarity: int) -> Expr:
        most = _FEW_TUPLES if len(self._draft.limits) < _FEW_LIMITS else _MANY_TUPLES
        if _is_small(comparison, most):
            return cases.with_tuple_variable(self._draft, comparison, self._tuples)
        is_order = comparison.relation in ("<", "<=")
        if is_order and (opened := _opened(comparison)) is not None:
            return self._narrow(opened, polarity)
        difference = self._sum(comparison.difference, -polarity if is_order else BOTH)
        comparison = Compare(difference, comparison.relation)
        if _fits(comparison):
            return comparison
        if not is_order:
            return self._narrow(as_inequalities(comparison), polarity)
        flag = self._draft.hidden("flag", (0, 1))
        for direction in directions(polarity):
            holds = direction == HIGH
            costs = self.costs(difference, LOW if holds else HIGH)
            limit_if(self._draft, flag, int(holds), costs, costs.cap((comparison.relation == "<") == holds))
        return flag

    def _extremum(self, extremum: Maximum | Minimum, polarity: int) -> Expr:
        """One number that bounds each operand, and where it has to, is reached by one of them."""
        bound = self._number(extremum)
        sign = 1 if isinstance(extremum, Maximum) else -1
        operands = [self._stand_in(child, polarity) for child in extremum.children]
        if polarity != -sign:
            for operand in operands:
                self.impose(Compare(sign * (operand - bound), "<="))
        if polarity != sign:
            self.impose(Or(*(Compare(sign * (bound - operand), "<=") for operand in operands)))
        return bound

    def _product(self, product: Product) -> Expr:
        factors = [self._sum(cases.by_bits(self._draft, half), BOTH) for half in _halves(product)]
        if len(factors[0].terms) * len(factors[1].terms) > _MAX_PRODUCTS:
            return Product(*(self._single(factor, BOTH) for factor in factors))
        left, right = (
            [(factor.constant, Constant(1)), *((c, self._single(term, BOTH)) for c, term in factor.terms)]
            for factor in factors
        )
        return Sum((a * b, x * y) for a, x in left for b, y in right if a and b)

    def _number_for(self, total: Sum, polarity: int) -> Expr:
        """A variable that follows a sum."""
        if (values := self._domains.values(total, _MAX_LEVELS)) is None:
            what = f"A sum with more than {_MAX_LEVELS:,} possible values is used as an index or a factor."
            raise refusal(what, "Use a coarser unit for its numbers.")
        number = self._draft.hidden("sum", values)
        for direction in directions(polarity):
            self.impose(Compare(direction * (total - number), "<="))
        return number

    def _number(self, expr: Expr) -> Expr:
        """A free hidden number that can take every value of the expression."""
        if (values := self._domains.values(expr, _FEW_LEVELS)) is not None:
            return self._draft.hidden("bound", values)
        span = self._draft.ranges[expr]
        digits: list[tuple[Exact, Expr]] = [(span.low, Constant(1))]
        weight = 1
        while weight <= span.greatest - span.least:
            count = min(_BASE, (span.greatest - span.least) // weight + 1)
            digits.append((ratio(weight, span.denominator), self._draft.hidden("digit", range(count))))
            weight *= _BASE
        return Sum(digits)


def _fits(expr: Expr) -> bool:
    """Whether the expression is best left as one table."""
    count = len(expr.leaves)
    return count < 2 or (count == 2 and (type(expr) is Lookup or combinations_of(expr) <= _PAIR_CELLS))


def _is_small(expr: Expr, most: int) -> bool:
    """Whether all of its variables but the largest have few tuples between them."""
    size = combinations_of(expr)
    return len(expr.leaves) > 1 and size <= min(_PAIR_CELLS, most * max(len(x.numbers) for x in scope(expr)))


def _halves(product: Product) -> list[Expr]:
    """Two factors of about equal size. Taking a long product factor by factor would need far larger tables."""
    factors: list[Expr] = []
    waiting: list[Expr] = [product]
    while waiting:
        if isinstance(factor := waiting.pop(), Product):
            waiting += reversed(factor.children)
        else:
            factors.append(factor)
    middle = len(factors) // 2
    return [reduce(Product, half) for half in (factors[:middle], factors[middle:])]


def _opened(inequality: Compare) -> Expr | None:
    """A simple bound on a maximum or a minimum, as bounds on its operands."""
    terms, _ = linear(inequality.difference)
    if len(terms) > 2:
        return None
    wide = [term for _, term in terms if not _fits(term)]
    if len(wide) != 1 or not isinstance(extremum := wide[0], Maximum | Minimum):
        return None
    # Opening nested ones could double the work at each level.
    if not all(_fits(term) for operand in extremum.children for _, term in linear(operand)[0]):
        return None
    return without_extremum(inequality, extremum)
