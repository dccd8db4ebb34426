"""A project's tasks and links, and the nodes that stand for its times and totals."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from movcsp.dsl.expressions.call_sites import refusal
from movcsp.dsl.expressions.nodes import Expr, Variable
from movcsp.dsl.expressions.numbers import exact, is_number, widened
from movcsp.dsl.expressions.tables import Lookup
from movcsp.errors import near_miss
from movcsp.exact import Exact, exact_text
from movcsp.network import LinkKind

if TYPE_CHECKING:
    from movcsp.dsl.calendars.calendar import Calendar


class Time(Expr):
    """The start or the finish of a task."""

    def __init__(self, task: "Task", edge: Literal["start", "finish"]) -> None:
        self.task = task
        self.edge = edge
        self.name = f"{edge}({task.name})"
        self.leaves = (self,)


class Makespan(Expr):
    """The latest finish of any task, or 0 if there are no tasks."""

    name = "makespan"

    def __init__(self) -> None:
        self.leaves = (self,)


class Total(Expr):
    """A measure summed over all tasks, those that are added later included."""

    def __init__(self, measure: str) -> None:
        self.measure = measure
        self.name = f"total({measure})"
        self.leaves = (self,)


class Task:
    """A task of a project, as `Project.task` returns it.

    Attributes:
        name: The name that links, rules and schedules know it by.
        label: A description for reports.
        options: The ways to carry it out, each a dict of its "duration", "cost" and any further measures.
        option: The variable that chooses one of the options, numbered from 1.
        start: The expression for the time at which it starts.
        finish: The expression for the time at which it finishes.
        durations: The duration of each option.
        partial_measures: The measures that only some of the options name. The others have none of them.
        measures: For each measure's name, the expression for its amount in the chosen option.
        calendar: Its own calendar, or `None` if it runs on the project's.
        milestone: As given to `Project.task`.
        actual_start: As given to `Project.task`.
        actual_finish: As given to `Project.task`.
        index: Its position in the project's tasks.
        where: The place where it was declared, for messages.

    Example:
        >>> project = Project()
        >>> roof = project.task("roof", [(5, 100), (3, 160)])
        >>> project.require(roof.finish <= 4)
        >>> project.solve()[0][roof.option]
        2
    """

    def __init__(self, name: str, index: int, options: Iterable[Any], label: str, where: str) -> None:
        self.name = name
        self.index = index
        self.label = label
        self.calendar: Calendar | None = None
        self.milestone: Literal["start", "finish"] | None = None
        self.actual_start: datetime | None = None
        self.actual_finish: datetime | None = None
        self.where = where
        given = _read_options(name, options, where)
        none = {measure: 0 for option in given for measure in option}
        self.options = tuple(option if len(option) == len(none) else {**none, **option} for option in given)
        self.partial_measures = tuple(measure for measure in none if any(measure not in option for option in given))
        self.option = Variable(name, tuple(range(1, len(self.options) + 1)), where)
        self.start = Time(self, "start")
        self.finish = Time(self, "finish")
        self.durations = tuple(option["duration"] for option in self.options)
        self.measures = {measure: self._tabulate(measure) for measure in self.options[0]}

    @property
    def duration(self) -> Expr:
        """The expression for the duration of the chosen option."""
        return self.measures["duration"]

    @property
    def cost(self) -> Expr:
        """The expression for the cost of the chosen option."""
        return self.measures["cost"]

    def measure(self, name: str) -> Expr:
        """The amount of a measure in the chosen option.

        Args:
            name: A name that the task's options have, such as "CO2".

        Returns:
            The expression for the amount.

        Raises:
            MovcspError: If the options have no such measure.
        """
        if name not in self.measures:
            remedy = near_miss(str(name), self.measures) or f"It has {', '.join(self.measures)}."
            raise refusal(f"Task '{self.name}' has no measure '{name}'.", remedy)
        return self.measures[name]

    def _tabulate(self, measure: str) -> Lookup:
        numbers = [option[measure] for option in self.options]
        return Lookup.of([self.option], [self.option.numbers], numbers, f"{measure}({self.name})")

    def __eq__(self, other: object) -> bool:
        """`task != 2` would be True, and so a rule that does nothing."""
        if is_number(other):
            raise refusal(f"Task '{self.name}' is compared with a number.", "Compare its .option, .start or .finish.")
        return other is self

    __hash__ = object.__hash__

    def __repr__(self) -> str:
        return f"Task({self.name!r})"


class TaskLink(NamedTuple):
    """A link of a project: the start or finish of one task comes at least `lag` after that of another.

    Attributes:
        before: The predecessor's name.
        after: The successor's name.
        kind: "FS" (from the finish of `before` to the start of `after`), "SS", "FF" or "SF".
        lag: The least time between the two, which may be negative.
        where: The place where it was stated, for messages.
    """

    before: str
    after: str
    kind: LinkKind = "FS"
    lag: Exact = 0
    where: str = ""


def _read_options(task: str, options: Iterable[Any], where: str) -> tuple[dict[str, Exact], ...]:
    remedy = 'Give options=[(duration, cost), ...] or [{"duration": 5, "cost": 100, "CO2": 7}, ...].'
    if hasattr(options, "columns"):
        options = widened(options).to_dict("records")
    if not isinstance(options, Iterable) or not (listed := list(options)):
        raise refusal(f"Task '{task}' has no options.", remedy, where)
    read: list[dict[str, Exact]] = []
    for number, option in enumerate(listed, 1):
        subject = f"option {number} of task '{task}'"
        given = widened(option).tolist() if hasattr(option, "tolist") else option
        if isinstance(given, Sequence) and not isinstance(given, str) and len(given) == 2:
            given = {"duration": given[0], "cost": given[1]}
        if not isinstance(given, Mapping) or "duration" not in given:
            raise refusal(f"Option {number} of task '{task}' is {option!r}.", remedy, where)
        measures = {"duration": 0, "cost": 0, **given}
        read.append({str(name): exact(value, f"The {name} of {subject}", where) for name, value in measures.items()})
        if (duration := read[-1]["duration"]) < 0:
            raise refusal(f"The duration of {subject} is {exact_text(duration)}.", "Give 0 or more.", where)
        if "cost" not in given and (guess := near_miss("cost", map(str, given))):
            raise refusal(f"There is no 'cost' in {subject}, but a name like it.", f"{guess} Write 'cost'.", where)
    return tuple(read)
