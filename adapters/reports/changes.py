"""What differs between two points, and which points a report shows in detail."""

from collections.abc import Hashable
from typing import NamedTuple

from movcsp.adapters.reports.text import printable
from movcsp.adapters.reports.wording import number, task_name, value_text
from movcsp.errors import MovcspError
from movcsp.front import Exact, Front, Point, ScheduledTask


class Change(NamedTuple):
    """A variable with another value. If it is a task, `old` and `new` are its places in the two schedules."""

    name: str
    before: Hashable
    after: Hashable
    old: ScheduledTask | None = None
    new: ScheduledTask | None = None

    def __str__(self) -> str:
        if self.old is None or self.new is None:
            return f"{self.name} ({value_text(self.before)} -> {value_text(self.after)})"
        if self.old.duration == self.new.duration:
            return f"{self.name} (option {self.before} -> {self.after})"
        return f"{self.name} ({number(self.old.duration)} -> {number(self.new.duration)})"


def changes(before: Point, after: Point) -> list[Change]:
    """Tasks first, and among them the one that is shortened most."""
    pairs = zip(before.schedule or (), after.schedule or (), strict=True)
    moved = sorted((pair for pair in pairs if pair[0].option != pair[1].option), key=_time_added)
    tasks = {new.task for _, new in moved}
    earlier = before.assignment
    return [Change(task_name(new), old.option, new.option, old, new) for old, new in moved] + [
        Change(printable(name), earlier.get(name), value)
        for name, value in after.assignment.items()
        if value != earlier.get(name) and name not in tasks
    ]


def _time_added(pair: tuple[ScheduledTask, ScheduledTask]) -> Exact:
    return pair[1].duration - pair[0].duration


def other_values(point: Point) -> dict[str, Hashable]:
    """The part of the assignment that the schedule does not show."""
    tasks = {task.task for task in point.schedule or ()}
    return {name: value for name, value in point.assignment.items() if name not in tasks}


def has_schedules(front: Front) -> bool:
    return len(front) > 0 and bool(front[0].schedule)


def cheapest_row(front: Front) -> int | None:
    """The row that a plan's points are compared with, to say what was crashed."""
    if not front.is_plan or len(front) == 0:
        return None
    return min(range(len(front)), key=lambda row: front[row].values[1])


def featured_row(front: Front, point: Point | None = None) -> int:
    """The row to show in detail: the one asked for, else the recommended, else the first."""
    if point is None:
        return front.recommended or 0
    if isinstance(point, Point):
        # Pricing and filtering make new points, so one from the front before that is found by what it chose.
        for row, candidate in enumerate(front):
            if candidate.values == point.values and candidate.assignment == point.assignment:
                return row
    raise MovcspError(f"{point!r} is not a point of this front.", remedy="Give one such as front[0].")
