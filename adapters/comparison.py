"""The native solver and CP-SAT on one problem, side by side."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np

from movcsp.adapters.cpsat import CpSat
from movcsp.arrays import Ints
from movcsp.dsl.model import Model
from movcsp.errors import MovcspError
from movcsp.exact import Exact, exact_text
from movcsp.front import Front, Point
from movcsp.front.exact_json import dumps, with_exact_text
from movcsp.network import Network
from movcsp.pareto.vectors import covered
from movcsp.runtime.interrupts import deferred_interrupts
from movcsp.runtime.settings import Pool, Progress

Values = tuple[Exact, ...]
Verdict = Literal["agree", "differ", "undecided"]

_NATIVE, _CPSAT = "the native solver", "CP-SAT"
_SHOWN = 10  # of a long list, in the readable form


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """The fronts of the native solver and of CP-SAT for one problem, as `compare` returns them.

    Attributes:
        native: The native solver's front.
        cpsat: CP-SAT's front.
        contradictions: Claims of one solver that a feasible solution disproves, as sentences.
        notes: Remarks on how the comparison was run.
    """

    native: Front
    cpsat: Front
    contradictions: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def verdict(self) -> Verdict:
        """Either "agree" or "differ"; or "undecided" if a solver was cut short with no contradiction so far."""
        if self.contradictions:
            return "differ"
        return "undecided" if "partial" in (self.native.status, self.cpsat.status) else "agree"

    @property
    def agree(self) -> bool:
        """Whether both solvers finished, with the same result."""
        return self.verdict == "agree"

    @property
    def only_native(self) -> tuple[Values, ...]:
        """The values of the points that only the native solver has."""
        return _missing_from(self.cpsat, self.native)

    @property
    def only_cpsat(self) -> tuple[Values, ...]:
        """The values of the points that only CP-SAT has."""
        return _missing_from(self.native, self.cpsat)

    @property
    def native_seconds(self) -> float:
        """The time that the native solver took."""
        return self.native.stats.seconds

    @property
    def cpsat_seconds(self) -> float:
        """The time that CP-SAT took."""
        return self.cpsat.stats.seconds

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C stopped either solver."""
        return self.native.interrupted or self.cpsat.interrupted

    def summary(self) -> str:
        """Describe the verdict.

        Returns:
            One line of text.
        """
        if self.verdict == "differ":
            return "The solvers differ."
        if self.verdict == "undecided":
            return f"Undecided: {'interrupted' if self.interrupted else 'out of time'}, with no difference so far."
        if self.native.status == "infeasible":
            return "The solvers agree: the model is infeasible."
        return f"The solvers agree on {_size(self.native)}."

    def to_dict(self) -> dict[str, Any]:
        """Convert the comparison to plain data.

        Returns:
            The fields that `to_json` writes.
        """
        only = {"only_native": list(map(list, self.only_native)), "only_cpsat": list(map(list, self.only_cpsat))}
        return {
            "version": 1,
            "verdict": self.verdict,
            "agree": self.agree,
            **with_exact_text(only),
            "contradictions": list(self.contradictions),
            "notes": list(self.notes),
            "native": self.native.to_dict(),
            "cpsat": self.cpsat.to_dict(),
        }

    def to_json(self) -> str:
        """Convert the comparison to JSON.

        Returns:
            The text, with the verdict and both fronts.
        """
        return dumps(self.to_dict())

    def __repr__(self) -> str:
        lines = [self.summary()]
        for name, front in (("native", self.native), ("CP-SAT", self.cpsat)):
            lines.append(f"  {name}  {front.status}, {_size(front)}, {front.stats.seconds:.3f} s")
        for name, points in ((_NATIVE, self.only_native), (_CPSAT, self.only_cpsat)):
            if points and self.verdict == "differ":
                lines.append(f"Only {name} has {', '.join(_shortened(list(map(_text, points))))}.")
        return "\n".join([*lines, *_shortened(self.contradictions), *self.notes])


