"""Assignments of a model's variables, evaluated on the model itself, all at once."""

from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate, chain

import numpy as np

from movcsp.dsl.batch import Batch
from movcsp.dsl.exact import ratio
from movcsp.dsl.expressions import Expr, Sum
from movcsp.dsl.statement import Statement
from movcsp.dsl.tables import is_column
from movcsp.dsl.tasks import Makespan, Time
from movcsp.exact import Exact
from movcsp.network import Ints

_LONG_SUM = 6  # terms, from which one gather beats a loop


class Solutions(Batch):
    """`choices` is [variable, solution], positions in the values. `starts` is [task, solution], in steps."""

    def __init__(self, statement: Statement, choices: Ints, starts: Ints) -> None:
        super().__init__(statement.ranges, lambda x: choices[statement.columns[x]], (choices.shape[1],))
        self.statement = statement
        self.choices = choices
        self.starts = starts

    @cached_property
    def durations(self) -> Ints:
        """[task, solution], in steps."""
        plan, timeline = self.statement.plan, self.statement.timeline
        if plan is None or timeline is None:
            return self.starts
        listed = list(chain.from_iterable(plan.durations))
        steps = np.array(listed if timeline.step == 1 else [d // timeline.step for d in listed], dtype=np.int64)
        firsts = np.array([0, *accumulate(map(len, plan.durations))])[:-1, None]
        return steps.take(self.choices[: len(firsts)] + firsts)

    @cached_property
    def finishes(self) -> Ints:
        return self.starts + self.durations

    def steps(self, time: Expr) -> Ints:
        """A start, a finish or the makespan in each solution."""
        if isinstance(time, Time):
            return (self.starts if time.edge == "start" else self.finishes)[time.task.index]
        return self.finishes.max(axis=0, initial=0)

    def numerators(self, time: Expr, steps: Ints) -> np.ndarray:
        return steps.astype(self.ranges[time].dtype) * self.ranges.step.numerator

    def faults(self) -> Iterator[tuple[np.ndarray, str]]:
        """Each rule that some of the solutions break: a flag for each solution, and what the rule is."""
        for broken, rule in self._checks():
            if broken.any() and self.shape[0]:
                yield np.broadcast_to(broken, self.shape), rule

    def objective_values(self) -> list[tuple[Exact, ...]]:
        return list(zip(*(self.numbers(goal.expr) for goal in self.statement.objectives), strict=True))

    def numbers(self, expr: Expr) -> list[Exact]:
        """The expression's value in each solution."""
        numerators, denominator = self.full(expr).tolist(), self.ranges[expr].denominator
        return numerators if denominator == 1 else [ratio(numerator, denominator) for numerator in numerators]

    def _checks(self) -> Iterator[tuple[np.ndarray, str]]:
        plan, timeline = self.statement.plan, self.statement.timeline
        if plan is not None and timeline is not None and plan.tasks:
            late = self.finishes.max(axis=0) > timeline.horizon // timeline.step
            yield late | (self.starts.min(axis=0) < 0), "the horizon"
            for kind in {link.kind for link in plan.links}:
                before, after, _, lags = zip(*(link for link in plan.links if link.kind == kind), strict=True)
                tails, heads = (self.starts if side == "S" else self.finishes for side in kind)
                distances = heads.take(after, axis=0)
                distances -= tails.take(before, axis=0)
                if any(lags):
                    distances -= np.array([lag // timeline.step for lag in lags])[:, None]
                yield distances.min(axis=0) < 0, f"an {kind} link"
        for condition, where in self.statement.requirements:
            yield self[condition] == 0, f"the requirement at {where}"

    def _work_out(self, expr: Expr) -> np.ndarray:
        if isinstance(expr, Time | Makespan):
            return self.numerators(expr, self.steps(expr))
        return super()._work_out(expr)

    def _sum(self, expr: Sum) -> np.ndarray:
        span = self.ranges[expr]
        terms = [term for term in expr.children if is_column(term)]
        if len(terms) < max(len(expr.children), _LONG_SUM) or span.dtype is object:
            return super()._sum(expr)
        sizes = [len(term.cells) for term in terms]
        factors = np.repeat(self.ranges.factors(expr.terms, span.denominator), sizes)
        cells = np.concatenate([term.cells for term in terms]) * factors
        columns = self.statement.columns
        places = self.choices.take([columns[term.leaves[0]] for term in terms], axis=0)
        places += np.array([0, *accumulate(sizes[:-1])])[:, None]
        return cells.take(places).sum(axis=0) + int(expr.constant * span.denominator)
