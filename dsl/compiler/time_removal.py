"""The first pass: takes the times out of a project's expressions, in the cheapest form that is exact.

A difference that is required becomes a window or a link. One under a condition becomes a delay, a timed variable that
can be switched off. A time with a cost for each step becomes the network's end. Any other time becomes a clock.
"""

from typing import NamedTuple

from movcsp.dsl.analysis.domains import Domains, is_open
from movcsp.dsl.analysis.polarity import BOTH, HIGH, LOW, polarity_of, signs
from movcsp.dsl.analysis.rewriting import conjuncts
from movcsp.dsl.compiler.draft import Draft
from movcsp.dsl.compiler.timed_variables import Clockwork
from movcsp.dsl.expressions.call_sites import located
from movcsp.dsl.expressions.nodes import Compare, Constant, Expr, Maximum, Not, Or, Sum, linear
from movcsp.dsl.expressions.numbers import magnitude
from movcsp.dsl.project.resources import Disjunctive
from movcsp.dsl.project.tasks import Makespan, Task, Time
from movcsp.dsl.project.time_differences import MAX_GAPS, Difference, as_difference
from movcsp.dsl.statement import Goal, Plan, Requirement, Statement, Timeline
from movcsp.exact import Exact


class Untimed(NamedTuple):
    """Expressions of variables alone. Each has a rate: how much worse each step of the network's end makes it."""

    objectives: list[tuple[Goal, Exact]]
    requirements: list[tuple[Requirement, Exact]]


def take_out_times(statement: Statement, draft: Draft) -> Untimed:
    if statement.plan is None or statement.timeline is None:
        return Untimed([(goal, 0) for goal in statement.objectives], [(item, 0) for item in statement.requirements])
    remover = _TimeRemover(draft, statement.plan, statement.timeline, _rated_time(statement.objectives))
    for goal in statement.objectives:
        with located(draft.move_to(goal.where)):
            remover.add_objective(goal)
    for condition, where in statement.requirements:
        with located(draft.move_to(where)):
            remover.require(condition)
    return remover.untimed


def _rated_time(objectives: tuple[Goal, ...]) -> Expr | None:
    """The time that the network's end follows: the makespan if an objective pays for it, or else another such."""
    paid = [
        term
        for goal in objectives
        for coefficient, term in linear(goal.expr)[0]
        if isinstance(term, Time | Makespan) and coefficient * polarity_of(goal) > 0
    ]
    return next((time for time in paid if isinstance(time, Makespan)), paid[0] if paid else None)


