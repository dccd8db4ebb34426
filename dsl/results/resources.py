"""What a front says about a project's resources."""

from movcsp.dsl.project.peaks import Renewable
from movcsp.dsl.statement import Plan
from movcsp.exact import Exact, simplest
from movcsp.front.resources import ResourceCapacity, Steps


def capacities_of(plan: Plan) -> tuple[ResourceCapacity, ...]:
    """Each resource with the capacity that is required, or else with the one that is only shown."""
    found = {each.name: each for each in plan.unenforced}
    for resource in plan.resources:
        is_shown = resource.name in found and not resource.capacities
        capacity = found[resource.name] if is_shown else ResourceCapacity(resource.name, _steps(resource))
        found[resource.name] = capacity._replace(objective=resource.objective)
    return tuple(found.values())


def uses_by_option(plan: Plan) -> list[dict[str, Exact]]:
    """For each option of each task in turn, the resources that it uses and how much of them."""
    names = {each.name for each in capacities_of(plan)}
    return [
        {name: amount for name, amount in option.items() if name in names and amount and option["duration"]}
        for task in plan.tasks
        for option in task.options
    ]


def _steps(resource: Renewable) -> Steps:
    """The capacity over time. While there is no limit, it is all that the tasks could use at once."""
    if not resource.capacities:
        return ()
    steps: list[tuple[Exact, Exact]] = []
    for time, capacity in resource.profile:
        is_as_written = capacity is not None and not capacity.is_strict
        amount = (
            capacity.amount if capacity and is_as_written else simplest(resource.available(capacity) * resource.unit)
        )
        if not steps or steps[-1][1] != amount:
            steps.append((time, amount))
    return tuple(steps)
