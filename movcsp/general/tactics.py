"""Switches for each addition to the paper's search, so that tests can force it and benchmarks can measure it."""

from dataclasses import dataclass

_WORKERS_WITH_FULL_MEMORY = 4


@dataclass(frozen=True)
class GeneralTactics:
    weighted_sums: bool = True  # bounds on weighted sums, as well as on each objective alone
    cliques: bool = True  # at-most-one and all-different are recovered from the tables
    limit_multipliers: bool = True  # limits enter the bound by Lagrangian relaxation
    neighbourhoods: bool = True  # large neighbourhood search improves the incumbents
    components: bool = True  # connected components are solved alone
    diagrams: bool = True  # dynamic programming solves networks whose decision diagram is small
    sectors: bool = True  # dynamic programming gives each sector of a long front its own weighted sums
    # Sizes, which tests shrink to reach on small networks what only large ones need.
    memory: int = 2**28  # bytes for each of: the diagram, a worker's labels, a worker's snapshots
    most_upper_bounds: int = 2**18  # local upper bounds for up to three objectives; more objectives get fewer
    first_effort: int = 256  # nodes in the search's first subproblem; a diagram's first sizes are multiples of it

    def memory_of_each(self, workers: int) -> int:
        """The bytes that one worker may use. More than four workers share what four would get."""
        return self.memory * _WORKERS_WITH_FULL_MEMORY // max(workers, _WORKERS_WITH_FULL_MEMORY)


ALL_TACTICS = GeneralTactics()
