"""Works out expressions: loops are written out, and what depends on no variable is computed at once."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from movcsp.dsl.expressions.guards import Problems
from movcsp.dsl.expressions.nodes import And, Expr, Or
from movcsp.dsl.text import operations, syntax
from movcsp.dsl.text.comparisons import compared
from movcsp.dsl.text.indexing import Indexer
from movcsp.dsl.text.limits import Budget
from movcsp.dsl.text.names import Namespace, Scope
from movcsp.dsl.text.precedence import COMPARISONS
from movcsp.dsl.text.syntax import Clauses, Name, Node
from movcsp.dsl.text.values import COLLECTIONS, Value, as_condition, as_key, as_number, members, mismatch, shown
from movcsp.errors import MovcspError

Builtin = Callable[["Evaluator", syntax.Call, Scope], Value]
Binding = tuple[Scope, tuple[Value, ...]]  # one turn of some loops: their names, and the value that each loop is at

_WORD = re.compile(r"\w+")
_BARE_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_SYNONYMS = {"len": "size", "count": "sum", "forall": "all", "exists": "any", "end": "finish", "minimum": "min"}


class Evaluator:
    def __init__(self, names: Namespace, builtins: dict[str, Builtin]) -> None:
        self.names = names
        self.budget = Budget()
        self.indexer = Indexer(self.budget)
        self.makes_labels = False  # in a declaration, a new word between braces is a label
        self.unfinished: dict[str, Value] = {}  # the family that is being declared, whose earlier members can be read
        self.new_gaps: list[Problems] = []  # of tables just made, which do not point at the text yet
        self._builtins = builtins
        self._rules: dict[type, Callable[[Any, Scope], Value]] = {
            syntax.Literal: lambda node, _: node.value,
            syntax.Name: self._name,
            syntax.Prefixed: self._prefixed,
            syntax.OperatorChain: self._chain,
            syntax.Conditional: self._conditional,
            syntax.Brackets: self._brackets,
            syntax.Index: self._index,
            syntax.Call: self._call,
            syntax.Setting: self._misplaced,
            syntax.Pair: self._misplaced,
        }

    def value(self, node: Node, scope: Scope, expected: Callable[[Value], Value] | None = None) -> Value:
        """The node's value, passed through `expected`. Any fault points at the smallest node that has it."""
        try:
            self.budget.spend(1)
            value = self._rules[type(node)](node, scope)
            while self.new_gaps:
                problems = self.new_gaps.pop()
                for place, problem in problems.items():
                    problems[place] = node.span.adopt(MovcspError(*problem), context(scope)).problems[0]
            return value if expected is None else expected(value)
        except MovcspError as error:
            raise node.span.adopt(error, context(scope)) from None

    def key(self, node: Node, scope: Scope) -> Value:
        return self.value(node, scope, lambda value: as_key(value, self.budget))

    def family_key(self, at: tuple[Value, ...]) -> Value:
        """The key of the member that a turn of a declaration's loops makes. A loop over tuples gives several parts."""
        parts = tuple(part for item in at for part in (item if isinstance(item, tuple) else [item]))
        return as_key(parts[0] if len(parts) == 1 else parts, self.budget)

    def bindings(self, clauses: Clauses, scope: Scope, at: tuple[Value, ...] = ()) -> Iterator[Binding]:
        """Each turn of the loops that passes their conditions; one turn if there are no loops."""
        if not at and sum(isinstance(clause, syntax.Loop) for clause in clauses) > 1:
            self._check_loop_size(clauses, scope)
        if not clauses:
            yield scope, at
        elif not isinstance(clause := clauses[0], syntax.Loop):
            if self.value(clause, scope, _as_filter):
                yield from self.bindings(clauses[1:], scope, at)
        else:
            for item in self.value(clause.values, scope, lambda values: members(values, self.budget)):
                yield from self.bindings(clauses[1:], scope | _bound(clause, item), (*at, item))

    def items(self, nodes: Sequence[Node], clauses: Clauses, scope: Scope) -> list[Value]:
        return [self.value(node, inner) for inner, _ in self.bindings(clauses, scope) for node in nodes]

    def run(self, function: syntax.Function, arguments: Sequence[Value]) -> Value:
        if len(arguments) != len(function.parameters):
            raise MovcspError(f"'{function.name.name}' takes {len(function.parameters)}, not {len(arguments)}, values.")
        return self.value(function.body, {name.name: x for name, x in zip(function.parameters, arguments, strict=True)})

    def _check_loop_size(self, clauses: Clauses, scope: Scope) -> None:
        """Refuse at once loops that are sure to pass the limit: those whose ranges do not depend on one another."""
        turns, names = 1, set[str]()
        for loop in clauses:
            if not turns or not isinstance(loop, syntax.Loop) or names & set(_WORD.findall(loop.values.span.written)):
                return
            turns *= len(self.value(loop.values, scope, lambda values: members(values, self.budget)))
            self.budget.check(turns)
            names.update(name.name for name in loop.names)

    def _name(self, node: Name, scope: Scope) -> Value:
        if (value := self.names.find(node, scope)) is None:
            raise self.names.unknown_name(node.name, scope)
        return value

    def _prefixed(self, node: syntax.Prefixed, scope: Scope) -> Value:
        if node.operator.symbol == "not":
            return operations.negated(self.value(node.operand, scope, as_condition))
        number = self.value(node.operand, scope, as_number)
        return -number if node.operator.symbol == "-" else +number

    def _chain(self, node: syntax.OperatorChain, scope: Scope) -> Value:
        symbols = [operator.symbol for operator in node.operators]
        if symbols[0] in ("and", "or", "implies"):
            return self._logic(node.operands, symbols[0], scope)
        if symbols[0] in COMPARISONS:
            return operations.joined(And, self._comparisons(node.operands, symbols, scope))
        numbers = [self.value(operand, scope, as_number) for operand in node.operands]
        if symbols[0] in ("+", "-"):
            return operations.added(zip([1, *(1 if symbol == "+" else -1 for symbol in symbols)], numbers, strict=True))
        if symbols[0] == "..":
            if len(numbers) > 2:
                raise MovcspError("A range has two ends.", remedy="For steps, write [5 * k for k in 0..10].")
            return operations.span_of(*numbers)
        if symbols[0] == "^":
            result = numbers.pop()
            while numbers:
                result = operations.power(numbers.pop(), result, self.budget)
            return result
        result = numbers[0]
        for symbol, number in zip(symbols, numbers[1:], strict=True):
            result = operations.multiplied(result, symbol, number, self.budget)
        return result

    def _logic(self, operands: list[Node], symbol: str, scope: Scope) -> Value:
        def conditions() -> Iterator[bool | Expr]:
            for operand in operands:
                condition = self.value(operand, scope, as_condition)
                is_premise = symbol == "implies" and operand is not operands[-1]
                yield operations.negated(condition) if is_premise else condition

        return operations.joined(And if symbol == "and" else Or, conditions())

    def _comparisons(self, operands: list[Node], symbols: list[str], scope: Scope) -> Iterator[bool | Expr]:
        if len(symbols) > 1 and not any(set(symbols) <= run for run in ({"<", "<="}, {">", ">="}, {"=="})):
            remedy = "Only a run in one direction, such as 1 <= x < 4, needs none."
            raise MovcspError("These comparisons need brackets, or an 'and' between them.", remedy=remedy)
        for span in (operand.span for operand in operands if getattr(self.names.model, "start_date", None)):
            if _BARE_DATE.fullmatch(span.written):
                raise span.error("Without quotes, this date is a subtraction.", f'Write "{span.written}".')
        left = self.value(operands[0], scope)
        for symbol, operand in zip(symbols, operands[1:], strict=True):
            right = self.value(operand, scope)
            yield compared(left, symbol, right, self.budget)
            left = right

    def _conditional(self, node: syntax.Conditional, scope: Scope) -> Value:
        undecided, last = [], node.otherwise
        for test, branch in node.cases:
            condition = self.value(test, scope, as_condition)
            if isinstance(condition, Expr):
                undecided.append((condition, self.value(branch, scope)))
            elif condition:
                last = branch
                break
        result = self.value(last, scope)
        for condition, then in reversed(undecided):
            result = operations.chosen(condition, then, result, self.budget)
        return result

    def _brackets(self, node: syntax.Brackets, scope: Scope) -> Value:
        if node.opener == "{":
            return self._braces(node, scope)
        items = self.items(node.items, node.clauses, scope)
        return items[0] if node.opener == "(" and len(node.items) == 1 and not node.clauses else tuple(items)

    def _braces(self, node: syntax.Brackets, scope: Scope) -> Value:
        turns = [(item, inner) for inner, _ in self.bindings(node.clauses, scope) for item in node.items]
        if not any(isinstance(item, syntax.Pair) for item in node.items):
            return tuple(dict.fromkeys(self._member(item, inner) for item, inner in turns))
        entries = {}
        for item, inner in turns:
            if not isinstance(item, syntax.Pair):
                raise item.span.error("Expected key: value, as in the rest of the map.")
            if self._is_new_label(item.key, inner):
                self.names.learn_labels([item.key.span.written])
            if (key := self.key(item.key, inner)) in entries:
                raise item.key.span.error(f"The key {shown(key)} is given twice.", "Keep one.")
            entries[key] = self.value(item.value, inner)
        return entries

    def _member(self, node: Node, scope: Scope) -> Value:
        if isinstance(node, Name) and self._is_new_label(node, scope):
            self.names.declare_label(node)
        return self.value(node, scope, self._as_member)

    def _as_member(self, value: Value) -> Value:
        if isinstance(value, range):
            raise mismatch("a single value", value, "A range needs no braces.")
        return value if isinstance(value, Expr) else as_key(value, self.budget)

    def _is_new_label(self, node: Node, scope: Scope) -> bool:
        return self.makes_labels and isinstance(node, Name) and self.names.find(node, scope) is None

    def _index(self, node: syntax.Index, scope: Scope) -> Value:
        target = node.target
        if isinstance(target, Name) and target.name in self.unfinished and self.names.find(target, scope) is None:
            table = self.unfinished[target.name]
        else:
            table = self.value(target, scope)
        return self.indexer.read(table, [self.value(index, scope) for index in node.indices])

    def _call(self, node: syntax.Call, scope: Scope) -> Value:
        word, arguments = node.function.name, node.arguments
        if word in self.names.functions:
            values = self.items(arguments.items, arguments.clauses, scope)
            return self.run(self.names.functions[word], [tuple(values)] if arguments.clauses else values)
        if word in self._builtins:
            return self._builtins[word](self, node, scope)
        if isinstance(self.names.find(node.function, scope), COLLECTIONS):
            raise MovcspError(f"'{word}' is no function.", remedy=f"Write its index in square brackets: {word}[...].")
        remedy = f"Write {_SYNONYMS[word]}(...)." if word in _SYNONYMS else ""
        raise self.names.unknown(word, "function", () if remedy else [*self.names.functions, *self._builtins], remedy)

    def _misplaced(self, node: Node, _scope: Scope) -> Value:
        if isinstance(node, syntax.Setting):
            raise MovcspError("Expected a value, not a setting.", remedy="Compare with '=='.")
        raise MovcspError("Expected a value, not key: value.", remedy="A map stands in braces; a range is 1..n.")


def context(scope: Scope) -> str:
    """Which turn of the loops a message is about."""
    plain = [f"{name} = {text}" for name, value in scope.items() if (text := shown(value)) != "..."]
    return f"(Here {', '.join(plain)}.)" if plain else ""


def _as_filter(value: Value) -> bool:
    if isinstance(condition := as_condition(value), Expr):
        remedy = "Multiply by it, as in sum(c * (x == 1) for ...), or use 'implies'."
        raise MovcspError("The condition of a loop cannot depend on variables.", remedy=remedy)
    return condition


def _bound(loop: syntax.Loop, item: Value) -> Scope:
    if len(loop.names) <= 1:
        return {name.name: item for name in loop.names}
    if not isinstance(item, tuple) or len(item) != len(loop.names):
        raise loop.span.adopt(mismatch(f"tuples of {len(loop.names)} values", item))
    return {name.name: part for name, part in zip(loop.names, item, strict=True)}
