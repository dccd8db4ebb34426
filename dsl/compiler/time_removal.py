"""The compiler's first pass: removes the times from a project's expressions, in the cheapest form that is exact.

A required difference of two times becomes a window or a link, and a required `no_overlap` becomes no-overlap pairs.
A difference under a condition becomes a *delay*: a timed variable that can be switched off. A time with a cost for each
step becomes the network's end. Any other time becomes a *clock*: a timed variable with an option for each step.
Capacities and peaks become resources.
"""

from typing import NamedTuple

from movcsp.dsl.analysis.domains import Domains, is_open
from movcsp.dsl.analysis.polarity import BOTH, HIGH, LOW, polarity_of, signs
from movcsp.dsl.analysis.rewriting import conjuncts
from movcsp.dsl.compiler.capacities import Capacities
from movcsp.dsl.compiler.partial_network import PartialNetwork
from movcsp.dsl.compiler.timed_variables import TimedVariables
from movcsp.dsl.expressions.call_sites import refusal
from movcsp.dsl.expressions.nodes import Compare, Constant, Expr, Maximum, Not, Or, Sum, linear
from movcsp.dsl.expressions.numbers import magnitude
from movcsp.dsl.project.peaks import ResourcePeak, is_capacity
from movcsp.dsl.project.resources import Disjunctive
from movcsp.dsl.project.tasks import Makespan, Task, Time
from movcsp.dsl.project.time_differences import MAX_GAPS, Difference, as_difference
from movcsp.dsl.statement import Goal, Plan, Requirement, Statement, Timeline
from movcsp.exact import Exact


class TimeFreeModel(NamedTuple):
    """Objectives and requirements without times. Each has a rate: what each step of the network's end adds to it."""

    objectives: list[tuple[Goal, Exact]]
    requirements: list[tuple[Requirement, Exact]]


def remove_times(statement: Statement, network: PartialNetwork) -> TimeFreeModel:
    """Add a project's timed variables to the network, and rewrite its expressions over those."""
    if statement.plan is None or statement.timeline is None:
        return TimeFreeModel(
            [(goal, 0) for goal in statement.objectives], [(item, 0) for item in statement.requirements]
        )
    remover = _TimeRemover(network, statement.plan, statement.timeline, _time_of_end(statement.objectives))
    for goal in statement.objectives:
        with network.compiling(goal.where):
            remover.add_objective(goal)
    for condition, where in statement.requirements:
        with network.compiling(where):
            remover.require(condition)
    remover.capacities.add_required()
    return remover.model


def _time_of_end(objectives: tuple[Goal, ...]) -> Expr | None:
    """The time that the network's end follows: the makespan if an objective pays for it, or else another such."""
    paid = [
        term
        for goal in objectives
        for coefficient, term in linear(goal.expr)[0]
        if isinstance(term, Time | Makespan) and coefficient * polarity_of(goal) > 0
    ]
    return next((time for time in paid if isinstance(time, Makespan)), paid[0] if paid else None)


