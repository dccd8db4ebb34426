"""Switches for each addition to the paper's search, so that tests can force it and benchmarks can weigh it."""

from dataclasses import dataclass

_FEW = 4


@dataclass(frozen=True)
class GeneralTactics:
    weighted_sums: bool = True  # weighted sums as well as the objectives themselves
    cliques: bool = True  # at-most-one and all-different are recovered from the tables
    limit_multipliers: bool = True  # limits take part in the bound
    neighbourhoods: bool = True  # the search improves its solutions by solving small parts again
    components: bool = True  # independent parts are solved alone
    diagrams: bool = True  # narrow networks are solved by dynamic programming
    sectors: bool = True  # elimination gives each stretch of a long front lanes of its own
    # Sizes, which tests shrink to reach on small networks what only large ones need.
    memory: int = 2**28  # bytes for each of: the diagram, a worker's labels, a worker's snapshots
    most_upper_bounds: int = 2**18  # that are kept for up to three objectives; more objectives get fewer
    first_effort: int = 256  # nodes in the search's first slice, and labels a layer in elimination's first pass

    def memory_of_each(self, workers: int) -> int:
        """More than a few workers share what a few would get."""
        return self.memory * _FEW // max(workers, _FEW)


ALL_TACTICS = GeneralTactics()
Tactics = GeneralTactics
