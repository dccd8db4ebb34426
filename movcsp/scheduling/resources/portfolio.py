"""Shares the time, and the workers, among the methods that suit a network. Each wins on some plans."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from movcsp.arrays import Ints
from movcsp.network import Network
from movcsp.runtime.methods import Knowledge, Method, TurnResult
from movcsp.runtime.run import Solutions
from movcsp.runtime.threads import Threads
from movcsp.scheduling.resources.bounded_region import BoundedRegion
from movcsp.scheduling.resources.tactics import ResourceTactics

_MICROSECONDS = 1_000_000
_LONGEST_TURN = 400_000  # microseconds
_ALONE = 50_000  # microseconds, before threads or a cluster pay
_SMALL_PLAN = 40  # users of resources, up to which a proof is likely


@dataclass
class _Entrant:
    """One kind of method, with a copy for each worker that runs it."""

    new_copy: Callable[[int], Method]  # from a seed
    share: float
    least_share: float  # a heuristic's share falls to this while it finds nothing
    most_copies: float = math.inf
    idle: list[Method] = field(default_factory=list)
    copies: int = 0
    failures: int = 0  # turns in a row without a new point
    due: float = 0.0  # its work so far, each turn divided by its share then

    @property
    def is_available(self) -> bool:
        return bool(self.idle) or self.copies < self.most_copies


class _Turn(NamedTuple):
    entrant: int
    method: Method
    knowledge: Knowledge
    work: int


def _play(turn: _Turn, signal: Ints) -> tuple[int, Method, TurnResult]:
    return turn.entrant, turn.method, turn.method.advance(turn.knowledge, turn.work, signal)


class Portfolio:
    def __init__(self, network: Network, region: BoundedRegion, seeds: Solutions, tactics: ResourceTactics) -> None:
        self.used: dict[str, None] = {}  # the methods' names, in the order of their first turns
        self._region = region
        self._first_work = tactics.first_work
        self._entrants = list(_entrants(network, seeds, tactics))
        self._work = 0

    def advance(self, seconds: float = math.inf) -> None:
        """Give out about this much work to each worker, unless the solve is over before."""
        run = self._region.run
        stop = self._work + seconds * _MICROSECONDS * run.pool.width
        while self._entrants and self._work < stop and not self._region.is_over:
            pool, until = (Threads(1), min(stop, _ALONE)) if self._work < _ALONE else (run.pool, stop)
            for number, method, result in pool.run(_play, self._turns(until, pool.width), run.signal):
                entrant = self._entrants[number]
                entrant.idle.append(method)
                entrant.failures = 0 if self._region.take(result) else entrant.failures + 1
                self.used[method.name] = None

    def _turns(self, until: float, workers: int) -> Iterator[_Turn]:
        """Turns grow with the solve, so that a short one shares its points often and a long one wastes little."""
        while self._work < until and not self._region.is_complete:
            available = [number for number, entrant in enumerate(self._entrants) if entrant.is_available]
            if not available:
                return
            number = min(available, key=lambda number: self._entrants[number].due)
            entrant = self._entrants[number]
            if not entrant.idle:
                entrant.idle.append(entrant.new_copy(entrant.copies))
                entrant.copies += 1
            work = min(self._first_work + self._work // (8 * workers), _LONGEST_TURN)
            entrant.due += work / max(entrant.share * 0.5**entrant.failures, entrant.least_share)
            self._work += work
            yield _Turn(number, entrant.idle.pop(), self._region.knowledge(), work)


def _entrants(network: Network, seeds: Solutions, tactics: ResourceTactics) -> Iterator[_Entrant]:
    if tactics.local_search:
        from movcsp.scheduling.resources import local_search

        if local_search.suits(network):
            new_copy = partial(local_search.LocalSearch, network, seeds)
            if len({user for resource in network.resources for user in resource.users}) > _SMALL_PLAN:
                yield _Entrant(new_copy, share=8, least_share=1)
            else:  # it joins late, so that a quick proof does not wait for its kernel
                yield _Entrant(new_copy, share=0.25, least_share=1 / 16, due=_ALONE)
    if tactics.learning:
        from movcsp.learning.method import LearningSearch

        yield _Entrant(lambda seed: LearningSearch(network, seed), share=1, least_share=1)
    if tactics.labels:
        from movcsp.scheduling.resources.labels.method import LabelSetting, suits

        if suits(network):
            yield _Entrant(lambda _: LabelSetting(network), share=1, least_share=1, most_copies=1)
