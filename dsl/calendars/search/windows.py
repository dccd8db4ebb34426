"""The moments between which each event of a node lies, by passes over the links on the real calendars."""

from collections.abc import Sequence
from typing import NamedTuple

from movcsp.dsl.calendars.search.problem import CalendarProblem, WindowNode
from movcsp.dsl.calendars.timetable import Timetable

_ROUNDS = 4


class Windows(NamedTuple):
    """`latest` is what deadlines allow. `last` is no later, and also counts on tasks starting as early as they can."""

    starts: list[dict[int, tuple[int, int]]]  # [task][option that is left]: the first and the last position
    first: list[int]
    last: list[int]
    latest: list[int]

    @property
    def is_fixed(self) -> bool:
        return self.first[:-1] == self.last[:-1] and all(len(options) == 1 for options in self.starts)


def windows_of(node: WindowNode, problem: CalendarProblem) -> Windows | None:
    """None if the node has no solution."""
    timetable = problem.timetable
    far = 2 * node.last[-1] + 1
    starts = [dict.fromkeys(options, (0, far)) for options in node.options]
    windows = Windows(starts, list(node.first), [], [min(moment, node.last[-1]) for moment in node.last])
    for _ in range(_ROUNDS):
        count = sum(map(len, starts))
        if not (_forward(windows, timetable) and _backward(windows, problem)):
            return None
        windows.last[:] = windows.latest
        if problem.is_regular and not _forward_at_most(windows, timetable, problem.root.first):
            return None
        if count == sum(map(len, starts)):
            break
    windows.last[-1] = min(windows.last[-1], max(windows.last[:-1], default=0))
    return windows if all(map(int.__le__, windows.first, windows.last)) else None


def _events(task: int, timetable: Timetable, starts: dict[int, tuple[int, int]], side: int) -> tuple[int, int]:
    """The moments of a task's start and finish: the earliest of all options for side 0, and the latest for side 1."""
    axis, seconds, extreme = timetable.axes[task], timetable.lengths[task], max if side else min
    finishes = [
        axis.finish(ends[side] + seconds[option]) if seconds[option] else axis.start(ends[side])
        for option, ends in starts.items()
    ]
    return axis.start(extreme(ends[side] for ends in starts.values())), extreme(finishes)


def _forward(windows: Windows, timetable: Timetable) -> bool:
    first = windows.first
    for task in timetable.order:
        (start, finish), seconds = timetable.ready_positions(task, first), timetable.lengths[task]
        raised = {o: (max(low, start, finish - seconds[o]), high) for o, (low, high) in windows.starts[task].items()}
        if not _keep(windows, task, raised):
            return False
        first[2 * task], finish = _events(task, timetable, windows.starts[task], 0)
        first[2 * task + 1] = max(first[2 * task + 1], finish)
    first[-1] = max(first)
    return True


def _backward(windows: Windows, problem: CalendarProblem) -> bool:
    timetable, latest = problem.timetable, windows.latest
    for task in reversed(timetable.order):
        axis, seconds = timetable.axes[task], timetable.lengths[task]
        start = axis.last_start_by(min(latest[2 * task : 2 * task + 2]))
        finish = axis.position(latest[2 * task + 1])
        highs = {}
        for option in windows.starts[task]:
            moment = axis.start(min(start, finish - seconds[option]))
            highs[option] = axis.position(problem.grid.floor(moment))
        if not _keep(windows, task, {o: (low, min(high, highs[o])) for o, (low, high) in windows.starts[task].items()}):
            return False
        allowed = {option: (0, highs[option]) for option in windows.starts[task]}
        latest[2 * task : 2 * task + 2] = _events(task, timetable, allowed, 1)
        level = latest[2 * task], axis.start(axis.position(latest[2 * task + 1]))
        for tail, head, lag, lag_axis in timetable.into[task]:
            latest[tail] = min(latest[tail], lag_axis.before(level[head % 2], lag))
    return True


def _forward_at_most(windows: Windows, timetable: Timetable, releases: Sequence[int]) -> bool:
    """In an earliest schedule, nothing is later than the model's own dates and the slowest predecessors make it."""
    moments = list(releases)
    for task in timetable.order:
        (start, finish), seconds = timetable.ready_positions(task, moments), timetable.lengths[task]
        lowered = {
            o: (low, min(high, max(start, finish - seconds[o]))) for o, (low, high) in windows.starts[task].items()
        }
        if not _keep(windows, task, lowered):
            return False
        moments[2 * task : 2 * task + 2] = _events(task, timetable, windows.starts[task], 1)
    windows.last[:-1] = moments[:-1]
    return True


def _keep(windows: Windows, task: int, starts: dict[int, tuple[int, int]]) -> bool:
    windows.starts[task] = {option: ends for option, ends in starts.items() if ends[0] <= ends[1]}
    return bool(windows.starts[task])
