"""The schedule of a project: one start a task, in steps of its timeline, and a linear constraint for each link."""

from collections.abc import Callable, Sequence
from functools import cached_property

from movcsp.adapters.cpsat.choices import Choice
from movcsp.adapters.cpsat.linear import Linear
from movcsp.adapters.cpsat.program import Program
from movcsp.adapters.cpsat.timing import Span, keep_apart, link
from movcsp.dsl.expressions.nodes import And, Compare, Expr, Or, linear
from movcsp.dsl.project.tasks import Makespan, Time
from movcsp.dsl.statement import Statement
from movcsp.exact import Exact


class Schedule:
    """It has no spans if the model has nothing to schedule."""

    def __init__(
        self, program: Program, statement: Statement, choices: Sequence[Choice], check_time: Callable[[], None]
    ) -> None:
        self._program = program
        self.spans: list[Span] = []
        self._step: Exact = 1
        self._followed: set[int] = set()  # tasks that cannot finish after one of their successors
        if statement.plan is None or statement.timeline is None:
            return
        self._step = statement.timeline.step
        self._horizon = self._in_steps(statement.timeline.horizon)
        for choice, durations in zip(choices, statement.plan.durations, strict=False):
            check_time()
            self.spans.append(Span(program, 0, self._horizon, choice.select(list(map(self._in_steps, durations)))))
        for before, after, kind, lag in statement.plan.links:
            check_time()
            link(program, self.spans[before], self.spans[after], kind, self._in_steps(lag))
            if kind[0] == "F" and lag >= 0:
                self._followed.add(before)
        for finish in self._last_finishes():
            program.require(finish - self._horizon, "<=")

    def value(self, node: Time | Makespan) -> Linear:
        if isinstance(node, Makespan):
            return self._makespan * self._step
        span = self.spans[node.task.index]
        return (span.start if node.edge == "start" else span.finish) * self._step

    def take_no_overlap(self, condition: Expr) -> bool:
        """If the condition is what `no_overlap` writes, post it over intervals and say so."""
        pairs = {_kept_apart(part) for part in (condition.children if isinstance(condition, And) else [condition])}
        tasks = sorted(set().union(*pairs))
        if not tasks or frozenset() in pairs or 2 * len(pairs) != len(tasks) * (len(tasks) - 1):
            return False
        keep_apart(self._program, [self.spans[task] for task in tasks])
        return True

    @cached_property
    def _makespan(self) -> Linear:
        return self._program.maximum(self._last_finishes() or [Linear()])

    def _last_finishes(self) -> list[Linear]:
        return [span.finish for task, span in enumerate(self.spans) if task not in self._followed]

    def _in_steps(self, time: Exact) -> int:
        return int(time // self._step)


def _kept_apart(condition: Expr) -> frozenset[int]:
    """The two tasks of `(a.finish <= b.start) | (b.finish <= a.start)`; none for any other condition."""
    orders = [_order(child) for child in condition.children] if isinstance(condition, Or) else []
    return frozenset(orders[0]) if len(orders) == 2 and orders[0] == orders[1][::-1] else frozenset()


def _order(condition: Expr) -> tuple[int, ...]:
    """The two tasks of `a.finish <= b.start`; none for any other condition."""
    if isinstance(condition, Compare) and condition.relation == "<=":
        terms, constant = linear(condition.difference)
        match sorted(terms, key=lambda term: term[0]):
            case [(-1, Time(edge="start") as b), (1, Time(edge="finish") as a)] if not constant and a.task != b.task:
                return a.task.index, b.task.index
    return ()
