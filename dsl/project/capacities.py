"""Taking the capacities of a resource out of a project's requirements, so that others can be stated."""

from collections.abc import Iterable

from movcsp.dsl.analysis.rewriting import conjuncts
from movcsp.dsl.expressions.nodes import Expr
from movcsp.dsl.project.peaks import as_peak_limit
from movcsp.dsl.statement import Requirement


def without_capacities(requirements: Iterable[Requirement], resource: str) -> list[Requirement]:
    """The requirements less the constant limits on this resource's peak. Limits under a condition stay."""

    def is_capacity(condition: Expr) -> bool:
        limit = as_peak_limit(condition)
        return limit is not None and limit.capacity is not None and limit.peak.measure == resource

    kept = []
    for requirement in requirements:
        parts = list(conjuncts(requirement.condition))
        others = [Requirement(part, requirement.where) for part in parts if not is_capacity(part)]
        kept += [requirement] if len(others) == len(parts) else others
    return kept
