"""Assignments of a model's variables, evaluated on the model itself, all at once."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, chain

import numpy as np

from movcsp.arrays import Ints
from movcsp.dsl.analysis.batch_evaluation import Batch
from movcsp.dsl.expressions.nodes import RELATIONS, Compare, Expr, Sum
from movcsp.dsl.expressions.numbers import ratio
from movcsp.dsl.expressions.tables import is_column
from movcsp.dsl.project.peaks import Renewable, ResourcePeak
from movcsp.dsl.project.tasks import Makespan, Time
from movcsp.dsl.results.kernels import FACTOR, FIRST_CELL, SUM, VARIABLE, add_up, check_times
from movcsp.dsl.results.loads import Load
from movcsp.dsl.results.profiles import NEVER
from movcsp.dsl.statement import Statement
from movcsp.exact import Exact
from movcsp.network.links import link_ends

_WORTH_A_KERNEL = 24  # terms


class SolutionBatch(Batch):
    """Many solutions of one model, at all of which an expression can be evaluated at once.

    `choices` is [solution, variable], positions in the values, and `starts` is [solution, task], in steps. Further
    columns, such as those of a network's hidden variables, are ignored.
    """

    def __init__(self, statement: Statement, choices: Ints, starts: Ints) -> None:
        self.statement = statement
        self.choices = choices = np.ascontiguousarray(choices, dtype=np.int64)
        self.starts = np.ascontiguousarray(starts, dtype=np.int64)
        timed = len(statement.plan.tasks) if statement.plan and statement.timeline else 0
        if choices.shape[1] < len(statement.variables) or starts.shape[1] < timed or len(starts) != len(choices):
            raise RuntimeError("Internal error: a solution does not cover the model.")  # kernels check no bounds
        self._loads: dict[Renewable, Load] = {}
        super().__init__(statement.ranges, lambda x: choices[:, statement.columns[x]], (len(choices),))

    @classmethod
    def none(cls, statement: Statement) -> "SolutionBatch":
        timed = len(statement.plan.tasks) if statement.plan and statement.timeline else 0
        return cls(statement, *(np.zeros((0, width), dtype=np.int64) for width in (len(statement.variables), timed)))

    def take(self, rows: Sequence[int] | np.ndarray) -> "SolutionBatch":
        places = np.asarray(rows, dtype=np.intp)
        return SolutionBatch(self.statement, self.choices[places], self.starts[places])

    def joined(self, other: "SolutionBatch") -> "SolutionBatch":
        """These solutions followed by the others, whose further columns are dropped."""
        pairs = (self.choices, other.choices), (self.starts, other.starts)
        return SolutionBatch(self.statement, *(np.concatenate([own, new[:, : own.shape[1]]]) for own, new in pairs))

    def meet(self, conditions: Sequence[Expr]) -> np.ndarray:
        """For each solution, whether all the conditions hold."""
        holds = np.ones(self.shape, dtype=bool)
        for condition in conditions if len(holds) else ():
            holds &= self.full(condition) != 0
        return holds

    def vectors(self, exprs: Sequence[Expr]) -> list[tuple[Exact, ...]]:
        """The expressions' values in each solution."""
        return list(zip(*map(self.numbers, exprs), strict=True)) if len(self.choices) else []

    @cached_property
    def durations(self) -> Ints:
        """The duration of each task, [task, solution], in steps."""
        firsts, durations = self._option_durations
        return durations[self.choices.T[: len(firsts)] + firsts[:, None]]

    def steps(self, time: Expr) -> Ints:
        """A start, a finish or the makespan in each solution."""
        if not isinstance(time, Time):
            return self._timing[0]
        task = time.task.index
        firsts, durations = self._option_durations
        return self.starts[:, task] + (durations[firsts[task] + self.choices[:, task]] if time.edge == "finish" else 0)

    def units(self, peak: ResourcePeak) -> Ints:
        """A peak in each solution, in the units of its resource."""
        if peak.resource not in self._loads:
            self._loads[peak.resource] = Load(peak.resource, self.choices, self.starts, self.durations.T)
        step = self.ranges.step
        last = NEVER if peak.until is None else peak.until // step
        return self._loads[peak.resource].greatest(peak.since // step, last)

    def numerators(self, time: Expr, steps: Ints) -> np.ndarray:
        return steps.astype(self.ranges[time].dtype) * self.ranges.step.numerator

    def numbers(self, expr: Expr) -> list[Exact]:
        """The expression's value in each solution."""
        numerators, denominator = self.full(expr).tolist(), self.ranges[expr].denominator
        return numerators if denominator == 1 else [ratio(numerator, denominator) for numerator in numerators]

    def objective_values(self) -> list[tuple[Exact, ...]]:
        return self.vectors([goal.expr for goal in self.statement.objectives])

    def faults(self) -> Iterator[tuple[np.ndarray, str]]:
        """Each rule that some of the solutions break: a flag for each solution, and what the rule is."""
        statement = self.statement
        if not len(self.choices):
            return
        if statement.timeline is not None:
            makespans, is_broken = self._timing
            is_broken = is_broken | (makespans > statement.timeline.horizon // statement.timeline.step)
            if is_broken.any():
                yield is_broken, "a link or the horizon"
        met = self._met_limits([condition for condition, _ in statement.requirements])
        for condition, where in statement.requirements:
            if condition not in met and not self[condition].all():
                yield self.full(condition) == 0, f"the requirement at {where}"

    def _met_limits(self, conditions: Sequence[Expr]) -> set[Expr]:
        """Those conditions that are limits on plain sums, and hold in every solution. All are checked in one go."""
        limits = [c for c in conditions if type(c) is Compare and c.relation != "!=" and self._is_plain(c.difference)]
        sums = [limit.difference for limit in limits if isinstance(limit.difference, Sum)]
        if sum(len(total.terms) for total in sums) < _WORTH_A_KERNEL:
            return set()
        totals = self._add_up(sums)
        extremes = zip(limits, totals.min(axis=1).tolist(), totals.max(axis=1).tolist(), strict=True)
        return {c for c, low, high in extremes if RELATIONS[c.relation](low, 0) and RELATIONS[c.relation](high, 0)}

    def _is_plain(self, expr: Expr) -> bool:
        return type(expr) is Sum and self.ranges[expr].dtype is not object and all(map(is_column, expr.children))

    def _add_up(self, sums: Sequence[Sum]) -> Ints:
        """The numerators of plain sums, [sum, solution]."""
        columns, ranges = self.statement.columns, self.ranges
        terms = list(chain.from_iterable(total.children for total in sums))
        cells = [term.cells for term in terms if is_column(term)]
        table = np.empty((len(terms), 4), dtype=np.int64)
        table[:, SUM] = np.repeat(np.arange(len(sums)), [len(total.terms) for total in sums])
        table[:, VARIABLE] = [columns[term.leaves[0]] for term in terms]
        table[:, FIRST_CELL] = [0, *accumulate(map(len, cells))][:-1]
        table[:, FACTOR] = list(chain.from_iterable(ranges.factors(s.terms, ranges[s].denominator) for s in sums))
        totals = np.empty((len(sums), len(self.choices)), dtype=np.int64)
        totals.T[:] = [int(total.constant * ranges[total].denominator) for total in sums]
        add_up(self.choices, table, np.concatenate(cells), totals)
        return totals

    @cached_property
    def _option_durations(self) -> tuple[Ints, Ints]:
        """Where each task's options begin in a list of all options, and that list's durations in steps."""
        options = self.statement.plan.durations if self.statement.plan else ()
        listed, step = list(chain.from_iterable(options)), self.ranges.step
        durations = np.array(listed if step == 1 else [duration // step for duration in listed], dtype=np.int64)
        return np.array([0, *accumulate(map(len, options))][:-1], dtype=np.int64), durations

    @cached_property
    def _timing(self) -> tuple[Ints, np.ndarray]:
        """Each solution's makespan, and whether it starts before 0 or breaks a link."""
        step = self.ranges.step
        links: list[int] = []
        for before, after, kind, lag in self.statement.plan.links if self.statement.plan else ():
            from_finish, to_finish = link_ends(kind)
            links += 2 * before + from_finish, 2 * after + to_finish, lag // step
        found = np.zeros(self.shape, dtype=np.int64), np.zeros(self.shape, dtype=bool)
        table = np.array(links, dtype=np.int64).reshape(-1, 3)
        check_times(self.choices, self.starts, *self._option_durations, table, *found)
        return found

    def _work_out(self, expr: Expr) -> np.ndarray:
        if isinstance(expr, Time | Makespan):
            return self.numerators(expr, self.steps(expr))
        if isinstance(expr, ResourcePeak):
            return self.units(expr).astype(self.ranges[expr].dtype) * expr.resource.unit.numerator
        if isinstance(expr, Sum) and len(expr.terms) >= _WORTH_A_KERNEL and self._is_plain(expr):
            return self._add_up([expr])[0]
        return super()._work_out(expr)
