"""The grammar of statements. A statement's first word says which kind it is, and is a keyword only there."""

import re

import pyparsing as pp

from movcsp.dsl.text import syntax
from movcsp.dsl.text.expression_grammar import clauses, condition, equals, expression, loop, reference, setting
from movcsp.dsl.text.source import Passage, Span
from movcsp.dsl.text.splitting import RESERVED
from movcsp.dsl.text.syntax import Clauses, Node, Operator
from movcsp.dsl.text.tokens import (
    WORD,
    building,
    listed,
    mark,
    name,
    operator,
    optional,
    pattern,
    quoted,
    separated,
    statement,
)
from movcsp.errors import MovcspError, near_miss

_USUAL_STARTS = "Start with param, var, task, require, minimize or maximize; a comment starts with #."
# What people bring from other languages.
_ADVICE = {
    "=": "Compare with '=='.",
    "&": "Write 'and'.",
    "|": "Write 'or'.",
    "!": "Write 'not'.",
    "**": "Write '^' for a power.",
    "->": "Write 'implies'.",
    "=>": "Write 'implies', or '>='.",
    "<>": "Write '!='.",
    ".": "A task's parts are functions of it, as in start(A). A name with dots stands in quotes.",
    ";": "A statement ends with its line.",
    '"': "Close the quotes on the same line.",
    "'": "Close the quotes on the same line.",
    "for": "A loop follows the task, link or rule that it repeats; a declaration has it in brackets: x[i in 1..n].",
    "if": "A choice is written: if condition then a else b.",
}


def _predecessor(
    task: Node, kind: Operator | None, lag: Node | None, calendar: Node | None, only_if: Node | None
) -> Node:
    return syntax.Predecessor(task.span, task, kind.symbol.upper() if kind else "FS", lag, calendar, only_if)


def _rule(span: Span, wanted: Node, repeated: Clauses) -> Node:
    return syntax.RuleDeclaration(span, wanted, [], repeated)


_unnamed_loop = building(pp.And([expression]), lambda values: syntax.Loop(values.span, [], values))
_index = (loop | _unnamed_loop).set_name("an index such as i in 1..n")
_indices = listed(pp.Opt(mark("[") - _index + pp.ZeroOrMore(mark(",") - _index | condition) + mark("]")))
_settings = listed(pp.Opt(mark("with") - separated(setting)))

_lag = pattern(r"(?=[-+])", "a lag").suppress() - expression
_kind = operator(r"(?i:[FS][FS])\b", "a link type")
_predecessors = mark("after") - separated(
    building(
        reference + optional(_kind) + optional(_lag) + optional(mark("on") - expression) + optional(condition),
        _predecessor,
    )
)
# T[i in 1..n] declares a family of tasks. Without loops, the name is computed as it is in a reference.
_family = pp.FollowedBy(pattern(rf"{WORD}\s*\[\s*(?:{WORD}|\([\w\s,]*\))\s+in\b", "a family")) + name + _indices
_task_name = (_family | reference + listed(pp.Empty())).set_name("the task's name")
_options = listed(separated(expression, "|"))
_task = _task_name + optional(quoted) + listed(pp.Opt(_predecessors)) + mark(":") + _options + _settings + clauses

_objective_name = reference.copy().set_name("the objective's name")
_penalty = building(
    expression + mark("on") + _objective_name,
    lambda amount, objective: syntax.Penalty(amount.span.to(objective.span), amount, objective),
)
_objective = _objective_name + equals + expression + clauses
_parameters = mark("(") + listed(pp.Opt(separated(name))) + mark(")")


def _definition(keyword: str, body: pp.ParserElement) -> pp.ParserElement:
    return statement(mark(keyword) - body, lambda span, *parts: syntax.Definition(span, keyword, *parts))


def _header(keyword: str, subject: pp.ParserElement) -> pp.ParserElement:
    return statement(
        mark(keyword) - subject + _settings, lambda span, *parts: syntax.ProjectHeader(span, keyword, *parts)
    )


def _aim(keyword: str, sense: str) -> pp.ParserElement:
    return statement(mark(keyword) - _objective, lambda span, *parts: syntax.ObjectiveDeclaration(span, sense, *parts))


_STATEMENTS = {
    "param": _definition("param", listed(name) + _indices + optional(equals - expression)),
    "let": _definition("let", listed(name) + _indices + equals + expression),
    "var": _definition("var", listed(separated(name)) + _indices + mark("in") + expression),
    "function": statement(mark("function") - name + _parameters + equals + expression, syntax.Function),
    "project": _header("project", optional(quoted)),
    "plan": _header("plan", expression),
    "task": statement(mark("task") - _task, syntax.TaskDeclaration),
    "link": statement(mark("link") - reference + listed(_predecessors) + clauses, syntax.LinkDeclaration),
    "require": statement(mark("require") - expression + clauses, _rule),
    "prefer": statement(
        mark("prefer") - expression + mark("penalty") + listed(separated(_penalty)) + clauses, syntax.RuleDeclaration
    ),
    "minimize": _aim("minimize", "minimize"),
    "maximize": _aim("maximize", "maximize"),
    "minimise": _aim("minimise", "minimize"),
    "maximise": _aim("maximise", "maximize"),
}
_VALUE = statement(pp.And([expression]), lambda _span, value: value)


def parse_statement(passage: Passage) -> Node:
    keyword = _token_at(passage, 0)
    if keyword not in _STATEMENTS:
        remedy = _ADVICE.get(keyword) or near_miss(keyword, _STATEMENTS) or _USUAL_STARTS
        raise passage.span(0, len(keyword)).error(f"A statement cannot start with {keyword[:40]!r}.", remedy)
    return _parse(_STATEMENTS[keyword], passage)


def parse_value(passage: Passage) -> Node:
    return _parse(_VALUE, passage)


def _parse(grammar: pp.ParserElement, passage: Passage) -> Node:
    try:
        return grammar.parse_string(passage)[0]
    except pp.ParseBaseException as failure:
        raise _unexpected(passage, failure) from None


def _token_at(passage: str, start: int) -> str:
    found = re.compile(r"\w+|.|", re.DOTALL).match(passage, start)
    return found[0] if found else ""


def _unexpected(passage: Passage, failure: pp.ParseBaseException) -> MovcspError:
    start = len(passage) - len(passage[failure.loc :].lstrip())
    found = _token_at(passage, start)
    span = passage.span(start, start + len(found))
    if not found:
        return span.error(f"{failure.msg}, but the statement ends here.")
    marks = (passage[max(start - 1, 0) : start + 1], passage[start : start + 2], found)
    remedy = next((_ADVICE[text] for text in marks if text in _ADVICE), "")
    if found in (":", "{") and passage[:start].rpartition("\n")[2].lstrip().startswith("for "):
        remedy = _ADVICE["for"]
    elif failure.msg.endswith(("name", "task")) and found in RESERVED:
        remedy = "That word belongs to the language. Choose another, or for a task put it in quotes."
    elif not remedy and found not in RESERVED:
        remedy = near_miss(found, ["after", "implies", "penalty", "with", "and", "then", "else"])
    return span.error(f"{failure.msg}, not {found[:40]!r}.", remedy)
