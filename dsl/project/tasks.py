"""A project's tasks and links, and the nodes that stand for its times and totals."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import Any, Literal, NamedTuple

from movcsp.dsl.expressions.call_sites import refusal
from movcsp.dsl.expressions.nodes import And, Expr, Or, Variable
from movcsp.dsl.expressions.numbers import exact, is_number, widened
from movcsp.dsl.expressions.tables import Lookup
from movcsp.errors import near_miss
from movcsp.exact import Exact, exact_text
from movcsp.network import LinkKind

MAX_APART = 500  # tasks in one no_overlap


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
    """A task, as `Project.task` returns it. `option` (from 1), `start` and `finish` are expressions."""

    def __init__(self, name: str, index: int, options: Iterable[Any], label: str, where: str) -> None:
        self.name = name
        self.index = index  # in the project's tasks
        self.label = label
        self.where = where
        self.options = _read_options(name, options, where)
        self.option = Variable(name, tuple(range(1, len(self.options) + 1)), where)
        self.start = Time(self, "start")
        self.finish = Time(self, "finish")
        self.durations = tuple(option["duration"] for option in self.options)
        self.measures = {measure: self._tabulate(measure) for measure in self.options[0]}

    @property
    def duration(self) -> Expr:
        return self.measures["duration"]

    @property
    def cost(self) -> Expr:
        return self.measures["cost"]

    def measure(self, name: str) -> Expr:
        """What the chosen option has under this name, such as "CO2"."""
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
    """The start or finish of `after` is at least `lag` later than that of `before`. Both are names of tasks."""

    before: str
    after: str
    kind: LinkKind = "FS"
    lag: Exact = 0
    where: str = ""


def no_overlap(*tasks: Task | Iterable[Task]) -> Expr:
    """The condition that, of any two of the tasks, one finishes before the other starts."""
    listed = [task for item in tasks for task in (item if isinstance(item, Iterable) else [item])]
    if not all(isinstance(task, Task) for task in listed):
        raise refusal("no_overlap takes tasks.", 'For a name, write project["A"].')
    if len(set(listed)) < len(listed):
        raise refusal("no_overlap is given the same task twice.", "List each task once.")
    if len(listed) > MAX_APART:
        raise refusal(f"no_overlap is given more than {MAX_APART} tasks.", "Use links, or a sequential project.")
    return And(*(Or(a.finish <= b.start, b.finish <= a.start) for a, b in combinations(listed, 2)))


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
        if odd := read[-1].keys() ^ read[0].keys():
            raise refusal(f"Only some options of task '{task}' have '{min(odd)}'.", "Give it for each option.", where)
    return tuple(read)
