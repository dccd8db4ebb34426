"""A plan as its file states it, in terms that belong to no file format."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple, Protocol

from movcsp.exact import Exact
from movcsp.network.links import LinkKind

if TYPE_CHECKING:
    from movcsp.dsl import Calendar

Edge = Literal["start", "finish"]


class Place(Protocol):
    """Where a file states something, for messages. A cell of a sheet is one."""

    @property
    def where(self) -> str:
        """In full, such as "plan.xlsx, sheet 'Plan', cell C7"."""

    @property
    def address(self) -> str:
        """Within the file, such as "C7"."""


class PlanOption(NamedTuple):
    """One way to do a task. `measures` has its further amounts by name, such as CO2."""

    duration: Exact
    cost: Exact
    measures: dict[str, Exact]


class PlanConstraint(NamedTuple):
    """A date that bounds a task's start or finish.

    Its `force` says what gives way if the unchanged plan cannot meet it: nothing, the date, or the task's links.
    """

    edge: Edge
    relation: Literal[">=", "<="]
    date: datetime
    place: Place
    force: Literal["required", "yields to links", "overrules links"] = "required"


class TaskDates(NamedTuple):
    """When a task starts and finishes."""

    start: datetime
    finish: datetime


class TaskProgress(NamedTuple):
    """What is done of a task that has started. Its options are of the work that remains, and of its whole cost."""

    started: datetime
    finished: datetime | None = None
    spent: Exact = 0


class PlanTask(NamedTuple):
    """Work to be scheduled. Links call it by its `name`, and reports add its `label`."""

    name: str
    label: str
    options: list[PlanOption]
    place: Place
    calendar: "Calendar | None" = None  # if it is not the plan's
    milestone: Edge | None = None  # whether a task without duration lies at the start or the end of working time
    constraints: tuple[PlanConstraint, ...] = ()
    is_late: bool = False  # whether it is to be as late as possible
    progress: TaskProgress | None = None
    delay: timedelta = timedelta()  # elapsed time for which levelling made it wait, once it could start
    fixed: TaskDates | None = None  # dates that no option changes, such as those of finished work
    stored: TaskDates | None = None  # the dates that the file's own program calculated, for comparison alone
    identity: str = ""  # its key in the file, such as MS Project's UID or Primavera's task_id

    @property
    def can_change(self) -> bool:
        """Whether it may be crashed, or be given other options."""
        return self.fixed is None

    @property
    def follows_links(self) -> bool:
        """Whether its predecessors are sure to hold it back."""
        return self.progress is None and all(each.force != "overrules links" for each in self.constraints)


class PlanLink(NamedTuple):
    """A link of kind FS, SS, FF or SF. Either end may be a task or a summary."""

    before: str
    after: str
    place: Place
    kind: LinkKind = "FS"
    lag: Exact = 0
    is_percentage: bool = False  # whether the lag is in percent of the predecessor's duration
    calendar: "Calendar | None" = None  # of the lag, if it is not the plan's


class PlanObjective(NamedTuple):
    """A measure whose total or peak is to be minimised or maximised, beside time and cost."""

    measure: str
    sense: str
    where: str
    is_peak: bool = False


class PlanCapacity(NamedTuple):
    """How much there is of a resource, from `start` up to but not including `end`. None leaves that side open.

    A capacity without either is the resource's usual one, which the others overrule. Where none holds, there is 0.
    """

    resource: str  # a measure of the options
    amount: Exact
    where: str
    start: Exact | datetime | None = None
    end: Exact | datetime | None = None


@dataclass
class PlanRecord:
    """All that a reader found. Durations and lags are in `time_unit`, and costs in `currency`."""

    tasks: list[PlanTask]
    outline: dict[str, list[str]]  # the tasks under each summary, at any depth
    links: list[PlanLink]
    time_unit: str = ""
    currency: str = ""
    objectives: list[PlanObjective] = field(default_factory=list)
    capacities: list[PlanCapacity] = field(default_factory=list)  # limits on what is in use at any moment
    stocks: list[PlanCapacity] = field(default_factory=list)  # limits on what all tasks use up between them
    notes: list[str] = field(default_factory=list)  # what the reader assumed or ignored
    source: Path | None = None
    start_date: datetime | None = None
    calendar: "Calendar | None" = None
    stored_capacities: list[PlanCapacity] = field(default_factory=list)  # only reported, unless they are levelled
    data_date: datetime | None = None  # up to which progress is recorded
