"""The smallest pieces of the grammar: names, numbers, quoted texts and marks."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import pyparsing as pp

from movcsp.dsl.text.limits import MAX_DIGITS
from movcsp.dsl.text.source import Passage, Span
from movcsp.dsl.text.splitting import QUOTED, RESERVED
from movcsp.dsl.text.syntax import Literal, Name, Node, Operator

WORD = r"[^\W\d]\w*+"
NAME = rf"(?!(?:{'|'.join(RESERVED)})\b){WORD}"
NUMBER = r"(?:[0-9]++(?:_[0-9]++)*+(?:\.[0-9]++)?|\.[0-9]++)(?:[eE][-+]?[0-9]++)?+(?!\w)"

# Set on each token, since another user of pyparsing may have changed its default.
_SPACES = " \t\n\f\v\xa0\u3000"


def pattern(regex: str, name: str) -> pp.ParserElement:
    """Matches a regular expression. `name` is what a message says was expected."""
    return pp.Regex(re.compile(regex)).set_whitespace_chars(_SPACES).set_name(name)


def token(regex: str, name: str, build: Callable[[Span, str], Node]) -> pp.ParserElement:
    def action(passage: Any, start: int, found: pp.ParseResults) -> Node:
        return build(passage.span(start, start + len(found[0])), found[0])

    return pattern(regex, name).set_parse_action(action)


def mark(symbol: str) -> pp.ParserElement:
    """Punctuation or a keyword, which leaves nothing in the tree."""
    return pattern(re.escape(symbol) + (r"\b" if symbol.isalpha() else ""), f"'{symbol}'").suppress()


def operator(regex: str, name: str) -> pp.ParserElement:
    return token(regex, name, lambda span, symbol: Operator(span, " ".join(symbol.split())))


def building(element: pp.ParserElement, build: Callable[..., Any]) -> pp.ParserElement:
    """Makes the element give `build(*its parts)`."""
    return element.add_parse_action(lambda _passage, _start, parts: build(*parts))


def statement(element: pp.ParserElement, build: Callable[..., Node]) -> pp.ParserElement:
    """Makes the element, which must fill its passage, give `build(its span, *its parts)`."""

    def action(passage: Passage, _start: int, parts: pp.ParseResults) -> Node:
        return build(passage.whole, *parts)

    whole = element - pattern(r"\Z", "the end of the statement").suppress()
    return whole.set_parse_action(action).parse_with_tabs().streamline()  # type: ignore[arg-type]


def optional(element: pp.ParserElement) -> pp.ParserElement:
    return pp.Opt(element, default=None)


def listed(element: pp.ParserElement) -> pp.ParserElement:
    """Gives the parts of the element as one list."""
    return pp.Group(element, aslist=True)


def separated(element: pp.ParserElement, separator: str = ",") -> pp.ParserElement:
    return element + pp.ZeroOrMore(mark(separator) - element)


def read_number(written: str, span: Span) -> int | Fraction:
    digits, _, exponent = written.lower().replace("_", "").partition("e")
    if len(written) > MAX_DIGITS or len(digits) + abs(int(exponent or 0)) > MAX_DIGITS:
        raise span.error(f"A number here has more than {MAX_DIGITS} digits.", "Use a larger unit, or round it.")
    if not exponent and "." not in digits:
        return int(digits)
    whole, _, decimals = digits.partition(".")
    power = int(exponent or 0) - len(decimals)
    value = Fraction(int(whole + decimals) * 10 ** max(power, 0), 10 ** max(-power, 0))
    return value.numerator if value.denominator == 1 else value


def _unquoted(written: str) -> str:
    quote = written[0]
    return written[1:-1].replace(quote * 2, quote)


name = token(NAME, "a name", Name)
number = token(NUMBER, "a number", lambda span, written: Literal(span, read_number(written, span)))
quoted = token(QUOTED, "a text in quotes", lambda span, written: Literal(span, _unquoted(written)))
