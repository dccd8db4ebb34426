"""The faults and assumptions met while reading, gathered so that one run reports them all."""

from collections.abc import Iterable
from types import TracebackType

from movcsp.errors import MovcspError, Problem

_PROBLEMS_SHOWN = 100


def listing(items: Iterable[str], most: int = 5) -> str:
    """Such as "A, B and C", or "A, B and 7 more"."""
    listed = list(dict.fromkeys(items))
    if len(listed) > most:
        listed[most - 1 :] = [f"{len(listed) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(listed[:-1]), *listed[-1:]]))


class Findings:
    """`with findings:` records a MovcspError and carries on after the block."""

    def __init__(self) -> None:
        self._problems: dict[Problem, None] = {}
        self._notes: dict[str, list[str]] = {}

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: TracebackType | None) -> bool:
        if not isinstance(error, MovcspError) or len(self._problems) > _PROBLEMS_SHOWN:
            return False
        self.add(error)
        return True

    def add(self, error: MovcspError) -> None:
        self._problems.update(dict.fromkeys(error.problems))
        if len(self._problems) > _PROBLEMS_SHOWN:
            self.raise_problems()

    def note(self, text: str, *examples: str) -> None:
        """Say something once. The examples of all calls with one text are listed after it."""
        self._notes.setdefault(text, []).extend(examples)

    @property
    def notes(self) -> list[str]:
        return [f"{text}: {listing(examples)}." if examples else text for text, examples in self._notes.items()]

    def raise_problems(self) -> None:
        problems = list(self._problems)
        if len(problems) > _PROBLEMS_SHOWN:
            problems[_PROBLEMS_SHOWN:] = [Problem("There are more problems. Mend these first.")]
        if problems:
            raise MovcspError.of(problems) from None
