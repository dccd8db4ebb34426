"""What a model compiled to."""

from collections import Counter
from dataclasses import asdict, dataclass
from typing import Any

from movcsp.dsl.model import Model
from movcsp.dsl.precision.networks import searched_network
from movcsp.dsl.statement import Statement
from movcsp.exact import exact_text
from movcsp.network import Network


@dataclass(frozen=True)
class Description:
    """The size of a network. Times are in the user's units, as exact text."""

    objectives: tuple[str, ...]  # such as "minimize cost"
    limits: int  # components that are not objectives
    variables: int  # the model's own
    hidden: dict[str, int]  # how many of each kind
    timed: int
    options: int
    largest_domain: int
    tables: int
    table_cells: int
    links: int
    no_overlaps: int
    step: str | None = None
    horizon: str | None = None
    notes: tuple[str, ...] = ()
    resources: tuple[str, ...] = ()  # their names

    def to_dict(self) -> dict[str, Any]:
        return {key: list(value) if isinstance(value, tuple) else value for key, value in asdict(self).items()}

    def rows(self) -> list[tuple[str, str]]:
        """Labels and texts for a reader. What the network has none of is left out."""
        kinds = ", ".join(f"{count:,} {kind}" for kind, count in self.hidden.items())
        rows = [
            ("Objectives", ", ".join(self.objectives), True),
            ("Variables", f"{self.variables:,}", True),
            ("Hidden variables", f"{sum(self.hidden.values()):,} ({kinds})", self.hidden),
            ("Options", f"{self.options:,}, at most {self.largest_domain:,} for a variable", self.options),
            ("Limits", f"{self.limits:,}", self.limits),
            ("Binary tables", f"{self.tables:,}, with {self.table_cells:,} entries", self.tables),
            ("Links", f"{self.links:,}", self.links),
            ("No-overlap pairs", f"{self.no_overlaps:,}", self.no_overlaps),
            ("Resources", ", ".join(self.resources), self.resources),
            ("Time", f"0 to {self.horizon}, in steps of {self.step}", self.step),
        ]
        return [(label, text) for label, text, is_shown in rows if is_shown]


def describe(subject: Model | Network) -> Description:
    if isinstance(subject, Network):
        return _described(subject, None)
    statement = subject.statement()
    return _described(searched_network(statement), statement)


def _described(network: Network, statement: Statement | None) -> Description:
    timeline = statement.timeline if statement else None
    goals = statement.objectives if statement else network.components
    sizes = [len(variable.costs) for variable in network.variables]
    hidden = [variable.name for variable in network.variables if variable.hidden]
    return Description(
        objectives=tuple(f"{part.sense} {part.name}" for part in goals if part.sense),
        limits=len(network.components) - network.objective_count,
        variables=len(sizes) - len(hidden),
        hidden=dict(Counter(name[1:].split()[0] if statement else "hidden" for name in hidden)),
        timed=sum(variable.timing is not None for variable in network.variables),
        options=sum(sizes),
        largest_domain=max(sizes, default=0),
        tables=len(network.tables),
        table_cells=sum(sizes[table.x] * sizes[table.y] for table in network.tables),
        links=len(network.links),
        no_overlaps=len(network.no_overlaps),
        step=exact_text(timeline.step) if timeline else None,
        horizon=exact_text(timeline.horizon) if timeline else None,
        notes=statement.notes if statement else (),
        resources=tuple(dict.fromkeys(resource.name for resource in network.resources)),
    )
