"""What a solver found, evaluated again on the model."""

from collections.abc import Sequence

import numpy as np

from movcsp.dsl.analysis.polarity import polarity_of
from movcsp.dsl.results.points import SolutionDecoder, earliest
from movcsp.dsl.results.solutions import SolutionBatch
from movcsp.dsl.solving.solver import Found
from movcsp.dsl.statement import Statement
from movcsp.exact import Exact

Values = tuple[Exact, ...]


def as_solutions(statement: Statement, found: Sequence[Found]) -> SolutionBatch:
    if not found:
        return SolutionBatch.none(statement)
    choices = np.array([item.choices for item in found], dtype=np.int64)
    starts = np.array([item.starts for item in found], dtype=np.int64)
    sizes = np.array([len(variable.values) for variable in statement.variables])
    if choices.shape[1] != len(sizes) or ((choices < 0) | (choices >= sizes)).any():
        raise RuntimeError("Internal error: the solver returned something that is no assignment of the model.")
    return SolutionBatch(statement, choices, starts)


def checked(
    solutions: SolutionBatch, claims: Sequence[Values | None], is_final: bool
) -> tuple[SolutionDecoder, list[Values]]:
    """The solutions' true values. Until a search is complete, a solution may be better than its solver knows."""
    if not claims:  # and no kernel may be called, since Ctrl-C can leave the compiler busy on another thread
        return SolutionDecoder(solutions, is_earliest=True), []
    _check_feasible(solutions)
    if not is_final and (moved := earliest(solutions)) is not solutions:
        _check_feasible(solutions := moved)
    values = solutions.objective_values()
    if values != claims:
        senses = [polarity_of(goal) for goal in solutions.statement.objectives]
        for true, claim in zip(values, claims, strict=True):
            if claim is None or true == claim:
                continue
            if is_final or any(sense * (a - b) > 0 for sense, a, b in zip(senses, true, claim, strict=True)):
                raise RuntimeError(f"Internal error: a solution that was said to be worth {claim} is worth {true}.")
    return SolutionDecoder(solutions, is_earliest=not is_final), values


def _check_feasible(solutions: SolutionBatch) -> None:
    for _, rule in solutions.faults():
        raise RuntimeError(f"Internal error: the solver returned a solution that breaks {rule}.")
