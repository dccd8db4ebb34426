"""One forward pass of multi-objective labelling over a diagram. A label is the cost vector of a path to a state.

A label is dropped if, with its completion bound, it is under no local upper bound, or if another label of its state
dominates it. If a layer still has more labels than the pass's width, the least promising go too, as in a beam search:
the pass then finds solutions but proves nothing.
"""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Ints
from movcsp.general.bounds.scalarisations import weigh
from movcsp.general.diagrams.completion_bounds import CompletionBounds, completion_bound
from movcsp.general.diagrams.construction import CARRIED_LIMIT, Diagram
from movcsp.general.diagrams.dominance import ENTRY, DominanceFilter, keep_non_dominated, new_filter, sort_entries
from movcsp.general.diagrams.upper_bound_tree import NOT_FOUND, find_upper_bound, upper_bound_tree
from movcsp.runtime.halting import halted
from movcsp.runtime.jit import bare_kernel, inlined
from movcsp.runtime.simd import Rows, exceeds, filled, lane, least_lane, load, minimum, new_rows, store

LABEL = np.dtype(
    [
        ("state", np.int32),
        ("upper_bound", np.int32),  # a leaf of the tree that the label can reach, which its children try first
        ("parent", np.int32),  # the STEP that it extends
        ("option", np.int32),
        ("regret", np.float32),  # how far its bound is above the last layer's best, in its most favourable sum
    ]
)
STEP = np.dtype([("parent", np.int32), ("option", np.int32)])

_POLL_MASK = 2**12 - 1
_HALTED = -1
_BISECTIONS = 16


class LabelPass(NamedTuple):
    """A job for a pool: one pass, for the solutions under some of the local upper bounds."""

    diagram: Diagram
    completions: CompletionBounds
    upper_bounds: Ints
    keeps_ties: bool
    width: int  # the most labels that a layer keeps
    candidates: int  # the most that it may try


class PassResult(NamedTuple):
    """The solutions that a pass found, and what it proved."""

    costs: Ints
    options: np.ndarray
    nodes: int  # labels that were kept
    searched: Ints | None  # the job's upper bounds, if the pass was exact


class _Labels(NamedTuple):
    labels: np.ndarray  # LABEL
    costs: Ints


class _PassBuffers(NamedTuple):
    layer: _Labels  # in the order of their states
    candidates: _Labels
    history: np.ndarray  # STEP, of every label that was kept
    buckets: Ints
    entries: np.ndarray
    spare_entries: np.ndarray
    survivors: np.ndarray
    best: Rows  # one row: the least bound of the last layer, from which regrets are counted
    options: np.ndarray


def bytes_per_candidate(components: int) -> int:
    """The memory that a pass needs for each label that it tries."""
    return LABEL.itemsize + 8 * components + 2 * ENTRY.itemsize + 4


def run_pass(job: LabelPass, signal: Ints) -> PassResult:
    """What a pool's worker runs. The job is not changed."""
    diagram, sums = job.diagram, job.completions.sums
    layers, components, objectives = len(diagram.order), len(diagram.max_cost), job.upper_bounds.shape[1]
    space = _PassBuffers(
        _Labels(np.empty(job.width, LABEL), np.empty((job.width, components), np.int64)),
        _Labels(np.empty(job.candidates, LABEL), np.empty((job.candidates, components), np.int64)),
        np.empty(job.width * layers, STEP),
        np.empty(np.diff(diagram.layer_first).max() + 1, np.int64),
        np.empty(job.candidates, ENTRY),
        np.empty(job.candidates, ENTRY),
        np.empty(job.candidates, np.int32),
        new_rows(1, sums.weights),
        np.empty((job.width, layers), np.int32),
    )
    dominance = new_filter(diagram.max_cost, objectives, job.keeps_ties, sums.weights)
    count, nodes, is_exact = _forward_pass(
        diagram, job.completions, upper_bound_tree(sums, job.upper_bounds), dominance, space, signal
    )
    costs, options = space.layer.costs[:count, :objectives], space.options[:count]
    return PassResult(costs, options, nodes, job.upper_bounds if is_exact else None)


@bare_kernel
def _forward_pass(
    diagram: Diagram,
    completions: CompletionBounds,
    tree: Rows,
    dominance: DominanceFilter,
    space: _PassBuffers,
    signal: Ints,
) -> tuple[int, int, bool]:
    """Label every layer. Returns the number of solutions, the number of labels kept, and whether the pass is exact."""
    root = space.layer.labels[0]
    root.state, root.upper_bound = 0, len(tree) - 1
    space.layer.costs[0] = 0
    store(space.best, 0, load(completions.root, 0))
    count, kept, is_exact = 1, 0, True
    for layer in range(len(diagram.order)):
        tried = _follow_arcs(diagram, completions, tree, space, count, kept - count, signal)
        if tried == _HALTED:
            return 0, kept, False
        count = _filter_states(dominance, space, tried, diagram.layer_first[layer + 1], diagram.layer_first[layer + 2])
        is_exact &= tried < len(space.survivors) and count <= len(space.layer.labels)
        if count > len(space.layer.labels):
            count = _truncate(space, count)
        _advance_layer(space, count, kept)
        kept += count
    for label in range(count):
        step = kept - count + label
        for layer in range(len(diagram.order) - 1, -1, -1):
            space.options[label, diagram.order[layer]] = space.history[step].option
            step = space.history[step].parent
    return count, kept, is_exact


