"""Variables and constraints as Python collects them, before they become the arrays of a `State`."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

Literal = tuple[int, int]  # (view, bound): the view is at least the bound
Ladder = Sequence[tuple[Literal, int]]  # rungs (literal, value): values rise from above 0, and each implies the last

TRUE: Literal = (0, 0)
FALSE: Literal = (1, 1)


def negation(literal: Literal) -> Literal:
    return literal[0] ^ 1, 1 - literal[1]


def at_most(view: int, bound: int) -> Literal:
    return view ^ 1, -bound


class LadderSum(NamedTuple):
    ladders: Sequence[Ladder]
    products: Sequence[tuple[int, int]]  # (coefficient above 0, view)
    limit: int


class Formula:
    """A problem for the learning solver. Variables are known by their views."""

    def __init__(self) -> None:
        self.lower = [0, 0]
        self.stages = [0]
        self.guides = [0]
        self.nogoods: list[Sequence[Literal]] = []
        self.differences: list[tuple[int, int, int, int, int]] = []
        self.sums: list[LadderSum] = []
        self.subscriptions: list[set[int]] = []
        self.alternates = False  # between branching on times and on orders alone

    def integer(self, least: int, most: int, stage: int, guide: int = 0) -> int:
        """Add a variable and return its view. An empty domain makes the formula infeasible."""
        if most < least:
            self.forbid()
        self.lower += [least, -max(least, most)]
        self.stages.append(stage)
        self.guides.append(guide)
        return len(self.lower) - 2

    def boolean(self, stage: int, guide: bool = False) -> Literal:
        return self.integer(0, 1, stage, guide), 1

    def upper(self, view: int) -> int:
        return -self.lower[view ^ 1]

    def forbid(self, *literals: Literal) -> None:
        """Not all of these literals are true."""
        self.nogoods.append(literals)

    def require_difference(self, source: int, target: int, lag: int, guard: Literal = TRUE) -> None:
        """While the guard is true, `target >= source + lag`."""
        if guard != FALSE:
            self.differences += [(source, target, lag, *guard), (target ^ 1, source ^ 1, lag, *guard)]

    def require_sum(self, ladders: Iterable[Ladder], products: Sequence[tuple[int, int]], limit: int) -> None:
        """The ladders and the products add up to at most the limit.

        A reason weakens the terms in their order, so the ladders with the smallest values go first.
        """
        self.sums.append(LadderSum(sorted(filter(None, ladders), key=lambda ladder: ladder[-1][1]), products, limit))

    def subscribe(self, views: Iterable[int]) -> None:
        """Add a propagator that the caller runs, and that is woken when one of these views rises."""
        self.subscriptions.append(set(views))
