"""A variable's options as Booleans, and what depends on the option as ladders."""

from collections.abc import Sequence
from itertools import pairwise

from movcsp.learning.core.formula import FALSE, TRUE, Formula, Ladder, Literal, negation
from movcsp.learning.core.state import CHOICE


class OptionLiterals:
    """One of some `options` is chosen. Each set of them that matters has a literal, which its complement shares.

    So three options need three Booleans, however many amounts depend on them. Sets are bit masks of options.
    """

    def __init__(self, formula: Formula, options: Sequence[int], favourite: int) -> None:
        self.options = options
        self.sets: dict[int, int] = {}  # for each Boolean's view, the options that make it true
        self._formula = formula
        self._favourite = favourite
        self._all = sum(1 << option for option in options)
        self._literals = {0: FALSE, self._all: TRUE}
        self._nogoods: set[frozenset[Literal]] = set()
        for option in sorted(options, key=lambda option: option != favourite):
            self.literal(option)
        self._tie([[option] for option in options])

    def literal(self, option: int) -> Literal:
        return self._literal_of(1 << option & self._all)

    def ladder(self, amounts: Sequence[int]) -> tuple[int, Ladder]:
        """The least of these amounts, one for each option, and the ladder of how much more is chosen."""
        groups: dict[int, list[int]] = {}
        for option in self.options:
            groups.setdefault(amounts[option], []).append(option)
        levels = sorted(groups)
        if len(self.options) > 3:  # or else each set is one option or its complement, and those are tied already
            self._tie([groups[amount] for amount in levels])
        rungs, remaining = [], self._all
        for below, amount in pairwise(levels):
            for option in groups[below]:
                remaining -= 1 << option
            rungs.append((self._literal_of(remaining), amount - levels[0]))
        return levels[0], rungs

    def _tie(self, groups: list[list[int]]) -> None:
        """Make the literal of each run of last groups true just when one of their options is chosen."""
        remaining = self._all
        for group in groups:
            reaches = self._literal_of(remaining)
            remaining -= sum(1 << option for option in group)
            exceeds = self._literal_of(remaining)
            self._forbid(exceeds, negation(reaches))
            self._forbid(reaches, negation(exceeds), *(negation(self.literal(option)) for option in group))
            for option in group:
                self._forbid(self.literal(option), negation(reaches))
                self._forbid(self.literal(option), exceeds)

    def _literal_of(self, options: int) -> Literal:
        if options not in self._literals:
            literal = self._formula.boolean(CHOICE, bool(options >> self._favourite & 1))
            self._literals[options], self._literals[self._all - options] = literal, negation(literal)
            self.sets[literal[0]] = options
        return self._literals[options]

    def _forbid(self, *literals: Literal) -> None:
        nogood = frozenset(literals) - {TRUE}
        if nogood not in self._nogoods and FALSE not in nogood and nogood.isdisjoint(map(negation, nogood)):
            self._nogoods.add(nogood)
            self._formula.forbid(*nogood)
