"""Private switches and budgets of the resource engine, so that tests can force each method and benchmarks weigh it."""

from dataclasses import dataclass, field

from movcsp.scheduling.tactics import SchedulingTactics


@dataclass(frozen=True)
class ResourceTactics:
    relaxation: bool = True  # the front without capacities, as a bound and as first plans
    workloads: bool = True  # as a bound on the time
    local_search: bool = True
    labels: bool = True
    learning: bool = True
    concurrent_pairs: int = 15  # from which a no-overlap is too much for the flow search, and is relaxed too
    first_work: int = 2000  # microseconds, in each method's first turn
    scheduling: SchedulingTactics = field(default_factory=SchedulingTactics)  # for the relaxation
