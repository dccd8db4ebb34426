"""The grammar of expressions. Every choice is settled by the next token or two, so nothing is parsed twice."""

from typing import Any

import pyparsing as pp

from movcsp.dsl.text import syntax
from movcsp.dsl.text.precedence import arrange
from movcsp.dsl.text.source import Span
from movcsp.dsl.text.syntax import Brackets, Literal, Name, Node, Operator
from movcsp.dsl.text.tokens import (
    NAME,
    NUMBER,
    WORD,
    building,
    listed,
    mark,
    name,
    number,
    operator,
    pattern,
    quoted,
    read_number,
    token,
)


def _numbers(span: Span, written: str) -> Node:
    return Literal(span, tuple(read_number(item.strip(), span) for item in written[1:-1].split(",")))


def _loop(names: list[Name], values: Node) -> Node:
    return syntax.Loop(names[0].span.to(values.span), list(names), values)


def _item(value: Node, paired: Node | None = None) -> Node:
    return value if paired is None else syntax.Pair(value.span.to(paired.span), value, paired)


def _brackets(opener: Operator, items: list[Node], clauses: syntax.Clauses, closer: Operator) -> Node:
    return Brackets(opener.span.to(closer.span), opener.symbol, list(items), list(clauses))


def _indexed(target: Node, *subscripts: Brackets) -> Node:
    if not subscripts:
        return target
    for subscript in subscripts:
        if subscript.clauses or not subscript.items:
            raise subscript.span.error("Expected an index between these brackets.")
    indices = [item for subscript in subscripts for item in subscript.items]
    return syntax.Index(target.span.to(subscripts[-1].span), target, indices)


def _conditional(first: Operator, *parts: Node) -> Node:
    cases = list(zip(parts[:-1:2], parts[1::2], strict=True))
    return syntax.Conditional(first.span.to(parts[-1].span), cases, parts[-1])


def _named(function: Name, arguments: Any = None) -> Node:
    return function if arguments is None else syntax.Call(function.span.to(arguments.span), function, arguments)


expression = pp.Forward()
expression.set_name("a value")
equals = pattern("=(?!=)", "'='").suppress()
setting = building(
    token(rf"{WORD}(?=\s*=(?!=))", "a setting such as name = value", Name) + equals - expression,
    lambda key, value: syntax.Setting(key.span.to(value.span), key, value),
)

loop_names = listed(name | mark("(") + name + pp.OneOrMore(mark(",") + name) + mark(")"))
loop = building(loop_names + mark("in") - expression, _loop).set_name("a loop such as i in 1..n")
condition = mark("if") - expression
clauses = listed(pp.Opt(mark("for") - loop + pp.ZeroOrMore((mark(",") | mark("for")) - loop | condition)))

_item_grammar = setting | building(expression + pp.Opt(mark(":") - expression), _item)


def _bracketed(opener: str, closer: str) -> pp.ParserElement:
    items = listed(pp.Opt(_item_grammar + pp.ZeroOrMore(mark(",") + _item_grammar) + pp.Opt(mark(","))))
    end = operator(f"\\{closer}", f"',' or '{closer}'")
    return building(operator(f"\\{opener}", f"'{opener}'") - items + clauses + end, _brackets)


_round, _square, _curly = _bracketed("(", ")"), _bracketed("[", "]"), _bracketed("{", "}")
_case = expression + mark("then") + expression + mark("else")
_choice = building(operator(r"if\b", "'if'") - _case + pp.ZeroOrMore(mark("if") - _case) + expression, _conditional)

# Data is most of a large model, so a row of plain numbers is one token, and a lone number or name skips the operators.
_row = token(rf"\[\s*+-?{NUMBER}(?:\s*+,\s*+-?{NUMBER})*+\s*+\]", "a list", _numbers)
_tuple = token(rf"\(\s*+-?{NUMBER}(?:\s*+,\s*+-?{NUMBER})++\s*+\)", "a tuple", _numbers)
_ENDS_HERE = r"(?=\s*[,)\]}])"
_lone_number = token(NUMBER + _ENDS_HERE, "a value", lambda span, written: Literal(span, read_number(written, span)))
_lone_name = token(NAME + _ENDS_HERE, "a value", Name)

_atom = building(name + pp.Opt(_round), _named) | _tuple | _round | number | _row | _square | quoted | _curly | _choice
primary = building(_atom.set_name("a value") + pp.ZeroOrMore(_square), _indexed)
reference = building((name | quoted | number | _round).set_name("a task") + pp.ZeroOrMore(_square), _indexed)

_operand = pp.ZeroOrMore(operator(r"[-+]|not\b", "a sign")) + primary
_infix = operator(r"[=!<>]=|//|\.\.|[-+*/%^<>]|(?:and|or|implies|in|not\s+in)\b", "an operator")
_run = building(_operand + pp.ZeroOrMore(_infix - _operand), arrange)
expression <<= (_lone_number | _lone_name | _run).set_name("a value")
