"""Carries out `param`, `let` and `var`."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from movcsp.dsl.expressions.nodes import Expr
from movcsp.dsl.text.evaluator import Evaluator
from movcsp.dsl.text.limits import STEPS_PER_ITEM
from movcsp.dsl.text.names import Scope
from movcsp.dsl.text.parameters import given_value
from movcsp.dsl.text.syntax import Definition, Name, Node
from movcsp.dsl.text.values import Family, Value, as_key, flattened, member_name, members, shown
from movcsp.errors import MovcspError


def define(evaluator: Evaluator, definition: Definition, parameters: Mapping[str, Any]) -> None:
    for name in definition.names:
        evaluator.names.reserve(name)
        if definition.keyword == "param" and name.name in parameters:
            value = _overridden(evaluator, definition, given_value(evaluator, definition, parameters[name.name]))
        elif definition.value is None:
            remedy = f"Write one after '=', or give it with --set {name.name}=VALUE or parameters=."
            raise name.span.error(f"The parameter '{name.name}' has no value.", remedy)
        else:
            make = partial(_MAKERS[definition.keyword], evaluator, definition.value)
            value = _each(evaluator, definition, name, make)
        evaluator.names.declare(name, value)


def _each(evaluator: Evaluator, definition: Definition, name: Name, make: Callable[[str, Scope], Value]) -> Value:
    if not definition.indices:
        return make(name.name, {})
    family = Family()
    evaluator.unfinished[name.name] = family
    try:
        for scope, at in evaluator.bindings(definition.indices, {}):
            if (key := evaluator.family_key(at)) in family:
                raise name.span.error(f"The index {shown(key)} comes twice.", "Go through a set, in braces.")
            family[key] = make(member_name(name.name, key), scope)
    finally:
        evaluator.unfinished.clear()
    return family


def _overridden(evaluator: Evaluator, definition: Definition, value: Value) -> Value:
    """An indexed parameter keeps its indices. It takes a map by key, and a list in order."""
    if not definition.indices:
        return value
    keys = [evaluator.family_key(at) for _, at in evaluator.bindings(definition.indices, {})]
    if isinstance(value, dict):
        return Family({key: evaluator.indexer.read(value, key if isinstance(key, tuple) else [key]) for key in keys})
    if len(entries := flattened([value], evaluator.budget)) != len(keys):
        raise MovcspError(f"'{definition.names[0].name}' has {len(keys)} entries, but it was given {len(entries)}.")
    return Family(zip(keys, entries, strict=True))


def _parameter(evaluator: Evaluator, node: Node, name: str, scope: Scope) -> Value:
    value = evaluator.value(node, scope)
    if not isinstance(value, range) and any(isinstance(item, Expr) for item in flattened([value], evaluator.budget)):
        raise node.span.error(f"The parameter '{name}' depends on variables.", "Write 'let' for 'param'.")
    return value


def _variable(evaluator: Evaluator, node: Node, name: str, scope: Scope) -> Value:
    budget = evaluator.budget

    def declared(domain: Value) -> Value:
        budget.spend(STEPS_PER_ITEM)
        values = members(domain, budget)
        if not isinstance(domain, range):
            evaluator.names.learn_labels([as_key(value, budget) for value in values])
        if not values:
            raise MovcspError(f"'{name}' has no values.", remedy="A range runs upwards, as in 1..5.")
        return evaluator.names.model.var(name, values, where=node.span.where)

    return evaluator.value(node, scope, declared)


_MAKERS: dict[str, Callable[[Evaluator, Node, str, Scope], Value]] = {
    "param": _parameter,
    "var": _variable,
    "let": lambda evaluator, node, _name, scope: evaluator.value(node, scope),
}