class _TimeRemover:
    def __init__(self, draft: Draft, plan: Plan, timeline: Timeline, rated: Expr | None) -> None:
        self.untimed = Untimed([], [])
        self._draft = draft
        self._step = timeline.step
        self._clockwork = Clockwork(draft, plan, timeline)
        self._domains = Domains(draft.ranges)
        self._stand_ins: dict[tuple[Expr, int], Expr] = {}
        self._is_makespan_exact = not plan.tasks
        self._rated_task_time = rated if isinstance(rated, Time) else None
        if self._rated_task_time is not None:
            self._clockwork.end_at(self._rated_task_time)

    def add_objective(self, goal: Goal) -> None:
        expr, rate = self._with_rate(goal.expr, polarity_of(goal))
        self.untimed.objectives.append((goal._replace(expr=expr), rate))

    def require(self, condition: Expr) -> None:
        for part in conjuncts(condition) if is_open(condition) else [condition]:
            difference = as_difference(part)
            if difference is not None and isinstance(difference.gap, Constant):
                self._hold_up(difference.later)
                self._clockwork.require(difference, difference.gap.value)
            elif tasks := part.tasks if isinstance(part, Disjunctive) else _disjunctive_pair(part):
                self._clockwork.no_overlap(tasks)
            elif isinstance(part, Compare) and part.relation in ("<", "<=") and difference is None and is_open(part):
                left, rate = self._with_rate(part.difference, LOW)
                self._add(Compare(left, part.relation), rate)
            else:
                self._add(self._stand_in(part, HIGH))

    def _add(self, condition: Expr, rate: Exact = 0) -> None:
        self.untimed.requirements.append((Requirement(condition, self._draft.where), rate))

    def _with_rate(self, expr: Expr, polarity: int) -> tuple[Expr, Exact]:
        """A stand-in for all but the term that the network's end pays for, and that term's rate."""
        if not is_open(expr):
            return expr, 0
        terms, constant = linear(expr)
        for place, (coefficient, term) in enumerate(terms):
            is_end = isinstance(term, Makespan) if self._rated_task_time is None else term is self._rated_task_time
            if is_end and coefficient * polarity > 0:
                rest = Sum([*terms[:place], *terms[place + 1 :], (constant, Constant(1))])
                return self._stand_in(rest, polarity), magnitude(coefficient) * self._step
        return self._stand_in(expr, polarity), 0

    def _stand_in(self, expr: Expr, polarity: int) -> Expr:
        if not is_open(expr):
            return expr
        if (expr, polarity) not in self._stand_ins:
            self._stand_ins[expr, polarity] = self._without_times(expr, polarity)
        return self._stand_ins[expr, polarity]

    def _without_times(self, expr: Expr, polarity: int) -> Expr:
        if (difference := as_difference(expr)) is not None:
            if polarity == BOTH:
                holds = self._stand_in(expr, HIGH)
                self._add(holds | Not(self._stand_in(expr, LOW)))
                return holds
            switch = self._switch(difference.wanted(polarity))
            return switch if polarity == HIGH else Not(switch)
        if isinstance(expr, Disjunctive):
            return self._stand_in(expr.decomposition, polarity)
        if isinstance(expr, Time | Makespan):
            return self._gauge(expr, [expr], None, polarity)
        if isinstance(expr, Maximum) and polarity == LOW and all(isinstance(x, Time | Makespan) for x in expr.children):
            return self._gauge(expr, list(expr.children), None, polarity)
        if isinstance(expr, Sum):
            return self._sum(expr, polarity)
        pulls = zip(expr.children, signs(expr, self._draft.ranges), strict=True)
        return expr.with_children([self._stand_in(child, sign * polarity) for child, sign in pulls])

    def _sum(self, total: Sum, polarity: int) -> Expr:
        """Two times with opposite factors share one clock, which measures from the one to the other."""
        parts: list[tuple[Exact, Expr]] = [(total.constant, Constant(1))]
        waiting: dict[Exact, list[Expr]] = {}
        for coefficient, term in total.terms:
            if not isinstance(term, Time | Makespan):
                parts.append((coefficient, self._stand_in(term, polarity if coefficient > 0 else -polarity)))
            elif waiting.get(-coefficient):
                partner = waiting[-coefficient].pop()
                later, earlier = (term, partner) if coefficient > 0 else (partner, term)
                parts.append((magnitude(coefficient), self._gauge(later - earlier, [later], earlier, polarity)))
            else:
                waiting.setdefault(coefficient, []).append(term)
        parts += [(c, self._stand_in(time, polarity if c > 0 else -polarity)) for c in waiting for time in waiting[c]]
        return Sum(parts)

    def _switch(self, difference: Difference) -> Expr:
        """A condition that can be true only if the difference holds."""
        self._hold_up(difference.later)
        delay = self._clockwork.delay(difference, self._domains.values(difference.gap, MAX_GAPS) or ())
        return difference.gap < delay if difference.is_strict else difference.gap <= delay

    def _gauge(self, expr: Expr, times: list[Expr], since: Expr | None, polarity: int) -> Expr:
        if polarity != LOW:
            self._hold_up(times[0])
        if polarity != HIGH:
            self._hold_up(since)
        span = self._draft.ranges[expr]
        return self._clockwork.gauge(times, since, span.low, span.high, polarity)

    def _hold_up(self, time: Expr | None) -> None:
        """A time is wanted late. The end is only at or after the latest finish, so now a task has to reach it."""
        if isinstance(time, Makespan) and not self._is_makespan_exact:
            self._is_makespan_exact = True
            reached = [time <= task.finish for task in self._clockwork.last_tasks]
            self.require(Or(*reached) if len(reached) > 1 else reached[0])


def _disjunctive_pair(condition: Expr) -> tuple[Task, ...]:
    """The two tasks of a hand-written `(a.finish <= b.start) | (b.finish <= a.start)`; none of any other condition."""
    orders = []
    for child in condition.children if isinstance(condition, Or) and len(condition.children) == 2 else ():
        match as_difference(child):
            case Difference(Time(edge="start") as start, Time(edge="finish") as finish, Constant(value=0), False):
                orders.append((finish.task, start.task))
    return orders[0] if len(orders) == 2 and orders[0] == orders[1][::-1] != orders[1] else ()
