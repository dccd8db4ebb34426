"""The result of a solve: points in the user's units, and how much is proved about them."""

from movcsp.exact import Exact
from movcsp.front.point import Objective, Point, Solution, Stats, Status
from movcsp.front.pricing import IndirectCost
from movcsp.front.resources import ResourceCapacity
from movcsp.front.result import Front
from movcsp.front.schedule import Schedule, ScheduledTask
from movcsp.front.working_time import WorkingTime

__all__ = [
    "Exact",
    "Front",
    "IndirectCost",
    "Objective",
    "Point",
    "ResourceCapacity",
    "Schedule",
    "ScheduledTask",
    "Solution",
    "Stats",
    "Status",
    "WorkingTime",
]
