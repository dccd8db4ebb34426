"""The one error that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple, Self


class Problem(NamedTuple):
    """One fault in the input.

    Attributes:
        what: What is wrong.
        where: The cell, the span of text or the Python call, if that is known.
        remedy: How to mend it.
        excerpt: The line of a text model, with carets under the fault.
    """

    what: str
    where: str = ""
    remedy: str = ""
    excerpt: str = ""  # a source line with carets under it

    def __str__(self) -> str:
        text = " ".join(filter(None, [f"{self.where}:" if self.where else "", self.what, self.remedy]))
        return f"{text}\n{self.excerpt}" if self.excerpt else text


class MovcspError(ValueError):
    """Input that cannot be used. It is a `ValueError`, and its text gives every fault that was found.

    Args:
        what: What is wrong.
        where: The cell, the span of text or the Python call.
        remedy: How to mend it.
        excerpt: The line of a text model, with carets under the fault.

    Attributes:
        problems: A `Problem` for each fault.

    Example:
        >>> try:
        ...     Project().task("dig", [(-1, 100)], where="row 7")
        ... except MovcspError as error:
        ...     print(error.problems[0].where, "|", error.problems[0].remedy)
        row 7 | Give 0 or more.
    """

    def __init__(self, what: str, where: str = "", remedy: str = "", excerpt: str = "") -> None:
        super().__init__(what, where, remedy, excerpt)
        self.problems: tuple[Problem, ...] = (Problem(what, where, remedy, excerpt),)

    @classmethod
    def of(cls, problems: Iterable[Problem]) -> Self:
        """Make one error of several faults.

        Args:
            problems: At least one fault.

        Returns:
            The error, to be raised.
        """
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
