"""The schedule of one point: by task for users, and by column for whatever handles millions of tasks."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from types import MappingProxyType
from typing import NamedTuple, Self

from movcsp.exact import Exact, simplest


class _TaskTuple(NamedTuple):
    task: str
    option: int
    start: Exact
    finish: Exact
    slack: Exact
    cost: Exact = 0
    label: str = ""


class ScheduledTask(_TaskTuple):
    """A task in the schedule of one point. It unpacks and compares as a tuple of its first seven attributes.

    Attributes:
        task: The task's name.
        option: The option chosen, counted from 1.
        start: The earliest start that the links and the requirements allow, in working time on the project's calendar.
        finish: The finish, in the same working time.
        slack: How far the task can slip before the project ends later, a requirement fails or an objective gets worse.
        cost: The option's cost.
        label: The task's description, if it has one.
        start_date: The start as a `datetime`, or `None` if the project has no start date.
        finish_date: The finish as a `datetime`, at the end of the task's last working time, or `None`.
        uses: How much the task uses of each resource, by name, while it runs.
        waits_for: The resources that keep the task from starting as early as its links allow.
    """

    start_date: datetime | None = None
    finish_date: datetime | None = None
    uses: Mapping[str, Exact] = MappingProxyType({})
    waits_for: tuple[str, ...] = ()
    _duration: Exact | None = None

    @property
    def critical(self) -> bool:
        """Whether the task has no slack."""
        return self.slack == 0

    @property
    def duration(self) -> Exact:
        """The option's duration. It is the finish less the start, unless the task has a calendar of its own."""
        return simplest(self.finish - self.start) if self._duration is None else self._duration


class Schedule(NamedTuple):
    """The attributes of `ScheduledTask`, each for all tasks. A column that does not apply to the plan is empty.

    `finish_date` is the project's own. `durations` is needed only where they are not the finishes less the starts.
    """

    tasks: Sequence[str]
    options: Sequence[int]
    starts: Sequence[Exact]
    finishes: Sequence[Exact]
    slacks: Sequence[Exact]
    costs: Sequence[Exact]
    labels: Sequence[str]
    start_dates: Sequence[datetime] = ()
    finish_dates: Sequence[datetime] = ()
    uses: Sequence[Mapping[str, Exact]] = ()
    waits_for: Sequence[tuple[str, ...]] = ()
    durations: Sequence[Exact] = ()
    finish_date: datetime | None = None

    @classmethod
    def of(cls, rows: Sequence[tuple[str, int, Exact, Exact, Exact, Exact, str]]) -> Self:
        """The seven columns that every schedule has."""
        return cls._make([*([row[place] for row in rows] for place in range(7)), *cls._field_defaults.values()])

    def by_task(self) -> tuple[ScheduledTask, ...]:
        columns = self.tasks, self.options, self.starts, self.finishes, self.slacks, self.costs, self.labels
        tasks = tuple(map(ScheduledTask._make, zip(*columns, strict=True)))
        further = {
            "start_date": self.start_dates,
            "finish_date": self.finish_dates,
            "uses": self.uses,
            "waits_for": self.waits_for,
            "_duration": self.durations,
        }
        for name, column in further.items():
            for task, value in zip(tasks, column, strict=bool(column)):
                setattr(task, name, value)
        return tasks
