"""The result of a solve: points in the user's units, and how much is proved about them."""

from movcsp.exact import Exact
from movcsp.front.point import Objective, Point, ScheduledTask, Solution, Stats, Status
from movcsp.front.pricing import IndirectCost
from movcsp.front.result import Front

__all__ = ["Exact", "Front", "IndirectCost", "Objective", "Point", "ScheduledTask", "Solution", "Stats", "Status"]
