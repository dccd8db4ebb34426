"""A statement on several calendars, sorted into what the search treats differently."""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.dsl.analysis.domains import is_open
from movcsp.dsl.analysis.polarity import HIGH
from movcsp.dsl.analysis.rewriting import conjuncts, rewriter
from movcsp.dsl.calendars.comparisons import DateBound
from movcsp.dsl.calendars.dating import as_date_bound
from movcsp.dsl.calendars.peak_windows import window_of
from movcsp.dsl.expressions.nodes import Compare, Constant, Expr
from movcsp.dsl.precision.goals import minimised
from movcsp.dsl.project.peaks import Capacity, Peak, ResourcePeak, is_capacity
from movcsp.dsl.project.renewables import shortages
from movcsp.dsl.project.resources import Disjunctive
from movcsp.dsl.project.tasks import Makespan, Time
from movcsp.dsl.project.time_differences import as_difference
from movcsp.dsl.project.timeline import time_uses
from movcsp.dsl.results.loads import Load
from movcsp.dsl.statement import Requirement, Statement
from movcsp.exact import Exact


class WindowNode(NamedTuple):
    """The solutions that keep to some options of each task, and to a first and a last moment for each event."""

    options: tuple[tuple[int, ...], ...]
    first: tuple[int, ...]
    last: tuple[int, ...]

    def within(self, event: int, first: int | None = None, last: int | None = None) -> "WindowNode":
        firsts, lasts = list(self.first), list(self.last)
        if first is not None:
            firsts[event] = max(firsts[event], first)
        if last is not None:
            lasts[event] = min(lasts[event], last)
        return WindowNode(self.options, tuple(firsts), tuple(lasts))

    def keeping(self, task: int, options: tuple[int, ...]) -> "WindowNode":
        return self._replace(options=(*self.options[:task], options, *self.options[task + 1 :]))


class CalendarProblem:
    """`root` has the bounds that are required of single events, and `conditions` are all other requirements.

    A problem is *regular* if, for given options, no schedule is better than the earliest.
    """

    def __init__(self, statement: Statement) -> None:
        assert statement.calendars is not None and statement.plan is not None and statement.timeline is not None
        self.statement, self.plan, self.time_step = statement, statement.plan, statement.timeline.step
        self.timetable, self.grid, horizon, self.step = statement.calendars
        self.time_at = statement.calendars.time_at
        self.objectives = minimised(statement)
        goals = enumerate(statement.objectives)
        self.time_objective = next(
            (j for j, g in goals if isinstance(g.expr, Makespan) and g.sense == "minimize"), None
        )

        first, last = self.timetable.required_window()
        last[-1] = min(last[-1], horizon)
        self.conditions: list[Requirement] = []
        for condition, where in statement.requirements:
            for part in conjuncts(condition) if is_open(condition) else [condition]:
                if not self._is_window(part, first, last):
                    self.conditions.append(Requirement(part, where))
        lacking = shortages(self.plan)
        options = [[o for o in range(len(t.options)) if o not in lacking.get(t.index, ())] for t in self.plan.tasks]
        self.root = WindowNode(tuple(map(tuple, options)), tuple(map(self.grid.ceiling, first)), tuple(last))

        self.date_bounds: dict[DateBound, int] = {}  # those among other conditions, each with its last moment
        self.disjunctives: list[Disjunctive] = []
        rest = Statement(statement.variables, tuple(self.conditions), statement.objectives)
        uses = time_uses(rest.rewritten(rewriter(self._noted, is_open)), statement.ranges)
        self.peaks: list[ResourcePeak] = list(dict.fromkeys(uses.peaks))
        late = [time for time, direction in uses.free if direction == HIGH]
        late += [each.later for each in uses.differences.values() if each.later is not None]
        self.wanted_late = set(map(self.event, late))
        self.is_regular = not self.wanted_late and not self.plan.resources
        others = [root for root, _ in rest.roots if not isinstance(root, Disjunctive) and not is_capacity(root)]
        used = dict.fromkeys(leaf for root in others for leaf in root.leaves)
        self.free_peaks = [leaf for leaf in used if isinstance(leaf, ResourcePeak)]  # those that are no capacity
        self.crews = [list(resource.users) for resource in self.plan.resources]  # tasks that compete for something
        self.crews += [[task.index for task in node.tasks] for node in self.disjunctives]
        self.costs = [np.array([float(option["cost"]) for option in task.options]) for task in self.plan.tasks]
        self.used_events = {self.event(leaf) for leaf in used if isinstance(leaf, Time)}

    def event(self, time: Expr) -> int:
        return 2 * time.task.index + (time.edge == "finish") if isinstance(time, Time) else self.timetable.end

    def steps_at(self, moment: int) -> int:
        """The whole steps of the project's working time up to a moment."""
        return self.timetable.project.position(moment) // self.step

    def first_moment_at(self, time: Exact) -> int:
        """The first moment whose working time is no less."""
        return self.timetable.project.finish(int(-(-time // self.time_step)) * self.step)

    def last_moment_at(self, time: Exact) -> int:
        """The last moment of the grid whose working time is no more."""
        return self.timetable.project.start(int(time // self.time_step) * self.step)

    def resting_in(self, window: Peak | Capacity) -> list[int]:
        """The tasks that do not count in a window, since it is time off both for them and for the project."""
        first, last = window_of(window)
        if self.timetable.project.position(first) < self.timetable.project.position(last):
            return []
        return [task for task, axis in enumerate(self.timetable.axes) if axis.position(first) == axis.position(last)]

    def greatest_use(self, peak: ResourcePeak, choices: Ints, starts: Ints, finishes: Ints) -> Ints:
        """A peak in units, for arrays [solution, task]."""
        lengths = np.maximum(finishes - starts, 0)
        lengths[:, self.resting_in(peak)] = 0
        return Load(peak.resource, choices, starts, lengths).greatest(*window_of(peak))

    def _is_window(self, condition: Expr, first: list[int], last: list[int]) -> bool:
        """Whether the condition only bounds one event. A bound in working time is then entered."""
        if stated := as_date_bound(condition):
            return isinstance(stated[0].time, Time) or stated[0].is_upper == stated[1]
        bound = as_difference(condition)
        if bound is None or not isinstance(bound.gap, Constant) or self.statement.timeline is None:
            return False
        horizon = self.statement.timeline.horizon
        gap = min(max(bound.ticks(bound.gap.value, self.time_step) * self.time_step, -horizon), 2 * horizon + 1)
        if bound.later is None and bound.earlier is not None:
            event = self.event(bound.earlier)
            last[event] = min(last[event], self.last_moment_at(-gap))
            return True
        if bound.earlier is None and isinstance(bound.later, Time) and bound.later.edge == "start":
            event = self.event(bound.later)
            first[event] = max(first[event], self.first_moment_at(gap))
            return True
        return False

    def _noted(self, node: Expr) -> Expr:
        """Note the nodes that working time cannot express. A date gives way to a comparison that pulls the same way."""
        if isinstance(node, Disjunctive):
            self.disjunctives.append(node)
        if not isinstance(node, DateBound):
            return node
        self.date_bounds[node] = self.timetable.last_moment(node)
        return Compare(+node.time if node.is_upper else -node.time, "<=")
