"""A CP-SAT model under construction, in terms of exact linear forms. A condition is a form that is 0 or 1."""

from collections.abc import Sequence
from typing import Any

from ortools.sat.python.cp_model import Constraint, CpModel, Domain, IntVar, LinearExpr

from movcsp.adapters.cpsat.linear import LIMIT, Atom, Linear, check_range
from movcsp.dsl.expressions.nodes import Relation
from movcsp.dsl.expressions.numbers import common_divisor, ratio
from movcsp.exact import Exact

Literal = Any  # a Boolean variable or its negation; OR-Tools has no public type for the two


class Program:
    def __init__(self) -> None:
        self.model = CpModel()
        self.true: Literal = self.model.new_constant(1)
        self.has_weak_relaxation = False

    def boolean(self) -> IntVar:
        return self.model.new_bool_var("")

    def integer(self, low: int, high: int) -> Linear:
        if low == high:
            return Linear(constant=low)
        check_range(high - low)
        variable = self.model.new_int_var(0, high - low, "")
        return Linear({Atom(variable, high - low, high - low, lambda: variable): 1}, low)

    def table(self, literals: Sequence[Literal], values: Sequence[Exact]) -> Linear:
        """The value that goes with the true literal, of which there must be exactly one."""
        least = min(values)
        unit = common_divisor(value - least for value in values)
        if not unit:
            return Linear(constant=least)
        cells = [int((value - least) // unit) for value in values]
        check_range(max(cells))
        expr = LinearExpr.weighted_sum(literals, cells)

        def as_variable() -> IntVar:
            variable = self.model.new_int_var_from_domain(Domain.from_values(cells), "")
            if sum(cells) < LIMIT // 2:
                self.model.add(variable == expr)
            else:
                for literal, cell in zip(literals, cells, strict=True):
                    self.model.add(variable == cell).only_enforce_if(literal)
            return variable

        return Linear({Atom(expr, max(cells), sum(cells), as_variable): unit}, least)

    def require(self, form: Linear, relation: Relation, when: Literal | None = None) -> None:
        """Require `form relation 0`, always or only when a literal is true."""
        constraint = self._confine(*_solved(form, relation))
        if when is not None:
            constraint.only_enforce_if(when)

    def holds(self, form: Linear, relation: Relation) -> Linear:
        """The condition `form relation 0`."""
        expr, domain = _solved(form, relation)
        condition = self.integer(0, 1)
        literal = self.literal(condition)
        self._confine(expr, domain).only_enforce_if(literal)
        self._confine(expr, domain.complement()).only_enforce_if(~literal)
        return condition

    def literal(self, condition: Linear) -> Literal:
        if not condition.terms:
            return self.true if condition.constant else ~self.true
        (atom,) = condition.terms
        return ~atom.variable if condition.constant else atom.variable

    def any_of(self, literals: Sequence[Literal]) -> Linear:
        condition = self.integer(0, 1)
        holds = self.literal(condition)
        self.model.add_bool_or(literals).only_enforce_if(holds)
        self.model.add_bool_and([~literal for literal in literals]).only_enforce_if(~holds)
        return condition

    def maximum(self, forms: Sequence[Linear]) -> Linear:
        least = max(form.low for form in forms)
        rivals = [form - least for form in forms if form.high >= least]
        if len(rivals) == 1:
            return rivals[0] + least
        unit = _common_unit(rivals)
        greatest = self.integer(0, int(max(form.high for form in rivals) // unit))
        # Not `add_max_equality`: the presolve of 9.15 can lose solutions once all its terms have two values left.
        is_greatest = [self.boolean() for _ in rivals]
        for form, literal in zip(rivals, is_greatest, strict=True):
            excess = self.whole(greatest) - self.whole(form, unit)
            self.model.add(excess >= 0)
            self.model.add(excess <= 0).only_enforce_if(literal)
        self.model.add_bool_or(is_greatest)
        return greatest * unit + least

    def product(self, left: Linear, right: Linear) -> Linear:
        """(a + x)(b + y) is b(a + x) + ay + xy, and only the last needs a constraint."""
        x, y = self._as_one_atom(left), self._as_one_atom(right)
        expanded = x * y.constant + (y - y.constant) * x.constant
        for (first, first_unit), (second, second_unit) in zip(x.terms.items(), y.terms.items(), strict=False):
            both = self.integer(0, first.high * second.high)
            self.model.add_multiplication_equality(self.whole(both), [first.variable, second.variable])
            expanded += both * (first_unit * second_unit)
        return expanded

    def all_different(self, forms: Sequence[Linear]) -> None:
        least = min((form.low for form in forms), default=0)
        shifted = [self._as_one_atom(form) - least for form in forms]
        unit = _common_unit(shifted)
        self.model.add_all_different([self.affine(form, unit) for form in shifted])

    def whole(self, form: Linear, unit: Exact = 1) -> LinearExpr:
        """CP-SAT's expression for `form / unit`, whose coefficients must be whole."""
        counted = form * ratio(1, unit)
        spread = sum(abs(int(factor)) * atom.weight for atom, factor in counted.terms.items())
        if spread + abs(int(counted.constant)) >= LIMIT // 2:
            return self.affine(counted)
        factors = [int(factor) for factor in counted.terms.values()]
        return LinearExpr.weighted_sum([atom.expr for atom in counted.terms], factors) + int(counted.constant)

    def affine(self, form: Linear, unit: Exact = 1) -> LinearExpr:
        """Like `whole`, but over a single variable, as intervals and all-different want."""
        counted = self._as_one_atom(form * ratio(1, unit))
        check_range(int(counted.high - counted.low + abs(int(counted.constant))))
        factors = [int(factor) for factor in counted.terms.values()]
        return LinearExpr.weighted_sum([atom.variable for atom in counted.terms], factors) + int(counted.constant)

    def _confine(self, expr: LinearExpr, domain: Domain) -> Constraint:
        if domain.is_empty():  # over a constant, CP-SAT would take this for no constraint at all
            return self.model.add_bool_or([])
        return self.model.add_linear_expression_in_domain(expr, domain)

    def _as_one_atom(self, form: Linear) -> Linear:
        if len(form.terms) < 2:
            return form
        unit = common_divisor(form.terms.values())
        single = self.integer(0, int((form.high - form.low) // unit)) * unit + form.low
        self.require(single - form, "==")
        return single


def _common_unit(forms: Sequence[Linear]) -> Exact:
    return common_divisor(number for form in forms for number in (form.constant, *form.terms.values())) or 1


def _solved(form: Linear, relation: Relation) -> tuple[LinearExpr, Domain]:
    """`form relation 0` as an expression and the values that it may take. The constant may be of any size."""
    scaled = form.scaled()
    reaches = scaled.low + scaled.cost(0)
    passes = reaches + (scaled.value(reaches - scaled.low) == 0)
    reaches, passes = (min(max(bound, scaled.low), scaled.high + 1) for bound in (reaches, passes))
    below, above = [scaled.low, reaches - 1], [passes, scaled.high]
    spans = {"<": [below], "<=": [[scaled.low, passes - 1]], "==": [[reaches, passes - 1]], "!=": [below, above]}
    return scaled.expr, Domain.from_intervals([span for span in spans[relation] if span[0] <= span[1]])
