"""A plan's resources: how much there is of each, and how much a schedule uses."""

from collections import defaultdict
from itertools import accumulate
from typing import NamedTuple

from movcsp.exact import Exact, simplest
from movcsp.front.schedule import Schedule

Steps = tuple[tuple[Exact, Exact], ...]  # (from this time on, this amount), by ascending time


class ResourceCapacity(NamedTuple):
    """A resource of a plan, and how much there is of it.

    Attributes:
        name: The resource's name.
        steps: Pairs of a time and the capacity from then on, the first at time 0. Empty if there is no limit.
        enforced: Whether the schedules keep to the capacity. If not, it is only shown.
        objective: The index of the objective that is this resource's peak, or `None`.
    """

    name: str
    steps: Steps = ()
    enforced: bool = True
    objective: int | None = None


def use_over_time(schedule: Schedule) -> dict[str, Steps]:
    """For each resource that is used, pairs of a time and the use from then on. The last use is 0."""
    changes: dict[str, dict[Exact, Exact]] = defaultdict(lambda: defaultdict(int))
    for start, finish, uses in zip(schedule.starts, schedule.finishes, schedule.uses, strict=bool(schedule.uses)):
        for name, amount in uses.items():
            changes[name][start] += amount
            changes[name][finish] -= amount
    profiles = {}
    for name, change_at in changes.items():
        if times := sorted(time for time, change in change_at.items() if change):
            profiles[name] = tuple(
                zip(times, map(simplest, accumulate(map(change_at.__getitem__, times))), strict=True)
            )
    return profiles