@inlined
def _follow_arcs(
    diagram: Diagram,
    completions: CompletionBounds,
    tree: Rows,
    space: _PassBuffers,
    count: int,
    first_step: int,
    signal: Ints,
) -> int:
    """Extend each label along each arc of its state. Returns the number of candidates, or _HALTED."""
    labels, costs, new_costs = space.layer.labels, space.layer.costs, space.candidates.costs
    baseline, best = load(space.best, 0), filled(tree, completions.sums.top)
    begin = tried = work = 0
    upper_bound = len(tree) - 1
    while begin < count:
        state, end = labels[begin].state, begin + 1
        while end < count and labels[end].state == state:
            end += 1
        for arc in diagram.arcs[diagram.arc_first[state] : diagram.arc_first[state + 1]]:
            for label in range(begin, end):
                if work & _POLL_MASK == 0 and halted(signal):
                    return _HALTED
                work += 1
                fits = tried < len(new_costs)
                for k in range(len(diagram.max_cost) if fits else 0):
                    new_costs[tried, k] = costs[label, k] + diagram.costs[arc.cost, k]
                    fits &= new_costs[tried, k] <= diagram.max_cost[k]
                if not fits:
                    continue
                residual = diagram.max_cost[CARRIED_LIMIT] - new_costs[tried, CARRIED_LIMIT]
                bound = completion_bound(completions, arc.target, residual)
                bound = bound + weigh(completions.sums, new_costs, tried)
                if exceeds(bound, load(tree, upper_bound)):
                    found = labels[label].upper_bound
                    if exceeds(bound, load(tree, found)):
                        found = find_upper_bound(tree, bound)
                    if found == NOT_FOUND:
                        continue
                    upper_bound = found
                best = minimum(best, bound)
                new = space.candidates.labels[tried]
                new.state, new.upper_bound, new.parent, new.option = (
                    arc.target,
                    upper_bound,
                    first_step + label,
                    arc.option,
                )
                new.regret = lane(bound - baseline, least_lane(bound - baseline))
                tried += 1
        begin = end
    store(space.best, 0, best)
    return tried


@inlined
def _filter_states(
    dominance: DominanceFilter, space: _PassBuffers, tried: int, first_state: int, stop_state: int
) -> int:
    """Sort the candidates by state, and list in `survivors` those not dominated in theirs. Returns their number."""
    labels, costs, ends = space.candidates.labels, space.candidates.costs, space.buckets[: stop_state - first_state + 1]
    ends[:] = 0
    for label in range(tried):
        ends[labels[label].state - first_state + 1] += 1
    for bucket in range(1, len(ends)):
        ends[bucket] += ends[bucket - 1]
    for label in range(tried):
        entry = space.entries[ends[labels[label].state - first_state]]
        ends[labels[label].state - first_state] += 1
        key = 0.0
        for k in range(costs.shape[1]):
            key += dominance.key_weights[k] * costs[label, k]
        entry.key, entry.label = key, label
    begin = count = 0
    for end in ends[:-1]:
        if end > begin:
            entries, spare = space.entries[begin:end], space.spare_entries[begin:end]
            count = keep_non_dominated(
                dominance, costs, spare if sort_entries(entries, spare) else entries, space.survivors, count
            )
        begin = end
    return count


@inlined
def _truncate(space: _PassBuffers, count: int) -> int:
    """Keep as many survivors as a layer holds, those of least regret, found by bisection. Returns their number."""
    labels, regrets, width = space.candidates.labels, space.entries, len(space.layer.labels)
    low = high = np.float64(labels[space.survivors[0]].regret)
    for at in range(count):
        regrets[at].key = labels[space.survivors[at]].regret
        low, high = min(low, regrets[at].key), max(high, regrets[at].key)
    sure = 0  # how many are below `low`
    for _ in range(_BISECTIONS):
        middle, below = (low + high) / 2, 0
        for at in range(count):
            below += regrets[at].key < middle
        if below > width:
            high = middle
        else:
            low, sure = middle, below
    kept, spare = 0, width - sure
    for at in range(count):
        is_marginal = low <= regrets[at].key <= high and spare > 0
        space.survivors[kept] = space.survivors[at]
        kept += is_marginal or regrets[at].key < low
        spare -= is_marginal
    return kept


@inlined
def _advance_layer(space: _PassBuffers, count: int, first_step: int) -> None:
    """Make the survivors the current layer, and note in the history how each was reached."""
    for at in range(count):
        source = space.survivors[at]
        old, new, step = space.candidates.labels[source], space.layer.labels[at], space.history[first_step + at]
        new.state, new.upper_bound, step.parent, step.option = old.state, old.upper_bound, old.parent, old.option
        for k in range(space.layer.costs.shape[1]):
            space.layer.costs[at, k] = space.candidates.costs[source, k]
