"""Fronts made without a solver, so that the reports are tested on their own."""

import random
from dataclasses import replace
from datetime import date, datetime
from fractions import Fraction
from functools import partial

from movcsp.front import Front, Objective, Point, ResourceCapacity, Schedule, ScheduledTask, Solution, WorkingTime
from movcsp.front.point import solution_of

TIME_AND_COST = (Objective("time", "minimize"), Objective("cost", "minimize"))
AWKWARD_NAMES = ["=1+1", "<b>", "$x$", "地基开挖", "</script><i>", "<r>x</r>", "\x1b[2Jred", "@SUM(A1)", r"$\bad{$"]
OFFICE_HOURS = ((480, 720), (780, 1020))
# It starts on a Wednesday, and the Monday after is a holiday.
CALENDAR = WorkingTime(datetime(2027, 3, 24, 8), 8, (*[OFFICE_HOURS] * 5, (), ()), {date(2027, 3, 29): ()})


def point(values, assignment, schedule=None, proven=True):
    return Point(
        tuple(values), proven, partial(Solution, assignment, None if schedule is None else Schedule.of(schedule))
    )


def shed():
    """Dig, then walls beside wiring, then a milestone. Small enough to check by hand."""

    def plan(dig, walls):
        (dig_time, dig_cost), (wall_time, wall_cost) = [(5, 100), (3, 250)][dig - 1], [(6, 900), (3, 1900)][walls - 1]
        end = dig_time + wall_time
        schedule = (
            ScheduledTask("A", dig, 0, dig_time, 0, dig_cost, "Dig"),
            ScheduledTask("B", walls, dig_time, end, 0, wall_cost, "Walls"),
            ScheduledTask("C", 1, dig_time, dig_time + 2, wall_time - 2, 50, "Wiring"),
            ScheduledTask("D", 1, end, end, 0, 0, "Done"),
        )
        return point((end, dig_cost + wall_cost + 50), {task.task: task.option for task in schedule}, schedule)

    points = (plan(2, 2), plan(1, 2), plan(2, 1), plan(1, 1))
    return Front(TIME_AND_COST, points, "complete", is_plan=True, time_unit="days", currency="€", notes=("A note.",))


def partial_shed():
    whole = shed()
    points = (whole[0], replace(whole[2], proven=False), whole[3])
    return replace(
        whole, points=points, status="partial", bound=((6, 2200), (7, 1500), (9, 1100), (11, 1050)), gap=0.4667
    )


def with_columns(front, columns_of, **details):
    """The front with further columns in each schedule."""

    def extended(point):
        assignment, schedule, _ = solution_of(point)
        return Solution(assignment, schedule._replace(**columns_of(schedule)))

    points = tuple(Point(each.values, each.proven, partial(extended, each)) for each in front)
    return replace(front, points=points, **details)


def dated(front, calendar=CALENDAR):
    def dates(schedule):
        finishes = [calendar.date_at(time, is_finish=True) for time in schedule.finishes]
        starts = [calendar.date_at(time, is_finish=False) for time in schedule.starts]
        return {"start_dates": list(map(min, starts, finishes)), "finish_dates": finishes, "finish_date": max(finishes)}

    return with_columns(front, dates, calendar=calendar)


def staffed_shed(masons="Masons"):
    """The wiring waits for a mason. Walls and wiring together overload a hoist whose capacity is only shown."""
    uses = [{masons: 4}, {masons: 2, "Hoist": 1}, {masons: 1, "Hoist": Fraction(1, 2)}, {}]
    resources = ResourceCapacity(masons, ((0, 4), (5, 3))), ResourceCapacity("Hoist", ((0, 1),), enforced=False)
    return with_columns(shed(), lambda _: {"uses": uses, "waits_for": [(), (), (masons,), ()]}, resources=resources)


def fitters(name="Fitters"):
    """Time, cost and the peak of a crew. The fifth fitter saves no time, only money."""
    vectors = [(6, 900, 5), (6, 950, 4), (8, 700, 4), (8, 800, 3), (13, 600, 2), (15, 500, 2)]
    points = []
    for time, cost, peak in vectors:
        schedule = Schedule.of([("A", 1, 0, time, 0, cost, "")])._replace(uses=[{name: peak}])
        points.append(Point((time, cost, peak), True, partial(Solution, {"A": 1}, schedule)))
    objectives = (*TIME_AND_COST, Objective(f"peak {name}", "minimize"))
    resources = (ResourceCapacity(name, objective=2),)
    return Front(objectives, tuple(points), "complete", is_plan=True, time_unit="days", resources=resources)


