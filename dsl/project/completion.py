"""Completes the statement of a project, once all of its tasks are known."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from itertools import chain

from movcsp.dsl.analysis.domains import MAX_VALUES, Domains, is_open
from movcsp.dsl.analysis.rewriting import rewriter
from movcsp.dsl.expressions.call_sites import located, refusal
from movcsp.dsl.expressions.deep_nesting import SHALLOW
from movcsp.dsl.expressions.nodes import Constant, Expr, Maximum, Sum
from movcsp.dsl.expressions.numbers import common_denominator, magnitude, rounded
from movcsp.dsl.expressions.tables import Lookup
from movcsp.dsl.project.peaks import ResourcePeak
from movcsp.dsl.project.renewables import with_resources
from movcsp.dsl.project.tasks import Makespan, Time, Total
from movcsp.dsl.project.time_differences import into_differences
from movcsp.dsl.project.timeline import choose_timeline
from movcsp.dsl.statement import Plan, Statement
from movcsp.errors import near_miss
from movcsp.exact import exact_text
from movcsp.network import MAX_TIME


def completed(draft: Statement, is_sequential: bool) -> Statement:
    """The complete statement of a project whose times are all on one calendar."""
    assert draft.plan is not None
    return (in_sequence if is_sequential else side_by_side)(*with_resources(draft, draft.plan))


def side_by_side(written: Statement, plan: Plan) -> Statement:
    """The complete statement of a project whose tasks may overlap: totals written out, and a timeline chosen."""
    notes = list(written.notes)
    total = _totals(plan, notes)

    def written_out(node: Expr) -> Expr:
        if node.depth > SHALLOW and is_open(node):
            raise refusal(f"Times are nested more than {SHALLOW} deep.", "Write each step as a task with a link.")
        return total(node.measure) if isinstance(node, Total) else into_differences(node)

    plan = _fit_times(plan, notes)
    statement = written.rewritten(rewriter(written_out, is_open))
    statement = replace(statement, plan=plan, timeline=choose_timeline(statement, plan), notes=tuple(notes))
    _check_indices(written, statement)
    return statement


def in_sequence(written: Statement, plan: Plan) -> Statement:
    """The complete statement of a project whose tasks run back to back: times become sums of durations."""
    notes = list(written.notes)
    total = _totals(plan, notes)

    @cache
    def starts() -> dict[int, Expr]:
        found: dict[int, Expr] = {}
        clock: Expr = Constant(0)
        for index in plan.order:
            found[index] = clock
            clock += plan.tasks[index].duration
        return found

    def written_out(node: Expr) -> Expr:
        match node:
            case Total():
                return total(node.measure)
            case Makespan():
                return total("duration")
            case Time():
                return starts()[node.task.index] + (node.task.duration if node.edge == "finish" else 0)
            case ResourcePeak():
                return _largest_use(node, plan, starts)
        return node

    statement = written.rewritten(rewriter(written_out, is_open))
    if any(link.kind != "FS" or link.lag for link in plan.links):
        notes.append("Tasks run one at a time, so links only give their order: link types and lags are ignored.")
    _check_indices(written, statement)
    return replace(statement, notes=tuple(notes))


def _largest_use(peak: ResourcePeak, plan: Plan, starts: Callable[[], dict[int, Expr]]) -> Expr:
    """The peak of tasks that run one at a time."""
    amounts: list[Expr] = []
    for index, uses in zip(peak.resource.users, peak.resource.uses, strict=True):
        task = plan.tasks[index]
        amount: Expr = Lookup.of([task.option], [task.option.numbers], uses) * peak.resource.unit
        if peak.since:
            amount *= starts()[index] + task.duration > peak.since
        if peak.until is not None:
            amount *= starts()[index] < peak.until
        amounts.append(amount)
    return Maximum(*amounts) if amounts else Constant(0)


def _totals(plan: Plan, notes: list[str]) -> Callable[[str], Expr]:
    @cache
    def total(measure: str) -> Expr:
        terms = [task.measures[measure] for task in plan.tasks if measure in task.measures]
        if plan.tasks and not terms:
            known = dict.fromkeys(name for task in plan.tasks for name in task.measures)
            remedy = near_miss(measure, known) or f"The options have {', '.join(known)}."
            raise refusal(f"No task has a measure '{measure}'.", remedy)
        if lacking := len(plan.tasks) - len(terms):
            notes.append(f"'{measure}' is missing for {lacking} of the {len(plan.tasks)} tasks, and counts as 0 there.")
        return Sum.of_columns(terms)

    return total


def _fit_times(plan: Plan, notes: list[str]) -> Plan:
    """Rounds durations and lags that are too fine for a network's whole times, such as 0.333333333333333 days."""
    denominator = common_denominator(chain(*plan.durations, (link.lag for link in plan.links)))
    if denominator == 1:
        return plan
    # The rest of the range is left for dates in requirements.
    span = 16 * (sum(map(max, plan.durations)) + sum(magnitude(link.lag) for link in plan.links))
    if not span < MAX_TIME < span * denominator:
        return plan
    places = len(str(MAX_TIME // span)) - 1
    durations = tuple(tuple(rounded(duration, places) for duration in options) for options in plan.durations)
    links = tuple(link._replace(lag=rounded(link.lag, places)) for link in plan.links)
    notes.append(f"Durations and lags were rounded to {places} decimals, to fit exact arithmetic.")
    return plan._replace(durations=durations, links=links)


def _check_indices(written: Statement, statement: Statement) -> None:
    """Refuse a table, indexed by times or totals, that lacks an entry. Their values were unknown when it was made."""
    domains = Domains(statement.ranges)

    def check(node: Expr) -> Expr:
        if isinstance(node, Lookup) and not node.is_direct:
            for child, keys in zip(node.children, node.keys, strict=True):
                values = domains.values(child, MAX_VALUES)
                missing = None if values is None else set(values) - set(keys)
                if missing is None or missing:
                    place = exact_text(min(missing)) if missing else "some values of its index"
                    remedy = "Add entries, give default=, or give the project a shorter horizon."
                    raise refusal(f"The table has no entry for {place}.", remedy)
        return node

    visit = rewriter(check, lambda node: bool(node.children))
    for (original, _), (root, where) in zip(written.roots, statement.roots, strict=True):
        if original.children and is_open(original):
            with located(where):
                visit(root)
