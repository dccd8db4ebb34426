"""The result of a solve: points in the user's units, and how much is proved about them."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, NamedTuple

from movcsp.network import Sense

Exact = int | Fraction  # an int whenever the number is whole
Status = Literal["complete", "partial", "infeasible"]


class Objective(NamedTuple):
    name: str
    sense: Sense


class ScheduledTask(NamedTuple):
    """A task at one point of a plan's front. Options count from 1."""

    task: str
    option: int
    start: Exact
    finish: Exact
    slack: Exact
    cost: Exact = 0
    label: str = ""

    @property
    def critical(self) -> bool:
        return self.slack == 0


class Solution(NamedTuple):
    """What was chosen at a point. `values` holds what else a variable's name can ask for, such as starts."""

    assignment: Mapping[str, Any]
    schedule: tuple[ScheduledTask, ...] | None = None
    values: Mapping[str, Any] | None = None


class Stats(NamedTuple):
    seconds: float = 0.0
    nodes: int = 0
    method: str = ""


@dataclass(frozen=True, eq=False)
class Point:
    """One solution. It is spelt out on first use, since most points of a long front are never opened."""

    values: tuple[Exact, ...]
    proven: bool
    _spell_out: Callable[[], Solution] = field(repr=False)

    @cached_property
    def _solution(self) -> Solution:
        return self._spell_out()

    @property
    def assignment(self) -> Mapping[str, Any]:
        return self._solution.assignment

    @property
    def schedule(self) -> tuple[ScheduledTask, ...] | None:
        return self._solution.schedule


@dataclass(frozen=True, eq=False)
class Front:
    objectives: tuple[Objective, ...]
    points: tuple[Point, ...]
    status: Status
    stats: Stats = field(default_factory=Stats)
    bound: tuple[tuple[Exact, ...], ...] | None = None  # of a partial front: nothing feasible is better than these
    gap: float | None = None
    notes: tuple[str, ...] = ()
    reason: str = ""  # why it is infeasible
    interrupted: bool = False
    is_plan: bool = False  # its points have schedules, and its first two objectives are time and cost
    time_unit: str = ""
    currency: str = ""
    fingerprint: str = ""  # of the model that was solved

    def __iter__(self) -> Iterator[Point]:
        return iter(self.points)

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, index: int) -> Point:
        return self.points[index]
