"""Runs the user's solver on one relaxation after another, under one time limit."""

from dataclasses import replace

from movcsp.dsl.precision.goals import exactly_rewritten, subobjectives_of
from movcsp.dsl.precision.relaxation import Relaxer
from movcsp.dsl.precision.search import ExactSearch, RelaxationResult, Stopped
from movcsp.dsl.precision.sizes import Sizes
from movcsp.dsl.precision.solving import RelaxationRunner
from movcsp.dsl.results.solutions import SolutionBatch
from movcsp.dsl.solving.solver import Solver
from movcsp.dsl.statement import Statement
from movcsp.runtime.interrupts import deferred_interrupts
from movcsp.runtime.jit import clock
from movcsp.runtime.settings import Settings

_SOLVERS_SHARE = 0.85  # of the time limit, where placing its solutions on the calendars is slow
_GRACE = 0.5  # seconds


class SharedClockRunner:
    """Adds up the runs' statistics. A relaxation whose numbers are too fine is relaxed in its turn."""

    def __init__(self, settings: Settings, solver: Solver, started: float, *, reserves_time: bool) -> None:
        self.started = started
        self.nodes = 0
        self.method = ""
        self.interrupted = False
        self.notes: tuple[str, ...] = ()
        self._solver, self._limit = solver, settings.time_limit
        is_shortened = reserves_time and self._limit is not None
        self._settings = replace(settings, time_limit=_SOLVERS_SHARE * (self._limit or 0)) if is_shortened else settings

    def is_late(self) -> bool:
        return self._limit is not None and clock() - self.started >= self._limit + _GRACE

    def run(self, relaxed: Statement, all_solutions: bool) -> RelaxationResult:
        """The points found so far are not passed on: a solver may take an earlier point to be one of its model."""
        limit = self._settings.time_limit
        with deferred_interrupts() as pressed:
            if self.method and (pressed.is_set() or (limit is not None and clock() - self.started >= limit)):
                raise Stopped
        runner = RelaxationRunner(relaxed, self._settings, self._solver, self.started, None)
        try:
            rewritten, fits = exactly_rewritten(relaxed)
            return runner.run(rewritten, (), all_solutions) if fits else _precisely(rewritten, runner, all_solutions)
        finally:
            self.started, self.notes = runner.started, runner.notes
            self.nodes += runner.nodes
            self.method = self.method or runner.method
            self.interrupted |= runner.interrupted


def _precisely(statement: Statement, runner: RelaxationRunner, all_solutions: bool) -> RelaxationResult:
    relaxer = Relaxer(Sizes(statement.ranges))
    subobjectives = subobjectives_of(statement, relaxer)
    search = ExactSearch(statement, relaxer, subobjectives, runner.run, SolutionBatch.none(statement))
    try:
        search.prove()
        if all_solutions:
            search.list_ties([goal.expr for goal in statement.objectives])
    except Stopped:
        bound = None if search.bound is None else list(map(subobjectives.lower_bound, search.bound))
        return RelaxationResult(search.found, False, bound)
    return RelaxationResult(search.found, True, None)
