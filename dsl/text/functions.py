"""The language's own functions of numbers, conditions and lists."""

import math
from collections.abc import Callable
from functools import partial

from movcsp.dsl.expressions.functions import all_different, maximum, minimum
from movcsp.dsl.expressions.nodes import And, Expr, Or
from movcsp.dsl.text import operations
from movcsp.dsl.text.arguments import positional, settings, spread
from movcsp.dsl.text.comparisons import listed_tuples
from movcsp.dsl.text.evaluator import Builtin, Evaluator
from movcsp.dsl.text.names import Scope
from movcsp.dsl.text.syntax import Call
from movcsp.dsl.text.values import COLLECTIONS, Value, as_condition, as_key, as_number, mismatch, size_of
from movcsp.errors import MovcspError


def _sum(evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    return operations.added((1, as_number(term)) for term in spread(evaluator, call, scope))


def _extreme(
    of_fixed: Callable[..., Value], of_any: Callable[..., Expr], evaluator: Evaluator, call: Call, scope: Scope
) -> Value:
    numbers = [as_number(value) for value in spread(evaluator, call, scope)]
    if not numbers:
        raise MovcspError(f"This is the {call.function.name} of nothing.", remedy="Give it at least one value.")
    return (of_any if any(isinstance(number, Expr) for number in numbers) else of_fixed)(numbers)


def _join(kind: type[And] | type[Or], evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    return operations.joined(kind, [as_condition(value) for value in spread(evaluator, call, scope)])


def _abs(evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    return abs(evaluator.value(positional(call, "number")[0], scope, as_number))


def _whole(rounding: Callable[[Value], int], evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    number = evaluator.value(positional(call, "number")[0], scope, as_number)
    return operations.tabulated(rounding, [number], evaluator.budget)


def _all_different(evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    values = spread(evaluator, call, scope)
    fixed = [as_key(value, evaluator.budget) for value in values if not isinstance(value, Expr)]
    return len(set(fixed)) == len(fixed) if len(fixed) == len(values) else all_different(values)


def _tuples(is_wanted: bool, evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    operands, tuples = evaluator.items(positional(call, "[x, y]", "tuples"), [], scope)
    return listed_tuples(operands, tuples, is_wanted, evaluator.budget)


def _lookup(evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    table, *indices = evaluator.items(positional(call, "table", "index", at_least=True, has_settings=True), [], scope)
    default = settings(call.arguments.items, ["default"]).get("default")
    return evaluator.indexer.read(table, indices, None if default is None else evaluator.value(default, scope))


def _apply(evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    named, *operands = positional(call, "function", "value", at_least=True)
    if (function := evaluator.names.functions.get(named.span.written)) is None:
        remedy = "Declare it above with function."
        raise evaluator.names.unknown(named.span.written[:40], "declared function", evaluator.names.functions, remedy)

    def entry(*arguments: Value) -> Value:
        result = evaluator.run(function, arguments)
        if isinstance(result, (Expr, *COLLECTIONS)):
            raise mismatch(
                "a fixed number, truth or label from the function", result, "Pass it every variable it uses."
            )
        return result

    return operations.tabulated(entry, evaluator.items(operands, [], scope), evaluator.budget)


def _as_collection(value: Value) -> Value:
    if not isinstance(value, COLLECTIONS):
        raise mismatch("a list, a set or a map", value)
    return value


def _size(evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    return size_of(evaluator.value(positional(call, "list")[0], scope, _as_collection))


def _keys(evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    collection = evaluator.value(positional(call, "map")[0], scope, _as_collection)
    if not isinstance(collection, dict):
        return range(1, size_of(collection) + 1)
    evaluator.budget.spend(len(collection))
    return tuple(collection)


GENERAL_FUNCTIONS: dict[str, Builtin] = {
    "sum": _sum,
    "min": partial(_extreme, min, minimum),
    "max": partial(_extreme, max, maximum),
    "abs": _abs,
    "floor": partial(_whole, math.floor),
    "ceil": partial(_whole, math.ceil),
    "all": partial(_join, And),
    "any": partial(_join, Or),
    "all_different": _all_different,
    "allowed": partial(_tuples, True),
    "forbidden": partial(_tuples, False),
    "lookup": _lookup,
    "apply": _apply,
    "size": _size,
    "keys": _keys,
}
