"""Places in a model's text, and messages that point at them."""

import re
from bisect import bisect_right
from typing import NamedTuple

from movcsp.dsl.expressions.call_sites import caller
from movcsp.errors import MovcspError, Problem

EXCERPT_WIDTH = 100


class Source:
    """A model's text and the name that messages call it by."""

    def __init__(self, text: str, name: str) -> None:
        self.text = re.sub(r"\r\n?", "\n", text.removeprefix("\ufeff"))
        self.name = name
        self.asked_at = caller()
        self._line_starts = [0, *(match.end() for match in re.finditer("\n", self.text))]

    def locate(self, offset: int) -> tuple[int, int]:
        """The line, from 1, and the column, from 0."""
        line = bisect_right(self._line_starts, offset)
        return line, offset - self._line_starts[line - 1]


class Span(NamedTuple):
    """A stretch of a model's text, at which an error can point."""

    source: Source
    start: int
    end: int

    @property
    def written(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def where(self) -> str:
        return f"{self.source.name}:{self.source.locate(self.start)[0]}"

    def to(self, last: "Span") -> "Span":
        return Span(self.source, self.start, last.end)

    def problem(self, what: str, remedy: str = "") -> Problem:
        line, column = self.source.locate(self.start)
        return Problem(what, f"{self.source.name}:{line}:{column + 1}", remedy, self._excerpt(line, column))

    def error(self, what: str, remedy: str = "") -> MovcspError:
        return MovcspError(*self.problem(what, remedy))

    def adopt(self, error: MovcspError, context: str = "") -> MovcspError:
        """The error of a call that this text led to, located here unless it already points into the text."""
        if all(problem.excerpt for problem in error.problems):
            return error
        return MovcspError.of(self._adopted(problem, context) for problem in error.problems)

    def _adopted(self, problem: Problem, context: str) -> Problem:
        # A place in another file, such as a cell, is worth keeping. The Python that asked for the model is not.
        place = "" if problem.where in ("", self.where, self.source.asked_at) else f"{problem.where}:"
        return self.problem(" ".join(filter(None, [place, problem.what, context])), problem.remedy)

    def _excerpt(self, line: int, column: int) -> str:
        hidden = 0 if column < EXCERPT_WIDTH - 20 else column - EXCERPT_WIDTH // 2
        first = self.start - column + hidden
        shown = self.source.text[first : first + EXCERPT_WIDTH].partition("\n")[0]
        shown = "".join(character if character.isprintable() else " " for character in shown).rstrip()
        indent = column - hidden
        carets = "^" * max(1, min(self.end - self.start, len(shown) - indent))
        return f"{line:>5} | {shown}\n{'':>5} | {' ' * indent}{carets}"


class Passage(str):
    """One statement with its comments blanked out. It knows its place, so the grammar needs no state."""

    whole: Span

    def __new__(cls, text: str, whole: Span) -> "Passage":
        passage = super().__new__(cls, text)
        passage.whole = whole
        return passage

    def span(self, start: int, end: int) -> Span:
        source, offset, _ = self.whole
        return Span(source, offset + start, offset + end)
