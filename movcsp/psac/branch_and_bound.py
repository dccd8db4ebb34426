"""Depth-first multi-objective branch and bound that maintains one of the paper's levels of consistency."""

import math
from heapq import heapify, heappop, heappush

import numpy as np

from movcsp.arrays import Ints
from movcsp.errors import MovcspError
from movcsp.network import Network
from movcsp.pareto.archive import Archive
from movcsp.pareto.vectors import closure
from movcsp.psac.consistency import begin
from movcsp.psac.depth_first import DECISION, FINISHED, PAUSED, POSITION, SearchTree, explore
from movcsp.psac.initial_state import initial_state
from movcsp.psac.pruning import NO_GROUP
from movcsp.psac.state import LOWER_BOUND, MARK, TIE_GROUP, WINDOWS, NetworkState
from movcsp.runtime.run import Outcome, Run, Solutions

MAX_TRAIL_BYTES = 2**31  # a search that needs more stops, with a partial front

_BATCH = 64  # solutions between two pauses, at most
_ROWS_A_PAUSE = 2**21  # sets how many nodes are visited between two reports
_SMALL_ARCHIVE = 4096  # solutions. A larger one is costly to add to, so it waits until it can grow by a sixteenth


def branch_and_bound(network: Network, run: Run, level: str) -> Outcome:
    """The paper's MO-BnB, which maintains `level`, one of the keys of `consistency.LEVELS`, at every node."""
    step = _time_step(network)
    state = initial_state(network, _against_links(network), step)
    if run.known is not None:
        state = with_solutions(state, run.known)
    state.store[TIE_GROUP, MARK] = NO_GROUP if run.all_solutions else 0
    begin(state, level, searching=True)
    tree = _new_tree(network, state)
    position = tree.position[0]
    archive = Archive(run, network.objective_count, np.array([not v.hidden for v in network.variables], dtype=bool))
    waiting: list[Solutions] = []

    status = PAUSED
    while status == PAUSED and (grown := _with_spare_rows(state)) is not None:
        state = grown
        status = explore(state, tree, _ROWS_A_PAUSE // len(state.store) + 1, run.signal)
        check_overflow(state)
        if count := position["found"]:
            waiting.append(
                Solutions(tree.costs[:count].copy(), tree.options[:count].copy(), tree.starts[:count] * step)
            )
            position["found"] = 0
        if len(archive.costs) < max(_SMALL_ARCHIVE, 16 * _BATCH * len(waiting)):
            _move_to(archive, waiting)
        run.points, run.done = int(state.registers[0]["archived"]), min(float(position["done"]), 1.0)

    _move_to(archive, waiting)
    archive.nodes = int(position["nodes"])
    open_bound = tree.open_bound if position["depth"] else state.store[LOWER_BOUND, : network.objective_count]
    bound = None if status == FINISHED else np.array([open_bound])
    return archive.outcome_with(bound, f"P-{level.upper()}* branch and bound")


def with_solutions(state: NetworkState, costs: Ints) -> NetworkState:
    """The state that prunes against these costs."""
    kept = closure(costs)
    state.registers["archived"] = len(kept)
    return state._replace(archive=np.ascontiguousarray(np.pad(kept, ((0, 0), (0, 1)))))


def check_overflow(state: NetworkState) -> None:
    """Raise if a shift has grown too large to be exact."""
    if state.registers[0]["overflowed"]:
        raise MovcspError(
            "The costs that this consistency level moves about have outgrown 64 bits.",
            remedy="Use the consistency 'auto', or a coarser unit.",
        )


def _move_to(archive: Archive, batches: list[Solutions]) -> None:
    if batches:
        archive.add(*map(np.concatenate, zip(*batches, strict=True)))
        batches.clear()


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


def _new_tree(network: Network, state: NetworkState) -> SearchTree:
    position = np.zeros(1, dtype=POSITION)
    position["share"] = 1.0
    first_value = WINDOWS + len(state.options) + len(state.arcs)
    delays = len(state.amounts) if network.resources else 0  # each removes a value
    return SearchTree(
        decisions=np.zeros(len(network.variables) + len(network.no_overlaps) + delays, dtype=DECISION),
        position=position,
        open_bound=np.zeros(network.objective_count, dtype=np.int64),
        conflicts=1 + state.variables["end_arc"] - state.variables["first_arc"],
        weights=1 / state.given[first_value:].max(axis=0, initial=1),
        costs=np.zeros((_BATCH, network.objective_count), dtype=np.int64),
        options=np.zeros((_BATCH, len(network.variables)), dtype=np.int64),
        starts=np.zeros((_BATCH, len(network.variables)), dtype=np.int64),
    )


def _with_spare_rows(state: NetworkState) -> NetworkState | None:
    """Kernels cannot allocate, so the archive and the trail grow here. None if the trail may not."""
    registers = state.registers[0]
    trail_rows = registers["trail_top"] + 2 * len(state.store)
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
