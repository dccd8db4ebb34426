"""A first look at crashing without a sheet of options: each task may lose a share of its duration, at a premium."""

import re
from fractions import Fraction
from typing import Any

from movcsp.adapters.plans.findings import listing
from movcsp.adapters.plans.record import PlanOption, PlanRecord, PlanTask
from movcsp.errors import MovcspError
from movcsp.exact import Exact, exact, exact_text, simplest

_MAX_OPTIONS = 200_000


def as_share(given: Any, flag: str) -> Exact:
    """A number such as 0.2, or a text such as "20%"."""
    if isinstance(given, str) and re.fullmatch(r"[0-9]{1,9}(\.[0-9]{1,9})? ?%", given.strip()):
        return simplest(Fraction(given.strip()[:-1].strip()) / 100)
    if isinstance(given, str) or (share := exact(given, "The share")) < 0:
        raise MovcspError(f"{given!r} is no share of 0 or more.", flag, "Write it like 20%.")
    return share


def add_crashing(plan: PlanRecord, share: Exact, premium: Exact | None) -> None:
    """Give each task that has one option a further one for each whole unit of time, up to a share of what remains."""
    if share > 1:
        raise MovcspError(f"A task cannot lose {exact_text(100 * share)}% of its duration.", "--crash-by")
    cuts = {task.name: int(task.options[0].duration * share) for task in plan.tasks if _is_open(task)}
    if sum(cuts.values()) > _MAX_OPTIONS:
        what = f"Crashing unit by unit gives the plan more than the limit of {_MAX_OPTIONS:,} options."
        raise MovcspError(what, "--crash-by", "Give a smaller share.")
    unit = plan.time_unit or "units of time"
    if not any(cuts.values()):
        plan.notes.append(f"--crash-by changes nothing: no task that has one option can lose whole {unit} by it.")
        return
    crashed = [task for task in plan.tasks if cuts.get(task.name)]
    has_options = any(len(task.options) > 1 for task in plan.tasks)
    if not any(map(_remaining_cost, crashed)) and not (has_options and any(map(_remaining_cost, plan.tasks))):
        plan.notes.append(f"The tasks that can be crashed have no costs, so the cost is the number of {unit} cut.")
        plan.currency = ""
        plan.tasks = [task._replace(options=[each._replace(cost=0) for each in task.options]) for task in plan.tasks]
        prices: dict[str, Exact] = {task.name: 1 for task in crashed}
    elif premium is None:
        raise MovcspError("The plan has costs, so saving time needs a price.", "--crash-by", "Add --premium 50%.")
    else:
        prices = {task.name: _price(task, premium) for task in crashed}
        if premium and (free := [f"'{name}'" for name, price in prices.items() if not price]):
            plan.notes.append(
                f"Tasks without a cost are crashed for nothing: {listing(free)}. --options can price them."
            )
    plan.tasks = [
        _crashed(task, cuts[task.name], prices[task.name]) if task.name in prices else task for task in plan.tasks
    ]


def _crashed(task: PlanTask, most: int, price: Exact) -> PlanTask:
    duration, cost, measures = task.options[0]
    options = [PlanOption(duration - saved, simplest(cost + saved * price), measures) for saved in range(most + 1)]
    return task._replace(options=options)


def _is_open(task: PlanTask) -> bool:
    return task.can_change and len(task.options) == 1


def _remaining_cost(task: PlanTask) -> Exact:
    return max(task.options[0].cost - (task.progress.spent if task.progress else 0), 0)


def _price(task: PlanTask, premium: Exact) -> Exact:
    """What each unit of time saved costs, to the cent. One price for all of them keeps the task's costs in a line."""
    price = Fraction(premium * _remaining_cost(task)) / task.options[0].duration
    return simplest(Fraction(max(int(100 * price + Fraction(1, 2)), price > 0), 100))
