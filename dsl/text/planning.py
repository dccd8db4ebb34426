"""Carries out the statements that make a project: `project`, `plan`, `task` and `link`."""

from collections.abc import Callable
from typing import Any

from movcsp.dsl.expressions.nodes import Expr
from movcsp.dsl.project.project import Project
from movcsp.dsl.text import syntax
from movcsp.dsl.text.arguments import settings
from movcsp.dsl.text.dates import CALENDAR_SETTINGS, as_calendar, as_date, project_calendar
from movcsp.dsl.text.evaluator import Evaluator, context
from movcsp.dsl.text.files import Files
from movcsp.dsl.text.limits import STEPS_PER_ITEM
from movcsp.dsl.text.names import Scope
from movcsp.dsl.text.source import Span
from movcsp.dsl.text.syntax import Brackets, Index, Name, Node, Setting, TaskDeclaration
from movcsp.dsl.text.task_functions import as_name, numeral, one_task, tasks_of
from movcsp.dsl.text.values import (
    COLLECTIONS,
    NUMBERS,
    Family,
    Value,
    as_condition,
    as_constant,
    as_text,
    member_name,
    mismatch,
)
from movcsp.errors import MovcspError

_OPTION_FORMS = "An option is (duration, cost), or (duration, cost, CO2 = 3) with further measures."


def _as_truth(value: Value) -> bool:
    if isinstance(truth := as_condition(value), Expr):
        raise mismatch("true or false", value)
    return truth


def _as_horizon(value: Value) -> Value:
    if as_constant(value) < 0:
        raise mismatch("a horizon of 0 or more", value)
    return value


def _as_columns(value: Value) -> dict[str, str | list[str]]:
    if type(value) is not dict:
        raise mismatch("a map from roles to headers", value, 'Write columns = {task: "Job", cost: "Price"}.')
    return {
        as_text(role): list(map(as_text, headers)) if isinstance(headers, tuple) else as_text(headers)
        for role, headers in value.items()
    }


_PROJECT_SETTINGS = {"sequential": _as_truth, "horizon": _as_horizon, "time_unit": as_text, "currency": as_text}
_READER_SETTINGS: dict[str, Callable[[Value], Value]] = {
    "sheet": as_text,
    "columns": _as_columns,
    "crash": as_text,
    "decimal": as_text,
}
_READER_SETTINGS |= {"start_date": as_date, **{name: CALENDAR_SETTINGS[name] for name in ("workdays", "holidays")}}
_DATE_SETTINGS = {"start_date": as_date, "calendar": as_calendar, **CALENDAR_SETTINGS}
_TASK_SETTINGS = {"calendar": as_calendar, "milestone": as_text}


