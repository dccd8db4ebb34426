"""What `Model.solve` asks of a solver."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol, runtime_checkable

from movcsp.dsl.statement import Statement
from movcsp.exact import Exact
from movcsp.runtime.resuming import Earlier
from movcsp.runtime.settings import Settings

if TYPE_CHECKING:
    from movcsp.dsl.results.solutions import SolutionBatch
    from movcsp.network import Network
    from movcsp.runtime.run import Outcome

Claims = Sequence[tuple[Exact, ...] | None]  # the objective values that a solver states for each solution, if any
OnSolutions = Callable[["SolutionBatch", Claims], None]


class SolverResult(NamedTuple):
    """The end of a search. Its solutions are evaluated again on the model before any is shown."""

    solutions: "SolutionBatch"
    claims: Claims
    complete: bool
    started: float  # on `jit.clock`, moved on by the time spent importing an engine
    nodes: int
    method: str
    interrupted: bool
    notes: tuple[str, ...] = ()
    # Which solutions are non-dominated follows from a lower bound set on a network, or else the solver says so.
    certificate: "tuple[Network, Outcome] | None" = None
    proven: Sequence[bool] = ()


# Takes the start of the time limit on `jit.clock`, a callback for the caller's thread, and an earlier run.
Search = Callable[[float, OnSolutions | None, Earlier | None], SolverResult]


@runtime_checkable
class Solver(Protocol):
    def prepare(self, statement: Statement, settings: Settings) -> Search:
        """The search, ready to run. Ctrl-C may abort the preparation; the search answers it with what it has."""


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


@runtime_checkable
class ListingSolver(Protocol):
    """A solver that hands over its solutions one by one, as `CpSat` does. `as_solver` makes a `Solver` of it."""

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
