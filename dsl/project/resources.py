"""Conditions on the tasks that share a resource, such as a crew or a crane."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import combinations

from movcsp.dsl.expressions.call_sites import refusal
from movcsp.dsl.expressions.nodes import And, Expr, Or
from movcsp.dsl.project.tasks import Task

MAX_DISJUNCTIVE_TASKS = 500


class Disjunctive(Expr):
    """The node of `no_overlap`: of any two `tasks`, one finishes before the other starts.

    The `children` are the tasks' finishes and then their starts. Where the node is required outright, each solver
    posts a constraint of its own for it. Anywhere else, as under a condition, they use its `decomposition`.
    """

    is_condition = True

    def __init__(self, tasks: Sequence[Task]) -> None:
        self.tasks = tuple(tasks)
        self.children = (*(task.finish for task in tasks), *(task.start for task in tasks))
        self._set_depth_above(0)

    @cached_property
    def decomposition(self) -> Expr:
        """The same condition as a clause for each pair of tasks. Saved fronts' fingerprints depend on its form."""
        return self.with_children(self.children)

    def with_children(self, children: Sequence[Expr]) -> Expr:
        """The decomposition over other expressions for the times, such as the sums of a sequential project."""
        finish, start = children[: len(self.tasks)], children[len(self.tasks) :]
        pairs = combinations(range(len(self.tasks)), 2)
        return And(*(Or(finish[a] <= start[b], finish[b] <= start[a]) for a, b in pairs))


def no_overlap(*tasks: Task | Iterable[Task]) -> Expr:
    """The condition that no two of the tasks run at once: of any two, one finishes before the other starts.

    A task that takes no time may stand at the start or the finish of another, but not inside it. Like any condition,
    this can be required, preferred, negated or implied. `Project.no_overlap` requires it, and takes names too.

    Args:
        *tasks: Tasks of one project, or lists of them; at most 500 in all.

    Returns:
        The condition.

    Raises:
        MovcspError: If an item is not a task, a task is given twice, or there are too many.

    Example:
        >>> project = Project()
        >>> dig, pour = project.task("dig", [(3, 10)]), project.task("pour", [(2, 10)])
        >>> project.prefer(no_overlap(dig, pour), penalty={"cost": 5})
        >>> [point.values for point in project.solve()]
        [(3, 25), (5, 20)]
    """
    listed = [task for item in tasks for task in (item if isinstance(item, Iterable) else [item])]
    if not all(isinstance(task, Task) for task in listed):
        raise refusal("no_overlap takes tasks.", 'For a name, write project["A"].')
    if len(set(listed)) < len(listed):
        raise refusal("no_overlap is given the same task twice.", "List each task once.")
    if len(listed) > MAX_DISJUNCTIVE_TASKS:
        what = f"no_overlap is given more than {MAX_DISJUNCTIVE_TASKS} tasks."
        raise refusal(what, "Use links, or a sequential project.")
    return Disjunctive(listed) if len(listed) > 1 else And()
