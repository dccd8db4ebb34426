"""How a model names tasks, and the language's functions of them."""

import re
from functools import partial

from movcsp.dsl.project.resources import no_overlap
from movcsp.dsl.project.tasks import Task
from movcsp.dsl.text.arguments import positional, settings
from movcsp.dsl.text.evaluator import Builtin, Evaluator, context
from movcsp.dsl.text.limits import STEPS_PER_ITEM
from movcsp.dsl.text.names import Namespace, Scope
from movcsp.dsl.text.source import Span
from movcsp.dsl.text.syntax import Call, Literal, Name, Node
from movcsp.dsl.text.values import NUMBERS, Value, as_constant, as_text, flattened, mismatch, shown
from movcsp.errors import MovcspError


def as_name(value: Value) -> str:
    if not isinstance(value, (str, *NUMBERS)):
        raise mismatch("a name", value)
    return value if isinstance(value, str) else shown(value)


def numeral(node: Node) -> str | None:
    """A number that serves as a name is taken as written: 1.10 is not 1.1."""
    return node.span.written if isinstance(node, Literal) and isinstance(node.value, NUMBERS) else None


def tasks_of(evaluator: Evaluator, node: Node, scope: Scope) -> list[Task]:
    """The tasks that a node names. Where a task is expected, a task's name comes before any other but a loop's."""
    names = evaluator.names
    if isinstance(node, Name) and node.name not in scope and (names.is_task(node.name) or names.find(node, {}) is None):
        wanted = [node.name]
    elif (written := numeral(node)) is not None:
        wanted = [written]
    else:
        wanted = evaluator.value(node, scope, lambda value: list(map(as_name, flattened([value], evaluator.budget))))
    try:
        for name in wanted:
            if name not in names.project:
                raise _no_task(names, name)
    except MovcspError as error:
        raise node.span.adopt(error, context(scope)) from None
    return [names.project[name] for name in wanted]


def _no_task(names: Namespace, name: str) -> Exception:
    tasks = names.project.tasks
    labelled = [task.name for task in tasks if task.label.casefold() == name.casefold()]
    if name and labelled:
        return names.unknown(name, "task", (), f"That is the label of task '{labelled[0]}'; write its name.")
    return names.unknown(name, "task", (task.name for task in tasks))


def one_task(evaluator: Evaluator, node: Node, scope: Scope) -> Task:
    if len(tasks := tasks_of(evaluator, node, scope)) != 1:
        raise node.span.error(f"Expected one task, not {len(tasks)}.", "Go through them with 'for'.")
    return tasks[0]


def task_functions(totals: dict[str, Span]) -> dict[str, Builtin]:
    """The language's functions of tasks. `totals` collects the measures named, to check once all tasks are known."""
    return {
        **{part: partial(_part, part) for part in ("option", "start", "finish", "duration", "cost")},
        "measure": _measure,
        "total": partial(_total, totals),
        "peak": partial(_peak, totals),
        "no_overlap": _no_overlap,
    }


def _part(part: str, evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    return getattr(one_task(evaluator, positional(call, "task")[0], scope), part)


def _measure_name(evaluator: Evaluator, node: Node, scope: Scope) -> str:
    """A bare word is the measure itself, unless it is a loop's index or a parameter that holds a text."""
    if isinstance(node, Name) and node.name not in scope and not isinstance(evaluator.names.find(node, {}), str):
        return node.name
    return evaluator.value(node, scope, as_text)


def _measure(evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    task, measure = positional(call, "task", "measure")
    return one_task(evaluator, task, scope).measure(_measure_name(evaluator, measure, scope))


def _total(totals: dict[str, Span], evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    [node] = positional(call, "measure")
    measure = _measure_name(evaluator, node, scope)
    total = evaluator.names.project.total(measure)
    totals.setdefault(measure, node.span)
    return total


def _peak(totals: dict[str, Span], evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    [node] = positional(call, "resource", has_settings=True)
    resource = _measure_name(evaluator, node, scope)
    window = settings(call.arguments.items, ["since", "until"])
    for time in window.values():
        if re.fullmatch(r"\d{4}-\d\d-\d\d", written := time.span.written):
            raise time.span.error("Without quotes, this date is a subtraction.", f'Write "{written}".')
    times = {word: evaluator.value(time, scope, _as_time) for word, time in window.items()}
    peak = evaluator.names.project.peak(resource, **times)
    totals.setdefault(resource, node.span)
    return peak


def _as_time(value: Value) -> Value:
    """A number, or a text that is to be a date."""
    return value if isinstance(value, str) else as_constant(value)


def _no_overlap(evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    turns = evaluator.bindings(call.arguments.clauses, scope)
    tasks = [task for inner, _ in turns for node in call.arguments.items for task in tasks_of(evaluator, node, inner)]
    evaluator.budget.spend(STEPS_PER_ITEM * len(tasks) ** 2)
    return no_overlap(tasks)
