"""A model as a CP-SAT model. Nothing here comes from the compiler, so a comparison checks that as well."""

from collections.abc import Callable, Sequence
from itertools import combinations, pairwise
from operator import contains, getitem

import numpy as np

from movcsp.adapters.cpsat.choices import Choice, Tables
from movcsp.adapters.cpsat.formulation import Formulation
from movcsp.adapters.cpsat.linear import Linear
from movcsp.adapters.cpsat.plans import CpSchedule
from movcsp.adapters.cpsat.program import Literal, Program
from movcsp.adapters.cpsat.shortcuts import shortcuts_for
from movcsp.dsl.analysis.evaluation import evaluate
from movcsp.dsl.analysis.polarity import polarity_of
from movcsp.dsl.expressions.call_sites import located
from movcsp.dsl.expressions.deep_nesting import deep_parts
from movcsp.dsl.expressions.nodes import And, Compare, Constant, Expr, Maximum, Minimum, Not, Or, Product, Sum, Variable
from movcsp.dsl.expressions.numbers import ratio
from movcsp.dsl.expressions.tables import AllDifferent, Lookup, Tuples
from movcsp.dsl.project.peaks import ResourcePeak, is_capacity
from movcsp.dsl.project.resources import Disjunctive
from movcsp.dsl.project.tasks import Makespan, Time
from movcsp.dsl.statement import Statement
from movcsp.exact import Exact

_FEW_VALUES = 256  # a variable with more gets a literal for each only if a table needs them


def formulate_model(statement: Statement, check_time: Callable[[], None]) -> Formulation:
    translator = _Translator(statement, check_time)
    for condition, where in statement.requirements:
        with located(where):
            translator.require(condition)
    objectives = []
    for goal in statement.objectives:
        with located(goal.where):
            objectives.append(translator.value(goal.expr) * polarity_of(goal))
            objectives[-1].scaled()  # so that a refusal names this objective
    choices, starts = list(translator.choices.values()), [activity.start for activity in translator.schedule.activities]
    return Formulation(translator.program, objectives, choices, starts, range(len(choices)), shortcuts_for(statement))


