"""Seeded small projects with resources, and their enumeration, which uses nothing of movcsp.

Requirements and objectives are Python text. It is run once on a project's expressions, and for each choice of options
on arrays that hold every combination of starts. All numbers are multiples of 1/4, so floats are exact.
"""

import random
from dataclasses import dataclass, field
from functools import cache, cached_property, reduce
from itertools import combinations, product

import numpy as np


@dataclass(eq=False)
class Crews:
    tick: float  # divides all times
    options: list  # [task][option], dicts of measures
    links: list = field(default_factory=list)  # (before, after, kind, lag)
    requirements: list = field(default_factory=list)
    objectives: list = field(default_factory=lambda: ["makespan", "total('cost')"])
    sequential: bool = False
    latest: float = 0  # a start that no efficient point needs to pass
    is_plain: bool = True  # nothing but links, capacities and the objectives holds a task back
    hired: tuple = (0,)  # the values of a further variable

    def project(self):
        from movcsp.dsl import Project, maximum, no_overlap

        project = Project(sequential=self.sequential)
        tasks = [project.task(f"t{number}", options) for number, options in enumerate(self.options)]
        for before, after, kind, lag in self.links:
            project.link(tasks[before], tasks[after], kind, lag)
        names = {part: [getattr(task, part) for task in tasks] for part in ("start", "finish", "option")}
        names |= {"makespan": project.makespan, "total": project.total, "peak": project.peak, "maximum": maximum}
        names |= {"hired": project.var("hired", self.hired), "apart": lambda a, b: no_overlap(tasks[a], tasks[b])}
        for text in self.requirements:
            project.require(eval(text, names), where=text)
        project.clear_objectives()
        for number, text in enumerate(self.objectives):
            project.minimize(f"goal{number}", eval(text, names), where=text)
        return project

    @cached_property
    def schedules(self):
        """By (each task's option from 1, hired), the feasible starts [schedule, task] and their values."""
        choices = product(*(range(1, len(options) + 1) for options in self.options), self.hired)
        return {choice: self._schedules(choice) for choice in choices}

    def efficient_solutions(self):
        found = {(values, choice) for choice, (_, rows) in self.schedules.items() for values in _efficient(rows)}
        front = _efficient(np.array([values for values, _ in found]).reshape(-1, len(self.objectives)))
        return {solution for solution in found if solution[0] in front}

    def _schedules(self, choice):
        chosen = [options[number - 1] for options, number in zip(self.options, choice, strict=False)]
        durations = np.array([option["duration"] for option in chosen], dtype=float)
        start = self._linked_starts(durations)
        finish = start + durations[:, None]

        @cache
        def peak(name, since=0, until=None):
            uses = np.array([option.get(name, 0) for option in chosen], dtype=float)
            moments = np.arange(since, until or self.latest + durations.sum() + self.tick, self.tick)
            return reduce(np.maximum, (uses @ ((start <= t) & (t < finish)) for t in moments), np.zeros(start.shape[1]))

        names = {"start": start, "finish": finish, "option": np.array(choice), "hired": np.float64(choice[-1])}
        names |= {"makespan": finish.max(axis=0), "peak": peak, "maximum": np.maximum}
        names["total"] = lambda name: np.float64(sum(option.get(name, 0) for option in chosen))
        names["apart"] = lambda a, b: (finish[a] <= start[b]) | (finish[b] <= start[a])
        holds = np.ones(start.shape[1], dtype=bool)
        for text in self.requirements:
            holds &= eval(text, names)
        values = np.array([np.broadcast_to(eval(text, names), holds.shape) for text in self.objectives])
        return start.T[holds], values.T[holds]

    def _linked_starts(self, durations):
        """[task, schedule]."""
        if self.sequential:
            return (durations.cumsum() - durations)[:, None]
        times = np.arange(0, self.latest + self.tick, self.tick)
        start = np.array(np.meshgrid(*[times] * len(durations))).reshape(len(durations), -1)
        for before, after, kind, lag in self.links:
            tail, head = (start[x] + durations[x] * (end == "F") for x, end in zip((before, after), kind, strict=True))
            start = start[:, head >= tail + lag]
        return start


