"""A model, checked and frozen: all that a solver gets."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from movcsp.dsl.analysis.ranges import Ranges
from movcsp.dsl.expressions.call_sites import located
from movcsp.dsl.expressions.nodes import Expr, Variable
from movcsp.dsl.project.peaks import Renewable
from movcsp.dsl.project.tasks import Task
from movcsp.exact import Exact
from movcsp.front.resources import ResourceCapacity
from movcsp.network import LinkKind, Sense
from movcsp.network.links import link_ends

if TYPE_CHECKING:
    from movcsp.dsl.calendars.dating import Dating
    from movcsp.dsl.calendars.several import SeveralCalendars


class Requirement(NamedTuple):
    """A condition that every solution must meet.

    Attributes:
        condition: The expression that must hold.
        where: The place where it was stated, for messages.
    """

    condition: Expr
    where: str = ""


class Goal(NamedTuple):
    """An objective of a model.

    Attributes:
        name: The name that fronts and penalties know it by.
        sense: "minimize" or "maximize".
        expr: The expression for its value.
        where: The place where it was stated, for messages.
    """

    name: str
    sense: Sense
    expr: Expr
    where: str = ""


class Precedence(NamedTuple):
    """A link between two positions in `Plan.tasks`."""

    before: int
    after: int
    kind: LinkKind
    lag: Exact


class Timeline(NamedTuple):
    """When tasks can run: they start at multiples of `grid`, from 0, and finish by `horizon`.

    No efficient point is lost by starting only at multiples of `step`, which divides the horizon and every duration
    and lag. A horizon that the user did not set is long enough to lose none either.
    """

    grid: Exact
    step: Exact
    horizon: Exact


class Plan(NamedTuple):
    """The tasks of a project. Their links form no loop, and come, like `order`, with predecessors first."""

    tasks: tuple[Task, ...]
    durations: tuple[tuple[Exact, ...], ...]  # [task][option]; rounded, if the tasks' own are too fine
    links: tuple[Precedence, ...]
    order: tuple[int, ...]
    time_unit: str = ""
    currency: str = ""
    resources: tuple[Renewable, ...] = ()  # the measures of which a peak is taken
    unenforced: tuple[ResourceCapacity, ...] = ()  # for reports alone

    @property
    def last_tasks(self) -> list[Task]:
        """The tasks that may end the project: no link makes a successor finish at least as late as they do."""
        followed = {link.before for link in self.links if link_ends(link.kind).from_finish and link.lag >= 0}
        return [task for task in self.tasks if task.index not in followed]


@dataclass(frozen=True, eq=False)
class Statement:
    """Penalties are part of the objectives here, and totals are written out.

    A project's first variables are its tasks' options. Without a `timeline` nothing has to be scheduled: the model is
    no project, or it is sequential, and then its times are written out as sums of durations.
    """

    variables: tuple[Variable, ...]
    requirements: tuple[Requirement, ...]
    objectives: tuple[Goal, ...]
    plan: Plan | None = None
    timeline: Timeline | None = None
    notes: tuple[str, ...] = ()
    dating: "Dating | None" = None  # of a project that has a start date
    calendars: "SeveralCalendars | None" = None  # if they differ; solvers then get only relaxations of the statement

    @cached_property
    def columns(self) -> dict[Expr, int]:
        """Each variable's position."""
        return {variable: column for column, variable in enumerate(self.variables)}

    @cached_property
    def ranges(self) -> Ranges:
        if self.plan is None or self.timeline is None:
            return Ranges()
        return Ranges(self.plan.durations, self.timeline.step, self.timeline.horizon)

    @property
    def roots(self) -> list[tuple[Expr, str]]:
        """Each requirement's and each objective's expression, and where it was written."""
        return [*self.requirements, *((goal.expr, goal.where) for goal in self.objectives)]

    def rewritten(self, rewrite: Callable[[Expr], Expr]) -> "Statement":
        """The statement with each of its roots rewritten."""
        requirements, objectives = [], []
        for condition, where in self.requirements:
            with located(where):
                requirements.append(Requirement(rewrite(condition), where))
        for goal in self.objectives:
            with located(goal.where):
                objectives.append(goal._replace(expr=rewrite(goal.expr)))
        return replace(self, requirements=tuple(requirements), objectives=tuple(objectives))
