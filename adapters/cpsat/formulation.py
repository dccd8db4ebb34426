"""A problem as CP-SAT gets it, whether it came from a model or from a network."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, Protocol

from ortools.sat.python.cp_model import CpModel, CpSolver, CpSolverSolutionCallback

from movcsp.adapters.cpsat.choices import Choice
from movcsp.adapters.cpsat.linear import Linear, out_of_range
from movcsp.adapters.cpsat.program import Program
from movcsp.exact import Exact


class CpSolution(NamedTuple):
    """One solution, in the terms of a formulation."""

    costs: tuple[int, ...]  # each objective above its least, in its own unit
    options: tuple[int, ...]
    starts: tuple[int, ...]


class HeuristicSolution(NamedTuple):
    """A feasible solution that was worked out without CP-SAT."""

    values: Sequence[Exact]  # of the objectives as they are minimised
    options: Sequence[int]
    starts: Sequence[int]


class Shortcuts(Protocol):
    def guesses(self) -> Iterable[HeuristicSolution]:
        """Quick solutions from all over the range of the front."""

    def left_shifted(self, options: Sequence[int], starts: Sequence[int]) -> HeuristicSolution:
        """The same options with the earliest starts, which is no worse."""


class Formulation:
    """All objectives are minimised. Two solutions count as one unless they differ in a `visible` choice."""

    def __init__(
        self,
        program: Program,
        objectives: Sequence[Linear],
        choices: Sequence[Choice],
        starts: Sequence[Linear],
        visible: Sequence[int],
        shortcuts: Shortcuts | None = None,
    ) -> None:
        self.objectives = [objective.scaled() for objective in objectives]
        self.ceiling = [objective.high - objective.low + 1 for objective in self.objectives]
        self.visible = visible
        # A bound on a makespan or a bottleneck propagates well, so the longest sum is the one to minimise.
        self.free = max(range(len(objectives)), key=lambda index: (len(objectives[index].terms), self.ceiling[index]))
        is_timed = any(start.terms for start in starts)
        # Measured on the benchmarks: the full relaxation pays, and cuts on top of it pay only for schedules.
        self.tuning = {"linearization_level": 1 if program.has_weak_relaxation else 2, "cut_level": int(is_timed)}
        self._shortcuts = shortcuts
        self._positions = [choice.position for choice in choices]
        self._starts = [program.whole(start) for start in starts]
        self._model = program.model
        if fault := self._model.validate():
            raise out_of_range(fault)

    def between(self, least: Sequence[int], most: Sequence[int]) -> CpModel:
        """A copy of the model in which the costs lie between two vectors, both included."""
        model = self._model.clone()
        for objective, low, high in zip(self.objectives, least, most, strict=True):
            if (low, high) != (0, objective.high - objective.low):
                model.add_linear_constraint(objective.expr, objective.low + low, objective.low + high)
        return model

    def exclude(self, model: CpModel, solution: CpSolution) -> None:
        """Rule out every solution that counts as this one."""
        differences = [model.new_bool_var("") for _ in self.visible]
        for choice, differs in zip(self.visible, differences, strict=True):
            model.add(self._positions[choice] != solution.options[choice]).only_enforce_if(differs)
            model.add(self._positions[choice] == solution.options[choice]).only_enforce_if(~differs)
        model.add_bool_or(differences)

    def read(self, source: CpSolver | CpSolverSolutionCallback) -> CpSolution:
        costs = tuple(source.value(objective.expr) - objective.low for objective in self.objectives)
        return CpSolution(costs, tuple(map(source.value, self._positions)), tuple(map(source.value, self._starts)))

    def left_shifted(self, solution: CpSolution) -> CpSolution:
        """The solution with its earliest starts. CP-SAT lets tasks idle, which would cost a solve for each delay."""
        if self._shortcuts is None:
            return solution
        return self._adopt(self._shortcuts.left_shifted(solution.options, solution.starts))

    def guesses(self) -> Iterator[CpSolution]:
        return map(self._adopt, self._shortcuts.guesses() if self._shortcuts else ())

    def values(self, solution: CpSolution) -> list[Exact]:
        return [objective.value(cost) for objective, cost in zip(self.objectives, solution.costs, strict=True)]

    def costs(self, values: Sequence[Exact]) -> list[int]:
        """The least cost vector that reaches these values, held within the objectives' ranges."""
        pairs = zip(self.objectives, values, self.ceiling, strict=True)
        return [min(max(objective.cost(value), 0), ceiling) for objective, value, ceiling in pairs]

    def _adopt(self, guess: HeuristicSolution) -> CpSolution:
        return CpSolution(tuple(self.costs(guess.values)), tuple(guess.options), tuple(guess.starts))
