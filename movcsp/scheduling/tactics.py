"""Private switches for the engine's additions, so that tests can force each path and benchmarks can weigh it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tactics:
    merging: bool = True  # of arcs in series and in parallel
    elimination: float = 4000  # how many sums it may spend for each step that a search would take; 0 turns it off
    parts: bool = True
    case_arcs: int = 15  # rules between parts with this many arcs each are split into cases
    lanes: int = 12  # at most, where there are several costs
