"""Runs CP-SAT on a thread of its own, while the caller's thread minds the clock, Ctrl-C and the progress report."""

import math
from collections.abc import Mapping
from concurrent.futures import Future, wait
from threading import Event, Thread
from time import perf_counter
from typing import NamedTuple

from ortools.sat.python import cp_model

from movcsp.adapters.cpsat.linear import out_of_range
from movcsp.runtime.settings import Settings
from movcsp.runtime.watch import Watch

_TICK = 0.02
_PATIENCE = 1.0  # for a solve that has been told to stop


class OutOfTime(Exception):
    """The time limit has passed, or Ctrl-C was pressed."""


class Attempt(NamedTuple):
    """The end of one solve. Unless it is a `proof`, a better solution or a first one may exist."""

    solver: cp_model.CpSolver | None  # holds the solution, if one was found
    proof: bool


class Session:
    def __init__(self, settings: Settings, started: float, presolve: bool, interrupted: Event) -> None:
        self.settings = settings
        self.points = 0
        self.nodes = 0
        self.interrupted = interrupted
        self.tuning: Mapping[str, int] = {}  # CP-SAT's parameters, by name
        self._watch = Watch(settings, started)
        self._presolve = presolve

    @property
    def seconds_left(self) -> float:
        return self._watch.seconds_left

    def check(self) -> None:
        """Raise `OutOfTime` if the run has to end."""
        if self._must_stop():
            raise OutOfTime

    def solve(
        self,
        model: cp_model.CpModel,
        seconds: float = math.inf,
        each_solution: cp_model.CpSolverSolutionCallback | None = None,
    ) -> Attempt:
        """Minimise the model's objective, or with `each_solution` list its solutions."""
        self.check()
        solver = self._new_solver(lists_solutions=each_solution is not None)
        ended: Future[cp_model.CpSolverStatus] = Future()

        def work() -> None:
            try:
                ended.set_result(solver.solve(model, each_solution))
            except BaseException as error:
                ended.set_exception(error)

        try:
            Thread(target=work, daemon=True).start()
            self._wait(ended, perf_counter() + seconds)
        except KeyboardInterrupt:  # from a program's own handler
            self.interrupted.set()
        finally:
            ended_by_itself = ended.done()
            _stop(solver, ended)
        if not ended.done():
            return Attempt(None, proof=False)
        status = ended.result()
        if status == cp_model.MODEL_INVALID and self._presolve:
            self._presolve = False  # it can rewrite a valid model with large numbers into one that overflows
            return self.solve(model, seconds, each_solution)
        if status == cp_model.MODEL_INVALID:
            raise out_of_range(model.validate())
        self.nodes += solver.num_branches
        has_solution = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        proof = ended_by_itself and status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
        return Attempt(solver if has_solution else None, proof)

    def _new_solver(self, lists_solutions: bool) -> cp_model.CpSolver:
        solver = cp_model.CpSolver()
        parameters = solver.parameters
        parameters.num_workers = 1 if lists_solutions else self.settings.threads
        parameters.enumerate_all_solutions = lists_solutions
        parameters.cp_model_presolve = self._presolve
        parameters.catch_sigint_signal = False  # or Python loses its handler, and Ctrl-C looks like a time limit
        parameters.absolute_gap_limit = 0  # the gap is a float, which cannot tell large costs apart
        # In 9.15 these two steps lose solutions once coefficients pass about 10^8.
        parameters.presolve_inclusion_work_limit = 0
        parameters.auto_detect_greater_than_at_least_one_of = False
        parameters.cp_model_probing_level = parameters.symmetry_level = 0  # dear, when paid for at every point
        if parameters.num_workers > 1:
            parameters.extra_subsolvers.append("max_lp")  # a few workers would do without the full relaxation
        for name, value in self.tuning.items():
            setattr(parameters, name, value)
        return solver

    def _wait(self, ended: Future[cp_model.CpSolverStatus], deadline: float) -> None:
        while wait([ended], _TICK).not_done and perf_counter() < deadline and not self._must_stop():
            pass

    def _must_stop(self) -> bool:
        self._watch.report(self.points)
        return self.interrupted.is_set() or self.seconds_left <= 0


def _stop(solver: cp_model.CpSolver, ended: Future[cp_model.CpSolverStatus]) -> None:
    """The request is repeated, because one that comes before the search has begun is lost."""
    deadline = perf_counter() + _PATIENCE
    while not ended.done() and perf_counter() < deadline:
        solver.stop_search()
        wait([ended], _TICK)
