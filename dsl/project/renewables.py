"""Finds a project's renewable resources, once all of its tasks are known, and checks what the options use of them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from movcsp.dsl.analysis.domains import is_open
from movcsp.dsl.analysis.rewriting import conjuncts, rewriter
from movcsp.dsl.expressions.call_sites import located, refusal
from movcsp.dsl.expressions.nodes import Expr, linear
from movcsp.dsl.expressions.numbers import common_divisor, exact
from movcsp.dsl.project.peaks import Capacity, Peak, Renewable, ResourcePeak, as_peak_limit, check_fineness
from movcsp.dsl.project.tasks import Task
from movcsp.dsl.project.time_differences import into_differences
from movcsp.dsl.statement import Plan, Statement
from movcsp.errors import near_miss
from movcsp.exact import Exact, exact_text, simplest
from movcsp.front.resources import ResourceCapacity

_MOST_NOTES = 10  # of one kind


def with_resources(written: Statement, plan: Plan) -> tuple[Statement, Plan]:
    """The statement with each peak tied to its resource, and the plan with those resources."""
    places: dict[str, str] = {}
    for root, where in written.roots:
        for leaf in root.leaves:
            if isinstance(leaf, Peak):
                places.setdefault(leaf.measure, where)
    capacities: dict[str, dict[Capacity, str]] = {name: {} for name in places}
    for name, capacity, where in _required_capacities(written) if places else ():
        capacities[name].setdefault(capacity, where)
    resources = {name: _renewable(name, written, plan.tasks, capacities[name], places[name]) for name in places}
    plan = plan._replace(resources=tuple(resources.values()))
    notes = (*written.notes, *_gap_notes(plan), *_shortage_notes(plan))

    @cache
    def peak_of(name: str, since: Exact, until: Exact | None) -> Expr:
        return ResourcePeak(resources[name], since, until)

    def tied(node: Expr) -> Expr:
        return peak_of(node.measure, node.since, node.until) if isinstance(node, Peak) else node

    statement = written.rewritten(rewriter(tied, is_open)) if resources else written
    return replace(statement, plan=plan, notes=notes), plan


def shown_capacities(given: Mapping[str, Sequence[tuple[Any, Any]]]) -> tuple[ResourceCapacity, ...]:
    """`Project.unenforced_capacities`, in exact numbers."""
    return tuple(
        ResourceCapacity(
            str(name),
            tuple(sorted((exact(time), exact(amount, f"The capacity of '{name}'")) for time, amount in steps)),
            enforced=False,
        )
        for name, steps in given.items()
    )


def shortages(plan: Plan) -> dict[int, dict[int, str]]:
    """By task and option, what it needs of a resource that there is never enough of, in words."""
    found: dict[int, dict[int, str]] = {}
    for resource in plan.resources:
        for task, uses in zip(resource.users, resource.uses, strict=True):
            for option, use in enumerate(uses):
                if use > resource.most_available >= 0:
                    found.setdefault(task, {}).setdefault(option, _shortage(resource, use))
    return dict(sorted(found.items()))


def unstaffable(plan: Plan) -> str:
    """Why some tasks have no option that the capacities allow, or nothing if all have one."""
    reasons = []
    for index, lacking in shortages(plan).items():
        task = plan.tasks[index]
        if len(lacking) == len(task.options) == 1:
            reasons.append(f"Task '{task.name}' {lacking[0]}.")
        elif len(lacking) == len(task.options):
            each = "; ".join(f"option {option + 1} {need}" for option, need in sorted(lacking.items()))
            reasons.append(f"Task '{task.name}' has no option left: {each}.")
    return " ".join(_shortened(reasons, "more tasks have no option left."))


def _required_capacities(statement: Statement) -> Iterator[tuple[str, Capacity, str]]:
    for condition, where in statement.requirements:
        if any(isinstance(leaf, Peak) for leaf in condition.leaves):
            for part in (each for outer in conjuncts(condition) for each in conjuncts(into_differences(outer))):
                if (limit := as_peak_limit(part)) and (capacity := limit.capacity):
                    yield limit.peak.measure, capacity, where


def _renewable(
    name: str, statement: Statement, tasks: Sequence[Task], capacities: dict[Capacity, str], where: str
) -> Renewable:
    named = [task for task in tasks if name in task.measures]
    if tasks and not named:
        known = [*dict.fromkeys(each for task in tasks for each in task.measures if each not in ("duration", "cost"))]
        remedy = f"The options have {', '.join(known)}." if known else "Give the options that need it an amount of it."
        raise refusal(f"No task uses a resource '{name}'.", near_miss(name, known) or remedy, where)
    amounts = {}
    for task in named:
        for number, option in enumerate(task.options, 1):
            if option[name] < 0:
                what = f"Option {number} of task '{task.name}' uses {exact_text(option[name])} {name}."
                raise refusal(what, "The use of a resource is 0 or more.", task.where)
        if any(row := [option[name] if option["duration"] else 0 for option in task.options]):
            amounts[task.index] = row
    unit = common_divisor(amount for row in amounts.values() for amount in row) or 1
    uses = tuple(tuple(amount // unit for amount in row) for row in amounts.values())
    objective = next((at for at, goal in enumerate(statement.objectives) if _is_peak_of(goal.expr, name)), None)
    resource = Renewable(name, unit, tuple(amounts), uses, capacities, objective)
    with located(where):
        check_fineness(resource, resource.total)
    return resource


def _is_peak_of(expr: Expr, name: str) -> bool:
    match linear(expr):
        case ((1, Peak() as peak),), 0:
            return peak.measure == name and peak.is_whole
    return False


def _shortage(resource: Renewable, use: int) -> str:
    limits = [capacity for _, capacity in resource.profile if capacity is not None]
    best = max(limits, key=lambda capacity: capacity.amount)
    size = f"{'below ' * best.is_strict}{exact_text(best.amount)}{' at best' * (len(limits) > 1)}"
    return f"needs {exact_text(simplest(use * resource.unit))} {resource.name}, and the capacity is {size}"


def _shortage_notes(plan: Plan) -> list[str]:
    notes = [
        f"Option {option + 1} of task '{plan.tasks[task].name}' is left out: it {need}."
        for task, lacking in shortages(plan).items()
        if len(lacking) < len(plan.tasks[task].options)
        for option, need in sorted(lacking.items())
    ]
    return _shortened(notes, "more options are left out, which need more than there is.")


def _gap_notes(plan: Plan) -> list[str]:
    """A measure that only some of a task's options name may be a slip, unless it is a resource."""
    resources = [*(each.name for each in plan.resources), *(each.name for each in plan.unenforced)]
    tasks: dict[str, list[str]] = {}
    for task in plan.tasks:
        for measure in task.partial_measures:
            if measure not in resources:
                tasks.setdefault(measure, []).append(task.name)
    notes = [
        f"Only some options of task '{first}'{f' and of {len(rest)} more' * bool(rest)} have '{measure}'. "
        f"It counts as 0 in the others. {near_miss(measure, resources)}".strip()
        for measure, (first, *rest) in tasks.items()
    ]
    return _shortened(notes, "more measures are missing in some options.")


def _shortened(sentences: list[str], rest: str) -> list[str]:
    if len(sentences) <= _MOST_NOTES + 1:
        return sentences
    return [*sentences[:_MOST_NOTES], f"{len(sentences) - _MOST_NOTES} {rest}"]
