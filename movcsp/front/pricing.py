"""What a project's duration costs, besides the direct cost of its tasks."""

from datetime import date, datetime, time
from typing import NamedTuple, Self

from movcsp.errors import MovcspError
from movcsp.exact import Exact, exact, exact_text, simplest
from movcsp.front.point import Point
from movcsp.front.working_time import WorkingTime, last_day

_GIVE_A_START = "Give the project a start date: --start-date, or Project(start_date=...)."


class _Terms(NamedTuple):
    rate: Exact
    due: Exact | None = None
    penalty: Exact = 0
    bonus: Exact = 0


class IndirectCost(_Terms):
    """What a project's duration costs, as given to `Front.with_indirect_cost`. It unpacks as its first four attributes.

    Attributes:
        rate: The overhead for each unit of time.
        due: The working time from which the penalty or the bonus is counted, or `None`.
        penalty: The cost of each unit of time after `due`.
        bonus: The gain for each unit of time before `due`.
        calendar_days: Whether the three amounts are for each calendar day, and not for each unit of working time.
        due_date: The date that was given as `due`, or `None`.
    """

    calendar_days: bool = False
    due_date: date | None = None

    @classmethod
    def checked(
        cls,
        rate: object,
        due: object,
        penalty: object,
        bonus: object,
        calendar_days: bool = False,
        calendar: WorkingTime | None = None,
    ) -> Self:
        """The terms as exact numbers, or an error if one is negative, or a due date or a calendar is missing."""
        due_date = _as_date(due)
        terms = cls(
            _amount(rate, "The indirect cost"),
            None if due is None else _amount(due, "The due date") if due_date is None else _time_of(due_date, calendar),
            _amount(penalty, "The penalty"),
            _amount(bonus, "The bonus"),
        )
        if terms.due is None and (terms.penalty or terms.bonus):
            raise MovcspError(
                "A penalty or a bonus needs a due date.", remedy="Give the time at which the work is due."
            )
        if calendar_days and calendar is None:
            raise MovcspError("Calendar days cannot be counted in a plan without dates.", remedy=_GIVE_A_START)
        terms.calendar_days, terms.due_date = bool(calendar_days), due_date
        return terms

    def at(self, time: Exact) -> Exact:
        """What finishing at this working time costs, where working time is what counts."""
        return self._charge(time, 0 if self.due is None else time - self.due)

    def of_point(self, point: Point, time: Exact, calendar: WorkingTime | None) -> Exact:
        """What a point's duration costs. Calendar days run from the first day to the last, and count both."""
        if not self.calendar_days or calendar is None:
            return self.at(time)
        finish = point.finish_date or calendar.date_at(time, is_finish=True)
        last = last_day(finish, calendar.start)
        days = (last - calendar.start.date()).days + 1 if finish > calendar.start else 0
        return self._charge(days, 0 if self.due is None else (last - self.due_day(calendar)).days)

    def due_day(self, calendar: WorkingTime) -> date:
        """The last day on which the work is in time."""
        due = self.due_date or calendar.date_at(self.due or 0, is_finish=True)
        return last_day(due, calendar.start) if isinstance(due, datetime) else due

    def _charge(self, length: Exact, late: Exact) -> Exact:
        return simplest(self.rate * length + (self.penalty if late > 0 else self.bonus) * late)


def _amount(number: object, what: str) -> Exact:
    amount = exact(number, what)
    if amount < 0:
        raise MovcspError(f"{what} is {exact_text(amount)}.", remedy="Give 0 or more.")
    return amount


def _as_date(due: object) -> date | None:
    if isinstance(due, str):
        try:
            due = datetime.fromisoformat(due) if ":" in due else date.fromisoformat(due)
        except ValueError:
            raise MovcspError(f"The due date is {due!r}.", remedy="Give a number, or a date as 2027-03-15.") from None
    if isinstance(due, datetime) and due.tzinfo is not None:
        raise MovcspError(f"The due date {due} has a time zone.", remedy="Give the site's local time, without one.")
    return due if isinstance(due, date) else None


def _time_of(due: date, calendar: WorkingTime | None) -> Exact:
    """A date means the end of that day."""
    if calendar is None:
        raise MovcspError(f"The due date is {due}, but the plan has no dates.", remedy=_GIVE_A_START)
    moment = due if isinstance(due, datetime) else datetime.combine(due, time.max)
    if moment < calendar.start:
        what = f"The due date {due} is before the project's start on {calendar.start.date()}."
        raise MovcspError(what, remedy="Check both dates.")
    return calendar.time_at(moment)
