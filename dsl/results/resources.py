"""What a front says about a project's resources."""

from movcsp.dsl.project.peaks import Renewable
from movcsp.dsl.statement import Plan
from movcsp.exact import Exact, simplest
from movcsp.front.resources import ResourceCapacity, Steps


def capacities_of(plan: Plan) -> tuple[ResourceCapacity, ...]:
    return tuple(ResourceCapacity(each.name, _steps(each), objective=each.objective) for each in plan.resources)


def uses_by_option(plan: Plan) -> list[dict[str, Exact]]:
    """For each option of each task in turn, the resources that it uses and how much of them."""
    uses: list[list[dict[str, Exact]]] = [[{} for _ in task.options] for task in plan.tasks]
    for resource in plan.resources:
        for task, units in zip(resource.users, resource.uses, strict=True):
            for option, count in zip(uses[task], units, strict=True):
                option |= {resource.name: simplest(count * resource.unit)} if count else {}
    return [option for options in uses for option in options]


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
