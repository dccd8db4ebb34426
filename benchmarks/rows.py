"""The kinds of benchmark. Each runs its measurements one after another, and gives one line."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from statistics import geometric_mean
from typing import Any, Protocol

from benchmarks import contenders
from benchmarks.contenders import Instance
from benchmarks.lines import Line, duration, figure
from benchmarks.measuring import Contender, Measurement, Stopwatch, Values, measure

_MARGIN = 1.1  # on the time at which a ratio is proved
_LEAST_CUT_OFF = 2.0  # seconds


@dataclass(frozen=True)
class TimeBudget:
    native_seconds: float = 120.0
    peer_seconds: float = math.inf
    peers: bool = True
    prove: str = "aim"  # or "target", or "all" to let the peers finish

    def cut_off(self, seconds: float, target: float | None, aim: float | None) -> float:
        ratio = {"target": target, "aim": aim or target, "all": None}[self.prove]
        return min(self.peer_seconds, max(_MARGIN * ratio * seconds, _LEAST_CUT_OFF) if ratio else math.inf)


class Benchmark(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def alone(self) -> bool:
        """Whether it needs the machine to itself."""

    def run(self, effort: TimeBudget) -> Line: ...


@dataclass(frozen=True)
class Race:
    """The native solver against the fastest of some peers. `target` and `aim` are ratios of times."""

    name: str
    instance: Instance
    known: Sequence[Values] | None = None
    peers: Mapping[str, Callable[[Any, Stopwatch], Measurement]] = field(default_factory=dict)
    target: float | None = None
    aim: float | None = None
    megabytes: float = 2000
    seconds: float = math.inf  # that the native solver may take
    referee: Callable[[Any, Stopwatch], Measurement] | None = None  # finds the front where none is known; not timed
    alone = False

    def run(self, effort: TimeBudget) -> Line:
        native = measure(partial(contenders.native, self.instance, time_limit=effort.native_seconds))
        peers = self._run_peers(effort, native.seconds) if effort.peers and native.finished else {}
        known = measure(partial(self.referee, self.instance)).points if self.referee else self.known
        front, failed = _check_front(native, known, peers)
        target = f"{self.target:,g}×" if self.target else ""
        line = Line(self.name, native, target=target, front=front, failed=failed)
        if not native.finished or (native.megabytes or 0) > self.megabytes or native.seconds > self.seconds:
            line = line._replace(met=False)
        if not peers:
            return line
        fastest = min(peers.values(), key=lambda run: (run.seconds, not run.finished))
        ratio = fastest.seconds / native.seconds
        if line.met is None and self.target and (ratio >= self.target or fastest.finished):
            line = line._replace(met=ratio >= self.target)
        against = "; ".join(f"{name} {_peer_text(run)}" for name, run in peers.items())
        result = f"{'' if fastest.finished else 'over '}{figure(ratio)}×"
        return line._replace(against=against, result=result, ratio=ratio)

    def _run_peers(self, effort: TimeBudget, seconds: float) -> dict[str, Measurement]:
        runs, cut_off = {}, effort.cut_off(seconds, self.target, self.aim)
        for name, peer in self.peers.items():
            runs[name] = measure(partial(peer, self.instance), cut_off if cut_off < math.inf else None)
            if effort.prove != "all":
                cut_off = min(cut_off, runs[name].seconds)  # only the fastest counts
        return runs


@dataclass(frozen=True)
class GapAtLimit:
    """The proven gap of a front that is cut short."""

    name: str
    instance: Instance
    target: float
    seconds: float = 30
    alone = False

    def run(self, effort: TimeBudget) -> Line:
        native = measure(partial(contenders.native, self.instance, time_limit=self.seconds))
        gap = 0 if native.finished else math.inf if native.gap is None else native.gap
        result = "complete" if native.finished else f"gap {gap:.3%}"
        target = f"gap {self.target:.1%} after {self.seconds:g} s"
        return Line(self.name, native, result=result, target=target, met=gap <= self.target)


@dataclass(frozen=True)
class NearBest:
    """A front that is cut short, beside the best one known, or else beside its own bound."""

    name: str
    instance: Instance
    best: Sequence[Values] | None
    seconds: float = 20
    alone = False

    def run(self, effort: TimeBudget) -> Line:
        native = measure(partial(contenders.native, self.instance, time_limit=self.seconds))
        if not self.best or not native.points:
            return Line(self.name, native, result=f"{len(native.points)} points, none known before")
        soonest = native.points[0][0]
        excess = [
            float(min(cost for time, cost in native.points if time <= deadline) / known - 1)
            for deadline, known in self.best
            if deadline >= soonest
        ] or [math.inf]
        later, worst, mean = float(soonest / self.best[0][0] - 1), max(excess), sum(excess) / len(excess)
        result = f"shortest time {later:+.1%}; cost {mean:+.2%} on average, {worst:+.2%} at worst"
        met = later <= 0.02 and mean <= 0.0005 and worst <= 0.01
        return Line(self.name, native, "the best known", result, "+2%; +0.05%, +1%", met)


@dataclass(frozen=True)
class Scaling:
    """How many times as long one run takes as another, `base`. The ratio must lie from `least` to `most`."""

    name: str
    contender: Contender
    base: Contender
    base_name: str
    least: float = 0
    most: float = math.inf
    stretch: int = 1  # of the first objective, from the base's front to the other
    alone: bool = False
    turns: int = 1  # that the two take, against a machine whose speed drifts; the median ratio counts

    def run(self, effort: TimeBudget) -> Line:
        pairs = [(measure(self.base), measure(self.contender)) for _ in range(self.turns)]
        base, run = sorted(pairs, key=lambda pair: pair[1].seconds / pair[0].seconds)[self.turns // 2]
        ratio, finished = run.seconds / base.seconds, base.finished and run.finished
        expected = [(first * self.stretch, *rest) for first, *rest in base.points]
        failed = finished and list(run.points) != expected
        front = "" if not (finished and expected) else "DIFFERS" if failed else "the same"
        target = f"at least {self.least:g}×" if self.least else f"at most {self.most:g}×"
        against, met = f"{self.base_name} {duration(base)}", finished and self.least <= ratio <= self.most
        return Line(self.name, run, against, f"{figure(ratio)}× as long", target, met, front, failed=failed)


@dataclass(frozen=True)
class Command:
    name: str
    arguments: list[str]
    seconds: float
    first: bool = False
    alone = True

    def run(self, effort: TimeBudget) -> Line:
        run = measure(partial(contenders.command, self.arguments, first=self.first))
        return Line(self.name, run, target=f"{self.seconds:g} s", met=run.seconds <= self.seconds)


def mean_of(name: str, lines: Sequence[Line], target: float) -> Line | None:
    """The geometric mean of some races, if all of them have a ratio."""
    ratios = [line.ratio for line in lines if line.ratio is not None]
    if not ratios or len(ratios) < len(lines):
        return None
    mean, is_bound = geometric_mean(ratios), any(line.result.startswith("over") for line in lines)
    is_met = mean >= target and min(ratios) >= 1
    result = f"{'over ' if is_bound else ''}{figure(mean)}×, least {figure(min(ratios))}×"
    return Line(name, result=result, target=f"{target:g}×, least 1×", met=None if is_bound and not is_met else is_met)


def _peer_text(run: Measurement) -> str:
    if run.finished:
        return duration(run) + (f" ({run.megabytes:,.0f} MB)" if run.megabytes else "")
    return duration(run) + (f" ({len(run.points):,} points by then)" if run.points else "")


def _check_front(
    native: Measurement, known: Sequence[Values] | None, peers: Mapping[str, Measurement]
) -> tuple[str, bool]:
    """Which fronts the native one equals, and whether it differs from any."""
    if not native.finished:
        return "unfinished", False
    others = {"known": known} if known is not None else {}
    others |= {name: run.points for name, run in peers.items() if run.finished}
    differing = [name for name, points in others.items() if sorted(points) != sorted(native.points)]
    differing += [name for name, run in peers.items() if not run.finished and not _covers(native, run.points)]
    if differing:
        return f"DIFFERS from {', '.join(differing)}", True
    if others:
        return f"equals {', '.join(others)}", False
    return ("covers the peers' points" if any(run.points for run in peers.values()) else "unchecked"), False


def _covers(front: Measurement, points: Sequence[Values]) -> bool:
    """Whether the front has something at least as good as each of the points."""
    return all(
        any(
            all(sign * (a - b) <= 0 for sign, a, b in zip(front.signs, own, point, strict=True)) for own in front.points
        )
        for point in points
    )
