"""Renewable resources, for plans and for timed networks alike: a cumulative constraint, or for a machine no-overlap."""

from collections.abc import Sequence
from heapq import nsmallest
from typing import NamedTuple

from movcsp.adapters.cpsat.choices import Choice
from movcsp.adapters.cpsat.linear import Linear
from movcsp.adapters.cpsat.program import Program
from movcsp.adapters.cpsat.timing import Activity


class User(NamedTuple):
    """An activity, the choice of its option, and each option's duration and use."""

    activity: Activity
    choice: Choice
    durations: Sequence[int]
    uses: Sequence[int]


class Reservation(NamedTuple):
    """An amount that the users cannot have from `first` up to `last`."""

    first: int
    last: int
    amount: Linear


def cumulative(
    program: Program, users: Sequence[User], capacity: Linear, reservations: Sequence[Reservation] = ()
) -> None:
    """At each moment, the users that run and the reservations take at most the capacity."""
    lasting = [user._replace(uses=_while_running(user)) for user in users]
    lasting = [user for user in lasting if any(user.uses)]
    if not capacity.terms and _is_machine(lasting, int(capacity.high)):
        _one_at_a_time(program, lasting, int(capacity.high))
        if not reservations:
            return
    # One interval for a task, whose size and demand follow its option: it has a compulsory part before that is chosen.
    intervals = [user.activity.interval for user in lasting]
    demands = [user.choice.select(user.uses) for user in lasting]
    for first, last, amount in reservations:
        intervals.append(program.model.new_fixed_size_interval_var(first, last - first, ""))
        demands.append(amount)
    program.model.add_cumulative(intervals, list(map(program.affine, demands)), program.affine(capacity))


def _while_running(user: User) -> list[int]:
    return [use if duration > 0 else 0 for duration, use in zip(user.durations, user.uses, strict=True)]


def _is_machine(users: Sequence[User], capacity: int) -> bool:
    """Whether no two users can run at once."""
    return len(users) < 2 or sum(nsmallest(2, (min(filter(None, user.uses)) for user in users))) > capacity


def _one_at_a_time(program: Program, users: Sequence[User], capacity: int) -> None:
    """A task that needs the machine in only some of its options has an optional interval for each of those."""
    intervals = []
    for activity, choice, durations, uses in users:
        for option, (duration, use) in enumerate(zip(durations, uses, strict=True)):
            if use > capacity:
                program.model.add_bool_or([~choice.literals[option]])
            elif use and not all(uses):
                start, is_chosen = program.affine(activity.start), choice.literals[option]
                intervals.append(program.model.new_optional_fixed_size_interval_var(start, duration, is_chosen, ""))
        if all(uses):
            intervals.append(activity.interval)
    program.model.add_no_overlap(intervals)
