"""Splits a node so that a relaxed solution which the calendars do not allow is ruled out, or comes nearer to it."""

from collections.abc import Iterator, Sequence

import numpy as np

from movcsp.arrays import Ints
from movcsp.dsl.calendars.search.problem import CalendarProblem, WindowNode
from movcsp.dsl.calendars.search.realisation import RelaxedSchedules
from movcsp.dsl.calendars.search.spans import Spans, is_plain_link, is_plain_task, link_spans, task_spans
from movcsp.dsl.calendars.search.windows import Windows


class Branching:
    """Compares one relaxed solution with the real schedule of its options, which ignores resources."""

    def __init__(
        self, node: WindowNode, windows: Windows, problem: CalendarProblem, targets: RelaxedSchedules, row: int
    ) -> None:
        self._node = node._replace(options=tuple(map(tuple, windows.starts)))
        self._windows, self._problem = windows, problem
        self._choices, self._times = targets.choices[row], targets.times[:, row]
        floors = windows.first if problem.is_regular else targets.floors(row, windows, problem)
        self._moments = problem.timetable.earliest(self._choices[:, None], floors)[:, 0]

    def children(self) -> list[WindowNode]:
        """Nodes that share out this one's solutions, each with a narrower window or fewer options."""
        suspects, everyone = self._suspects(), self._problem.plan.order
        return (
            self._at_a_date()
            or self._at_a_span(suspects if self._problem.is_regular else everyone)
            or self._at_a_wait()
            or self._in_halves(suspects)
            or self._in_halves(everyone)
        )

    def _suspects(self) -> list[int]:
        """The tasks on paths that are too long, or else those that overlap on the calendars alone."""
        problem, moments, times = self._problem, self._moments, self._times
        if not problem.is_regular:
            real, relaxed = (each[:-1:2, None] < each[1::2] for each in (moments, times))
            is_new = real & real.T & ~(relaxed & relaxed.T) & ~np.eye(len(real), dtype=bool)
            return [crew[at] for crew in problem.crews for at in np.flatnonzero(is_new[np.ix_(crew, crew)].any(axis=0))]
        ceilings = np.array(self._windows.latest)
        used = [*problem.used_events, problem.timetable.end]
        ceilings[used] = np.minimum(ceilings[used], problem.timetable.project.start(times[used] * problem.step))
        is_late = moments > problem.timetable.backward(self._choices[:, None], ceilings)[:, 0]
        return np.flatnonzero(is_late[:-1:2] | is_late[1::2]).tolist()

    def _at_a_date(self) -> list[WindowNode]:
        for bound, moment in self._problem.date_bounds.items():
            event = self._problem.event(bound.time)
            if self._windows.first[event] <= moment < self._windows.last[event]:
                return self._split(event, [moment])
        return []

    def _at_a_span(self, tasks: Sequence[int]) -> list[WindowNode]:
        """Sets apart the part of a window in which a task or a link takes as long as it does here."""
        best, best_score = None, (0, 0)
        for spans in self._spans(tasks):
            at = min(int(spans.lasts.searchsorted(self._moments[spans.event])), len(spans.lasts) - 1)
            least = spans.least.min()
            score = int(spans.least[at] - least), int(spans.least.max() - least)
            if score > best_score:
                best, best_score = (spans, at), score
        if best is None:
            return []
        spans, at = best
        differing = np.flatnonzero(spans.least < spans.least[at] if best_score[0] else spans.least > spans.least[at])
        before, after = differing[differing < at][-1:], differing[differing > at][:1] - 1
        return self._split(spans.event, spans.lasts[np.concatenate([before, after])].tolist())

    def _spans(self, tasks: Sequence[int]) -> Iterator[Spans]:
        problem, among = self._problem, set(tasks)
        for task in tasks:
            if not is_plain_task(task, problem):
                yield task_spans(task, int(self._choices[task]), self._windows, problem)
            for link in problem.timetable.into[task]:
                if link.tail // 2 in among and not is_plain_link(link, problem):
                    yield link_spans(link, self._windows, problem)

    def _at_a_wait(self) -> list[WindowNode]:
        """Splits the window of the first task that cannot really start when it does in the relaxation."""
        problem = self._problem
        for task in () if problem.is_regular else problem.plan.order:
            event, moment = 2 * task, int(self._moments[2 * task])
            if problem.steps_at(moment) > self._times[event]:
                if self._windows.first[event] < moment <= self._windows.last[event]:
                    return self._split(event, [moment - 1])
                break
        return []

    def _in_halves(self, tasks: Sequence[int]) -> list[WindowNode]:
        """Options decide an earliest schedule, so they come first if no other schedule matters."""
        windows, problem = self._windows, self._problem
        undecided = [task for task in tasks if len(windows.starts[task]) > 1]
        loose = [task for task in tasks if windows.first[2 * task] < windows.last[2 * task]]
        if undecided and (problem.is_regular or not loose):
            task = undecided[len(undecided) // 2]
            options = sorted(windows.starts[task], key=problem.timetable.lengths[task].__getitem__)
            cut = max(options.index(self._choices[task]), 1)
            return [self._node.keeping(task, tuple(part)) for part in (options[:cut], options[cut:])]
        if not loose:
            return []
        event = 2 * max(loose, key=lambda task: windows.last[2 * task] - windows.first[2 * task])
        return self._split(event, [problem.grid.middle(windows.first[event], windows.last[event])])

    def _split(self, event: int, lasts: Sequence[int] | Ints) -> list[WindowNode]:
        firsts = [None, *(self._problem.grid.ceiling(last + 1) for last in lasts)]
        return [self._node.within(event, first, last) for first, last in zip(firsts, [*lasts, None], strict=True)]