def _efficient(rows):
    found = set()
    while len(rows):
        best = rows[rows.sum(axis=1).argmin()]
        found.add(tuple(best.tolist()))
        rows = rows[(rows < best).any(axis=1)]
    return found


def crews(seed):
    rng = random.Random(f"project with crews {seed}")
    count, tick, unit = rng.choice([3, 3, 4]), rng.choice([1, 1, 1, 0.5, 3]), rng.choice([1, 1, 1, 0.25, 1000])
    resources, longest = rng.choice(["A", "A", "AB"]), 6 - count

    def option():
        uses = {name: rng.choice([0, 1, 1, 2, 2, 3, 4]) * unit for name in resources if rng.random() < 0.85}
        return {"duration": rng.choice([0, 1, *[*range(1, longest + 1)] * 3]) * tick, "cost": rng.randint(0, 9), **uses}

    spec = Crews(tick, [[option() for _ in range(rng.choice([1, 2, 2, 6 - count]))] for _ in range(count)])
    spec.options[0][0] = dict.fromkeys(resources, unit) | spec.options[0][0]
    for a, b in combinations(range(count), 2):
        if rng.random() < 0.25:
            kind = rng.choice(["FS", "FS", "SS", "FF", "SF"])
            spec.links.append((a, b, kind, rng.choice([0, 0, 0, -1, 1]) * tick))
    spec.sequential = rng.random() < 0.1

    def peak(window=0.3):
        since, length = rng.randint(0, 2) * tick, rng.randint(1, 2) * tick
        windows = [f", since={since}, until={since + length}", f", until={since + length}", f", since={since + tick}"]
        return f"peak('{rng.choice(resources)}'{rng.choice(windows) if rng.random() < window else ''})"

    def amount(least=1, most=5):
        return rng.randint(least, most) * unit + rng.choice([0, 0, 0, 0.25])

    a, b = rng.sample(range(count), 2)
    spec.requirements += [f"peak('{name}') <= {amount(2, 5)}" for name in resources if rng.random() < 0.8]
    spec.requirements += [
        f"{peak(1)} {rng.choice(['<=', '<=', '<'])} {amount(0, 3)}" for _ in range(rng.choice([0, 0, 1, 2]))
    ]
    if rng.random() < 0.35:
        spec.objectives.insert(rng.choice([1, 2, 2]), peak())
    if rng.random() < 0.15:
        spec.requirements.append(
            rng.choice([f"total('cost') <= {4 * count}", f"makespan <= {rng.randint(3, 7) * tick}"])
        )
    rules = [
        f"(option[{a}] == 1) | (option[{b}] == 1)",
        f"start[{a}] >= {rng.randint(1, 3) * tick}",
        f"finish[{a}] <= {rng.randint(2, 4) * tick}",
        f"start[{b}] <= finish[{a}] + {rng.randint(0, 1) * tick}",
        f"start[{a}] == start[{b}]",
        f"apart({a}, {b})",
        f"({peak()} <= {amount()}) | (option[{a}] == 2)",
        f"~({peak()} > {amount()}) | (finish[{a}] <= start[{b}])",
        f"{peak()} + {peak()} <= {amount(3, 7)}",
        f"maximum({peak()}, {peak()}) <= {amount(2)}",
        f"{peak()} <= {unit} * (1 + option[{a}])",
        f"{peak()} + {unit} * finish[{a}] <= {unit * (4 + 2 * tick)}",
    ]
    terms = [
        f"2 * {peak()}",
        f"5 * ({peak()} > {amount()})",
        f"maximum({peak()} - {amount()}, 0)",
        f"{peak()} * makespan",
        f"option[{a}] * {peak()}",
        f"finish[{a}]",
    ]
    if rng.random() < 0.5:
        spec.is_plain = False
        spec.requirements += rng.sample(rules, rng.choice([0, 1, 1, 2]))
        spec.objectives[-1] += "".join(f" + {term}" for term in rng.sample(terms, rng.choice([0, 0, 1])))
        if rng.random() < 0.2:
            spec.hired = (2, 4)
            spec.requirements.append(f"{peak()} <= {unit} * hired")
            spec.objectives[1] += " + hired"
    waits = sum(max(option["duration"] for option in options) for options in spec.options)
    spec.latest = waits + sum(max(lag, 0) for *_, lag in spec.links) + 5 * tick
    return spec
