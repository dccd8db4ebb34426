"""The native solver and CP-SAT at once."""

from collections import deque
from concurrent.futures import Future, wait
from dataclasses import dataclass, replace
from functools import partial, reduce
from threading import Thread

from movcsp.adapters.cpsat import CpSat
from movcsp.dsl.results.solutions import SolutionBatch
from movcsp.dsl.solving.solver import Claims, OnSolutions, Search, SolverResult
from movcsp.dsl.solving.solvers import NativeSolver, as_solver
from movcsp.dsl.statement import Statement
from movcsp.errors import MovcspError
from movcsp.runtime.interrupts import deferred_interrupts
from movcsp.runtime.partner import Partner
from movcsp.runtime.resuming import Earlier
from movcsp.runtime.settings import Progress, Settings

_TICK = 0.05


@dataclass(frozen=True)
class BothSolvers:
    """The native solver and CP-SAT at once, as a solver for `Model.solve(solver=BothSolvers())`.

    Each gets half of the workers, and at least one. They share their points, and the run ends when either has proved
    the front; a note on the front says which. Since they help each other, this is no cross-check: that is `compare`.

    Example:
        >>> from movcsp.adapters import BothSolvers, read_plan
        >>> len(read_plan("examples/pi.xlsx").solve(solver=BothSolvers()))
        9
    """

    def prepare(self, statement: Statement, settings: Settings) -> Search:
        """The search, ready to run."""
        return _JointSearch(statement, settings).run


class _JointSearch:
    """The native solver runs on the caller's thread, which hears Ctrl-C and calls the callbacks."""

    def __init__(self, statement: Statement, settings: Settings) -> None:
        self._statement = statement
        self._settings = settings
        self._heard_by_native, self._heard_by_cpsat = Partner(), Partner()
        self._found: list[SolutionBatch] = []  # a proof may rest on any of them
        self._unannounced: deque[tuple[SolutionBatch, Claims]] = deque()
        self._on_solutions: OnSolutions | None = None
        half = settings.threads // 2
        own = replace(settings, workers=settings.threads - half, on_progress=self._tick, partner=self._heard_by_native)
        self._native = NativeSolver().prepare(statement, own)
        own = replace(settings, workers=max(half, 1), cluster=None, on_progress=None, partner=self._heard_by_cpsat)
        self._cpsat = as_solver(CpSat()).prepare(statement, own)

    def run(self, started: float, on_solutions: OnSolutions | None, earlier: Earlier | None) -> SolverResult:
        self._on_solutions = on_solutions
        theirs: Future[SolverResult] = Future()
        with deferred_interrupts() as pressed:
            Thread(target=self._run_cpsat, args=(theirs, started, earlier), daemon=True).start()
            try:
                native = self._native(started, partial(self._share, self._heard_by_cpsat), earlier)
                while not (native.complete or native.interrupted or pressed.is_set() or wait([theirs], _TICK).done):
                    self._announce()
            finally:
                self._heard_by_cpsat.has_finished.set()
            try:
                return self._joined(native, theirs.result())
            except MovcspError as refusal:
                return native._replace(notes=(*native.notes, f"The native solver ran alone. {refusal}"))

    def _run_cpsat(self, result: Future[SolverResult], started: float, earlier: Earlier | None) -> None:
        try:
            result.set_result(self._cpsat(started, partial(self._share, self._heard_by_native), earlier))
            if result.result().complete:
                self._heard_by_native.has_finished.set()
        except BaseException as error:
            result.set_exception(error)

    def _share(self, listener: Partner, solutions: SolutionBatch, claims: Claims) -> None:
        if self._on_solutions:
            self._unannounced.append((solutions, claims))
        if not self._settings.all_solutions:
            self._found.append(solutions)
            for values in filter(None, claims):
                listener.tell(values)

    def _tick(self, progress: Progress) -> None:
        self._announce()
        if self._settings.on_progress:
            self._settings.on_progress(progress)

    def _announce(self) -> None:
        while self._unannounced and self._on_solutions:
            self._on_solutions(*self._unannounced.popleft())

    def _joined(self, native: SolverResult, cpsat: SolverResult) -> SolverResult:
        """The result of the solver that proved the front, or else the native one's for its bound, with all points."""
        result = cpsat if cpsat.complete and not native.complete else native
        if result.complete:
            prover = "the native solver" if result is native else "CP-SAT"
            result = result._replace(notes=(*result.notes, f"The result was proved by {prover}."))
        result = result._replace(nodes=native.nodes + cpsat.nodes, started=native.started)
        if self._settings.all_solutions:
            return result
        batches = [native.solutions, cpsat.solutions, *self._found]
        solutions = reduce(SolutionBatch.joined, batches, SolutionBatch.none(self._statement))
        count = len(solutions.choices)
        certificate = None if result.complete else result.certificate
        return result._replace(
            solutions=solutions, claims=[None] * count, certificate=certificate, proven=[False] * count
        )
