"""What the language's own functions and statements are given."""

from collections.abc import Iterable, Sequence

from movcsp.dsl.text.evaluator import Evaluator
from movcsp.dsl.text.names import Scope
from movcsp.dsl.text.syntax import Call, Node, Setting
from movcsp.dsl.text.values import Value, flattened
from movcsp.errors import MovcspError, near_miss


def positional(call: Call, *parts: str, at_least: bool = False, has_settings: bool = False) -> list[Node]:
    """The arguments, which must be as many as `parts`, the words that show how the function is called."""
    nodes = [node for node in call.arguments.items if not (has_settings and isinstance(node, Setting))]
    if call.arguments.clauses or len(nodes) < len(parts) or (len(nodes) > len(parts) and not at_least):
        raise MovcspError(f"Expected {call.function.name}({', '.join(parts)}{', ...' if at_least else ''}).")
    return nodes


def settings(nodes: Iterable[Node], known: Sequence[str]) -> dict[str, Node]:
    """The values of those nodes that are `name = value`."""
    found: dict[str, Node] = {}
    for node in nodes:
        if not isinstance(node, Setting):
            continue
        if (word := node.name.name) not in known:
            remedy = near_miss(word, known) or f"Choose from {', '.join(known)}."
            raise node.name.span.error(f"There is no setting '{word}' here.", remedy)
        if word in found:
            raise node.name.span.error(f"'{word}' is given twice.", "Keep one.")
        found[word] = node.value
    return found


def spread(evaluator: Evaluator, call: Call, scope: Scope) -> list[Value]:
    """Every single value in the arguments, whether they are listed, looped over or inside lists."""
    return flattened(evaluator.items(call.arguments.items, call.arguments.clauses, scope), evaluator.budget)
