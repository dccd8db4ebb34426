"""A plan as its file states it, in terms that belong to no file format."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, Protocol

from movcsp.exact import Exact
from movcsp.network.links import LinkKind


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


class PlanTask(NamedTuple):
    """Work to be scheduled. Links call it by its `name`, and reports add its `label`."""

    name: str
    label: str
    options: list[PlanOption]
    place: Place


class PlanLink(NamedTuple):
    """A link of kind FS, SS, FF or SF. Either end may be a task or a summary."""

    before: str
    after: str
    place: Place
    kind: LinkKind = "FS"
    lag: Exact = 0
    is_percentage: bool = False  # whether the lag is in percent of the predecessor's duration


class PlanObjective(NamedTuple):
    """A measure whose total is to be minimised or maximised, beside time and cost."""

    measure: str
    sense: str
    where: str


@dataclass
class PlanRecord:
    """All that a reader found. Durations and lags are in `time_unit`, and costs in `currency`."""

    tasks: list[PlanTask]
    outline: dict[str, list[str]]  # the tasks under each summary, at any depth
    links: list[PlanLink]
    time_unit: str = ""
    currency: str = ""
    objectives: list[PlanObjective] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what the reader assumed or ignored
    source: Path | None = None
