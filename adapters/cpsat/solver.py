"""The solver that `Model.solve` is given, and its like for a bare network."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from movcsp.adapters.cpsat.epsilon import FrontSearch
from movcsp.adapters.cpsat.formulation import Formulation, Reading
from movcsp.adapters.cpsat.models import formulate_model
from movcsp.adapters.cpsat.networks import formulate_network
from movcsp.adapters.cpsat.session import OutOfTime, Session
from movcsp.adapters.cpsat.shortcuts import shortcuts_for
from movcsp.dsl.analysis.polarity import polarity_of
from movcsp.dsl.solving.solver import Answer, Found
from movcsp.dsl.statement import Statement
from movcsp.errors import MovcspError
from movcsp.exact import Exact, simplest
from movcsp.front import Front, Objective, Point, Stats
from movcsp.front.assembly import front_of_points
from movcsp.network import Ints, Network
from movcsp.network.evaluation import check_solutions, fingerprint
from movcsp.network.units import user_values
from movcsp.runtime import jit
from movcsp.runtime.interrupts import deferred_interrupts
from movcsp.runtime.resuming import Earlier
from movcsp.runtime.run import Solutions
from movcsp.runtime.settings import Progress, Settings
from movcsp.solving import spelt_out

_METHOD = "CP-SAT ε-constraint"


@dataclass(frozen=True, kw_only=True)
class CpSat:
    """Finds the front by an ε-constraint loop: `model.solve(solver=CpSat())`.

    `presolve` is CP-SAT's own. `first_pass` spends a few short solves on the whole range of the front before the
    proofs begin, which serves a run that is cut short.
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
        """The `Solver` protocol, which `Model.solve` calls."""
        signs = [polarity_of(goal) for goal in statement.objectives]
        with deferred_interrupts() as interrupted:
            session = Session(settings, started, self.presolve, interrupted)
            answer = self._answer(partial(formulate_model, statement), signs, session, on_found, earlier or Earlier())
        if answer.complete or answer.found or not self.first_pass or settings.time_limit == 0:
            return answer
        # A large plan can use up its time before CP-SAT has even been told of it.
        drafts = shortcuts.guesses() if (shortcuts := shortcuts_for(statement)) else ()
        guessed = [Found(draft.options, draft.starts, _signed(draft.values, signs), False) for draft in drafts]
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
        """The front of a bare network."""
        settings = Settings(
            time_limit=time_limit, workers=workers, all_solutions=all_solutions, on_progress=on_progress
        )
        started = jit.clock()
        objectives = [Objective(part.name, part.sense) for part in network.components if part.sense is not None]
        with deferred_interrupts() as interrupted:
            session = Session(settings, started, self.presolve, interrupted)
            answer = self._answer(partial(formulate_network, network), [1] * len(objectives), session, None, Earlier())
        solutions = _as_solutions(network, answer.found)
        check_solutions(network, solutions)
        points = [
            Point(values, answer.found[row].proven, partial(spelt_out, network, solutions, row))
            for row, values in enumerate(user_values(network, solutions.costs))
        ]
        return front_of_points(
            objectives,
            points,
            complete=answer.complete,
            all_solutions=all_solutions,
            stats=Stats(jit.clock() - started, answer.nodes, answer.method),
            interrupted=answer.interrupted,
            fingerprint=fingerprint(network),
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

        def as_found(reading: Reading, proven: bool) -> Found:
            return Found(reading.options, reading.starts, _signed(formulation.values(reading), signs), proven)

        search, complete = None, False
        try:
            formulation = formulate(session.check)
            session.tuning = formulation.tuning
            search = FrontSearch(formulation, session, on_found and (lambda new: on_found(as_found(new, False))))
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
    def costs(values: Sequence[Exact]) -> Ints:
        return np.array(formulation.costs(_signed(values, signs)), dtype=np.int64)

    for point in earlier.points:
        (search.region.add_proven if point.proven else search.region.add_point)(costs(point.values))
    if earlier.bound is not None:
        search.region.keep_above(np.array(list(map(costs, earlier.bound))).reshape(-1, len(signs)))


def _signed(values: Sequence[Exact], signs: Sequence[int]) -> tuple[Exact, ...]:
    return tuple(simplest(sign * value) for sign, value in zip(signs, values, strict=True))


def _as_solutions(network: Network, found: Sequence[Found]) -> Solutions:
    if not found:
        return Solutions.none(network)
    columns = zip(*((one.values, one.choices, one.starts) for one in found), strict=True)
    return Solutions(*(np.array(column, dtype=np.int64) for column in columns))
