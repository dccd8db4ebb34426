"""A model of tasks, their options and the links between them."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from numbers import Integral
from typing import Any, Literal, Self, cast

from movcsp.dsl.calendars.calendar import STANDARD, Calendar, checked_calendar
from movcsp.dsl.calendars.comparisons import DateBound
from movcsp.dsl.calendars.completion import check_undated, on_calendars
from movcsp.dsl.calendars.dating import Dating
from movcsp.dsl.calendars.parsing import midnight, parse_date, parse_moment
from movcsp.dsl.expressions.call_sites import caller, refusal
from movcsp.dsl.expressions.nodes import Expr, Variable
from movcsp.dsl.expressions.numbers import exact
from movcsp.dsl.model import Model
from movcsp.dsl.project.capacities import without_capacities
from movcsp.dsl.project.completion import completed
from movcsp.dsl.project.peaks import Peak
from movcsp.dsl.project.precedence import make_plan
from movcsp.dsl.project.renewables import shown_capacities
from movcsp.dsl.project.resources import no_overlap
from movcsp.dsl.project.tasks import Makespan, Task, TaskLink, Time, Total
from movcsp.dsl.project.windows import peak_between, with_current_windows
from movcsp.dsl.statement import Goal, Plan, Requirement, Statement
from movcsp.errors import MovcspError, near_miss
from movcsp.exact import Exact, exact_text
from movcsp.network.links import LINK_KINDS, LinkKind

TaskOrName = Task | str | int


class Project(Model):
    """A model of tasks, each with options of duration and cost, and of the links between them.

    Its objectives are time and cost, then the declared ones. The declared ones are the whole list once one of them is
    named `time` or `cost`, or uses the makespan or the total cost, or after `clear_objectives`.

    Each argument is also an attribute that can be set.

    Args:
        name: What the project is called when it is printed.
        sequential: Whether tasks run back to back, so that time is the sum of the durations.
        horizon: A time after which no task finishes. It is needed only if the model can gain from waiting.
        time_unit: The unit of durations, such as "days", for messages and reports.
        currency: The unit of costs, for messages and reports.
        start_date: The first day, as a date or ISO text, or the very moment as a `datetime`. It puts dates on all
            schedules, and lets starts, finishes and the makespan be compared with dates.
        calendar: When work is done; by default 8 hours on Monday to Friday. Times are working time on this calendar.

    Attributes:
        makespan: The latest finish of any task, as an expression.
        unenforced_capacities: Capacities that reports show and schedules need not keep: by the name of a measure,
            pairs of a time and the capacity from then on, the first at time 0.

    Raises:
        MovcspError: If the horizon is negative or no number, or the start date or the calendar is none.

    Example:
        >>> project = Project("Garage", time_unit="days")
        >>> dig = project.task("dig", options=[(5, 100), (3, 250)])
        >>> wall = project.task("wall", after=dig, options=[(5, 100), (2, 900)])
        >>> project.require(project.makespan <= 8)
        >>> [point.values for point in project.solve()]
        [(5, 1150), (7, 1000), (8, 350)]
    """

    def __init__(
        self,
        name: str = "",
        *,
        sequential: bool = False,
        horizon: Any = None,
        time_unit: str = "",
        currency: str = "",
        start_date: date | str | None = None,
        calendar: Calendar | None = None,
    ) -> None:
        super().__init__(name)
        self.sequential = sequential
        self.horizon = horizon
        self.time_unit = time_unit
        self.currency = currency
        self.start_date: date | str | None = None if start_date is None else parse_date(start_date, "The start date")
        self.calendar = checked_calendar(calendar)
        self.makespan: Expr = Makespan()
        self.unenforced_capacities: dict[str, Sequence[tuple[Exact, Exact]]] = {}
        self._where = caller()
        self._origin: object = None  # what a reader keeps of the file, to write a plan back into it
        self._tasks: dict[str, Task] = {}
        self._links: list[TaskLink] = []
        self._link_calendars: dict[int, Calendar] = {}
        self._has_default_objectives = True
        if horizon is not None and (limit := exact(horizon, "The horizon")) < 0:
            raise refusal(f"The horizon is {exact_text(limit)}.", "Give 0 or more.")

    @property
    def tasks(self) -> tuple[Task, ...]:
        """The tasks, in the order in which they were added. `project["dig"]` gives one by its name."""
        return tuple(self._tasks.values())

    @property
    def links(self) -> tuple[TaskLink, ...]:
        """The links, those from `after=` included."""
        return tuple(self._links)

    @property
    def link_calendars(self) -> tuple[Calendar | None, ...]:
        """For each of `links`, the calendar of its lag, or `None` if that is the project's."""
        return tuple(map(self._link_calendars.get, range(len(self._links))))

    @property
    def variables(self) -> tuple[Variable, ...]:
        """The tasks' options, then the other variables."""
        others = [variable for name, variable in self._variables.items() if name not in self._tasks]
        return (*(task.option for task in self._tasks.values()), *others)

    @property
    def requirements(self) -> tuple[Requirement, ...]:
        """The hard constraints that were stated, then the horizon if there is one."""
        if self.horizon is None:
            return super().requirements
        limit = exact(self.horizon, "The horizon", self._where)
        return (*super().requirements, Requirement(self.makespan <= limit, f"{self._where} (horizon)".strip()))

    @property
    def objectives(self) -> tuple[Goal, ...]:
        """Time and cost, unless the declared objectives replace them, then the declared ones."""
        defaults = (Goal("time", "minimize", self.makespan), Goal("cost", "minimize", self.total("cost")))
        restated = any(
            goal.name in ("time", "cost") or any(map(_is_time_or_cost, goal.expr.leaves)) for goal in self._goals
        )
        return (*(defaults if self._has_default_objectives and not restated else ()), *self._goals)

    def task(
        self,
        name: str | int,
        options: Iterable[Any] = (),
        *,
        after: TaskOrName | Iterable[TaskOrName] | None = None,
        label: str = "",
        calendar: Calendar | None = None,
        milestone: Literal["start", "finish"] | None = None,
        actual_start: datetime | None = None,
        actual_finish: datetime | None = None,
        where: str = "",
    ) -> Task:
        """Add a task.

        Args:
            name: A name that no other task or variable has. A whole number stands for its text.
            options: The ways to do the task. Each is `(duration, cost)`, or a dict with `duration`, `cost` and
                further measures. A DataFrame gives an option for each row.
            after: The task or tasks that must finish before this one starts. A name may be that of a task which is
                added later.
            label: A description for schedules and reports.
            calendar: The task's own calendar, whose days its durations count. `ELAPSED` never stops.
            milestone: For a task without duration: "start" dates it when work next begins, and "finish" when work
                last ended. By default it has the very date that drives it.
            actual_start: A date to show in place of the calculated start, as for work that has begun.
            actual_finish: A date to show in place of the calculated finish. Neither of the two moves any task.
            where: The place that messages name, such as "row 7". By default it is the file and line of the call.

        Returns:
            The task. Its `option`, `start`, `finish`, `duration` and `cost` are expressions.

        Raises:
            MovcspError: If the name is taken, there is no option, or a duration is negative.

        Example:
            >>> project = Project()
            >>> options = [{"duration": 5, "cost": 100, "CO2": 9}, {"duration": 5, "cost": 130, "CO2": 4}]
            >>> pour = project.task("pour", options)
            >>> project.minimize("CO2", project.total("CO2"))
            >>> sorted(point.values for point in project.solve())
            [(5, 100, 9), (5, 130, 4)]
        """
        where = where or caller()
        text = _as_name(name)
        self._check_new_name(text, where)
        task = Task(text, len(self._tasks), options, str(label), where)
        if milestone not in (None, "start", "finish"):
            raise MovcspError(f"The milestone is {milestone!r}.", where, 'Choose "start" or "finish".')
        task.calendar, task.milestone = checked_calendar(calendar, where), milestone
        task.actual_start = parse_moment(actual_start, "The actual start", where)
        task.actual_finish = parse_moment(actual_finish, "The actual finish", where)
        self._check_size(1, len(task.options), where)
        predecessors = [self._name_of(item, where) for item in ([] if after is None else _listed(after))]
        self._tasks[text] = task
        self._variables[text] = task.option
        self._option_count += len(task.options)
        self._links += [TaskLink(before, text, "FS", 0, where) for before in predecessors]
        return task

    def link(
        self,
        before: TaskOrName,
        after: TaskOrName,
        kind: str = "FS",
        lag: Any = 0,
        *,
        calendar: Calendar | None = None,
        where: str = "",
    ) -> None:
        """Add a link between two tasks. Links may not form a loop: write a greatest lag as a requirement.

        Args:
            before: The predecessor, or its name. A name may be that of a task which is added later.
            after: The successor, or its name.
            kind: `"FS"`, `"SS"`, `"FF"` or `"SF"`. The first letter is the predecessor's start or finish, and the
                second the successor's.
            lag: The least time from the one to the other, of either sign.
            calendar: The calendar whose days the lag counts, such as `ELAPSED`. By default it is the project's.
            where: The place that messages name, such as "row 7". By default it is the file and line of the call.

        Raises:
            MovcspError: If the kind is unknown, the lag is no number, or a task is another project's. Unknown
                names and loops are reported by `solve`.

        Example:
            >>> project = Project()
            >>> dig, pipes = project.task("dig", [(5, 100)]), project.task("pipes", [(4, 80)])
            >>> project.link(dig, pipes, "SS", lag=2)
            >>> project.solve()[0][pipes.finish]
            6
        """
        where = where or caller()
        if not isinstance(kind, str) or kind.upper() not in LINK_KINDS:
            raise MovcspError(f"There is no kind of link {kind!r}.", where, "Choose FS, SS, FF or SF.")
        ends = self._name_of(before, where), self._name_of(after, where)
        link = TaskLink(*ends, cast(LinkKind, kind.upper()), exact(lag, "The lag", where), where)
        if (own := checked_calendar(calendar, where)) is not None:
            self._link_calendars[len(self._links)] = own
        self._links.append(link)

    def time_of(self, when: date | str) -> Exact:
        """Turn a date into working time on the project's calendar, for use in sums such as a lateness.

        Args:
            when: A day, which stands for its end, or a `datetime`. Either may be ISO text.

        Returns:
            The working time from the project's start, as the start date and the calendars are now.

        Raises:
            MovcspError: If it is no date, or the project has no start date.

        Example:
            >>> Project(start_date="2027-03-15").time_of("2027-03-22")
            6
        """
        given = parse_date(when)
        moment = given if isinstance(given, datetime) else midnight(given) + timedelta(days=1)
        return self._dating().time_at(moment)

    def total(self, measure: str = "cost") -> Expr:
        """Sum a measure over all tasks, those that are added later included.

        Args:
            measure: `"cost"`, `"duration"` or a further measure of the options. A task without it counts as 0.

        Returns:
            The sum, as an expression.
        """
        return Total(str(measure))

    def peak(self, resource: str, *, since: Any = 0, until: Any = None) -> Expr:
        """The greatest use of a resource at any moment, by all tasks, those that are added later included.

        A task uses it from its start up to, but not including, its finish. A peak can stand wherever less of it is
        better: under an upper limit, in an objective that is minimised, and in sums and conditions of those kinds.

        Args:
            resource: A measure of the options, such as "Masons". An option that does not name it uses none.
            since: The first moment or day that counts. Limits on such windows give a capacity that changes over time.
            until: The first moment that no longer counts, or the last day that does. By default there is none.

        Returns:
            The peak, as an expression.

        Raises:
            MovcspError: If the window ends before it begins, or has a date and the project no start date. `solve`
                refuses an unknown resource, a negative use, and a peak that stands where more of it may be better.

        Example:
            >>> project = Project()
            >>> for wall in ("north", "south"):
            ...     _ = project.task(wall, [{"duration": 3, "cost": 100, "Masons": 2}])
            >>> project.require(project.peak("Masons") <= 4)
            >>> project.minimize("crew", project.peak("Masons"))
            >>> [point.values for point in project.solve()]
            [(3, 200, 4), (6, 200, 2)]
        """
        return peak_between(str(resource), since, until, self._tasks, self.time_of)

    def set_capacity(self, resource: str, amount: Any, *, where: str = "") -> None:
        """Require `peak(resource) <= amount`, in place of every constant limit that is required of that peak so far.

        Args:
            resource: A measure of the options, such as "Masons".
            amount: The most that may be in use at any moment.
            where: The place that messages name, such as "row 7". By default it is the file and line of the call.

        Raises:
            MovcspError: If the amount is no number.
        """
        limit = self.peak(resource) <= exact(amount, "The capacity", where or caller())
        self._requirements = without_capacities(self._requirements, str(resource))
        self.require(limit, where=where)

    def no_overlap(self, *tasks: TaskOrName | Iterable[TaskOrName], where: str = "") -> None:
        """Require that no two of some tasks run at once, as when they share a crew or a crane.

        Args:
            *tasks: Tasks that have been added, their names, or lists of either.
            where: The place that messages name, such as "row 7". By default it is the file and line of the call.

        Raises:
            MovcspError: If a task is unknown or is given twice, or there are too many.
        """
        listed = [task if isinstance(task, Task) else self[task] for group in tasks for task in _listed(group)]
        self.require(no_overlap(*listed), where=where)

    def clear_objectives(self) -> None:
        """Forget the objectives, time and cost included, so that others can be stated."""
        super().clear_objectives()
        self._has_default_objectives = False

    def statement(self) -> Statement:
        plan = make_plan(self.tasks, self._links, self.time_unit, self.currency)
        plan = plan._replace(unenforced=shown_capacities(self.unenforced_capacities))
        draft = Statement(self.variables, self.requirements, self._penalised(), plan, notes=tuple(self.notes))
        if self.start_date is not None:
            return on_calendars(draft, self._dating(plan), self.time_of)
        draft = with_current_windows(draft, self.time_of)
        check_undated(draft, [self.calendar, *(task.calendar for task in plan.tasks), *self._link_calendars.values()])
        return completed(draft, self.sequential)

    def __getitem__(self, name: str | int) -> Task:
        if name not in self:
            raise refusal(f"There is no task {name!r}.", near_miss(str(name), self._tasks))
        return self._tasks[_as_name(name)]

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str | Integral) and _as_name(name) in self._tasks

    __iter__ = None  # or Python would try project[0], project[1], ...

    def _variant(self, requirements: Iterable[Requirement], goal: Goal) -> Self:
        twin = super()._variant(requirements, goal)
        twin.horizon = None
        return twin

    def _dating(self, plan: Plan | None = None) -> Dating:
        """What puts the project on dates. Without the plan, it knows no links."""
        if self.start_date is None:
            raise refusal("The project has no start date.", "Give it a start_date, or the command --start-date.")
        calendar = checked_calendar(self.calendar) or STANDARD
        links = [(link, own or calendar) for link, own in zip(self._links, self.link_calendars, strict=True) if plan]
        first_day = parse_date(self.start_date, "The start date")
        order = plan.order if plan else ()
        return Dating(first_day, calendar, self.time_unit, self.tasks, order, links, self.requirements, self.sequential)

    def _name_of(self, task: TaskOrName, where: str) -> str:
        if isinstance(task, str | Integral):
            return str(task)
        if not isinstance(task, Task) or self._tasks.get(task.name) is not task:
            raise MovcspError(f"{task!r} is not a task of this project.", where, "Give a task, or its name as text.")
        return task.name

    def _has(self, leaf: Expr) -> bool:
        if isinstance(leaf, DateBound):
            return self._has(leaf.time)
        if isinstance(leaf, Time):
            return self._tasks.get(leaf.task.name) is leaf.task
        return leaf is self.makespan or isinstance(leaf, Total | Peak) or super()._has(leaf)


def _is_time_or_cost(leaf: Expr) -> bool:
    return isinstance(leaf, Makespan) or (isinstance(leaf, Total) and leaf.measure == "cost")


def _as_name(name: Any) -> Any:
    """A task may be known by a whole number, which stands for its text."""
    return str(name) if isinstance(name, Integral) else name


def _listed(items: Any) -> list[Any]:
    return list(items) if isinstance(items, Iterable) and not isinstance(items, str) else [items]
