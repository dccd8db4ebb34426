"""Project plans as plain data, so that a peer can read one without going through movcsp."""

import csv
import re
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from movcsp.dsl import Project

_LINK = re.compile(r"(\d+)(FS|SS|FF|SF)?([+-]\d+)?")


class BenchmarkLink(NamedTuple):
    """Tasks count from 0, and `before < after`."""

    before: int
    after: int
    kind: str = "FS"
    lag: int = 0


class Rule(NamedTuple):
    """If `task` takes one of `options`, then `other` takes one of `allowed`. Options count from 0."""

    task: int
    options: range
    other: int
    allowed: range


@dataclass(frozen=True)
class BenchmarkPlan:
    options: list[list[tuple[int, ...]]]  # for each task and option: duration, cost, then the further measures
    links: list[BenchmarkLink]
    further: tuple[str, ...] = ()
    rules: tuple[Rule, ...] = ()
    # Limits on further measures, at any moment and in total. The others are objectives.
    capacities: dict[str, int] = field(default_factory=dict)
    stocks: dict[str, int] = field(default_factory=dict)

    def model(self) -> "Project":
        from movcsp.dsl import Project

        project = Project()
        measures = ("duration", "cost", *self.further)
        tasks = [
            project.task(str(number), options=[dict(zip(measures, option, strict=True)) for option in options])
            for number, options in enumerate(self.options, 1)
        ]
        for before, after, kind, lag in self.links:
            project.link(tasks[before], tasks[after], kind=kind, lag=lag)
        for task, options, other, allowed in self.rules:
            first, second = tasks[task].option, tasks[other].option
            applies = (first > options.start) & (first <= options.stop)
            project.require(applies.implies((second > allowed.start) & (second <= allowed.stop)))
        for name in self.further:
            if name in self.capacities:
                project.require(project.peak(name) <= self.capacities[name])
            elif name in self.stocks:
                project.require(project.total(name) <= self.stocks[name])
            else:
                project.minimize(name, project.total(name))
        return project

    def in_finer_unit(self, factor: int) -> "BenchmarkPlan":
        """The same plan with every duration and lag `factor` times as many units long."""
        options = [[(duration * factor, *rest) for duration, *rest in task] for task in self.options]
        return replace(self, options=options, links=[link._replace(lag=link.lag * factor) for link in self.links])

    def phases(self) -> list["BenchmarkPlan"]:
        """The parts that follow one another: every task of one must finish before any task of the next can start."""
        if self.rules or any((link.kind, link.lag) != ("FS", 0) for link in self.links):
            return [self]
        ancestors = [0] * len(self.options)  # as bit sets
        for before, after, _, _ in sorted(self.links, key=lambda link: link.after):
            ancestors[after] |= ancestors[before] | 1 << before
        cuts, shared = [len(self.options)], -1
        for task in reversed(range(len(self.options))):
            shared &= ancestors[task]
            if shared == (1 << task) - 1:
                cuts.insert(0, task)
        return [self._part(first, stop) for first, stop in pairwise(cuts)]

    def _part(self, first: int, stop: int) -> "BenchmarkPlan":
        inside = [link for link in self.links if first <= link.before and link.after < stop]
        links = [BenchmarkLink(link.before - first, link.after - first) for link in inside]
        return replace(self, options=self.options[first:stop], links=links)

    def write(self, path: Path) -> None:
        """Save as a wide sheet, which `movcsp solve` and `read_wide_csv` both read. Rules are left out."""
        predecessors: list[list[str]] = [[] for _ in self.options]
        for before, after, kind, lag in self.links:
            predecessors[after].append(f"{before + 1}" if (kind, lag) == ("FS", 0) else f"{before + 1}{kind}{lag:+}")
        numbers = range(1, max(map(len, self.options)) + 1)
        headers = [f"{name} {number}" for number in numbers for name in ("Duration", "Cost", *self.further)]
        with path.open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file)
            writer.writerow(["Task", "Predecessors", *headers])
            for task, options in enumerate(self.options):
                cells = [number for option in options for number in option]
                writer.writerow([task + 1, ", ".join(predecessors[task]), *cells, *[""] * (len(headers) - len(cells))])


def read_wide_csv(path: Path) -> BenchmarkPlan:
    """Read a clean sheet whose tasks are numbered in order, with a group of columns for each option."""
    with path.open(newline="", encoding="utf-8") as file:
        headers, *rows = csv.reader(file)
    measures = [header.removesuffix(" 1") for header in headers if header.endswith(" 1")]
    options, links = [], []
    for task, (_, predecessors, *cells) in enumerate(rows):
        numbers = [int(cell) for cell in cells if cell]
        options.append([tuple(numbers[at : at + len(measures)]) for at in range(0, len(numbers), len(measures))])
        for before, kind, lag in _LINK.findall(predecessors):
            links.append(BenchmarkLink(int(before) - 1, task, kind or "FS", int(lag or 0)))
    return BenchmarkPlan(options, links, tuple(measures[2:]))
