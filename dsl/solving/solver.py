"""What `Model.solve` asks of a solver other than the native one."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from movcsp.dsl.statement import Statement
from movcsp.exact import Exact
from movcsp.runtime.resuming import Earlier
from movcsp.runtime.settings import Settings


class Found(NamedTuple):
    """One solution. It is evaluated again on the model, and must be feasible and have the `values` claimed."""

    choices: Sequence[int]  # for each of the statement's variables, a position in its values
    starts: Sequence[int] = ()  # for each task, in steps of the timeline, if there is one
    values: Sequence[Exact] | None = None  # of the objectives, in the user's units and signs
    proven: bool = True  # that nothing dominates it


class Answer(NamedTuple):
    """The end of a solve. If it is `complete` and nothing was found, the model is infeasible."""

    found: Sequence[Found]
    complete: bool
    nodes: int = 0
    method: str = ""
    interrupted: bool = False


class Solver(Protocol):
    def solve(
        self,
        statement: Statement,
        settings: Settings,
        started: float,
        on_found: Callable[[Found], None] | None,
        earlier: Earlier | None,
    ) -> Answer:
        """The time limit counts from `started` on `jit.clock`. `on_found` is called on the caller's thread.

        The points of an `earlier` run are feasible, and need not be found again.
        """