def compare(
    problem: Model | Network,
    *,
    time_limit: float | None = None,
    workers: int | None = None,
    consistency: str = "auto",
    all_solutions: bool = False,
    cluster: Pool | None = None,
    on_progress: Callable[[str, Progress], object] | None = None,
) -> Comparison:
    """Solve with both solvers, one after the other. Each gets the whole `time_limit`.

    Args:
        problem: A `Model`, a `Project` or a `Network`.
        time_limit: Seconds for each solver.
        workers: The number of threads of each solver; by default, all cores.
        consistency: The native solver's consistency level.
        all_solutions: Whether to compare every solution at each point, instead of the points alone.
        cluster: A `Cluster` for the native solver.
        on_progress: Called a few times a second with the solver's name, "native" or "CP-SAT", and a `Progress`.

    Returns:
        Both fronts, and whether they agree.

    Raises:
        MovcspError: If an argument is invalid, or either solver refuses the problem.
    """
    if not isinstance(problem, Model | Network):
        raise MovcspError(f"{problem!r} cannot be solved.", remedy="Give a Model, a Project or a Network.")

    def options(name: str, limit: float | None) -> dict[str, Any]:
        progress = on_progress and partial(on_progress, name)
        return {"time_limit": limit, "workers": workers, "all_solutions": all_solutions, "on_progress": progress}

    def with_cpsat(solver: CpSat, limit: float | None) -> Front:
        if isinstance(problem, Network):
            return solver.solve_network(problem, **options(_CPSAT, limit))
        return problem.solve(solver=solver, **options(_CPSAT, limit))

    native = problem.solve(consistency=consistency, cluster=cluster, **options("native", time_limit))
    with deferred_interrupts():
        cpsat = with_cpsat(CpSat(first_pass=time_limit is not None), 0 if native.interrupted else time_limit)
    against_native = _refutations(native, _NATIVE, cpsat, all_solutions)
    against_cpsat = _refutations(cpsat, _CPSAT, native, all_solutions)
    if not against_cpsat or native.interrupted or cpsat.interrupted:
        return Comparison(native, cpsat, (*against_native, *against_cpsat))

    # Presolve has been known to lose solutions. What the first run found is still feasible, and still counts.
    cpsat = with_cpsat(CpSat(presolve=False), time_limit)
    against_native += _refutations(native, _NATIVE, cpsat, all_solutions)
    against_cpsat = _refutations(cpsat, _CPSAT, native, all_solutions)
    note = "CP-SAT's first answer was contradicted, so it was run again without presolve. That run is shown."
    return Comparison(native, cpsat, tuple(dict.fromkeys([*against_native, *against_cpsat])), (note,))


def _refutations(front: Front, solver: str, other: Front, all_solutions: bool) -> list[str]:
    """The claims of `front` that feasible points disprove. Every point of either front was checked on the model."""
    own, theirs, bound = _ranks(front, _values(front), _values(other), front.bound or ())
    is_beaten = covered(own, np.concatenate([own, theirs]), strictly=True)
    faults = [
        f"calls {_text(point.values)} proven, but it is dominated"
        for point, beaten in zip(front, is_beaten, strict=True)
        if beaten and point.proven
    ]
    if front.status != "partial":
        claim = "calls its front complete" if len(front) else "calls the model infeasible"
        missed = [values for values, known in zip(_values(other), covered(theirs, own), strict=True) if not known]
        faults += [f"{claim}, but {_text(values)} is feasible" for values in missed]
    elif front.bound is not None:
        beyond = [values for values, known in zip(_values(other), covered(theirs, bound), strict=True) if not known]
        faults += [f"gives a bound that excludes {_text(values)}, which is feasible" for values in beyond]

    identity = _solution if all_solutions else lambda point: point.values
    counts = Counter(map(identity, front))
    faults += [f"repeats itself at {_text(point.values)}" for point in front if counts[identity(point)] > 1]
    if all_solutions and front.status == "complete":
        points = set(_values(front))
        lacking = [point for point in other if point.values in points and identity(point) not in counts]
        faults += [f"lacks the solution {dict(point.assignment)} at {_text(point.values)}" for point in lacking]
    return [f"{solver[0].upper()}{solver[1:]} {fault}." for fault in dict.fromkeys(faults)]


def _ranks(front: Front, *groups: Sequence[Values]) -> list[Ints]:
    """Small, minimised stand-ins for groups of value vectors, which compare as the values do."""
    tables = [np.zeros((len(group), len(front.objectives)), dtype=np.int64) for group in groups]
    for column, objective in enumerate(front.objectives):
        ordered = sorted({values[column] for group in groups for values in group})
        rank = {value: objective.sign * position for position, value in enumerate(ordered)}
        for table, group in zip(tables, groups, strict=True):
            table[:, column] = [rank[values[column]] for values in group]
    return tables


def _values(front: Front) -> list[Values]:
    return [point.values for point in front]


def _solution(point: Point) -> Hashable:
    return point.values, frozenset(point.assignment.items())


def _missing_from(front: Front, other: Front) -> tuple[Values, ...]:
    return tuple(sorted(set(_values(other)) - set(_values(front))))


def _size(front: Front) -> str:
    count = len(set(_values(front)))
    solutions = f" ({len(front):,} solutions)" if len(front) > count else ""
    return f"{count:,} point{'' if count == 1 else 's'}{solutions}"


def _text(values: Values) -> str:
    return f"({', '.join(map(exact_text, values))})"


def _shortened(items: Sequence[str]) -> list[str]:
    return [*items[:_SHOWN], *([f"and {len(items) - _SHOWN:,} more"] if len(items) > _SHOWN else [])]
