"""A plan's resources: their names, the capacities that the user gives, and the limits that follow for its project."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache

from movcsp.adapters.plans.findings import listing
from movcsp.adapters.plans.record import PlanCapacity, PlanObjective, PlanRecord
from movcsp.errors import MovcspError, near_miss
from movcsp.exact import Exact, exact, exact_text

_PEAK = re.compile(r"peak(?: ?\((.+)\)| (.+))", re.IGNORECASE)


@lru_cache(maxsize=2**14)
def resource_key(name: str) -> str:
    """What two spellings of a resource share: all but letter case, punctuation and the s of an English plural."""
    words = re.findall(r"[^\W\d_]+|\d+", unicodedata.normalize("NFKC", name).casefold())
    return " ".join(word.removesuffix("s") if len(word) > 3 else word for word in words)


def peak_of(objective: str) -> str:
    """The resource of an objective such as "peak Fitters", or nothing."""
    match = _PEAK.fullmatch(objective.strip())
    return (match[1] or match[2]).strip(" '\"") if match else ""


def resource_named(wanted: str, known: Iterable[str], where: str) -> str:
    """The measure that the user means. An exact spelling comes first."""
    names = [name for name in dict.fromkeys(known) if name not in ("duration", "cost")]
    fitting = [name for name in names if resource_key(name) == resource_key(wanted)]
    if wanted in names or len(fitting) == 1:
        return wanted if wanted in names else fitting[0]
    remedy = near_miss(wanted, names) or (f"The plan has {listing(map(repr, names), 12)}." if names else "")
    raise MovcspError(f"No task uses a resource '{wanted}'.", where, remedy)


def checked_capacities(capacities: Mapping[str, object] | None) -> dict[str, Exact]:
    """The argument of `read_plan`, with exact numbers."""
    if not isinstance(capacities, Mapping | None):
        raise MovcspError("`capacities` is not a mapping of resources to numbers.", remedy='Give {"Fitters": 5}.')
    checked = {str(name): exact(amount, f"The capacity of '{name}'") for name, amount in (capacities or {}).items()}
    for name, amount in checked.items():
        if amount < 0:
            raise MovcspError(f"The capacity of '{name}' is {exact_text(amount)}.", remedy="Give 0 or more.")
    return checked


def measures_of(plan: PlanRecord) -> list[str]:
    return list(dict.fromkeys(name for task in plan.tasks for option in task.options for name in option.measures))


def given_capacities(capacities: Mapping[str, Exact], known: list[str]) -> list[PlanCapacity]:
    """The user's capacities, each on the one of the `known` measures that its name means."""
    given: dict[str, PlanCapacity] = {}
    for name, amount in capacities.items():
        where = f"--capacity {name}={exact_text(amount)}"
        resource = resource_named(name, known, where)
        if resource in given:
            raise MovcspError(f"'{resource}' is given more than one capacity.", where, "Keep one.")
        given[resource] = PlanCapacity(resource, amount, where)
    return list(given.values())


def overrule_capacities(plan: PlanRecord, capacities: Mapping[str, Exact]) -> None:
    """Put the user's capacities in the place of those that the file gives."""
    given = {each.resource: each for each in given_capacities(capacities, measures_of(plan))}
    stocked = {stock.resource for stock in plan.stocks}
    plan.stocks = [given.get(stock.resource, stock) for stock in plan.stocks]
    plan.capacities = [each for each in plan.capacities if each.resource not in given]
    plan.capacities += [each for each in given.values() if each.resource not in stocked]
    if overruled := sorted(stocked & given.keys()):
        plan.notes.append(f"The capacity of a nonrenewable resource limits its total use: {listing(overruled)}.")


def objective_named(name: str, sense: str, known: list[str]) -> PlanObjective:
    """The total of a measure, or the peak of a resource. A measure that is itself called "Peak load" comes first."""
    where = f"--{sense} {name}"
    by_folded = {measure.casefold(): measure for measure in known}
    if name in known or name.casefold() in by_folded:
        return PlanObjective(name if name in known else by_folded[name.casefold()], sense, where)
    if resource := peak_of(name):
        return PlanObjective(resource_named(resource, known, where), sense, where, is_peak=True)
    remedy = near_miss(name, known) or f"They have {listing(known, 12) or 'only durations and costs'}."
    raise MovcspError(f"The tasks' options have no '{name}'.", where, remedy)
