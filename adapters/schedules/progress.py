"""What links ask of the work that remains, once some work has started or finished."""

from movcsp.adapters.plans.precedence import MAX_LINKS
from movcsp.adapters.plans.record import PlanConstraint, PlanLink, PlanTask, TaskDates
from movcsp.adapters.schedules.stated import StatedSchedule, in_days, link_as_date
from movcsp.errors import MovcspError
from movcsp.network.links import LinkKind, link_ends

_KINDS: dict[tuple[bool, bool], LinkKind] = {link_ends(kind): kind for kind in ("FS", "SS", "FF", "SF")}


class RemainingLinks:
    """Turns the links into each task into links from unfinished tasks, and dates. Predecessors must come first."""

    def __init__(self, schedule: StatedSchedule) -> None:
        plan, self._rules = schedule
        assert plan.calendar is not None
        self._calendar, self._data_date = plan.calendar, plan.data_date
        self._tasks = {task.name: task for task in plan.tasks}
        self._passing: dict[str, list[PlanLink]] = {}  # by finished task: links from unfinished work into it
        self._passed = 0

    def into(self, task: PlanTask, stated: list[PlanLink]) -> tuple[list[PlanLink], list[PlanConstraint]]:
        links, dates = [], []
        for link in stated:
            progress = self._tasks[link.before].progress
            from_finish, to_finish = link_ends(link.kind)
            if task.progress and not to_finish and self._rules.out_of_sequence == "progress override":
                continue
            if progress is None or (from_finish and not progress.finished):
                links.append(link)
            elif progress.finished or not self._rules.lag_from_remaining_start:
                actual = TaskDates(progress.started, progress.finished or progress.started)
                dates.append(link_as_date(link, actual, self._calendar))
                links += self._passed_on(link)
            else:
                links.append(self._with_lag_left(link))
        if not (task.progress and task.progress.finished):
            return links, dates
        if links and self._rules.out_of_sequence == "retained logic":
            self._passing[task.name] = list({(link.before, link.kind, link.lag): link for link in links}.values())
        return [], []

    def _passed_on(self, link: PlanLink) -> list[PlanLink]:
        """By retained logic, a task that was finished too soon still makes its successors wait for its predecessors."""
        if not (earlier := self._passing.get(link.before)):
            return []
        self._passed += len(earlier)
        if self._passed > MAX_LINKS:
            raise MovcspError(f"The plan has more than the limit of {MAX_LINKS:,} links.", link.place.where)
        left = self._with_lag_left(link)
        hours = left.lag * (left.calendar or self._calendar).hours_per_day
        return [
            first._replace(
                after=link.after,
                kind=_KINDS[link_ends(first.kind)[0], link_ends(link.kind)[1]],
                lag=first.lag + in_days(hours, first.calendar or left.calendar or self._calendar),
                calendar=first.calendar or left.calendar,
            )
            for first in earlier
        ]

    def _with_lag_left(self, link: PlanLink) -> PlanLink:
        """A link from an actual date, with the part of its lag that has not passed by the data date."""
        progress, calendar = self._tasks[link.before].progress, link.calendar or self._calendar
        assert progress is not None
        actual = (link_ends(link.kind)[0] and progress.finished) or progress.started
        passed = max(calendar.hours_between(actual, self._data_date or actual), 0) if link.lag > 0 else 0
        return link._replace(lag=max(link.lag - in_days(passed, calendar), 0))
