"""A model of tasks, their options and the links between them."""

from collections.abc import Iterable
from typing import Any, Self, cast, get_args

from movcsp.dsl.exact import exact
from movcsp.dsl.expressions import Expr, Variable
from movcsp.dsl.model import Model
from movcsp.dsl.origin import caller, refusal
from movcsp.dsl.planning import in_sequence, side_by_side
from movcsp.dsl.precedence import make_plan
from movcsp.dsl.precision import fit_numbers
from movcsp.dsl.statement import Goal, Requirement, Statement
from movcsp.dsl.tasks import Makespan, Task, TaskLink, Time, Total, no_overlap
from movcsp.errors import MovcspError, near_miss
from movcsp.exact import exact_text
from movcsp.network import LinkKind


class Project(Model):
    """Its objectives are time and cost, then the declared ones.

    The declared ones are the whole list once one of them is named time or cost, or uses the makespan or the total
    cost, or after `clear_objectives`. With `sequential`, tasks run back to back. No task finishes after `horizon`.
    """

    def __init__(
        self,
        name: str = "",
        *,
        sequential: bool = False,
        horizon: Any = None,
        time_unit: str = "",
        currency: str = "",
    ) -> None:
        super().__init__(name)
        self.sequential = sequential
        self.horizon = horizon
        self.time_unit = time_unit
        self.currency = currency
        self.makespan: Expr = Makespan()
        self._where = caller()
        self._tasks: dict[str, Task] = {}
        self._links: list[TaskLink] = []
        self._totals = {"cost": Total("cost")}
        self._has_default_objectives = True
        if horizon is not None and (limit := exact(horizon, "The horizon")) < 0:
            raise refusal(f"The horizon is {exact_text(limit)}.", "Give 0 or more.")

    @property
    def tasks(self) -> tuple[Task, ...]:
        return tuple(self._tasks.values())

    @property
    def links(self) -> tuple[TaskLink, ...]:
        return tuple(self._links)

    @property
    def variables(self) -> tuple[Variable, ...]:
        """The tasks' options, then the other variables."""
        others = [variable for name, variable in self._variables.items() if name not in self._tasks]
        return (*(task.option for task in self._tasks.values()), *others)

    @property
    def requirements(self) -> tuple[Requirement, ...]:
        """Those that were stated, and the horizon."""
        if self.horizon is None:
            return super().requirements
        limit = exact(self.horizon, "The horizon", self._where)
        return (*super().requirements, Requirement(self.makespan <= limit, f"{self._where} (horizon)".strip()))

    @property
    def objectives(self) -> tuple[Goal, ...]:
        defaults = (Goal("time", "minimize", self.makespan), Goal("cost", "minimize", self.total("cost")))
        restated = any(
            goal.name == default.name or any(leaf is default.expr for leaf in goal.expr.leaves)
            for goal in self._goals
            for default in defaults
        )
        return (*(defaults if self._has_default_objectives and not restated else ()), *self._goals)

    def task(
        self,
        name: str,
        options: Iterable[Any] = (),
        *,
        after: Task | str | Iterable[Task | str] = (),
        label: str = "",
        where: str = "",
    ) -> Task:
        """Add a task. An option is (duration, cost), or a dict with "duration", "cost" and further measures."""
        where = where or caller()
        self._check_new_name(name, where)
        task = Task(name, len(self._tasks), options, str(label), where)
        several = isinstance(after, Iterable) and not isinstance(after, str)
        predecessors = [self._name_of(item, where) for item in (cast(Iterable[Any], after) if several else [after])]
        self._tasks[name] = task
        self._variables[name] = task.option
        self._links += [TaskLink(before, name, "FS", 0, where) for before in predecessors]
        return task

    def link(self, before: Task | str, after: Task | str, kind: str = "FS", lag: Any = 0, *, where: str = "") -> None:
        """Add a link of kind FS, SS, FF or SF. A name may be that of a task which is added later."""
        where = where or caller()
        if not isinstance(kind, str) or kind.upper() not in get_args(LinkKind):
            raise MovcspError(f"There is no kind of link {kind!r}.", where, "Choose FS, SS, FF or SF.")
        ends = self._name_of(before, where), self._name_of(after, where)
        self._links.append(TaskLink(*ends, cast(LinkKind, kind.upper()), exact(lag, "The lag", where), where))

    def total(self, measure: str = "cost") -> Expr:
        """The sum of a measure over all tasks. A task that does not have the measure counts as 0."""
        return self._totals.setdefault(str(measure), Total(str(measure)))

    def no_overlap(self, *tasks: Task | str | Iterable[Task | str], where: str = "") -> None:
        """Require that no two of the tasks run at once, as when they share a crew or a crane."""
        groups = [item if isinstance(item, Iterable) and not isinstance(item, str) else [item] for item in tasks]
        listed = [self[task] if isinstance(task, str) else task for group in groups for task in group]
        self.require(no_overlap(*listed), where=where)

    def clear_objectives(self) -> None:
        super().clear_objectives()
        self._has_default_objectives = False

    def statement(self) -> Statement:
        plan = make_plan(self.tasks, self._links, self.time_unit, self.currency)
        draft = Statement(self.variables, self.requirements, self._penalised(), plan, notes=tuple(self.notes))
        return fit_numbers(in_sequence(draft, plan) if self.sequential else side_by_side(draft, plan))

    def __getitem__(self, name: str) -> Task:
        if name not in self._tasks:
            raise refusal(f"There is no task {name!r}.", near_miss(str(name), self._tasks))
        return self._tasks[name]

    def __contains__(self, name: object) -> bool:
        return name in self._tasks

    __iter__ = None  # or Python would try project[0], project[1], ...

    def _variant(self, requirements: Iterable[Requirement], goal: Goal) -> Self:
        twin = super()._variant(requirements, goal)
        twin.horizon = None
        return twin

    def _name_of(self, task: Task | str, where: str) -> str:
        if isinstance(task, str):
            return task
        if not isinstance(task, Task) or self._tasks.get(task.name) is not task:
            raise MovcspError(f"{task!r} is not a task of this project.", where, "Give a task, or its name as text.")
        return task.name

    def _has(self, leaf: Expr) -> bool:
        if isinstance(leaf, Time):
            return self._tasks.get(leaf.task.name) is leaf.task
        if isinstance(leaf, Total):
            return self._totals.get(leaf.measure) is leaf
        return leaf is self.makespan or super()._has(leaf)
