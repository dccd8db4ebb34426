"""The native solver as a `Solver`, and the same interface for a solver that lists its solutions one by one."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from movcsp.dsl.compiler import compile_statement
from movcsp.dsl.expressions.call_sites import refusal
from movcsp.dsl.results.checks import as_solutions
from movcsp.dsl.results.solutions import SolutionBatch
from movcsp.dsl.solving.solver import Found, ListingSolver, OnSolutions, Search, Solver, SolverResult
from movcsp.dsl.statement import Statement
from movcsp.network.units import user_values
from movcsp.runtime import run
from movcsp.runtime.jit import clock
from movcsp.runtime.resuming import Earlier
from movcsp.runtime.settings import Settings
from movcsp.runtime.supervisor import choose_engine
from movcsp.solving import search_from


@dataclass(frozen=True)
class NativeSolver:
    """Compiles a model to a network and runs one of the engines on it.

    `tactics` holds an engine's `Tactics` under "general", "scheduling" or "resources".
    It is for tests and benchmarks.
    """

    tactics: Mapping[str, Any] = field(default_factory=dict)

    def prepare(self, statement: Statement, settings: Settings) -> Search:
        settings = replace(settings, tactics=self.tactics)
        network = compile_statement(statement)
        before_import = clock()
        choose_engine(network, settings)
        import_seconds = clock() - before_import

        def search(started: float, on_solutions: OnSolutions | None, earlier: Earlier | None) -> SolverResult:
            def report(new: run.Solutions) -> None:
                if on_solutions:
                    on_solutions(SolutionBatch(statement, new.options, new.starts), user_values(network, new.costs))

            started += import_seconds
            outcome = search_from(
                network, settings, earlier, started=started, on_solutions=report if on_solutions else None
            )
            costs, options, starts = outcome.solutions
            return SolverResult(
                SolutionBatch(statement, options, starts),
                user_values(network, costs),
                complete=outcome.bound is None,
                started=started,
                nodes=int(outcome.nodes),
                method=outcome.method,
                interrupted=outcome.interrupted,
                notes=outcome.notes,
                certificate=(network, outcome),
            )

        return search


@dataclass(frozen=True)
class _FromListing:
    solver: ListingSolver

    def prepare(self, statement: Statement, settings: Settings) -> Search:
        def search(started: float, on_solutions: OnSolutions | None, earlier: Earlier | None) -> SolverResult:
            def report(new: Found) -> None:
                if on_solutions:
                    on_solutions(as_solutions(statement, [new]), [_claim(new)])

            answer = self.solver.solve(statement, settings, started, report if on_solutions else None, earlier)
            return SolverResult(
                as_solutions(statement, answer.found),
                [_claim(found) for found in answer.found],
                complete=answer.complete,
                started=started,
                nodes=answer.nodes,
                method=answer.method,
                interrupted=answer.interrupted,
                proven=[found.proven for found in answer.found],
            )

        return search


def _claim(found: Found) -> tuple[Any, ...] | None:
    return None if found.values is None else tuple(found.values)


def as_solver(given: Solver | ListingSolver | None) -> Solver:
    """The solver that the `solver` argument of `Model.solve` stands for."""
    if given is None:
        return NativeSolver()
    if isinstance(given, type) or not isinstance(given, Solver | ListingSolver):
        raise refusal(f"The solver is {given!r}.", "Give CpSat() of movcsp.adapters, or nothing for the native one.")
    return given if isinstance(given, Solver) else _FromListing(given)
