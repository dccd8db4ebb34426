"""The loose JSON of cfn files, in which quotes, commas and colons are optional and both kinds of bracket are alike."""

import json
import re
from collections.abc import Sequence
from itertools import chain

from movcsp.errors import MovcspError

MAX_NESTING = 32

_PIECE = re.compile(r'(?P<quoted>"(?:[^"\\\n]|\\.)*+")|(?P<mark>[][{}"])|(?P<comment>//.*)|(?:[^][{}"/]++|/(?!/))++')
_COMMENT = re.compile(r"(?m)^#.*")


class Bracketed(list["str | Bracketed"]):
    """What stands between two brackets."""

    __slots__ = ("where",)

    def __init__(self, where: str) -> None:
        self.where = where

    def fields(self, what: str) -> dict[str, "str | Bracketed"]:
        """The group as names, each followed by its value."""
        fields: dict[str, str | Bracketed] = {}
        for position in range(0, len(self), 2):
            name = self[position]
            if not isinstance(name, str):
                raise MovcspError(f"Expected the name of a field of {what}, not a bracket.", name.where)
            if position + 1 == len(self) or name in fields:
                raise MovcspError(f"The field {name[:40]!r} of {what} must be given once, with a value.", self.where)
            fields[name] = self[position + 1]
        return fields

    def tagged(self, tags: Sequence[str], what: str) -> "Bracketed":
        """A group of bare values, with each value's name before it."""
        if len(self) != len(tags):
            remedy = "Give those, in that order, or name the fields throughout the file."
            raise MovcspError(f"In a file without tags, {what} holds: {', '.join(tags)}.", self.where, remedy)
        group = Bracketed(self.where)
        group += chain.from_iterable(zip(tags, self, strict=True))
        return group

    def words(self, what: str) -> list[str]:
        words = [item for item in self if isinstance(item, str)]
        if len(words) < len(self):
            raise MovcspError(f"There are brackets inside {what}.", self.where, "Write one flat list.")
        return words


def parse_groups(text: str, name: str) -> Bracketed:
    line = 1
    open_groups = [Bracketed(f"{name}:{line}")]
    for piece in _PIECE.finditer(_COMMENT.sub("", text)):
        written = piece[0]
        if piece.lastgroup is None:
            open_groups[-1] += written.replace(",", " ").replace(":", " ").split()
            line += written.count("\n")
        elif piece.lastgroup == "quoted":
            open_groups[-1].append(_unquoted(written))
        elif piece.lastgroup == "mark":
            _follow_mark(written, open_groups, f"{name}:{line}")
    # Only the outermost may stay open. With the list of functions open too, the file may have been cut short.
    if len(open_groups) > 2:
        raise MovcspError("A bracket is never closed.", open_groups[-1].where, "Check that the file is complete.")
    if len(open_groups[0]) != 1 or not isinstance(whole := open_groups[0][0], Bracketed):
        raise MovcspError("A cfn file is one pair of brackets around 'problem', 'variables' and 'functions'.", name)
    return whole


def _follow_mark(mark: str, open_groups: list[Bracketed], where: str) -> None:
    if mark == '"':
        raise MovcspError("These quotes are never closed.", where)
    if mark in "]}":
        if len(open_groups) == 1:
            raise MovcspError(f"This '{mark}' closes nothing.", where)
        open_groups.pop()
    elif len(open_groups) > MAX_NESTING:
        raise MovcspError(f"Brackets are nested more than {MAX_NESTING} deep.", where)
    else:
        open_groups[-1].append(group := Bracketed(where))
        open_groups.append(group)


def _unquoted(written: str) -> str:
    if "\\" in written:
        try:
            return json.loads(written).encode("utf-8").decode("utf-8")  # half a surrogate pair could not be printed
        except ValueError:
            pass
    return written[1:-1]
