"""Values that the caller gives for a model's parameters, from Python or as text from a command line."""

import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

from movcsp.dsl.expressions.numbers import exact, is_number, widened
from movcsp.dsl.text.evaluator import Evaluator
from movcsp.dsl.text.grammar import parse_value
from movcsp.dsl.text.limits import Budget
from movcsp.dsl.text.source import Source
from movcsp.dsl.text.splitting import split
from movcsp.dsl.text.syntax import Definition, Literal, Node, Prefixed
from movcsp.dsl.text.tokens import NUMBER
from movcsp.dsl.text.values import NUMBERS, Value, as_key, checked, describe
from movcsp.errors import MovcspError

# Anything else is a text, such as a label or a file's name, and needs no quotes.
_IS_VALUE = re.compile(rf"""\s*(?:[(\[{{"']|(?:[-+]?{NUMBER}|true|false)\s*$|[-+.0-9][-+*/^.,_0-9\s]*$)""")


def given_value(evaluator: Evaluator, definition: Definition, given: Any) -> Value:
    name, default = definition.names[0].name, None if definition.indices else _plain_default(definition.value)
    if isinstance(given, str) and not isinstance(default, str) and _IS_VALUE.match(given):
        value = _parsed(evaluator, given, f"the value given for {name}")
    else:
        value = _converted(given, f"The value given for '{name}'", evaluator.budget)
    if isinstance(default, NUMBERS) and not isinstance(value, NUMBERS):
        raise MovcspError(f"'{name}' is a number, but it was given {describe(value)}.")
    return value


def _plain_default(node: Node | None) -> Value:
    while isinstance(node, Prefixed):
        node = node.operand
    return node.value if isinstance(node, Literal) else None


def _parsed(evaluator: Evaluator, text: str, name: str) -> Value:
    (passage, fault), *rest = split(Source(text, name))
    if fault is not None:
        raise MovcspError(*fault)
    if rest:
        raise rest[0][0].whole.error("Expected one value.")
    return evaluator.value(parse_value(passage), {})


def _converted(given: Any, what: str, budget: Budget) -> Value:
    budget.spend(1)
    if isinstance(given, os.PathLike):
        return os.fsdecode(given)
    if isinstance(given, bool) or (isinstance(given, range) and given.step == 1):
        return given
    if isinstance(given, str):
        return str(given)
    if is_number(given):
        return checked(exact(given, what))
    given = widened(given)
    if hasattr(given, "iloc"):  # pandas, by label and row first
        if not all(axis.is_unique for axis in given.axes):
            raise MovcspError(f"{what} has a label twice.", remedy="Make its index and its columns unique.")
        given = given.to_dict("index") if given.ndim == 2 else given.to_dict()
    if isinstance(given, Mapping):
        keys = [as_key(_converted(key, what, budget), budget) for key in given]
        return dict(zip(keys, (_converted(entry, what, budget) for entry in given.values()), strict=True))
    if getattr(given, "ndim", None) == 0:
        return _converted(given.item(), what, budget)
    if not isinstance(given, Iterable):
        raise MovcspError(f"{what} holds {given!r}.", remedy="Give numbers, texts, lists, dicts, arrays or tables.")
    items = [_converted(item, what, budget) for item in given]
    if isinstance(given, set | frozenset):
        items.sort(key=lambda item: (0, item) if isinstance(item, NUMBERS) else (1, repr(item)))
    return tuple(items)
