"""Random projects on several calendars, and their fronts by a plain walk through the days and enumeration.

Time passes in slots of six hours. A calendar is the set of slots that are worked, and shares no code with the product.
"""

import random
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from fractions import Fraction
from itertools import permutations, product
from operator import le

from movcsp.dsl import ELAPSED, Calendar, Project, maximum, no_overlap

SLOT = timedelta(hours=6)
SLOTS = 4 * 400
NIGHT, MORNING, AFTERNOON, EVENING = range(4)


@dataclass
class Week:
    """`worked` has the slots of each weekday. A day of a duration is `day` slots."""

    worked: list
    holidays: set
    day: int

    def calendar(self):
        hours = {
            weekday: [(360 * slot, 360 * slot + 360) for slot in slots] for weekday, slots in enumerate(self.worked)
        }
        return Calendar(hours, holidays=self.holidays, hours_per_day=6 * self.day)

    def slots(self, start):
        moments = (start + slot * SLOT for slot in range(SLOTS))
        return [at.hour // 6 in self.worked[at.weekday()] and at.date() not in self.holidays for at in moments]


ALWAYS = Week([range(4)] * 7, set(), 4)


@dataclass
class Plan:
    start: datetime
    weeks: list  # the project's is the first
    tasks: list  # (week, [(duration, cost, crew)])
    links: list  # (before, after, kind, lag, week)
    not_before: dict = field(default_factory=dict)
    deadlines: dict = field(default_factory=dict)  # by task, or None for the project
    wishes: dict = field(default_factory=dict)  # by task: a day by which it finishes, or costs 7
    late_fees: dict = field(default_factory=dict)  # by task: a working time after which each day costs 2
    crew: int | None = None
    minimises_crew: bool = False
    apart: tuple = ()
    shortage: tuple = ()  # a first and a last day, and the crew on those days

    def project(self):
        calendars = [ELAPSED if week is ALWAYS else week.calendar() for week in self.weeks]
        project = Project(start_date=self.start, calendar=calendars[0])
        tasks = [
            project.task(f"t{i}", [{"duration": d, "cost": c, "crew": r} for d, c, r in options], calendar=calendars[w])
            for i, (w, options) in enumerate(self.tasks)
        ]
        for before, after, kind, lag, week in self.links:
            project.link(tasks[before], tasks[after], kind, lag, calendar=calendars[week])
        project.require([tasks[task].start >= day for task, day in self.not_before.items()])
        project.require([(project.makespan if t is None else tasks[t].finish) <= d for t, d in self.deadlines.items()])
        for task, day in self.wishes.items():
            project.prefer(tasks[task].finish <= day, penalty={"cost": 7})
        for task, time in self.late_fees.items():
            project.prefer(tasks[task].finish <= time, penalty={"cost": 2 * maximum(0, tasks[task].finish - time)})
        if self.crew is not None:
            project.require(project.peak("crew") <= self.crew)
        if self.shortage:
            project.require(project.peak("crew", since=self.shortage[0], until=self.shortage[1]) <= self.shortage[2])
        if self.minimises_crew:
            project.minimize("crew", project.peak("crew"))
        if self.apart:
            project.require(no_overlap(tasks[task] for task in self.apart))
        return project


def random_plan(seed, *, size=None, crews=False, calendars=None):
    rng = random.Random(seed)
    start = datetime(2027, 3, 15, 6) + timedelta(rng.randrange(7))
    day = start.date()

    def week(days):
        worked = [(MORNING, AFTERNOON) if weekday in days else () for weekday in range(7)]
        if rng.random() < 0.2:
            worked[rng.choice(days)] = rng.choice([(MORNING,), (NIGHT, AFTERNOON), (EVENING,)])
        return Week(worked, {day + timedelta(rng.randrange(25)) for _ in range(rng.randrange(4))}, 2)

    others = [week(range(7)), week(range(6)), week([0, 2, 5]), week(range(5)), ALWAYS]
    weeks = [week(range(5)), *rng.sample(others, rng.randint(1, 2) if calendars is None else calendars - 1)]
    count = size or rng.randint(2, 4 if crews else 6)
    tasks = []
    for _ in range(count):
        durations = [0] if rng.random() < 0.15 else rng.sample(range(crews, 7), rng.randint(1, 2 if crews else 3))
        options = [(d, 3 * (7 - d) + rng.randrange(6), rng.randint(1, 3)) for d in durations]
        tasks.append((rng.choice([0, rng.randrange(len(weeks))]), options))
    links = []
    for after in range(1, count):
        for before in rng.sample(range(after), min(after, rng.choice([0, 1] if crews else [1, 1, 2]))):
            kind = "FS" if crews else rng.choice(["FS", "FS", "FS", "SS", "FF", "SF"])
            lag = rng.choice([0, 0, 1, 3] if crews else [0, 0, 0, 1, 2, 4, -1, -2])
            links.append((before, after, kind, lag, rng.randrange(len(weeks))))
    plan = Plan(start, weeks, tasks, links)
    working = [task for task in range(count) if all(option[0] for option in tasks[task][1])]
    for dates, chance in ((plan.not_before, 0.3), (plan.deadlines, 0.25), (plan.wishes, 0.25)):
        if working and rng.random() < chance:
            dates[rng.choice(working)] = day + timedelta(rng.randrange(16))
    if rng.random() < 0.2:
        plan.deadlines[None] = day + timedelta(rng.randrange(5, 25))
    if rng.random() < 0.2:
        plan.late_fees[rng.randrange(count)] = rng.randrange(8)
    if crews:
        kind = rng.randrange(3)
        plan.crew, plan.minimises_crew = rng.randint(3, 4) if kind == 0 else None, kind == 1
        plan.apart = tuple(rng.sample(working, min(len(working), 3))) if kind == 2 else ()
        if kind < 2 and rng.random() < 0.4:
            first = day + timedelta(rng.randrange(10))
            plan.shortage = first, first + timedelta(rng.randrange(3)), rng.randrange(3)
    return plan


def efficient(vectors):
    return sorted(a for a in vectors if not any(b != a and all(map(le, b, a)) for b in vectors))


class Walk:
    """Schedules a plan slot by slot. A moment is the number of slots since the start."""

    def __init__(self, plan):
        self.plan = plan
        self.slots = [week.slots(plan.start) for week in plan.weeks]

    def moment(self, day):
        return (datetime(day.year, day.month, day.day) - self.plan.start) // SLOT

    def after(self, moment, count, week):
        while count > 0:
            moment, count = moment + 1, count - self.slots[week][moment]
        while count < 0 < moment:
            moment, count = moment - 1, count + self.slots[week][moment - 1]
        return moment + count

    def time(self, moment):
        return Fraction(sum(self.slots[0][:moment]), self.plan.weeks[0].day)

    def place(self, task, option, placed, fits=lambda start, finish: True):
        """The first start that all allows, and the finish."""
        plan, (week, options) = self.plan, self.plan.tasks[task]
        length, worked = options[option][0] * plan.weeks[week].day, self.slots[week]
        is_milestone = not any(each[0] for each in options)
        limits = {"S": [self.moment(plan.not_before[task]) if task in plan.not_before else 0], "F": [0]}
        for before, after, kind, lag, own in plan.links:
            if after == task:
                limits[kind[1]].append(self.after(placed[before][kind[0] == "F"], lag * plan.weeks[own].day, own))
        if is_milestone:
            return (max(*limits["S"], *limits["F"]),) * 2
        for start in range(max(0, *limits["S"]), SLOTS):
            finish = self.after(start, length, week)
            if worked[start] and not any(worked[finish : max(limits["F"])]) and fits(start, finish):
                return start, finish
        raise AssertionError("the walk is too short")

    def schedules(self, choices):
        """The earliest schedule; with crews, that of each order of the tasks under each size of crew."""
        plan, count = self.plan, len(choices)
        uses = self.uses(choices)
        has_crews = plan.crew or plan.minimises_crew or plan.apart
        sizes = range(max(uses), sum(uses) + 1) if plan.minimises_crew else [plan.crew or sum(uses)]
        for order, size in product(permutations(range(count)) if has_crews else [range(count)], sizes):
            if all(order.index(before) < order.index(after) for before, after, *_ in plan.links):
                placed = {}
                for task in order:

                    def fits(*span, task=task, placed=placed, size=size):
                        trial = {**placed, task: span}
                        return not has_crews or (self.peak(trial, uses) <= size and self.keeps_rules(trial, uses))

                    placed[task] = self.place(task, choices[task], placed, fits)
                yield placed

    def uses(self, choices):
        return [options[o][2] * bool(options[o][0]) for (_, options), o in zip(self.plan.tasks, choices, strict=True)]

    def peak(self, placed, uses):
        return max(sum(uses[t] for t, (a, b) in placed.items() if a <= start < b) for start, _ in placed.values())

    def keeps_rules(self, placed, uses):
        if self.plan.shortage:
            first, last, crew = self.plan.shortage
            days = range(max(self.moment(first), 0), self.moment(last) + 4)
            working = [t for t in placed if any(self.slots[w][at] for w in (0, self.plan.tasks[t][0]) for at in days)]
            for moment in days:
                if sum(uses[task] for task in working if placed[task][0] <= moment < placed[task][1]) > crew:
                    return False
        spans = [placed[task] for task in self.plan.apart if task in placed]
        return all(a[1] <= b[0] or b[1] <= a[0] for a, b in permutations(spans, 2))

    def values(self, choices, placed):
        """The objectives of a schedule, or None if it misses a deadline."""
        plan = self.plan
        finishes = {None: max(finish for _, finish in placed.values()), **{t: span[1] for t, span in placed.items()}}
        if any(finishes[task] > self.moment(day) + 4 for task, day in plan.deadlines.items()):
            return None
        cost = sum(options[option][1] for (_, options), option in zip(plan.tasks, choices, strict=True))
        cost += sum(7 for task, day in plan.wishes.items() if finishes[task] > self.moment(day) + 4)
        cost += sum(2 * max(0, self.time(finishes[task]) - time) for task, time in plan.late_fees.items())
        return self.time(finishes[None]), cost, *[self.peak(placed, self.uses(choices))] * plan.minimises_crew

    def solutions(self):
        """Each assignment with each of its feasible values."""
        for choices in product(*(range(len(options)) for _, options in self.plan.tasks)):
            for placed in self.schedules(choices):
                if (values := self.values(choices, placed)) is not None:
                    yield choices, values

    def front(self):
        return efficient({values for _, values in self.solutions()})

    def check(self, point):
        """Hold a point's dates to the calendars, its links, its crews and its values."""
        plan, choices = self.plan, [item.option - 1 for item in point.schedule]
        has_crews = plan.crew or plan.minimises_crew or plan.apart
        placed = {}
        for task, item in enumerate(point.schedule):
            start, finish = (
                Fraction((at - plan.start).total_seconds()) / 21600 for at in (item.start_date, item.finish_date)
            )
            is_milestone = not any(option[0] for option in plan.tasks[task][1])
            placed[task] = self.place(
                task, choices[task], placed, lambda at, _, start=start: not has_crews or at >= start
            )
            assert placed[task] == (start, finish) or (is_milestone and (has_crews or placed[task] == (0, 0)))
            assert (item.start, item.finish) == tuple(map(self.time, placed[task])) or (is_milestone and has_crews)
        assert self.keeps_rules(placed, self.uses(choices)) and self.peak(placed, self.uses(choices)) <= (
            plan.crew or 99
        )
        assert self.values(choices, placed) == point.values
        assert point.finish_date == max(item.finish_date for item in point.schedule)
