"""Depth-first multi-objective branch and bound that maintains one of the paper's levels of consistency."""

import math
from heapq import heapify, heappop, heappush

import numpy as np

from movcsp.errors import MovcspError
from movcsp.network import Ints, Network
from movcsp.pareto.vectors import closure, non_dominated
from movcsp.psac.archive import NO_FAMILY
from movcsp.psac.consistency import begin
from movcsp.psac.depth_first import DECISION, FINISHED, PAUSED, POSITION, Tree, explore
from movcsp.psac.initial_state import lay_out
from movcsp.psac.state import FAMILY, LOWER, WINDOWS, State
from movcsp.runtime.run import Outcome, Run, Solutions

MAX_TRAIL_BYTES = 2**31  # a search that needs more stops, with a partial front

_BATCH = 64  # solutions between two pauses, at most
_CELLS_A_PAUSE = 2**21  # sets how many nodes are visited between two reports


def branch_and_bound(network: Network, run: Run, level: str) -> Outcome:
    step = _time_step(network)
    state = lay_out(network, _against_links(network), step)
    if run.known is not None:
        state = with_solutions(state, run.known)
    state.cells[FAMILY, 0] = NO_FAMILY if run.all_solutions else 0
    begin(state, level, searching=True)
    tree = _new_tree(network, state)
    position = tree.position[0]
    found = _Found(network, run.all_solutions)

    status = PAUSED
    while status == PAUSED and (roomy := _with_room(state)) is not None:
        state = roomy
        status = explore(state, tree, _CELLS_A_PAUSE // len(state.cells) + 1, run.signal)
        check_overflow(state)
        if count := position["found"]:
            batch = Solutions(tree.costs[:count].copy(), tree.options[:count].copy(), tree.starts[:count] * step)
            position["found"] = 0
            found.add(batch)
            if run.on_solutions:
                run.on_solutions(batch)
        run.points, run.done = int(state.registers[0]["archived"]), min(float(position["done"]), 1.0)

    floor = tree.floor if position["depth"] else state.cells[LOWER, : network.objective_count]
    bound = None if status == FINISHED else np.array([floor])
    return Outcome(found.efficient(), bound, int(position["nodes"]), f"P-{level.upper()}* branch and bound")


def with_solutions(state: State, costs: Ints) -> State:
    """The state that prunes against these costs."""
    kept = closure(costs)
    state.registers["archived"] = len(kept)
    return state._replace(archive=np.ascontiguousarray(np.pad(kept, ((0, 0), (0, 1)))))


def check_overflow(state: State) -> None:
    if state.registers[0]["overflowed"]:
        raise MovcspError(
            "The costs that this consistency level moves about have outgrown 64 bits.",
            remedy="Use the consistency 'auto', or a coarser unit.",
        )


class _Found:
    """The solutions so far. Dominated ones are dropped whenever their number has doubled."""

    def __init__(self, network: Network, keep_ties: bool) -> None:
        self._batches = [Solutions.none(network)]
        self._keep_ties = keep_ties

    def add(self, batch: Solutions) -> None:
        self._batches.append(batch)
        if len(self._batches) > 2 + len(self._batches[0].costs) // _BATCH:
            self._batches = [self.efficient()]

    def efficient(self) -> Solutions:
        merged = Solutions(*map(np.concatenate, zip(*self._batches, strict=True)))
        return merged.take(non_dominated(merged.costs, keep_ties=self._keep_ties))


def _time_step(network: Network) -> int:
    """A step that divides every start of an earliest schedule, so that the search can skip the times between."""
    timings = [variable.timing for variable in network.variables if variable.timing is not None]
    times = [time for timing in timings for time in (timing.earliest, *timing.durations)]
    return math.gcd(*times, *(link.lag for link in network.links)) or 1


def _against_links(network: Network) -> list[int]:
    """The variables in their own order, but each task after its successors as far as loops allow.

    P-DAC* then gathers at the end what each finishing time costs, which prunes far more than the other way round.
    """
    waiting = [0] * len(network.variables)
    predecessors: list[list[int]] = [[] for _ in waiting]
    for link in network.links:
        waiting[link.before] += 1
        predecessors[link.after].append(link.before)
    heap = [(count, x) for x, count in enumerate(waiting)]
    heapify(heap)
    placed: dict[int, None] = {} if network.end is None else {network.end.variable: None}
    seen: set[int] = set()
    while heap:
        _, x = heappop(heap)
        if x not in seen:
            seen.add(x)
            placed[x] = None
            for y in predecessors[x]:
                waiting[y] -= 1
                heappush(heap, (waiting[y], y))
    return list(placed)


def _new_tree(network: Network, state: State) -> Tree:
    position = np.zeros(1, dtype=POSITION)
    position["share"] = 1.0
    first_value = WINDOWS + len(state.options) + len(state.arcs)
    return Tree(
        decisions=np.zeros(len(network.variables) + len(network.no_overlaps), dtype=DECISION),
        position=position,
        floor=np.zeros(network.objective_count, dtype=np.int64),
        conflicts=1 + state.variables["end_arc"] - state.variables["first_arc"],
        weights=1 / state.given[first_value:].max(axis=0, initial=1),
        costs=np.zeros((_BATCH, network.objective_count), dtype=np.int64),
        options=np.zeros((_BATCH, len(network.variables)), dtype=np.int64),
        starts=np.zeros((_BATCH, len(network.variables)), dtype=np.int64),
    )


def _with_room(state: State) -> State | None:
    """Kernels cannot allocate, so the archive and the trail grow here. None if the trail may not."""
    registers = state.registers[0]
    trail_rows = registers["trail_top"] + 2 * len(state.cells)
    if trail_rows * state.trail.shape[1] * state.trail.itemsize > MAX_TRAIL_BYTES:
        return None
    return state._replace(
        archive=_grown(state.archive, registers["archived"], registers["archived"] + _BATCH),
        trail=_grown(state.trail, registers["trail_top"], trail_rows),
    )


def _grown(array: Ints, used: int, needed: int) -> Ints:
    if len(array) >= needed:
        return array
    larger = np.empty((needed + needed // 2, array.shape[1]), dtype=np.int64)
    larger[:used] = array[:used]
    return larger
