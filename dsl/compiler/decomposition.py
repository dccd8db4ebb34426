"""Decomposes terms and conditions of any arity into ones of at most two variables, by way of hidden variables.

A *stand-in* for an expression can equal it in every solution, and otherwise errs only in the direction that makes the
solution look worse. The expression's polarity (see `analysis.polarity`) says which direction that is.
"""

from collections.abc import Callable
from functools import reduce
from itertools import combinations

from movcsp.dsl.analysis.batch_evaluation import tabulate
from movcsp.dsl.analysis.domains import Domains, scope
from movcsp.dsl.analysis.polarity import BOTH, HIGH, LOW, directions, signs
from movcsp.dsl.analysis.rewriting import as_inequalities, unrolled, without_extremum
from movcsp.dsl.compiler import hidden_variables, thresholds
from movcsp.dsl.compiler.costs import Costs
from movcsp.dsl.compiler.limits import limit_if
from movcsp.dsl.compiler.partial_network import PartialNetwork
from movcsp.dsl.compiler.thresholds import has_few_tuples, is_one_table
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
from movcsp.dsl.expressions.tables import AllDifferent, Tuples
from movcsp.exact import Exact

_MAX_SUM_VALUES = 200_000  # of a hidden number that has to be one variable


class Decomposer:
    """Makes stand-ins. `impose` is called with each condition that ties a hidden variable to what it stands for."""

    def __init__(self, network: PartialNetwork, impose: Callable[[Expr], None]) -> None:
        self._network = network
        self._impose = impose
        self._domains = Domains(network.ranges)
        self._stand_ins: dict[tuple[Expr, int], Expr] = {}
        self._unaries: dict[tuple[Expr, int], Expr] = {}

    def costs(self, expr: Expr, polarity: int, rate: Exact = 0) -> Costs:
        """The costs that are lower when the expression is better, with `rate` for each step of the end."""
        return self._network.costs(self.binary_sum(expr if polarity == LOW else -expr, LOW), rate)

    def binary_sum(self, expr: Expr, polarity: int) -> Sum:
        """A stand-in that is a sum of terms of at most two variables."""
        terms, constant = linear(expr)
        if isinstance(expr, Sum) and all(len(term.leaves) < 2 or is_one_table(term) for _, term in terms):
            return expr
        parts = [(c, self._stand_in(term, polarity if c > 0 else -polarity)) for c, term in terms]
        return Sum([*parts, (constant, Constant(1))])

    def binary(self, expr: Expr, polarity: int) -> Expr:
        """A stand-in of at most two variables."""
        found = self._stand_in(expr, polarity)
        return found if len(found.leaves) <= 2 else self.unary(found, polarity)

    def unary(self, expr: Expr, polarity: int) -> Expr:
        """A stand-in of at most one variable."""
        if len(expr.leaves) <= 1:
            return expr
        if (expr, polarity) not in self._unaries:
            found = self._stand_in(expr, polarity)
            if len(found.leaves) > 1 and isinstance(found, Sum) and not has_few_tuples(found, thresholds.FEW_TUPLES):
                found = self._variable_for_sum(found, polarity)
            elif len(found.leaves) > 1:
                found = hidden_variables.value_variable(self._network, found)
            if isinstance(found, Variable):
                found = hidden_variables.with_distinct_values(self._network, found)
            self._unaries[expr, polarity] = found
        return self._unaries[expr, polarity]

    def _stand_in(self, expr: Expr, polarity: int) -> Expr:
        """A stand-in that is a term of at most two variables, or a sum of such. That of a condition is a condition."""
        if is_one_table(expr):
            return expr
        if (expr, BOTH) in self._stand_ins:
            return self._stand_ins[expr, BOTH]
        if (expr, polarity) not in self._stand_ins:
            decomposed = self._decomposed if expr.depth <= SHALLOW else self._deep
            self._stand_ins[expr, polarity] = decomposed(expr, polarity)
        return self._stand_ins[expr, polarity]

    def _deep(self, expr: Expr, polarity: int) -> Expr:
        """A stand-in for a deeply nested expression: one table or one level if possible, or else built bottom up."""

        def is_done(node: Expr) -> bool:
            return is_one_table(node) or (node, polarity) in self._stand_ins or (node, BOTH) in self._stand_ins

        if has_few_tuples(expr, thresholds.MANY_TUPLES):
            return hidden_variables.with_tuple_variable(self._network, expr)
        if isinstance(expr, Maximum | Minimum):
            expr = unrolled(expr, is_done)
        parts = deep_parts(expr, is_done)
        is_rising = all(type(x) is not Product and min(signs(x, self._network.ranges)) > 0 for x in (*parts, expr))
        for part in parts:
            self._stand_in(part, polarity if is_rising else BOTH)
        return self._decomposed(expr, polarity)

    def _decomposed(self, expr: Expr, polarity: int) -> Expr:
        match expr:
            case Sum():
                return self.binary_sum(expr, polarity)
            case Not():
                return Not(self.binary(expr.children[0], -polarity))
            case And() | Or():
                return self._and_or(expr, polarity)
            case Compare():
                return self._comparison(expr, polarity)
            case Maximum() | Minimum():
                return self._extremum(expr, polarity)
            case Product():
                return self._product(expr)
            case AllDifferent():
                self._network.reserve_tables(20 * len(expr.children) ** 2)  # hidden variables for each pair
                operands = [self.unary(child, BOTH) for child in expr.children]
                return self.binary(And(*(a != b for a, b in combinations(operands, 2))), polarity)
            case Tuples():
                return self.sparse_table(expr, must_hold=False)
        table = expr.with_children([self.unary(child, BOTH) for child in expr.children])
        return table if len(table.leaves) <= 2 else hidden_variables.with_tuple_variable(self._network, table)

    def sparse_table(self, table: Tuples, must_hold: bool) -> Expr:
        """A variable that equals a table of listed tuples."""
        operands = [self.unary(child, BOTH) for child in table.children]
        return hidden_variables.sparse_table_variable(self._network, table, operands, must_hold=must_hold)

    def _and_or(self, junction: And | Or, polarity: int) -> Expr:
        is_or = isinstance(junction, Or)
        operands = junction.with_children([self.unary(child, polarity) for child in junction.children])
        if len(operands.leaves) <= 2:
            return operands
        tests = []
        for operand in operands.children:
            decides = tabulate(operand, scope(operand), self._network.ranges) == int(is_or)
            if operand.leaves:
                tests.append((self._network.columns[operand.leaves[0]], decides))
            elif decides.all():
                return Constant(int(is_or))
        witness = hidden_variables.first_that_holds(self._network, tests, may_fail=True)
        return witness if is_or else Not(witness)

    def _comparison(self, comparison: Compare, polarity: int) -> Expr:
        most = thresholds.FEW_TUPLES if len(self._network.limits) < thresholds.FEW_LIMITS else thresholds.MANY_TUPLES
        if has_few_tuples(comparison, most):
            return hidden_variables.with_tuple_variable(self._network, comparison)
        is_order = comparison.relation in ("<", "<=")
        if is_order and (opened := split_extremum(comparison)) is not None:
            return self.binary(opened, polarity)
        difference = self.binary_sum(comparison.difference, -polarity if is_order else BOTH)
        comparison = Compare(difference, comparison.relation)
        if is_one_table(comparison):
            return comparison
        if not is_order:
            return self.binary(as_inequalities(comparison), polarity)
        flag = self._network.hidden("flag", (0, 1))
        for direction in directions(polarity):
            holds = direction == HIGH
            costs = self.costs(difference, LOW if holds else HIGH)
            limit_if(self._network, flag, int(holds), costs, costs.max_cost((comparison.relation == "<") == holds))
        return flag

    def _extremum(self, extremum: Maximum | Minimum, polarity: int) -> Expr:
        """A hidden number that bounds each operand and, if the polarity needs it, is reached by one of them."""
        bound = self._free_number(extremum)
        sign = 1 if isinstance(extremum, Maximum) else -1
        operands = [self._stand_in(child, polarity) for child in extremum.children]
        if polarity != -sign:
            for operand in operands:
                self._impose(Compare(sign * (operand - bound), "<="))
        if polarity != sign:
            self._impose(Or(*(Compare(sign * (bound - operand), "<=") for operand in operands)))
        return bound

    def _product(self, product: Product) -> Expr:
        factors = [
            self.binary_sum(hidden_variables.split_into_bits(self._network, half), BOTH) for half in _halves(product)
        ]
        if len(factors[0].terms) * len(factors[1].terms) > thresholds.MAX_PRODUCT_TERMS:
            return Product(*(self.unary(factor, BOTH) for factor in factors))
        left, right = (
            [(factor.constant, Constant(1)), *((c, self.unary(term, BOTH)) for c, term in factor.terms)]
            for factor in factors
        )
        return Sum((a * b, x * y) for a, x in left for b, y in right if a and b)

    def _variable_for_sum(self, total: Sum, polarity: int) -> Expr:
        """A stand-in for a sum that is one hidden variable, with an option for each value of the sum."""
        if (values := self._domains.values(total, _MAX_SUM_VALUES)) is None:
            what = f"A sum with more than {_MAX_SUM_VALUES:,} possible values is used as an index or a factor."
            raise refusal(what, "Use a coarser unit for its numbers.")
        number = self._network.hidden("sum", values)
        for direction in directions(polarity):
            self._impose(Compare(direction * (total - number), "<="))
        return number

    def _free_number(self, expr: Expr) -> Expr:
        """A free hidden number that can take every value of the expression."""
        if (values := self._domains.values(expr, thresholds.FEW_VALUES)) is not None:
            return self._network.hidden("bound", values)
        span = self._network.ranges[expr]
        digits: list[tuple[Exact, Expr]] = [(span.low, Constant(1))]
        weight = 1
        while weight <= span.greatest - span.least:
            count = min(thresholds.DIGIT_BASE, (span.greatest - span.least) // weight + 1)
            digits.append((ratio(weight, span.denominator), self._network.hidden("digit", range(count))))
            weight *= thresholds.DIGIT_BASE
        return Sum(digits)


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


def split_extremum(inequality: Compare) -> Expr | None:
    """A simple bound on a maximum or a minimum as bounds on its operands, or None for any other inequality."""
    terms, _ = linear(inequality.difference)
    if len(terms) > 2:
        return None
    wide = [term for _, term in terms if not is_one_table(term)]
    if len(wide) != 1 or not isinstance(extremum := wide[0], Maximum | Minimum):
        return None
    # Splitting nested ones could double the work at each level.
    if not all(is_one_table(term) for operand in extremum.children for _, term in linear(operand)[0]):
        return None
    return without_extremum(inequality, extremum)
