"""Private switches and budgets of the engine, so that tests can force each path and benchmarks can weigh it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SchedulingTactics:
    merging: bool = True  # of arcs in series and in parallel
    elimination: float = 4000  # how many sums it may spend for each step that a search would take; 0 turns it off
    subgraphs: bool = True  # whether two-terminal subgraphs are solved alone
    conditioning_arcs: int = 15  # a rule is conditioned on if it ties subgraphs with at least this many arcs each
    scalarisations: int = 12  # at most, where there are several costs
    dive_nodes: int = 100  # after which the flow search goes back to its best open node
    round_work: float = 4e7  # nodes times arcs times scalarisations for each worker in the first round, a second or two
    deadline_nodes: int = 40  # the least that a deadline gets in a round
    round_deadlines: int = 64  # the fewest in a round, if that many are open
    open_node_bytes: int = 200_000_000  # for all open nodes, of which a running subproblem holds a copy
