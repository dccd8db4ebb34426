"""The dates that a schedule shows."""

from datetime import datetime, timedelta

import numpy as np

from movcsp.arrays import Ints
from movcsp.dsl.calendars.axis import days_to_work
from movcsp.dsl.calendars.dating import Dating, is_instant
from movcsp.dsl.calendars.timetable import Timetable
from movcsp.exact import Exact
from movcsp.front.schedule import Schedule


class DateColumns:
    """The moments of several solutions, [event, solution], as the dates of their schedules."""

    def __init__(self, timetable: Timetable, moments: Ints) -> None:
        self._dating = dating = timetable.dating
        self._moments = _as_shown(timetable, moments)
        self._dates = _Dates(dating.start)
        self._actual_starts = [(task.index, task.actual_start) for task in dating.tasks if task.actual_start]
        self._actual_finishes = [(task.index, task.actual_finish) for task in dating.tasks if task.actual_finish]
        self._has_own_units = any(task.calendar not in (None, dating.calendar) for task in dating.tasks)

    @classmethod
    def of_working_times(cls, dating: Dating, steps: Ints, step: Exact) -> "DateColumns":
        """For a project on one calendar, from the working time of each start and finish, [event, solution]."""
        distinct, places = np.unique(steps, return_inverse=True)
        seconds = [round(count * step * dating.unit) for count in distinct.tolist()]
        timetable = Timetable(dating, days_to_work(dating.calendar, dating.start, max(seconds, default=0)))
        positions = np.array(seconds, dtype=np.int64)[places].reshape(steps.shape)
        latest, moments = timetable.project.start(positions), timetable.project.finish(positions)
        moments[0::2] = latest[0::2]
        np.maximum(moments[0::2], moments[1::2], out=moments[1::2])
        floors = timetable.required_window()[0]
        for task in timetable.order:
            if is_instant(dating.tasks[task]):
                moment = np.maximum(timetable.project.finish(positions[2 * task]), max(floors[2 * task : 2 * task + 2]))
                for tail, _, lag, axis in timetable.into[task]:
                    moment = np.maximum(moment, axis.after(moments[tail], lag))
                moments[2 * task : 2 * task + 2] = np.minimum(moment, latest[2 * task])
        return cls(timetable, moments)

    def of(self, row: int) -> tuple[list[datetime], list[datetime]]:
        """Each task's start and finish in one solution."""
        dates = list(map(self._dates.__getitem__, self._moments[:, row].tolist()))
        starts, finishes = dates[0::2], dates[1::2]
        for task, when in self._actual_finishes:
            starts[task], finishes[task] = min(starts[task], when), when
        for task, when in self._actual_starts:
            starts[task], finishes[task] = when, max(finishes[task], when)
        return starts, finishes

    def added_to(self, schedule: Schedule, row: int) -> Schedule:
        starts, finishes = self.of(row)
        last = max(finishes, default=self._dating.start)
        if self._has_own_units:
            pairs = zip(self._dating.tasks, schedule.options, strict=True)
            schedule = schedule._replace(durations=[task.durations[option - 1] for task, option in pairs])
        return schedule._replace(start_dates=starts, finish_dates=finishes, finish_date=last)


class _Dates(dict[int, datetime]):
    def __init__(self, start: datetime) -> None:
        self._start = start

    def __missing__(self, moment: int) -> datetime:
        return self.setdefault(moment, self._start + timedelta(seconds=moment))


def _as_shown(timetable: Timetable, moments: Ints) -> Ints:
    """A milestone that nothing delays waits for the first work. One of a finish stays at the end of working time."""
    shown = moments[: timetable.end].copy()
    instants = [task for task in timetable.dating.tasks if is_instant(task)]
    others = [2 * task.index for task in timetable.dating.tasks if not is_instant(task)]
    first_work = shown[others].min(axis=0, initial=timetable.project.start(0))
    for task in instants:
        axis, moment = timetable.own_axes[task.index], shown[2 * task.index]
        if task.milestone == "finish":
            position = axis.position(moment)
            moment = np.where(moment == axis.start(position), axis.finish(position), moment)
        shown[2 * task.index : 2 * task.index + 2] = np.where(moment > 0, moment, first_work)
    return shown
