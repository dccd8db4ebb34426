"""Booleans for "x finishes before y starts": for no-overlaps, and where bounds on starts would learn too slowly."""

from collections.abc import Iterator
from itertools import islice, permutations

from movcsp.learning.choices import OptionLiterals
from movcsp.learning.core.formula import Formula, Literal, negation
from movcsp.learning.core.state import ORDER
from movcsp.scheduling.resources.flat_project import FlatProject

_MOST_USERS = 16
_MOST_OVERLOADS = 2000  # of one resource


class Orders:
    def __init__(self, formula: Formula, times: list[tuple[int, int]]) -> None:
        self.pairs: list[tuple[int, int, int]] = []  # each Boolean's view, and who goes first and second if it is true
        self._formula, self._times = formula, times
        self._precedences: dict[tuple[int, int], Literal] = {}

    def keep_apart(self, x: int, y: int) -> None:
        goes_first = self._new_order(x, y)
        self._formula.require_difference(self._times[y][1], self._times[x][0], 0, negation(goes_first))

    def forbid_overloads(self, project: FlatProject, choices: list[OptionLiterals]) -> None:
        """Forbid the overloads of each resource that has few users, by their order alone.

        Time-tabling can learn that some tasks fail at one time, then at the next, and so on through the horizon.
        Tasks that overlap in pairs share a moment, so these nogoods say it for all times at once.
        """
        for uses, capacity in zip(project.uses.T.tolist(), project.capacities.tolist(), strict=True):
            amounts = ([(o, uses[project.first[x] + o]) for o in choice.options] for x, choice in enumerate(choices))
            users = [(x, options) for x, options in enumerate(amounts) if any(use for _, use in options)]
            for chosen in islice(_overloads(users, capacity), _MOST_OVERLOADS * (len(users) <= _MOST_USERS)):
                overlaps = (negation(self._precedes(x, y)) for (x, _), (y, _) in permutations(chosen, 2))
                self._formula.forbid(*(choices[x].literal(option) for x, option in chosen), *overlaps)
                self._formula.alternates = True

    def _precedes(self, x: int, y: int) -> Literal:
        if (x, y) not in self._precedences:
            literal = self._precedences[x, y] = self._new_order(x, y)
            self._formula.require_difference(self._times[y][0], self._times[x][1], 1, negation(literal))
        return self._precedences[x, y]

    def _new_order(self, x: int, y: int) -> Literal:
        literal = self._formula.boolean(ORDER)
        self._formula.require_difference(self._times[x][1], self._times[y][0], 0, literal)
        self.pairs.append((literal[0], x, y))
        return literal


def _overloads(members: list[tuple[int, list[tuple[int, int]]]], capacity: int) -> Iterator[list[tuple[int, int]]]:
    """Sets of (variable, option) that just exceed the capacity, given each variable's (option, use)."""
    if sum(max(use for _, use in options) for _, options in members) <= capacity:
        return
    for position, (x, options) in enumerate(members):
        for option, use in options:
            if use > capacity:
                yield [(x, option)]
            elif use:
                yield from ([(x, option), *rest] for rest in _overloads(members[position + 1 :], capacity - use))
