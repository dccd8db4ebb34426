"""Cuts a model into statements, so that a fault in one does not hide the faults of the others.

A statement ends with its line, unless a bracket is open or an operator stands on either side of the line break.
No statement's first word is needed for that, so new kinds of statement cannot change how a model is read.
"""

import re
from collections.abc import Iterator

from movcsp.dsl.text.limits import MAX_NESTING
from movcsp.dsl.text.source import Passage, Source, Span
from movcsp.errors import Problem

RESERVED = ("and", "or", "not", "implies", "in", "for", "if", "then", "else")
QUOTED = r""""(?:[^"\n]|"")*+"|'(?:[^'\n]|'')*+'"""

_JOINING_WORDS = "|".join([*RESERVED, "after", "penalty", "with"])
_QUOTED_OR_COMMENT = re.compile(rf"({QUOTED})|#[^\n]*")
_BRACKET = re.compile(rf"{QUOTED}|[()\[\]{{}}]")
_ENDS_OPEN = re.compile(rf"(?:[-+*/%^|,:=<>]|\.\.|\b(?:{'|'.join(RESERVED)}))$")
_CARRIES_ON = re.compile(rf"\s*(?:[-+*/%^|,:=<>!(\[{{]|\.\.|(?:{_JOINING_WORDS})\b)")
# No expression holds two names in a row, so these start a statement even after a bracket that was left open.
_SURELY_NEW = re.compile(
    rf"\s*(?:param|var|let|function|task|link|require|prefer|m(?:in|ax)imi[sz]e)\s+(?!(?:{_JOINING_WORDS}|on)\b)\w"
)
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


def split(source: Source) -> Iterator[tuple[Passage, Problem | None]]:
    """Each statement, with the fault in its brackets if there is one."""
    text = _QUOTED_OR_COMMENT.sub(lambda match: match[1] or " " * len(match[0]), source.text)
    brackets = _Brackets(source)
    start = end = 0
    ends_open = False
    for line in re.finditer(r"\S[^\n]*", text):
        written = line[0].rstrip()
        is_joined = (brackets.open or ends_open or _CARRIES_ON.match(written)) and not _SURELY_NEW.match(written)
        if not end:
            start = line.start()
        elif not is_joined:
            yield Passage(text[start:end], Span(source, start, end)), brackets.fault()
            start, brackets = line.start(), _Brackets(source)
        end = line.start() + len(written)
        brackets.follow(text, line.start(), end)
        ends_open = _ENDS_OPEN.search(written[-10:]) is not None
    if end:
        yield Passage(text[start:end], Span(source, start, end)), brackets.fault()


class _Brackets:
    """The brackets of one statement."""

    def __init__(self, source: Source) -> None:
        self.open: list[int] = []
        self._source = source
        self._fault: Problem | None = None

    def follow(self, text: str, start: int, end: int) -> None:
        for match in _BRACKET.finditer(text, start, end):
            mark, offset = match[0], match.start()
            if mark in _CLOSERS:
                self.open.append(offset)
                if len(self.open) > MAX_NESTING:
                    remedy = "Name the inner parts with 'let'."
                    self._note(offset, f"Brackets are nested more than {MAX_NESTING} deep.", remedy)
            elif len(mark) > 1:
                continue
            elif not self.open:
                self._note(offset, f"This '{mark}' closes nothing.", "Remove it, or open the bracket.")
            elif mark != (closer := _CLOSERS[text[self.open.pop()]]):
                self._note(offset, f"Expected '{closer}', not '{mark}'.")

    def fault(self) -> Problem | None:
        if self.open:
            mark = self._source.text[self.open[-1]]
            self._note(self.open[-1], f"This '{mark}' is never closed.", f"Add the '{_CLOSERS[mark]}'.")
        return self._fault

    def _note(self, offset: int, what: str, remedy: str = "") -> None:
        if self._fault is None:
            self._fault = Span(self._source, offset, offset + 1).problem(what, remedy)