class Planner:
    def __init__(self, evaluator: Evaluator, files: Files, adjust: Callable[[Project], None]) -> None:
        self._evaluator = evaluator
        self._names = evaluator.names
        self._files = files
        self._adjust = adjust
        self._header: Span | None = None
        self._declared: dict[Span, list[tuple[str, Scope]]] = {}  # the tasks of each statement, for their links

    def open(self, header: syntax.ProjectHeader) -> None:
        if self._header is not None:
            remedy = "Keep one; 'plan' takes the settings of 'project' too."
            raise MovcspError(f"The project is already opened, at {self._header.where}.", remedy=remedy)
        self._header = header.span
        if self._names.model.variables or self._names.has_used_project:
            raise MovcspError(
                f"'{header.keyword}' must come before every variable and every use of a task.", remedy="Move it up."
            )
        kinds = _PROJECT_SETTINGS | (_READER_SETTINGS if header.keyword == "plan" else _DATE_SETTINGS)
        nodes = settings(header.settings, list(kinds))
        given = {name: self._evaluator.value(node, {}, kinds[name]) for name, node in nodes.items()}
        subject = "" if header.subject is None else self._evaluator.value(header.subject, {}, as_text)
        if header.keyword == "plan":
            options = {name: given.pop(name) for name in _READER_SETTINGS if name in given}
            project = self._files.read_plan(subject, **options)
        else:
            changes = {name: given.pop(name) for name in CALENDAR_SETTINGS if name in given}
            project = Project(subject, calendar=project_calendar(given.pop("calendar", None), changes))
        for name, value in given.items():
            setattr(project, name, value)
        self._adjust(project)
        self._names.model = project

    def add_tasks(self, statement: TaskDeclaration) -> None:
        if (listed := self._names.tasks_listed_at) is not None:
            raise MovcspError(f"'tasks' was used at {listed.where}, without this task.", remedy="Declare it earlier.")
        nodes = settings(statement.settings, list(_TASK_SETTINGS))
        declared = self._declared[statement.span] = []
        for outer, _ in self._evaluator.bindings(statement.clauses, {}):
            for scope, at in self._evaluator.bindings(statement.indices, outer):
                name = self._task_name(statement, scope, at)
                options = [option for node in statement.options for option in self._options(node, scope)]
                self._evaluator.budget.spend(STEPS_PER_ITEM * (3 + len(options)))
                label = "" if statement.label is None else self._evaluator.value(statement.label, scope)
                given = {word: self._evaluator.value(node, scope, _TASK_SETTINGS[word]) for word, node in nodes.items()}
                try:
                    self._names.project.task(name, options, label=label, where=statement.span.where, **given)
                except MovcspError as error:
                    raise statement.name.span.adopt(error, context(scope)) from None
                declared.append((name, scope))

    def add_links(self, statement: TaskDeclaration | syntax.LinkDeclaration, predecessor: syntax.Predecessor) -> None:
        evaluator = self._evaluator
        if isinstance(statement, TaskDeclaration):
            followers = self._declared.get(statement.span, [])
        else:
            turns = evaluator.bindings(statement.clauses, {})
            followers = [(one_task(evaluator, statement.task, scope).name, scope) for scope, _ in turns]
        for follower, scope in followers:
            if predecessor.condition is not None and not evaluator.value(predecessor.condition, scope, _as_truth):
                continue
            lag = 0 if predecessor.lag is None else evaluator.value(predecessor.lag, scope, as_constant)
            on = None if predecessor.calendar is None else evaluator.value(predecessor.calendar, scope, as_calendar)
            for task in tasks_of(evaluator, predecessor.task, scope):
                evaluator.budget.spend(STEPS_PER_ITEM)
                self._names.project.link(task, follower, predecessor.kind, lag, calendar=on, where=statement.span.where)

    def _task_name(self, statement: TaskDeclaration, scope: Scope, at: tuple[Value, ...]) -> str:
        node = statement.name
        if isinstance(node, Name) and statement.indices:
            return self._join_family(node, at)
        if isinstance(node, Index) and isinstance(family := node.target, Name):
            is_data = family.name in scope or self._names.is_declared(family.name)
            if not is_data:
                return self._join_family(family, tuple(self._evaluator.key(index, scope) for index in node.indices))
        return new_name(self._evaluator, node, scope)

    def _join_family(self, family: Name, at: tuple[Value, ...]) -> str:
        if family.name not in self._names.task_families:
            self._names.reserve(family)
        key = self._evaluator.family_key(at)
        name = self._names.task_families.setdefault(family.name, Family())[key] = member_name(family.name, key)
        return name

    def _options(self, node: Node, scope: Scope) -> list[Any]:
        """A node is one option, or a list of them."""
        evaluator = self._evaluator
        if not isinstance(node, Brackets) or node.opener == "{":
            return evaluator.value(node, scope, _as_options)
        if node.opener == "[" or node.clauses:
            turns = evaluator.bindings(node.clauses, scope)
            return [option for inner, _ in turns for item in node.items for option in self._options(item, inner)]
        unnamed = [item for item in node.items if not isinstance(item, Setting)]
        named = settings(node.items, [item.name.name for item in node.items if isinstance(item, Setting)])
        parts = dict(zip(("duration", "cost"), unnamed, strict=False))
        if len(unnamed) > 2 or parts.keys() & named.keys():
            raise node.span.error("This option has too many parts.", _OPTION_FORMS)
        if "duration" not in (parts := parts | named):
            raise node.span.error("This option has no duration.", _OPTION_FORMS)
        return [{measure: evaluator.value(part, scope, as_constant) for measure, part in parts.items()}]


def new_name(evaluator: Evaluator, node: Node, scope: Scope) -> str:
    """The name that a declaration gives: a word or a number as it stands, and anything else by its value."""
    if isinstance(node, Name) and node.name not in scope:
        return node.name
    return numeral(node) or evaluator.value(node, scope, as_name)


def _as_options(value: Value) -> list[Any]:
    if type(value) is dict:
        return [{as_text(measure): as_constant(amount) for measure, amount in value.items()}]
    if isinstance(value, tuple) and len(value) == 2 and all(isinstance(part, NUMBERS) for part in value):
        return [value]
    items = value.values() if isinstance(value, Family) else value
    if not isinstance(value, tuple | Family) or not all(isinstance(item, COLLECTIONS) for item in items):
        raise mismatch("an option or a list of options", value, _OPTION_FORMS)
    return [option for item in items for option in _as_options(item)]
