"""The solver that `Model.solve` is given, which also solves bare networks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from movcsp.adapters.cpsat.epsilon import FrontSearch
from movcsp.adapters.cpsat.formulation import CpSolution, Formulation
from movcsp.adapters.cpsat.models import formulate_model
from movcsp.adapters.cpsat.networks import formulate_network
from movcsp.adapters.cpsat.session import OutOfTime, Session
from movcsp.adapters.cpsat.shortcuts import shortcuts_for
from movcsp.arrays import Ints
from movcsp.dsl.analysis.polarity import polarity_of
from movcsp.dsl.solving.solver import Answer, Found
from movcsp.dsl.statement import Statement
from movcsp.errors import MovcspError
from movcsp.exact import Exact, simplest
from movcsp.front import Front
from movcsp.network import Network
from movcsp.runtime.interrupts import deferred_interrupts
from movcsp.runtime.resuming import Earlier
from movcsp.runtime.run import Outcome, Solutions
from movcsp.runtime.settings import Progress, Settings
from movcsp.solving import solve_network

_METHOD = "CP-SAT ε-constraint"


@dataclass(frozen=True, kw_only=True)
class CpSat:
    """OR-Tools' CP-SAT in an ε-constraint loop, as a solver for `Model.solve(solver=CpSat())`.

    Its search is independent of the native solver's, and so serves to check it.

    Args:
        presolve: Whether CP-SAT simplifies each model before it searches.
        first_pass: Whether to spend a few short solves on the whole range of the front before the proofs begin,
            which serves a run that is cut short.
    """

    presolve: bool = True
    first_pass: bool = True

    def solve(
        self,
        statement: Statement,
        settings: Settings,
        started: float,
        on_found: Callable[[Found], None] | None,
        earlier: Earlier | None = None,
    ) -> Answer:
        """Solve a model's statement. `Model.solve` calls this, and makes a front of the answer.

        Args:
            statement: The model's variables, requirements and objectives.
            settings: The time limit, workers and other options of the solve.
            started: When the time limit began, on the clock that leaves out the compilation of kernels.
            on_found: Called on the caller's thread with each new solution.
            earlier: An earlier run, whose points need not be found again.

        Returns:
            The solutions found, and whether they are the whole front.

        Raises:
            MovcspError: If a cluster is given, or the numbers are too large for CP-SAT.
        """
        signs = [polarity_of(goal) for goal in statement.objectives]
        with deferred_interrupts() as interrupted:
            session = Session(settings, started, self.presolve, interrupted)
            answer = self._answer(partial(formulate_model, statement), signs, session, on_found, earlier or Earlier())
        if answer.complete or answer.found or not self.first_pass or settings.time_limit == 0:
            return answer
        # A large plan can use up its time before CP-SAT has even been told of it.
        guesses = shortcuts.guesses() if (shortcuts := shortcuts_for(statement)) else ()
        guessed = [Found(guess.options, guess.starts, _signed(guess.values, signs), False) for guess in guesses]
        return answer._replace(found=guessed)

    def solve_network(
        self,
        network: Network,
        *,
        time_limit: float | None = None,
        workers: int | None = None,
        all_solutions: bool = False,
        on_progress: Callable[[Progress], object] | None = None,
    ) -> Front:
        """Find the front of a bare network.

        Args:
            network: The network to solve.
            time_limit: Seconds after which a partial front is returned.
            workers: The number of CP-SAT's threads; by default, all cores.
            all_solutions: Whether to list every solution at each point, instead of one.
            on_progress: Called with a `Progress` a few times a second.

        Returns:
            The front. A partial one has no bound or gap.

        Raises:
            MovcspError: If an argument is invalid, or the costs are too large for CP-SAT.
        """
        return solve_network(
            network,
            search=self._search_network,
            time_limit=time_limit,
            workers=workers,
            all_solutions=all_solutions,
            on_progress=on_progress,
        )

    def _search_network(
        self, network: Network, settings: Settings, _: Earlier | None, *, started: float, **__: object
    ) -> Outcome:
        count = network.objective_count
        with deferred_interrupts() as interrupted:
            session = Session(settings, started, self.presolve, interrupted)
            answer = self._answer(partial(formulate_network, network), [1] * count, session, None, Earlier())
        return Outcome(
            _as_solutions(network, answer.found),
            None if answer.complete else np.zeros((1, count), dtype=np.int64),
            answer.nodes,
            answer.method,
            answer.interrupted,
            proven=[found.proven for found in answer.found],
        )

    def _answer(
        self,
        formulate: Callable[[Callable[[], None]], Formulation],
        signs: Sequence[int],
        session: Session,
        on_found: Callable[[Found], None] | None,
        earlier: Earlier,
    ) -> Answer:
        if session.settings.cluster is not None:
            raise MovcspError("CP-SAT does not run on a cluster.", remedy="Leave it out, or use the native solver.")

        def as_found(solution: CpSolution, proven: bool) -> Found:
            return Found(solution.options, solution.starts, _signed(formulation.values(solution), signs), proven)

        def newly_known() -> list[Ints]:
            partner = session.settings.partner
            return [_costs(formulation, signs, values) for values in partner.new_points()] if partner else []

        search, complete = None, False
        try:
            formulation = formulate(session.check)
            session.tuning = formulation.tuning
            report = None if on_found is None else lambda new: on_found(as_found(new, False))
            search = FrontSearch(formulation, session, report, newly_known)
            if not session.settings.all_solutions:
                _resume(search, formulation, signs, earlier)
            if self.first_pass and len(signs) > 1:
                search.first_pass()
            search.exhaust()
            if session.settings.all_solutions:
                search.list_ties()
            complete = True
        except OutOfTime:
            pass
        except KeyboardInterrupt:
            session.interrupted.set()
        found = [as_found(*result) for result in search.results()] if search else []
        return Answer(found, complete, session.nodes, _METHOD, session.interrupted.is_set())


def _resume(search: FrontSearch, formulation: Formulation, signs: Sequence[int], earlier: Earlier) -> None:
    costs = partial(_costs, formulation, signs)
    for point in earlier.points:
        (search.region.add_proven if point.proven else search.region.add_point)(costs(point.values))
    if earlier.bound is not None:
        search.region.keep_above(np.array(list(map(costs, earlier.bound))).reshape(-1, len(signs)))


def _costs(formulation: Formulation, signs: Sequence[int], values: Sequence[Exact]) -> Ints:
    return np.array(formulation.costs(_signed(values, signs)), dtype=np.int64)


def _signed(values: Sequence[Exact], signs: Sequence[int]) -> tuple[Exact, ...]:
    return tuple(simplest(sign * value) for sign, value in zip(signs, values, strict=True))


def _as_solutions(network: Network, found: Sequence[Found]) -> Solutions:
    if not found:
        return Solutions.none(network)
    columns = zip(*((one.values, one.choices, one.starts) for one in found), strict=True)
    return Solutions(*(np.array(column, dtype=np.int64) for column in columns))
