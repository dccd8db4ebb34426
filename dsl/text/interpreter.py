"""Builds the `Model` that a text states, and gathers every fault on the way."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from movcsp.dsl.expressions.guards import recording
from movcsp.dsl.model import Model
from movcsp.dsl.project.project import Project
from movcsp.dsl.text import syntax
from movcsp.dsl.text.data import data_functions
from movcsp.dsl.text.dates import DATE_FUNCTIONS
from movcsp.dsl.text.definitions import define
from movcsp.dsl.text.evaluator import Evaluator
from movcsp.dsl.text.files import Files
from movcsp.dsl.text.functions import GENERAL_FUNCTIONS
from movcsp.dsl.text.grammar import parse_statement
from movcsp.dsl.text.limits import MAX_PROBLEMS, STEPS_PER_ITEM
from movcsp.dsl.text.names import AlreadyReported, Namespace, Scope
from movcsp.dsl.text.planning import Planner, new_name
from movcsp.dsl.text.source import Source, Span
from movcsp.dsl.text.splitting import split
from movcsp.dsl.text.syntax import Node
from movcsp.dsl.text.task_functions import task_functions
from movcsp.dsl.text.values import Value, as_condition, as_number, flattened, member_name
from movcsp.errors import MovcspError, Problem, near_miss

_PLANNING = (syntax.ProjectHeader, syntax.TaskDeclaration, syntax.LinkDeclaration)
_PLAIN_TASK = re.compile(r"task\s+(\w+)(?!\w|\[|.*\bfor\b)", re.DOTALL)  # one task, whose name is as written


class _GivingUp(Exception):
    """There is no use in looking for further faults."""


def parse_model(
    text: str,
    name: str,
    files: Files,
    parameters: Mapping[str, Any],
    adjust: Callable[[Project], None] = lambda _: None,
) -> Model:
    """The model of a text that messages call `name`. `parameters` overrule the values that it gives its own.

    `adjust` may change the settings of a project, before anything in the text depends on them.
    """
    return _Interpreter(Source(text, name), files, parameters, adjust).build()


class _Interpreter:
    """Declarations are carried out in their order. Links, objectives and rules follow, so they may stand anywhere."""

    def __init__(
        self, source: Source, files: Files, parameters: Mapping[str, Any], adjust: Callable[[Project], None]
    ) -> None:
        self._source = source
        self._parameters = parameters
        self._adjust = adjust
        self._names = Namespace(Model())
        self._totals: dict[str, Span] = {}
        self._evaluator = Evaluator(
            self._names, GENERAL_FUNCTIONS | DATE_FUNCTIONS | data_functions(files) | task_functions(self._totals)
        )
        self._planner = Planner(self._evaluator, files, adjust)
        self._problems: dict[Problem, int] = {}  # with the place of their statement

    def build(self) -> Model:
        try:
            statements = self._parse()
            self._check_parameters(statements)
            self._declare(statements)
            self._link(statements)
            self._state_objectives([node for node in statements if isinstance(node, syntax.ObjectiveDeclaration)])
            self._state_rules([node for node in statements if isinstance(node, syntax.RuleDeclaration)])
            self._check_totals()
        except _GivingUp:
            pass
        if self._problems:
            raise MovcspError.of(sorted(self._problems, key=self._problems.__getitem__))
        return self._names.model

    @contextmanager
    def _attempt(self, span: Span, *, declares: bool = False) -> Iterator[None]:
        try:
            with recording(self._evaluator.new_gaps):
                yield
            return
        except AlreadyReported:
            found: tuple[Problem, ...] = ()
        except MovcspError as error:
            found = span.adopt(error).problems
        except RecursionError:
            remedy = "Name the inner parts with 'let', and see that no function calls itself without end."
            found = (span.problem("This is nested too deeply.", remedy),)
        self._problems |= dict.fromkeys(found, span.start)
        if declares:
            self._excuse_names(span)
        if len(self._problems) >= MAX_PROBLEMS or self._evaluator.budget.left < 0:
            raise _GivingUp

    def _excuse_names(self, span: Span) -> None:
        """Keep the names that a faulty statement may have been meant to declare from being reported as unknown."""
        keyword, *words = re.findall(r"\w+", span.written) or [""]
        if keyword in ("plan", "project", "task") and not isinstance(self._names.model, Project):
            self._names.model = Project()
        if keyword == "task" and (plain := _PLAIN_TASK.match(span.written)):
            self._names.doubtful.add(plain[1])
        elif keyword in ("plan", "task"):
            self._names.is_all_doubtful = True
        elif keyword not in ("require", "prefer", "link"):
            self._names.doubtful.update(words)

    def _parse(self) -> list[Node]:
        statements = []
        for passage, fault in split(self._source):
            with self._attempt(passage.whole, declares=True):
                if fault is not None:
                    raise MovcspError(*fault)
                statements.append(parse_statement(passage))
        if not statements and not self._problems:
            remedy = "Declare tasks or variables, and what to minimize."
            raise MovcspError("The model is empty.", self._source.name, remedy)
        if any(isinstance(node, _PLANNING) for node in statements):
            self._names.model = Project()
            self._adjust(self._names.model)
        return statements

    def _check_parameters(self, statements: list[Node]) -> None:
        definitions = [node for node in statements if isinstance(node, syntax.Definition)]
        known = [node.names[0].name for node in definitions if node.keyword == "param"]
        for name in self._parameters:
            if name not in known and name not in self._names.doubtful:
                remedy = near_miss(str(name), known) or f"It has {', '.join(known) or 'none'}."
                self._problems[Problem(f"The model has no parameter {name!r}.", self._source.name, remedy)] = -1

    def _declare(self, statements: list[Node]) -> None:
        for node in statements:
            self._evaluator.makes_labels = isinstance(node, syntax.Definition | syntax.ProjectHeader)
            with self._attempt(node.span, declares=True):
                match node:
                    case syntax.Definition():
                        define(self._evaluator, node, self._parameters)
                    case syntax.Function():
                        self._names.declare_function(node)
                    case syntax.ProjectHeader():
                        self._planner.open(node)
                    case syntax.TaskDeclaration():
                        self._planner.add_tasks(node)
        self._evaluator.makes_labels = False

    def _link(self, statements: list[Node]) -> None:
        for node in statements:
            if isinstance(node, syntax.TaskDeclaration | syntax.LinkDeclaration):
                for predecessor in node.predecessors:
                    with self._attempt(predecessor.span):
                        self._planner.add_links(node, predecessor)

    def _state_objectives(self, objectives: list[syntax.ObjectiveDeclaration]) -> None:
        model = self._names.model
        if objectives:
            model.clear_objectives()
        self._names.objectives = {node.name.span.written for node in objectives}
        for node in objectives:
            state = model.minimize if node.sense == "minimize" else model.maximize
            with self._attempt(node.name.span):
                for scope, _ in self._evaluator.bindings(node.clauses, {}):
                    self._evaluator.budget.spend(STEPS_PER_ITEM * len(model.objectives))
                    number = self._evaluator.value(node.value, scope, as_number)
                    state(self._objective_name(node.name, scope), number, where=node.span.where)

    def _objective_name(self, node: Node, scope: Scope) -> str:
        if isinstance(node, syntax.Index) and isinstance(node.target, syntax.Name):
            key = tuple(self._evaluator.key(index, scope) for index in node.indices)
            return member_name(node.target.name, key)
        return new_name(self._evaluator, node, scope)

    def _state_rules(self, rules: list[syntax.RuleDeclaration]) -> None:
        for rule in rules:
            with self._attempt(rule.span):
                for scope, _ in self._evaluator.bindings(rule.clauses, {}):
                    self._state_rule(rule, scope)

    def _state_rule(self, rule: syntax.RuleDeclaration, scope: Scope) -> None:
        model, evaluator = self._names.model, self._evaluator

        def conditions_in(value: Value) -> list[Value]:
            return [as_condition(item) for item in flattened([value], evaluator.budget)]

        conditions = evaluator.value(rule.condition, scope, conditions_in)
        penalties = [
            {self._penalised(penalty.objective, scope): evaluator.value(penalty.amount, scope, as_number)}
            for penalty in rule.penalties
        ]
        for condition in conditions:
            if condition is True:
                continue
            evaluator.budget.spend(STEPS_PER_ITEM)
            if not penalties:
                model.require(condition, where=rule.span.where)
            for penalty in penalties:
                model.prefer(condition, penalty=penalty, where=rule.span.where)

    def _penalised(self, node: Node, scope: Scope) -> str:
        name, known = self._objective_name(node, scope), [goal.name for goal in self._names.model.objectives]
        if name in known:
            return name
        if name in self._names.objectives or name in self._names.doubtful:
            raise AlreadyReported
        remedy = near_miss(name, known) or f"The model has {', '.join(known) or 'none'}."
        raise node.span.error(f"There is no objective '{name}'.", remedy)

    def _check_totals(self) -> None:
        if not self._totals or self._names.doubtful:
            return
        known = dict.fromkeys(
            ["duration", "cost", *(name for task in self._names.project.tasks for name in task.measures)]
        )
        for measure, span in self._totals.items():
            if measure not in known:
                with self._attempt(span):
                    raise self._names.unknown(measure, "measure", known, f"The tasks have {', '.join(known)}.")
