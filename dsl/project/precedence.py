"""Checks a project's links, and puts its tasks in order."""

from collections.abc import Sequence
from heapq import heappop, heappush

from movcsp.dsl.project.tasks import Task, TaskLink
from movcsp.dsl.statement import Plan, Precedence
from movcsp.errors import MovcspError, Problem, near_miss

_MOST_PROBLEMS = 50
_LONGEST_CHAIN = 30  # tasks that a message spells out


def make_plan(tasks: tuple[Task, ...], links: Sequence[TaskLink], time_unit: str, currency: str) -> Plan:
    index = {task.name: task.index for task in tasks}
    try:
        resolved = tuple(Precedence(index[before], index[after], kind, lag) for before, after, kind, lag, _ in links)
    except KeyError:
        unknown = [(name, link.where) for link in links for name in link[:2] if name not in index]
        raise MovcspError.of(
            Problem(f"There is no task '{name}'.", where, near_miss(str(name), index) or "Add it, or drop the link.")
            for name, where in unknown[:_MOST_PROBLEMS]
        ) from None
    order = _topological_order(len(tasks), resolved)
    if len(order) < len(tasks):
        raise _loop({task.name for task in tasks} - {tasks[task].name for task in order}, links)
    rank = {task: place for place, task in enumerate(order)}
    in_order = tuple(sorted(resolved, key=lambda link: rank[link.after]))
    return Plan(tasks, tuple(task.durations for task in tasks), in_order, order, time_unit, currency)


def chain_text(names: Sequence[str]) -> str:
    """Tasks that follow one another, with the middle of a very long chain left out."""
    if len(names) > _LONGEST_CHAIN:
        half = _LONGEST_CHAIN // 2
        names = [*names[:half], f"({len(names) - 2 * half} more)", *names[-half:]]
    return " → ".join(names)


def _topological_order(count: int, links: Sequence[Precedence]) -> tuple[int, ...]:
    """As near to the order of declaration as the links allow. Tasks on or after a loop are left out."""
    if all(link.before < link.after for link in links):
        return tuple(range(count))
    successors: list[list[int]] = [[] for _ in range(count)]
    waiting = [0] * count
    for link in links:
        successors[link.before].append(link.after)
        waiting[link.after] += 1
    ready = [task for task in range(count) if not waiting[task]]
    order = []
    while ready:
        order.append(heappop(ready))
        for successor in successors[order[-1]]:
            waiting[successor] -= 1
            if not waiting[successor]:
                heappush(ready, successor)
    return tuple(order)


def _loop(stuck: set[str], links: Sequence[TaskLink]) -> MovcspError:
    # Each stuck task has a stuck predecessor, so going backwards must come round.
    entering = {link.after: link for link in links if link.before in stuck}
    steps: dict[str, int] = {}
    task = next(iter(entering))
    while task not in steps:
        steps[task] = len(steps)
        task = entering[task].before
    loop = list(steps)[steps[task] :][::-1]
    written = {link: place for place, link in enumerate(links)}
    closing = max(range(len(loop)), key=lambda place: written[entering[loop[place]]])  # the likeliest to be the slip
    loop = loop[closing:] + loop[: closing + 1]
    remedy = "Remove one of these links. For a greatest lag, write a requirement on the two times."
    return MovcspError(f"The links form a loop: {chain_text(loop)}.", entering[loop[0]].where, remedy)
