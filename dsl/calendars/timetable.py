"""A project's tasks and links on their calendars: the passes of the critical path method, in moments."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.dsl.calendars.axis import FAR, Axis
from movcsp.dsl.calendars.calendar import ELAPSED, Calendar
from movcsp.dsl.calendars.comparisons import DateBound
from movcsp.dsl.calendars.dating import Dating, is_instant
from movcsp.dsl.project.tasks import Time
from movcsp.network.links import link_ends

START, FINISH = 0, 1


class TimedLink(NamedTuple):
    """A link between two *events*: 2 * task is a task's start, and 2 * task + 1 its finish. The lag is in seconds.

    It holds if, on the calendar of the head's task, the head is no earlier than the lag after the tail.
    """

    tail: int
    head: int
    lag: int
    axis: Axis


# Takes a task, and in each solution the earliest positions of its start and its finish. Gives the options taken.
Chooser = Callable[[int, Ints, Ints], Ints]


class Timetable:
    """Exact within the first `days`. Arrays are [task or event, solution]. The last event is the project's finish."""

    def __init__(self, dating: Dating, days: int) -> None:
        @cache
        def axis_of(calendar: Calendar) -> Axis:
            return Axis(calendar, dating.start, days)

        self.dating = dating
        self.days = days
        self.order = dating.order
        self.end = 2 * len(dating.tasks)
        self.project, self.elapsed = axis_of(dating.calendar), axis_of(ELAPSED)
        units = cache(dating.unit_on)
        self.own_axes = [axis_of(dating.calendar_of(task)) for task in dating.tasks]
        self.axes = [self.elapsed if is_instant(task) else self.own_axes[task.index] for task in dating.tasks]
        self.seconds = [
            np.array([min(round(each * units(dating.calendar_of(task))), FAR) for each in task.durations], np.int64)
            for task in dating.tasks
        ]
        self.lengths: list[list[int]] = [each.tolist() for each in self.seconds]
        index = {task.name: task.index for task in dating.tasks}
        self.into: list[list[TimedLink]] = [[] for _ in dating.tasks]
        for (before, after, kind, lag, _), calendar in dating.links:
            from_finish, to_finish = link_ends(kind)
            tail, head = 2 * index[before] + from_finish, 2 * index[after] + to_finish
            seconds = min(max(round(lag * units(calendar)), -FAR), FAR)
            self.into[index[after]].append(TimedLink(tail, head, seconds, axis_of(calendar) if lag else self.project))

    def contents(self) -> list[Any]:
        """All that decides its moments, as plain numbers and texts."""
        axes = dict.fromkeys([self.project, *self.axes, *(link.axis for links in self.into for link in links)])
        numbers = {axis: number for number, axis in enumerate(axes)}
        tasks = zip(self.axes, self.lengths, self.into, self.dating.tasks, strict=True)
        return [
            (str(self.dating.start), self.dating.unit, [axis.periods.tolist() for axis in axes]),
            [(numbers[a], own, [(*x[:3], numbers[x.axis]) for x in links], t.milestone) for a, own, links, t in tasks],
        ]

    def event(self, bound: DateBound) -> int:
        time = bound.time
        return 2 * time.task.index + (time.edge == "finish") if isinstance(time, Time) else self.end

    def last_moment(self, bound: DateBound) -> int:
        """The last moment of its event that meets an upper bound, or that fails a lower one."""
        axis, position, is_strict = self.level(bound)
        return axis.start(position - (is_strict == bound.is_upper))

    def level(self, bound: DateBound) -> tuple[Axis, int, bool]:
        """The calendar on which a date is compared, its position there, and whether that position falls short."""
        task = bound.time.task if isinstance(bound.time, Time) else None
        when, is_strict = bound.threshold(self.dating.calendar_of(task) if task else self.dating.calendar)
        axis = self.axes[task.index] if task else self.elapsed if bound.is_upper or is_strict else self.project
        return axis, axis.position(self.dating.moment(when)), is_strict

    def required_window(self) -> tuple[list[int], list[int]]:
        """Each event's first and last moment, by the dates that are required outright."""
        first, last = [0] * (self.end + 1), [FAR] * (self.end + 1)
        for bound, holds in self.dating.required_dates:
            event, moment = self.event(bound), self.last_moment(bound)
            if bound.is_upper == holds:
                last[event] = min(last[event], moment)
            else:
                first[event] = max(first[event], moment + 1)
        return first, last

    def ready_positions(self, task: int, moments: list[int]) -> tuple[int, int]:
        """The positions before which a task can neither start nor finish, given a moment for each event."""
        ready = moments[2 * task : 2 * task + 2]
        for tail, head, lag, axis in self.into[task]:
            ready[head % 2] = max(ready[head % 2], axis.after(moments[tail], lag))
        return self.axes[task].position(ready[START]), self.axes[task].position(ready[FINISH])

    def forward(self, choose: Chooser, floors: Any, count: int) -> Ints:
        """The earliest moment of each event in `count` solutions, given the moments before which none may be."""
        moments = np.zeros((self.end + 1, count), dtype=np.int64)
        moments.T[:] = np.transpose(floors)
        for task in self.order:
            axis, events = self.axes[task], moments[2 * task : 2 * task + 2]
            for tail, head, lag, lag_axis in self.into[task]:
                np.maximum(moments[head], lag_axis.after(moments[tail], lag), out=moments[head])
            start, finish = axis.position(events)
            seconds = self.seconds[task][choose(task, start, finish)]
            start = np.maximum(start, finish - seconds)
            events[START] = axis.start(start)
            events[FINISH] = np.maximum(events[START], axis.finish(start + seconds))
        moments[self.end] = moments[: self.end].max(axis=0, initial=0)
        return moments

    def earliest(self, choices: Ints, floors: Any) -> Ints:
        """`forward`, for options that are given."""
        return self.forward(lambda task, *_: choices[task], floors, choices.shape[1])

    def backward(self, choices: Ints, ceilings: Any) -> Ints:
        """The latest moment that each event's successors and its ceiling allow, whatever its own task's option."""
        moments = np.zeros((self.end + 1, choices.shape[1]), dtype=np.int64)
        moments.T[:] = np.transpose(ceilings)
        np.minimum(moments[: self.end], moments[self.end], out=moments[: self.end])
        for task in reversed(self.order):
            seconds = self.seconds[task][choices[task]]
            start = self.latest_position(task, seconds, moments)
            for tail, head, lag, lag_axis in self.into[task]:
                allowed = self.axes[task].start(start + seconds if head % 2 else start)
                np.minimum(moments[tail], lag_axis.before(allowed, lag), out=moments[tail])
        return moments

    def latest_position(self, task: int, seconds: Any, latest: Any) -> Any:
        """The last position at which a task of this length can start, for its events to be by their `latest`."""
        axis, finish = self.axes[task], latest[2 * task + FINISH]
        by_start = axis.last_start_by(np.minimum(latest[2 * task + START], finish))
        return np.minimum(by_start, axis.position(finish) - seconds)
