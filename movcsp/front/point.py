"""What a front is made of."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property, partial
from typing import Any, Literal, NamedTuple

from movcsp.errors import MovcspError, near_miss
from movcsp.exact import Exact, exact_text
from movcsp.front.schedule import Schedule, ScheduledTask
from movcsp.network import Sense

Status = Literal["complete", "partial", "infeasible"]


class Objective(NamedTuple):
    """An objective of a front.

    Attributes:
        name: As the model states it.
        sense: `"minimize"` or `"maximize"`.
    """

    name: str
    sense: Sense

    @property
    def sign(self) -> int:
        """1 if the objective is minimised and -1 if it is maximised: the factor that makes less better."""
        return -1 if self.sense == "maximize" else 1


class Solution(NamedTuple):
    """What was chosen at a point. `values` holds what else a variable's name can ask for, such as starts."""

    assignment: Mapping[str, Any]
    schedule: Schedule | None = None
    values: Mapping[str, Any] | None = None


class Stats(NamedTuple):
    """What a solve took.

    Attributes:
        seconds: The time to compile the model and solve it, without imports, reading files or compiling kernels.
        nodes: The number of nodes that the search visited.
        method: The algorithms that ran, in words.
    """

    seconds: float = 0.0
    nodes: int = 0
    method: str = ""


@dataclass(frozen=True, eq=False, repr=False)
class Point:
    """A point of a front, with a solution that reaches it.

    `point[x]` is the value of a variable, given as itself or by its name, or of any expression of the model. It raises
    `MovcspError` if there is no such variable.

    Attributes:
        values: A number for each objective, in the model's units and signs: an int, or a Fraction if it is not whole.
        proven: Whether it is certain that nothing feasible dominates the point.
        total_cost: The direct plus the indirect cost, after `Front.with_indirect_cost`. Otherwise `None`.

    Example:
        >>> project = read_plan("examples/pi.xlsx")
        >>> fastest = project.solve()[0]
        >>> fastest.values, fastest["A"], fastest[project["A"].finish]
        ((10, 4600), 3, 1)
    """

    values: tuple[Exact, ...]
    proven: bool
    _spell_out: Callable[[], Solution] = field(repr=False)
    total_cost: Exact | None = None

    __iter__ = None  # or Python would iterate by asking for point[0], point[1], ...

    @cached_property
    def _solution(self) -> Solution:
        """Built on first use, since most points of a long front are never opened."""
        return self._spell_out()

    @property
    def assignment(self) -> Mapping[str, Any]:
        """Each variable's value by its name. For a task, that is its option, counted from 1."""
        return self._solution.assignment

    @cached_property
    def schedule(self) -> tuple[ScheduledTask, ...] | None:
        """Each task's option, times and slack, or `None` if the model is no project."""
        return None if self._solution.schedule is None else self._solution.schedule.by_task()

    @cached_property
    def finish_date(self) -> datetime | None:
        """When the project ends, or `None` if it has no start date."""
        schedule = solution_of(self).schedule
        return None if schedule is None else schedule.finish_date

    def __getitem__(self, variable: Any) -> Any:
        """The value of a variable, given as itself or by its name, or of a model's expression."""
        if hasattr(variable, "value_at"):
            return variable.value_at(self)
        name = variable if isinstance(variable, str) else getattr(variable, "name", None)
        if not isinstance(name, str):
            remedy = "Give a variable or its name; the objectives are in point.values."
            raise MovcspError(f"{variable!r} is not a variable.", remedy=remedy)
        assignment, _, further = self._solution
        for values in (assignment, further or {}):
            if name in values:
                return values[name]
        raise MovcspError(f"There is no variable '{name}'.", remedy=near_miss(name, [*assignment, *(further or ())]))

    def __contains__(self, variable: Any) -> bool:
        name = getattr(variable, "name", variable)
        return name in self.assignment or name in (self._solution.values or ())

    def __repr__(self) -> str:
        total = "" if self.total_cost is None else f", total_cost={exact_text(self.total_cost)}"
        return f"Point(values=({', '.join(map(exact_text, self.values))}), proven={self.proven}{total})"

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the solution, and not the model that would spell it out."""
        assignment, schedule, further = self._solution
        spell_out = partial(Solution, dict(assignment), schedule, None if further is None else dict(further))
        return Point, (self.values, self.proven, spell_out, self.total_cost)


def solution_of(point: Point) -> Solution:
    """For code that goes through many points. The solution is not kept, since a long front has millions of tasks."""
    return point._solution if "_solution" in vars(point) else point._spell_out()
