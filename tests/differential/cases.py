"""One case for each seed: a problem, the settings to solve it with, and the check of all three answers."""

import random
import traceback
from collections import Counter
from dataclasses import fields
from functools import partial
from unittest.mock import patch

from movcsp import Network
from movcsp.adapters import CpSat
from movcsp.general import engine as general_engine
from movcsp.general.tactics import Tactics as GeneralTactics
from movcsp.settings import CONSISTENCIES
from movcsp.timed import engine as timed_engine
from movcsp.timed.tactics import Tactics as TimedTactics
from tests.core import enumeration
from tests.differential import problems
from tests.dsl import oracle
from tests.dsl.generators import random_model, random_project

_KINDS = {
    random_model: 6,
    random_project: 6,
    problems.network: 2,
    problems.small_plan: 2,
    problems.tabulated: 2,
    problems.classic: 1,
    problems.large_plan: 1,
}
_PATIENCE = 60  # seconds for one solve, after which the case fails


def fault_of(seed):
    """What went wrong in a case, or None."""
    rng = random.Random(f"case {seed}")
    (kind,) = rng.choices(list(_KINDS), list(_KINDS.values()))
    is_small = kind is not problems.large_plan
    settings = {"workers": rng.choice([1, 1, 2, 3]), "all_solutions": is_small and rng.random() < 0.25}
    level = rng.choice(CONSISTENCIES) if is_small and rng.random() < 0.5 else "auto"
    cpsat = CpSat(presolve=rng.random() < 0.8, first_pass=rng.random() < 0.1)
    general, timed = _tactics(rng)
    try:
        problem = kind(seed)
        with (
            patch.object(general_engine, "solve_general", partial(general_engine.solve_general, tactics=general)),
            patch.object(timed_engine, "solve_timed", partial(timed_engine.solve_timed, tactics=timed)),
        ):
            fronts = {"native": problem.solve(consistency=level, time_limit=_PATIENCE, **settings)}
        solve = cpsat.solve_network if isinstance(problem, Network) else partial(type(problem).solve, solver=cpsat)
        fronts["CP-SAT"] = solve(problem, time_limit=_PATIENCE, **settings)
        fault = _difference(problem, fronts, is_small, settings["all_solutions"])
    except Exception:
        fault = traceback.format_exc(limit=-3)
    return fault and f"{kind.__name__}({seed}), {level}, {settings}, {cpsat}, {general}, {timed}\n{fault}"


def _tactics(rng):
    """Half of the cases switch additions off, since on small problems the first that applies does all the work."""
    if rng.random() < 0.5:
        return GeneralTactics(), TimedTactics()

    def switches(tactics):
        return {field.name: rng.random() < 0.6 for field in fields(tactics) if field.default is True}

    general = GeneralTactics(**switches(GeneralTactics), first_effort=rng.choice([1, 4, 256]))
    sizes = {"elimination": rng.choice([0, 0, TimedTactics.elimination]), "case_arcs": rng.choice([1, 3, 15])}
    return general, TimedTactics(**switches(TimedTactics), **sizes)


def _difference(problem, fronts, is_small, all_solutions):
    answers = {}
    if is_small:
        solutions = (enumeration if isinstance(problem, Network) else oracle).efficient_solutions(problem)
        answers["enumeration"] = Counter(set(solutions) if all_solutions else {values for values, _ in solutions})
    for name, front in fronts.items():
        if front.status != ("complete" if len(front) else "infeasible") or not all(point.proven for point in front):
            return f"{name} ends as {front.status}, with {sum(point.proven for point in front)} proven of {len(front)}"
        answers[name] = Counter(
            (point.values, tuple(point.assignment.values())) if all_solutions else point.values for point in front
        )
    (referee, expected), *others = answers.items()
    return "\n".join(
        f"{name} lacks {list(expected - answer)[:5]} and adds {list(answer - expected)[:5]}, against {referee}"
        for name, answer in others
        if answer != expected
    )
