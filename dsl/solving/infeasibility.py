"""Why a model has no solution: a small set of requirements that conflict, and how near a limit can be approached."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from movcsp.dsl.calendars.comparisons import DateBound
from movcsp.dsl.expressions.nodes import Compare, Constant, Expr, Sum, linear
from movcsp.dsl.expressions.numbers import magnitude, ratio
from movcsp.dsl.model import Model
from movcsp.dsl.project.precedence import chain_text
from movcsp.dsl.project.project import Project
from movcsp.dsl.project.tasks import Makespan, Total
from movcsp.dsl.statement import Goal, Requirement
from movcsp.errors import MovcspError
from movcsp.exact import Exact, exact_text
from movcsp.front import Front, Point, ScheduledTask
from movcsp.network.links import link_ends
from movcsp.runtime.jit import clock

Attempt = Callable[[Model, float], Front]  # solves a model within so many seconds

_LEAST_PATIENCE = 5.0  # seconds
_PATIENCE = 5  # times as long as the proof took
_MOST_LISTED = 12
_MOST_LIMITS = 3  # in a conflict, for each of them to be measured


class _OutOfTime(Exception):
    pass


def explain(model: Model, attempt: Attempt, proof_seconds: float, seconds_left: float | None) -> str:
    """The reason for a model that is known to be infeasible. Less is said if time runs out."""
    patience = max(_LEAST_PATIENCE, _PATIENCE * proof_seconds)
    inquiry = _Inquiry(model, attempt, patience if seconds_left is None else min(patience, seconds_left))
    findings = []
    with suppress(_OutOfTime, KeyboardInterrupt):
        inquiry.shrink_conflict()
        for requirement in inquiry.conflict if len(inquiry.conflict) <= _MOST_LIMITS else ():
            if finding := inquiry.nearest_approach(requirement):
                findings.append(finding)
    if findings and len(inquiry.conflict) == 1:
        return f"{findings[0]} It comes from {inquiry.conflict[0].where}."
    return " ".join([*findings, _listing(inquiry.conflict)])


def _listing(conflict: Sequence[Requirement]) -> str:
    places = list(dict.fromkeys(where or "an unnamed place" for _, where in conflict))
    if len(conflict) == 1 and isinstance(conflict[0].condition, Constant):
        return f"The requirement at {places[0]} cannot be met: it is false whatever the variables are."
    if len(conflict) == 1:
        return f"The requirement at {places[0]} cannot be met."
    if len(places) > _MOST_LISTED:
        places[_MOST_LISTED:] = [f"and {len(places) - _MOST_LISTED} more places"]
    return f"{len(conflict)} requirements cannot be met together: {'; '.join(places)}."


class _Inquiry:
    def __init__(self, model: Model, attempt: Attempt, seconds: float) -> None:
        self._model = model
        self._attempt = attempt
        self._until = clock() + seconds
        self._all = model.requirements
        self.conflict = list(self._all)  # infeasible at all times

    def shrink_conflict(self) -> None:
        """Drop what the conflict can do without: halves first, then quarters, down to single requirements."""
        size = len(self.conflict)
        while size > 1:
            size = (size + 1) // 2
            place = 0
            while place < len(self.conflict):
                rest = self.conflict[:place] + self.conflict[place + size :]
                front = self._best(rest, Constant(0)) if rest else None
                if front is not None and front.status == "infeasible":
                    self.conflict = rest
                else:
                    place += size

    def nearest_approach(self, limit: Requirement) -> str:
        """The best that a limited quantity can be under all other requirements, or else under those in the conflict."""
        if isinstance(limit.condition, DateBound) and limit.condition.is_upper:
            return self._earliest_date(limit, limit.condition)
        if not isinstance(limit.condition, Compare) or limit.condition.relation not in ("<", "<="):
            return ""
        terms, constant = linear(limit.condition.difference)
        if not terms or (len({coefficient > 0 for coefficient, _ in terms}) > 1 and not constant):
            return ""
        sign = -1 if all(coefficient < 0 for coefficient, _ in terms) else 1
        factor = magnitude(terms[0][0]) if len(terms) == 1 else 1
        quantity = Sum((ratio(coefficient, factor), term) for coefficient, term in terms)
        for pool in (self._all, self.conflict)[: 1 + (len(self.conflict) < len(self._all))]:
            others = [item for item in pool if item is not limit]
            front = self._best(others, quantity)
            if front is not None and front.status == "complete":
                bound = -sign * ratio(constant, factor)
                subject = terms[0][1] if len(terms) == 1 else quantity
                return self._finding(subject, sign, bound, front[0], limit.where, bool(others))
        return ""

    def _earliest_date(self, limit: Requirement, bound: DateBound) -> str:
        others, time = [item for item in self._all if item is not limit], bound.time
        front = self._best(others, time)
        if front is None or front.status != "complete" or not isinstance(self._model, Project):
            return ""
        best, under = front[0], " under the other requirements" if others else ""
        if isinstance(time, Makespan):
            subject, event, reached = f"The deadline of {bound.when}", "finish", best.finish_date
        else:
            subject, event = f"The {time.edge} of task '{time.task.name}' by {bound.when}", time.edge
            reached = getattr((best.schedule or ())[time.task.index], f"{event}_date")
        chain = _critical_chain(self._model, best.schedule or ()) if isinstance(time, Makespan) else []
        along = f", along {chain_text(chain)}" if len(chain) > 1 else ""
        is_soonest = not any(task.calendar for task in self._model.tasks)  # else one working time has several dates
        found = f"the earliest {event}{under} is" if is_soonest else f"the fastest plan{under} has the {event} at"
        return f"{subject} cannot be met: {found} {reached:%Y-%m-%d %H:%M}{along}."

    def _finding(self, subject: Expr, sign: int, bound: Exact, best: Point, where: str, has_others: bool) -> str:
        asked, reached = exact_text(bound), exact_text(sign * best.values[0])
        under = " under the other requirements" if has_others else ""
        if isinstance(subject, Makespan) and isinstance(self._model, Project) and sign > 0:
            unit = f" {self._model.time_unit}".rstrip()
            chain = _critical_chain(self._model, best.schedule or ())
            along = f", along {chain_text(chain)}" if chain else ""
            return f"The deadline of {asked}{unit} cannot be met: the shortest time{under} is {reached}{unit}{along}."
        if isinstance(subject, Total) and subject.measure == "cost" and sign > 0:
            return f"The budget of {asked} cannot be met: the least cost{under} is {reached}."
        name = getattr(subject, "name", "") or f"the quantity at {where}"
        extreme = "least" if sign > 0 else "most"
        return f"The limit of {asked} on {name} cannot be met: the {extreme} that it can be{under} is {reached}."

    def _best(self, requirements: Sequence[Requirement], quantity: Expr) -> Front | None:
        """The front of one objective, or None if that model is refused, as when it has lost its horizon."""
        if (seconds := self._until - clock()) <= 0:
            raise _OutOfTime
        try:
            front = self._attempt(self._model._variant(requirements, Goal("best", "minimize", quantity)), seconds)
        except MovcspError:
            return None
        if front.interrupted:
            raise _OutOfTime
        return front


def _critical_chain(project: Project, schedule: Sequence[ScheduledTask]) -> list[str]:
    """Tasks that hold one another up, to the end of the project."""
    if project.sequential or not schedule:
        return [item.task for item in sorted(schedule, key=lambda item: item.start)]
    at = {item.task: item for item in schedule}
    held_by: dict[str, list[str]] = {}
    for before, after, kind, lag, _ in project.links:
        from_finish, to_finish = link_ends(kind)
        tail = at[before].finish if from_finish else at[before].start
        head = at[after].finish if to_finish else at[after].start
        if head == tail + lag:
            held_by.setdefault(after, []).append(before)
    ending: dict[Exact, list[str]] = {}
    for item in schedule:
        if item.critical and item.finish > item.start:
            ending.setdefault(item.finish, []).append(item.task)
    chain: dict[str, None] = {}
    task: str | None = max(reversed(schedule), key=lambda item: item.finish).task
    while task is not None:
        chain[task] = None
        # With no link to blame, the task waits for one that shares its crew, or for another rule.
        task = next((name for name in held_by.get(task) or ending.get(at[task].start, []) if name not in chain), None)
    return list(reversed(chain))
