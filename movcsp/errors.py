"""The one error that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple, Self


class Problem(NamedTuple):
    """One fault: what is wrong, where (a cell, a span of text, a Python call) and how to mend it."""

    what: str
    where: str = ""
    remedy: str = ""
    excerpt: str = ""  # a source line with carets under it

    def __str__(self) -> str:
        text = " ".join(filter(None, [f"{self.where}:" if self.where else "", self.what, self.remedy]))
        return f"{text}\n{self.excerpt}" if self.excerpt else text


class MovcspError(ValueError):
    """Input that cannot be used. `problems` holds every fault that was found."""

    def __init__(self, what: str, where: str = "", remedy: str = "", excerpt: str = "") -> None:
        super().__init__(what, where, remedy, excerpt)
        self.problems: tuple[Problem, ...] = (Problem(what, where, remedy, excerpt),)

    @classmethod
    def of(cls, problems: Iterable[Problem]) -> Self:
        """One error for several faults, of which there must be at least one."""
        found = tuple(problems)
        error = cls(*found[0])
        error.problems = found
        return error

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def near_miss(name: str, known: Iterable[str]) -> str:
    """A remedy that offers the known name closest to a misspelt one, or nothing if none is close."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    matches = get_close_matches(name.casefold(), by_folded, n=1)
    return f"Did you mean '{by_folded[matches[0]]}'?" if matches else ""
