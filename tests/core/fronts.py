"""Fronts written by hand."""

from fractions import Fraction
from functools import partial

from movcsp.front import Front, Objective, Point, Schedule, ScheduledTask, Solution, Stats

TIME_COST = (Objective("time", "minimize"), Objective("cost", "minimize"))


def front_of(rows, objectives=TIME_COST, status="complete", **details):
    points = (Point(row, True, partial(Solution, {"x": index})) for index, row in enumerate(rows))
    return Front(objectives, tuple(points), status, **details)


def intricate_front():
    """A partial front with every field set, and every kind of number."""
    third, fine = Fraction(1, 3), Fraction("12345678901234567890.125")
    schedule = (
        ScheduledTask("dig", 2, 0, third, 0, fine, "Dig <deep>"),
        ScheduledTask("墙", 1, 0, Fraction(1, 4), third / 4),
    )
    first = Solution(
        {"dig": 2, "墙": 1, "share": third, "cell": (1, third, "a"), "on": True}, Schedule.of(schedule), {"wait": 3}
    )
    points = (
        Point((third, fine), True, lambda: first),
        Point((7, Fraction("-0.1")), False, lambda: Solution({"dig": 1, "share": None}, Schedule.of(()))),
    )
    front = Front(
        TIME_COST,
        points,
        "partial",
        Stats(0.25, 31, "a method"),
        bound=((third, fine), (6, -third)),
        gap=0.7,
        notes=("A note.",),
        interrupted=True,
        is_plan=True,
        time_unit="days",
        currency="€",
        fingerprint="abc",
    )
    return front.with_indirect_cost(third, due=5, penalty=2.5, bonus=1)
