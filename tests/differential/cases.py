"""One case for each seed: a problem, the settings to solve it with, and the check of all three answers."""

import random
import traceback
from collections import Counter
from dataclasses import fields
from functools import partial
from typing import NamedTuple

from movcsp import MovcspError, Network
from movcsp.adapters import CpSat
from movcsp.dsl.solving.solvers import NativeSolver
from movcsp.general.tactics import GeneralTactics
from movcsp.runtime.settings import CONSISTENCIES
from movcsp.scheduling.tactics import SchedulingTactics
from movcsp.solving import solve_network
from tests.core import enumeration
from tests.differential import formulas, problems
from tests.differential.formula import Formula
from tests.dsl import oracle
from tests.dsl.crews import Crews, crews
from tests.dsl.generators import random_model, random_project
from tests.resources.plans import random_crews

_STRUCTURES = {
    random_model: 6,
    random_project: 6,
    problems.network: 2,
    problems.small_plan: 2,
    problems.tabulated: 2,
    problems.classic: 1,
    problems.large_plan: 1,
}
_RESOURCES = {crews: 4, random_crews: 2}
_WEIGHTS = _STRUCTURES | _RESOURCES | dict.fromkeys(formulas.KINDS, 2)
KINDS = {"structures": list(_STRUCTURES), "resources": list(_RESOURCES), "formulas": formulas.KINDS}
KINDS |= {kind.__name__: [kind] for kind in _WEIGHTS}


class Outcome(NamedTuple):
    kind: str
    fault: str = ""  # a wrong front or a crash
    refusal: str = ""  # of a formula, by either solver
    description: str = ""
    is_finished: bool = True  # or else a solver ran out of time, and only what it claimed was checked


def outcome_of(seed, kinds=(), seconds=60, cpsat_share=1):
    """Runs the case that a seed draws from the named kinds, or from all of them, with `seconds` for each solve."""
    rng = random.Random(f"case {seed}")
    chosen = [kind for kind in _WEIGHTS if not kinds or any(kind in KINDS[name] for name in kinds)]
    (kind,) = rng.choices(chosen, [_WEIGHTS[kind] for kind in chosen])
    is_small = kind is not problems.large_plan
    settings = {"workers": rng.choice([1, 1, 2, 3]), "all_solutions": is_small and rng.random() < 0.25}
    level = rng.choice(CONSISTENCIES) if is_small and rng.random() < 0.5 else "auto"
    cpsat = CpSat(presolve=rng.random() < 0.8, first_pass=rng.random() < 0.1)
    general, timed = _tactics(rng)
    description = f"{kind.__name__}({seed}), {level}, {settings}, {cpsat}, {general}, {timed}"

    def solve_natively(problem):
        tactics, options = {"general": general, "scheduling": timed}, {"consistency": level, "time_limit": seconds}
        if isinstance(problem, Network):
            return solve_network(problem, tactics=tactics, **options, **settings)
        return problem.solve(solver=NativeSolver(tactics), **options, **settings)

    def solve_by_cpsat(problem):
        solve = cpsat.solve_network if isinstance(problem, Network) else partial(type(problem).solve, solver=cpsat)
        return solve(problem, time_limit=seconds, **settings)

    solvers, refusals = {"native": solve_natively, "CP-SAT": solve_by_cpsat}, []
    if rng.random() >= cpsat_share and is_small:
        del solvers["CP-SAT"]
    fronts = {}
    try:
        problem = kind(seed)
        if isinstance(problem, Formula):
            description += f"\n{problem.script()}"
            fronts, refusals = _fronts_of_formula(problem, solvers)
        elif isinstance(problem, Crews):
            description += f"\n{problem}"
            fronts = {name: solve(problem.project()) for name, solve in solvers.items()}
        else:
            fronts = {name: solve(problem) for name, solve in solvers.items()}
        solutions = _efficient_solutions(problem) if is_small else None
        fault = _difference(solutions, fronts, settings["all_solutions"])
        if isinstance(problem, Formula):
            fault = fault or _false_solution(solutions, fronts)
    except Exception:
        fault = traceback.format_exc(limit=-3)
    is_finished = all(front.status != "partial" for front in fronts.values())
    return Outcome(kind.__name__, fault, "\n".join(refusals), description, is_finished)


def _fronts_of_formula(formula, solvers):
    """The fronts of the solvers that take a formula, and the refusals of the others."""
    fronts, refusals = {}, []
    for name, solve in solvers.items():
        try:
            exec(formula.script(), names := {})
            fronts[name] = solve(names["model"])
        except MovcspError as error:
            refusals.append(f"{name} refuses: {error}")
    return fronts, refusals


def _efficient_solutions(problem):
    if isinstance(problem, Formula | Crews):
        return problem.efficient_solutions()
    return set((enumeration if isinstance(problem, Network) else oracle).efficient_solutions(problem))


def _tactics(rng):
    """Half of the cases switch additions off, since on small problems the first that applies does all the work."""
    if rng.random() < 0.5:
        return GeneralTactics(), SchedulingTactics()

    def switches(tactics):
        return {field.name: rng.random() < 0.6 for field in fields(tactics) if field.default is True}

    general = GeneralTactics(**switches(GeneralTactics), first_effort=rng.choice([1, 4, 256]))
    sizes = {
        "elimination": rng.choice([0, 0, SchedulingTactics.elimination]),
        "conditioning_arcs": rng.choice([1, 3, 15]),
    }
    return general, SchedulingTactics(**switches(SchedulingTactics), **sizes)


def _difference(solutions, fronts, all_solutions):
    answers = {}
    if solutions is not None:
        answers["enumeration"] = Counter(solutions if all_solutions else {values for values, _ in solutions})
    proven = {}
    for name, front in fronts.items():
        if front.status == "partial":
            proven[name] = {point.values for point in front if point.proven}
            continue
        if front.status != ("complete" if len(front) else "infeasible") or not all(point.proven for point in front):
            return f"{name} ends as {front.status}, with {sum(point.proven for point in front)} proven of {len(front)}"
        answers[name] = Counter(
            (point.values, tuple(point.assignment.values())) if all_solutions else point.values for point in front
        )
    if not answers:
        return ""
    (referee, expected), *others = answers.items()
    efficient = {values for values, _ in expected} if all_solutions else set(expected)
    faults = [f"{name} proves {list(each - efficient)[:5]}" for name, each in proven.items() if each - efficient]
    faults += [
        f"{name} lacks {list(expected - answer)[:5]} and adds {list(answer - expected)[:5]}"
        for name, answer in others
        if answer != expected
    ]
    return "\n".join(f"{fault}, against {referee}" for fault in faults)


def _false_solution(solutions, fronts):
    """A point with the right values may still come with an assignment that lacks them, or that breaks a requirement."""
    return "\n".join(
        f"{name} gives {point.values} for {dict(point.assignment)}, against enumeration"
        for name, front in fronts.items()
        for point in front
        if point.proven and (point.values, tuple(point.assignment.values())) not in solutions
    )
