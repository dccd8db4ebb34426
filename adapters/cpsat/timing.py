"""Starts, finishes and the constraints between them, for plans and for timed networks alike."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations

from ortools.sat.python.cp_model import IntervalVar

from movcsp.adapters.cpsat.linear import Linear
from movcsp.adapters.cpsat.program import Program
from movcsp.network.links import LinkKind, link_ends


class Activity:
    """The start, duration and finish of a task or a timed variable, in whole units of time."""

    def __init__(self, program: Program, earliest: int, latest: int, duration: Linear) -> None:
        self._program = program
        self.start = program.integer(earliest, latest)
        self.duration = duration
        self.finish = self.start + duration

    @cached_property
    def interval(self) -> IntervalVar:
        start, duration, finish = map(self._program.affine, (self.start, self.duration, self.finish))
        return self._program.model.new_interval_var(start, duration, finish, "")


def link(program: Program, before: Activity, after: Activity, kind: LinkKind, lag: int) -> None:
    from_finish, to_finish = link_ends(kind)
    earlier = before.finish if from_finish else before.start
    later = after.finish if to_finish else after.start
    program.require(earlier + lag - later, "<=")


def no_overlap(program: Program, activities: Sequence[Activity]) -> None:
    """Of any two activities, one finishes before the other starts. Intervals serve only for those that take time."""
    program.model.add_no_overlap([activity.interval for activity in activities if activity.duration.low > 0])
    for a, b in combinations(activities, 2):
        if min(a.duration.low, b.duration.low) <= 0:
            a_is_first = program.boolean()
            program.require(a.finish - b.start, "<=", when=a_is_first)
            program.require(b.finish - a.start, "<=", when=~a_is_first)