class _TimeRemover:
    def __init__(self, network: PartialNetwork, plan: Plan, timeline: Timeline, time_of_end: Expr | None) -> None:
        self.model = TimeFreeModel([], [])
        self._network = network
        self._plan, self._step = plan, timeline.step
        self._timed = TimedVariables(network, plan, timeline)
        self.capacities = Capacities(network, plan, timeline)
        self._domains = Domains(network.ranges)
        self._stand_ins: dict[tuple[Expr, int], Expr] = {}
        self._is_makespan_exact = not plan.tasks
        self._task_time_of_end = time_of_end if isinstance(time_of_end, Time) else None
        if self._task_time_of_end is not None:
            self._timed.end_at(self._task_time_of_end)

    def add_objective(self, goal: Goal) -> None:
        expr, rate = self._with_rate(goal.expr, polarity_of(goal))
        self.model.objectives.append((goal._replace(expr=expr), rate))

    def require(self, condition: Expr) -> None:
        for part in conjuncts(condition) if is_open(condition) else [condition]:
            if self._plan.resources and is_capacity(part):
                continue
            difference = as_difference(part)
            if difference is not None and isinstance(difference.gap, Constant):
                self._make_exact_if_makespan(difference.later)
                self._timed.require(difference, difference.gap.value)
            elif tasks := part.tasks if isinstance(part, Disjunctive) else _disjunctive_pair(part):
                self._timed.no_overlap(tasks)
            elif isinstance(part, Compare) and part.relation in ("<", "<=") and difference is None and is_open(part):
                left, rate = self._with_rate(part.difference, LOW)
                self._add(Compare(left, part.relation), rate)
            else:
                self._add(self._stand_in(part, HIGH))

    def _add(self, condition: Expr, rate: Exact = 0) -> None:
        self.model.requirements.append((Requirement(condition, self._network.where), rate))

    def _with_rate(self, expr: Expr, polarity: int) -> tuple[Expr, Exact]:
        """A stand-in for all but the term that the network's end pays for, and that term's rate."""
        if not is_open(expr):
            return expr, 0
        terms, constant = linear(expr)
        for place, (coefficient, term) in enumerate(terms):
            is_end = isinstance(term, Makespan) if self._task_time_of_end is None else term is self._task_time_of_end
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
        if isinstance(expr, ResourcePeak):
            if polarity != LOW:  # only in the relaxation of a model whose numbers are too fine
                raise refusal(f"The numbers beside {expr!r} are too fine.", "Give them fewer digits.")
            return self.capacities.peak(expr)
        if isinstance(expr, Disjunctive):
            return self._stand_in(expr.decomposition, polarity)
        if isinstance(expr, Time | Makespan):
            return self._clock(expr, [expr], None, polarity)
        if isinstance(expr, Maximum) and polarity == LOW and all(isinstance(x, Time | Makespan) for x in expr.children):
            return self._clock(expr, list(expr.children), None, polarity)
        if isinstance(expr, Sum):
            return self._sum(expr, polarity)
        pulls = zip(expr.children, signs(expr, self._network.ranges), strict=True)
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
                parts.append((magnitude(coefficient), self._clock(later - earlier, [later], earlier, polarity)))
            else:
                waiting.setdefault(coefficient, []).append(term)
        parts += [(c, self._stand_in(time, polarity if c > 0 else -polarity)) for c in waiting for time in waiting[c]]
        return Sum(parts)

    def _switch(self, difference: Difference) -> Expr:
        """A condition that can be true only if the difference holds."""
        self._make_exact_if_makespan(difference.later)
        delay = self._timed.delay(difference, self._domains.values(difference.gap, MAX_GAPS) or ())
        return difference.gap < delay if difference.is_strict else difference.gap <= delay

    def _clock(self, expr: Expr, times: list[Expr], since: Expr | None, polarity: int) -> Expr:
        if polarity != LOW:
            self._make_exact_if_makespan(times[0])
        if polarity != HIGH:
            self._make_exact_if_makespan(since)
        span = self._network.ranges[expr]
        return self._timed.clock(times, since, span.low, span.high, polarity)

    def _make_exact_if_makespan(self, time: Expr | None) -> None:
        """If the time, which is wanted late, is the makespan, require that some task finishes at it.

        Otherwise the network's makespan is only at or after the latest finish, which will do while it is wanted early.
        """
        if isinstance(time, Makespan) and not self._is_makespan_exact:
            self._is_makespan_exact = True
            reached = [time <= task.finish for task in self._plan.last_tasks]
            self.require(Or(*reached) if len(reached) > 1 else reached[0])


def _disjunctive_pair(condition: Expr) -> tuple[Task, ...]:
    """The two tasks of a hand-written `(a.finish <= b.start) | (b.finish <= a.start)`; none of any other condition."""
    orders = []
    for child in condition.children if isinstance(condition, Or) and len(condition.children) == 2 else ():
        match as_difference(child):
            case Difference(Time(edge="start") as start, Time(edge="finish") as finish, Constant(value=0), False):
                orders.append((finish.task, start.task))
    return orders[0] if len(orders) == 2 and orders[0] == orders[1][::-1] != orders[1] else ()
