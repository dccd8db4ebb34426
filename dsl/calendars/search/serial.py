"""The serial schedule generation scheme, on the real calendars."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from heapq import heapify, heappop, heappush

from movcsp.dsl.calendars.axis import FAR
from movcsp.dsl.calendars.timetable import Timetable


class Supply:
    """What is free of a resource from each moment on, and what each task would use of it."""

    def __init__(self, amount: int, uses: Mapping[int, int]) -> None:
        self.uses = uses
        self._moments, self._free = [0, FAR], [amount, amount]

    def limit(self, first: int, last: int, amount: int) -> None:
        for step in self._steps(first, min(last, FAR)):
            self._free[step] = min(self._free[step], amount)

    def take(self, first: int, last: int, amount: int) -> None:
        for step in self._steps(first, last):
            self._free[step] -= amount

    def shortage_end(self, first: int, last: int, amount: int) -> int | None:
        """When the latest shortage within a stretch is over, if there is one."""
        steps = range(bisect_right(self._moments, last - 1) - 1, bisect_right(self._moments, first) - 2, -1)
        return next((self._moments[step + 1] for step in steps if self._free[step] < amount), None)

    def _steps(self, first: int, last: int) -> range:
        return range(self._split(first), self._split(last)) if first < last else range(0)

    def _split(self, moment: int) -> int:
        step = bisect_right(self._moments, moment) - 1
        if self._moments[step] < moment:
            step += 1
            self._moments.insert(step, moment)
            self._free.insert(step, self._free[step - 1])
        return step


def serial_schedule(
    timetable: Timetable,
    choices: Sequence[int],
    order: Sequence[int],
    floors: Sequence[int],
    supplies: Sequence[Supply],
) -> list[int] | None:
    """The moments of all events, with each task in turn as early as it fits. None if one never does."""
    moments = list(floors)
    for task in order:
        axis, seconds = timetable.axes[task], timetable.lengths[task][choices[task]]
        needs = [(supply, supply.uses[task]) for supply in supplies if seconds and supply.uses.get(task)]
        position, finish = timetable.ready_positions(task, moments)
        position = max(position, finish - seconds)
        while True:
            start = axis.start(position)
            finish = max(start, axis.finish(position + seconds))
            if finish >= FAR:
                return None
            ends = [end for supply, use in needs if (end := supply.shortage_end(start, finish, use)) is not None]
            if not ends:
                break
            position = axis.position(max(ends))
        for supply, use in needs:
            supply.take(start, finish, use)
        moments[2 * task : 2 * task + 2] = start, finish
    moments[-1] = max(moments[:-1], default=0)
    return moments


def activity_list(timetable: Timetable, priorities: Sequence[tuple[int, int]]) -> list[int]:
    """The tasks by ascending priority, as far as each comes after its predecessors."""
    waiting = [len(links) for links in timetable.into]
    successors: list[list[int]] = [[] for _ in waiting]
    for task, links in enumerate(timetable.into):
        for link in links:
            successors[link.tail // 2].append(task)
    ready = [(priorities[task], task) for task, count in enumerate(waiting) if not count]
    heapify(ready)
    order = []
    while ready:
        order.append(heappop(ready)[1])
        for task in successors[order[-1]]:
            waiting[task] -= 1
            if not waiting[task]:
                heappush(ready, (priorities[task], task))
    return order