class _Translator:
    def __init__(self, statement: Statement, check_time: Callable[[], None]) -> None:
        self.program = Program()
        self.choices: dict[Expr, Choice] = {
            variable: Choice(self.program, len(variable.numbers)) for variable in statement.variables
        }
        self.schedule = CpSchedule(self.program, statement, list(self.choices.values()), check_time)
        self._tables = Tables(self.program)
        self._check_time = check_time
        self._values: dict[Expr, Linear] = {}
        self._all_different: set[Expr] = set()
        self._equalities: dict[Expr, dict[Exact, Literal]] = {}

    def require(self, condition: Expr) -> None:
        """Post a condition as the constraint made for it, where CP-SAT has one."""
        self._check_time()
        match condition:
            case Disjunctive():
                self.schedule.require_no_overlap(condition.tasks)
            case And():
                for child in condition.children:
                    self.require(child)
            case Or():
                self.program.model.add_bool_or([self._literal(child) for child in condition.children])
            case Compare() if is_capacity(condition):
                pass  # the schedule has all of a resource's capacities in one constraint
            case Compare():
                self.program.require(self.value(condition.difference), condition.relation)
            case AllDifferent():
                self._all_different.update(condition.children)
                self.program.all_different([self.value(child) for child in condition.children])
            case Lookup() if condition.is_direct:
                is_listed = bool(2 * condition.cells.sum() <= condition.cells.size)
                places = np.argwhere(condition.cells == is_listed).tolist()
                self._require_rows(condition, [list(map(getitem, condition.keys, at)) for at in places], is_listed)
            case Tuples() if all(isinstance(child, Variable) for child in condition.children):
                self._require_rows(condition, _exceptions(condition), allowed=not condition.default)
            case _:
                self.program.model.add_bool_or([self._literal(condition)])

    def value(self, node: Expr) -> Linear:
        if node not in self._values:
            self._check_time()
            for part in deep_parts(node, self._values.__contains__):
                self.value(part)
            self._values[node] = self._translate(node)
        return self._values[node]

    def _translate(self, node: Expr) -> Linear:
        program = self.program
        match node:
            case Constant():
                return Linear(constant=node.value)
            case Variable():
                return self._variable(node)
            case Time() | Makespan():
                return self.schedule.value(node)
            case ResourcePeak():
                return self.schedule.peak(node)
            case Disjunctive():
                return self.value(node.decomposition)
            case Sum():
                return Linear.sum(((factor, self.value(term)) for factor, term in node.terms), node.constant)
            case Lookup():
                return self._lookup(node) * ratio(1, node.denominator)
            case _ if (only := _only_variable(node)) is not None:
                return self.choices[only].select([evaluate(node, {only: number}) for number in only.numbers])
            case Product():
                return program.product(*map(self.value, node.children))
            case Maximum():
                return program.maximum([self.value(child) for child in node.children])
            case Minimum():
                return program.maximum([self.value(child) * -1 for child in node.children]) * -1
            case Compare():
                return program.holds(self.value(node.difference), node.relation)
            case Not():
                return _negation(self.value(node.children[0]))
            case Or():
                return program.any_of([self._literal(child) for child in node.children])
            case And():
                return _negation(program.any_of([~self._literal(child) for child in node.children]))
            case AllDifferent():
                pairs = combinations(map(self.value, node.children), 2)
                return _negation(program.any_of([program.literal(program.holds(a - b, "==")) for a, b in pairs]))
            case Tuples():
                rows = [list(map(self._equals, node.children, row)) for row in node.entries]
                return self._tables.sparse(rows, list(node.entries.values()), node.default)
        raise NotImplementedError(f"no translation of {type(node).__name__}")

    def _variable(self, variable: Variable) -> Linear:
        steps = {after - before for before, after in pairwise(variable.numbers)}
        if len(steps) == 1:
            return self.choices[variable].index * steps.pop() + variable.numbers[0]
        return self.choices[variable].select(variable.numbers)

    def _lookup(self, node: Lookup) -> Linear:
        if node.is_direct and len(node.children) == 1:
            return self.choices[node.children[0]].select(node.cells.tolist())
        # As in a quadratic assignment, whose relaxation is of little use however it is written.
        if node.is_direct and len(node.children) == 2 and self._all_different.issuperset(node.children):
            first, second = (self.choices[child] for child in node.children)
            return self._tables.by_rows(first, second, node.cells)
        if len(node.children) == 1 and 2 * len(steps := _steps(node)) < len(node.cells):
            index = self.value(node.children[0])
            return Linear.sum((rise, self.program.holds(index * -1 + key, "<=")) for key, rise in steps)
        axes = [self._axis(child, keys) for child, keys in zip(node.children, node.keys, strict=True)]
        if len(axes) == 1:
            return self.program.table(axes[0], node.cells.tolist())
        return self._tables.dense(axes, node.cells)

    def _axis(self, index: Expr, keys: Sequence[Exact]) -> list[Literal]:
        if isinstance(index, Variable):
            return self.choices[index].literals
        literals = [self._equals(index, key) for key in keys]
        self.program.model.add_exactly_one(literals)
        return literals

    def _equals(self, node: Expr, number: Exact) -> Literal:
        if node not in self._equalities:
            self._equalities[node] = {}
            if isinstance(node, Variable) and len(node.numbers) <= _FEW_VALUES:
                self._equalities[node].update(zip(node.numbers, self.choices[node].literals, strict=True))
        known = self._equalities[node]
        if number not in known:
            known[number] = self.program.literal(self.program.holds(self.value(node) - number, "=="))
        return known[number]

    def _literal(self, condition: Expr) -> Literal:
        return self.program.literal(self.value(condition))

    def _require_rows(self, table: Expr, rows: Sequence[Sequence[Exact]], allowed: bool) -> None:
        literals = []
        for row in rows:
            self._check_time()
            literals.append(list(map(self._equals, table.children, row)))
        (self._tables.allow if allowed else self._tables.forbid)(literals)


def _negation(condition: Linear) -> Linear:
    return condition * -1 + 1


def _steps(table: Lookup) -> list[tuple[Exact, int]]:
    """The keys at which a table of one index changes, and by how much. A quotient has far fewer of them than keys."""
    entries = sorted(zip(table.keys[0], table.cells.tolist(), strict=True))
    changes = [(key, cell - before) for (_, before), (key, cell) in pairwise(entries) if cell != before]
    return [entries[0], *changes]


def _only_variable(node: Expr) -> Variable | None:
    """The one small variable that a node depends on, whose literals then give its value with no constraint."""
    match node.leaves:
        case (Variable() as only,) if len(only.numbers) <= _FEW_VALUES:
            return only
    return None


def _exceptions(table: Tuples) -> list[Sequence[Exact]]:
    """The rows of a table over variables that differ from its default, and that the variables can take."""
    domains = [set(child.numbers) for child in table.children if isinstance(child, Variable)]
    return [row for row, value in table.entries.items() if value != table.default and all(map(contains, domains, row))]