def desks():
    """A model without tasks: three objectives, one maximised, with fractions and labels."""
    objectives = (Objective("rent", "minimize"), Objective("contact", "maximize"), Objective("noise", "minimize"))
    points = (
        point((15, 2, 9), {"room": 1, "lease": "short"}),
        point((Fraction(35, 2), 5, 9), {"room": 2, "lease": "short"}),
        point((Fraction(139, 4), 4, Fraction(1, 3)), {"room": 2, "lease": "long"}),
    )
    return Front(objectives, points, "complete")


def optimum():
    return Front((Objective("profit", "maximize"),), (point((Fraction(-5, 2),), {"x": 1, "y": "on"}),), "complete")


def infeasible():
    reason = "The shortest time is 6, along A, B."
    return Front(TIME_AND_COST, (), "infeasible", reason=reason, is_plan=True)


def awkward():
    """A plan whose every piece of text could be taken for something else."""
    front = chains(len(AWKWARD_NAMES), 4, third=True, names=AWKWARD_NAMES)
    objectives = (*TIME_AND_COST, Objective("=$y$<u>", "maximize"))
    return replace(front, objectives=objectives, currency="$", time_unit="$<s>", notes=("=2+2 <em>",))


def chains(tasks, points, *, third=False, names=None, seed=0):
    """Three chains of tasks side by side. Each point shortens one more task of each chain."""
    rng = random.Random(seed)
    names = names or [f"Task {number}" for number in range(1, tasks + 1)]
    steps = -(-3 * points // tasks) + 1
    normal = [rng.randint(steps + 2, steps + 12) for _ in names]
    slope = [rng.randint(1, 40) * 25 for _ in names]
    lanes = [list(range(lane, tasks, 3)) for lane in range(3)]
    crashed, found = [0] * tasks, []
    for step in range(points):
        time = max(sum(normal[task] - crashed[task] for task in lane) for lane in lanes)
        cost = 1000 * tasks + sum(map(int.__mul__, crashed, slope))
        values = (time, cost, *([rng.randint(100, 900)] if third else []))
        found.append(Point(values, True, partial(_spelt_out, names, normal, slope, tuple(crashed), lanes, time)))
        for lane in lanes:
            crashed[sorted(lane, key=slope.__getitem__)[step // steps % len(lane)]] += 1
    objectives = (*TIME_AND_COST, *([Objective("CO2", "minimize")] if third else []))
    return Front(objectives, tuple(reversed(found)), "complete", is_plan=True, time_unit="days")


def _spelt_out(names, normal, slope, crashed, lanes, time):
    schedule = [None] * len(names)
    for lane in lanes:
        start, slack = 0, time - sum(normal[task] - crashed[task] for task in lane)
        for task in lane:
            finish, cost = start + normal[task] - crashed[task], 1000 + slope[task] * crashed[task]
            schedule[task] = ScheduledTask(names[task], crashed[task] + 1, start, finish, slack, cost)
            start = finish
    return Solution({task.task: task.option for task in schedule}, Schedule.of(schedule))


KINDS = {
    "plan": shed,
    "priced": lambda: shed().with_indirect_cost(200, due=9, penalty=50, bonus=10),
    "partial": partial_shed,
    "general": desks,
    "one objective": optimum,
    "one objective, partial": lambda: replace(optimum(), status="partial", bound=((4,),), gap=1.6),
    "one point": lambda: shed()[1:2],
    "no tasks": lambda: Front(TIME_AND_COST, (point((0, 0), {}, ()),), "complete", is_plan=True),
    "infeasible": infeasible,
    "nothing found": lambda: Front(TIME_AND_COST, (), "partial", bound=((0, 0),), gap=float("inf"), is_plan=True),
    "dates and crews": lambda: dated(staffed_shed(AWKWARD_NAMES[4])).with_indirect_cost(5, calendar_days=True),
    "crew sizes": lambda: dated(fitters(AWKWARD_NAMES[-1])).with_indirect_cost(30),
    "awkward": lambda: awkward().with_indirect_cost(1),
}
