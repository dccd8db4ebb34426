"""Where in the user's Python something was written."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from movcsp.errors import MovcspError

_LIBRARIES = ("movcsp.", "numpy.", "pandas.", "functools.", "fractions.")


def caller() -> str:
    """The file and line of the nearest call from outside this package."""
    frame: FrameType | None = sys._getframe(1)
    while frame is not None and f"{frame.f_globals.get('__name__')}.".startswith(_LIBRARIES):
        frame = frame.f_back
    return "" if frame is None else f"{frame.f_code.co_filename}:{frame.f_lineno}"


def is_users_call() -> bool:
    """Whether the function that asks was called from outside this package, and not by the reader of a file."""
    return not f"{sys._getframe(2).f_globals.get('__name__')}.".startswith("movcsp.")


def refusal(what: str, remedy: str = "", where: str = "") -> MovcspError:
    """An error located at `where`, or else at the user's call."""
    return MovcspError(what, where or caller(), remedy)


@contextmanager
def located(where: str) -> Iterator[None]:
    """Blame what was written at `where` for any refusal, and not the call that solves the model."""
    try:
        yield
    except MovcspError as error:
        raise MovcspError.of(problem._replace(where=where or problem.where) for problem in error.problems) from None
