"""The timed part of a network: tasks, the end, and the hidden timed variables that stand for uses of times."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from typing import cast

from movcsp.dsl.analysis.polarity import HIGH, LOW
from movcsp.dsl.compiler.partial_network import PartialNetwork
from movcsp.dsl.expressions.call_sites import refusal
from movcsp.dsl.expressions.nodes import Expr, Variable
from movcsp.dsl.project.tasks import Task, Time
from movcsp.dsl.project.time_differences import Difference
from movcsp.dsl.statement import Plan, Timeline
from movcsp.exact import Exact, exact_text, simplest
from movcsp.network import Link, NoOverlap, Timing
from movcsp.network.links import link_kind

MAX_TICKS = 200_000  # options of a variable that holds a time

START, FINISH = False, True
Edge = tuple[int, bool]  # a timed variable, and its START or its FINISH


class TimedVariables:
    """Adds timed variables and links to a network, in steps of the timeline. None stands for the time 0."""

    def __init__(self, network: PartialNetwork, plan: Plan, timeline: Timeline) -> None:
        self._network = network
        self._step = step = timeline.step
        self._horizon = horizon = timeline.horizon // step
        for task, durations in enumerate(plan.durations):
            steps = cast("tuple[int, ...]", durations) if step == 1 else tuple(d // step for d in durations)
            network.timings[task] = Timing(steps, 0, horizon)
        network.links += [Link(before, after, kind, lag // step) for before, after, kind, lag in plan.links]
        self._makespan = self._event("end", horizon if plan.tasks else 0)
        network.links += [Link(task.index, self._makespan) for task in plan.last_tasks]
        network.end = self._makespan

    def end_at(self, time: Time) -> None:
        """Let the costs that grow with time follow a task's start or finish, and not the makespan."""
        self._network.end = self._event("end", self._horizon)
        self._link(self._edge(time), (self._network.end, START))

    def no_overlap(self, tasks: Sequence[Task]) -> None:
        """Require that no two of the tasks run at once."""
        self._network.no_overlaps += [NoOverlap(*sorted((a.index, b.index))) for a, b in combinations(tasks, 2)]

    def require(self, difference: Difference, gap: Exact) -> None:
        """Impose a difference whose gap is constant, by a window or a link."""
        lag = self._clipped(difference.ticks(gap, self._step))
        earlier, later = difference.earlier, difference.later
        if earlier is None and self._edge(later)[1] == START:
            self._network.narrow(self._edge(later)[0], lag, self._horizon)
        elif later is None and self._edge(earlier)[1] == START:
            self._network.narrow(self._edge(earlier)[0], 0, -lag)
        elif self._edge(earlier)[0] != self._edge(later)[0]:
            self._link(self._edge(earlier), self._edge(later), lag)
        else:
            between = self._event("event", self._horizon), START  # a link joins two different variables
            self._link(self._edge(earlier), between)
            self._link(between, self._edge(later), lag)

    def delay(self, difference: Difference, gaps: Sequence[Exact]) -> Variable:
        """A variable whose value is a least distance from the difference's earlier time to its later one.

        It has a value that is enough for each of the gaps, and a last option that constrains nothing.
        """
        lags = sorted({difference.ticks(gap, self._step) for gap in gaps}, reverse=True)
        lags += [-self._horizon] if lags[-1] > -self._horizon else []
        variable, x = self._interval("delay", lags, difference.earlier)
        if difference.earlier is not None:
            self._link(self._edge(difference.earlier), (x, START))
        self._link((x, FINISH), self._edge(difference.later))
        return variable

    def clock(self, times: Sequence[Expr], since: Expr | None, low: Exact, high: Exact, polarity: int) -> Variable:
        """A stand-in for the latest of the times, counted from `since`, whose value lies from `low` to `high`."""
        first, last = low // self._step, high // self._step
        if last - first >= MAX_TICKS:
            what = f"This needs a value for each of {last - first + 1:,} steps of {exact_text(self._step)} in time."
            raise refusal(what, "Use a coarser unit of time, or a shorter horizon.")
        variable, x = self._interval("clock", range(first, last + 1), since)
        if polarity != HIGH:
            for time in times:
                self._link(self._edge(time), (x, FINISH))
            if since is not None:
                self._link((x, START), self._edge(since))
        if polarity != LOW:
            self._link((x, FINISH), self._edge(times[0]))
            if since is not None:
                self._link(self._edge(since), (x, START))
        return variable

    @cached_property
    def _origin(self) -> int:
        return self._event("origin", 0)

    def _event(self, kind: str, latest: int) -> int:
        """A new hidden variable that takes no time."""
        x = self._network.columns[self._network.hidden(kind, [0])]
        self._network.timings[x] = Timing((0,), 0, latest)
        return x

    def _interval(self, kind: str, lags: Sequence[int], since: Expr | None) -> tuple[Variable, int]:
        """A new hidden variable whose value is its duration, and its index. With no `since` it starts at 0."""
        variable = self._network.hidden(kind, [simplest(lag * self._step) for lag in lags])
        x = self._network.columns[variable]
        self._network.timings[x] = Timing(tuple(map(self._clipped, lags)), 0, 0 if since is None else self._horizon)
        return variable, x

    def _clipped(self, lag: int) -> int:
        """A lag cut to the horizon, past which it always holds or never does, whatever its size."""
        return min(max(lag, -self._horizon), self._horizon + 1)

    def _edge(self, time: Expr | None) -> Edge:
        if isinstance(time, Time):
            return time.task.index, time.edge == "finish"
        return (self._origin if time is None else self._makespan), START

    def _link(self, tail: Edge, head: Edge, lag: int = 0) -> None:
        self._network.links.append(Link(tail[0], head[0], link_kind(tail[1], head[1]), lag))
