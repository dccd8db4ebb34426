"""What a project keeps of its schedule file, so that a plan can be written back into it."""

import hashlib
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from movcsp.adapters.plans.record import PlanRecord
from movcsp.adapters.schedules.formats import ScheduleFormat
from movcsp.dsl import Project
from movcsp.errors import MovcspError


@dataclass(frozen=True)
class ScheduleOrigin:
    """`plan` is the file's own, before it was given any options."""

    plan: PlanRecord
    format: ScheduleFormat
    path: Path
    checksum: bytes
    is_levelled: bool  # so the file's own levelling delays are cleared
    has_own_dates: bool  # its start and calendars were not overruled
    has_costs: bool = True  # or else the project's cost is a count of days
    links: int = 0  # how many the project was built with

    @classmethod
    def of(cls, plan: PlanRecord, kind: ScheduleFormat, *, is_levelled: bool, has_own_dates: bool) -> Self:
        path = Path(plan.source or "").resolve()
        own = replace(plan, tasks=[task._replace(options=task.options[:1]) for task in plan.tasks])
        return cls(own, kind, path, hashlib.sha256(path.read_bytes()).digest(), is_levelled, has_own_dates)

    def describes(self, project: Project) -> bool:
        """Whether the file still has the project's tasks, links and calendars, to which a program may have added."""
        own = len(self.plan.tasks), self.links, self.plan.start_date, self.plan.calendar
        return self.has_own_dates and own == (
            len(project.tasks),
            len(project.links),
            project.start_date,
            project.calendar,
        )

    def content(self) -> bytes:
        try:
            content = self.path.read_bytes()
        except OSError as error:
            raise MovcspError(f"The file cannot be read again: {error.strerror}.", str(self.path)) from None
        if hashlib.sha256(content).digest() != self.checksum:
            raise MovcspError(
                "The file has changed since the plan was read from it.", str(self.path), "Solve it again."
            )
        return content
