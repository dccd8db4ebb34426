"""Chooses which arc's options to split, by pseudo-costs that start from trying both sides (reliability branching)."""

from movcsp.arrays import Ints
from movcsp.runtime.jit import helper, inlined
from movcsp.scheduling.flow.bounds.out_of_kilter import FAR
from movcsp.scheduling.flow.bounds.propagation import PRUNED, entry_of, least_of_rule, reduced_cost
from movcsp.scheduling.flow.bounds.scalarisations import ScalarCosts
from movcsp.scheduling.flow.flat_graph import FORBIDDEN, FlatGraph, Records
from movcsp.scheduling.flow.search.rounding import fitting_option, tension_of
from movcsp.scheduling.flow.search.state import BY_DURATION, BY_OPTION, BY_SCALARISATIONS, DiveTree, split_key

_RELIABLE = 2  # trials of a side, after which its pseudo-cost is trusted
_MEMORY = 6  # gains that a pseudo-cost averages over, since the best splits change with the deadline
_LEAST_GAIN = 0.02  # of the total gap, so that a side that gains nothing does not hide the other


@helper
def list_candidates(graph: FlatGraph, costs: ScalarCosts, tree: DiveTree, depth: int) -> int:
    """List the splits that would cut off the relaxed solution of the lead scalarisation, and return their number.

    That solution must have been rounded into `tree.picks`.
    """
    lead, second = tree.status[0].lead, tree.status[0].second
    count = 0
    for arc in graph.choosing:
        if tree.counts[depth, arc] > 1:
            if _is_off_hull(graph, costs, tree, depth, lead, arc):
                count = _add_by_duration(graph, tree, depth, lead, arc, count)
            elif second != lead:
                count = _add_by_scalarisations(graph, costs, tree, depth, arc, count)
    for index in range(len(graph.rules)):
        rule = graph.rules[index]
        entry = entry_of(graph, rule, tree.picks[rule.x], tree.picks[rule.y])
        cost = costs.rules[lead, entry]
        is_broken = graph.rule_costs[entry, 0] == FORBIDDEN
        if is_broken or (cost and cost > least_of_rule(graph, costs.rules[lead], tree, depth, rule)):
            for arc in (rule.x, rule.y):
                if tree.counts[depth, arc] > 1:
                    count = _add_by_option(tree.candidates, tree.picks, arc, count)
    return count


@helper
def list_any_choice(graph: FlatGraph, tree: DiveTree, depth: int, only_visible: bool) -> int:
    """List a split of the first arc that still has several options. Returns 1, or 0 if there is no such arc."""
    for arc in graph.choosing:
        if tree.counts[depth, arc] > 1 and (graph.arcs[arc].visible or not only_visible):
            tree.picks[arc] = tree.options[graph.arcs[arc].first]
            return _add_by_option(tree.candidates, tree.picks, arc, 0)
    return 0


@inlined
def _is_off_hull(
    graph: FlatGraph, costs: ScalarCosts, tree: DiveTree, depth: int, scalarisation: int, arc: int
) -> bool:
    """Whether the relaxation gives an arc a mix of options that no single option matches."""
    state, pick = tree.flows[depth, scalarisation, arc], tree.picks[arc]
    tension = tension_of(graph, tree, depth, scalarisation, arc)
    if tension == state.low or tension == state.high or (tension > state.low and state.high == FAR):
        return False
    return tension != graph.durations[pick] or reduced_cost(graph, costs, tree, depth, scalarisation, arc, pick) > 0


@inlined
def _add_by_duration(graph: FlatGraph, tree: DiveTree, depth: int, scalarisation: int, arc: int, count: int) -> int:
    """List the split of an arc's options into those that fit its tension and the longer ones. Returns the new count."""
    tension, first = tension_of(graph, tree, depth, scalarisation, arc), graph.arcs[arc].first
    pivot, below, has_longer = -1, -FAR, False
    for place in range(first, first + tree.counts[depth, arc]):
        duration = graph.durations[tree.options[place]]
        has_longer |= duration > tension
        if below < duration <= tension:
            pivot, below = tree.options[place], duration
    if pivot < 0 or not has_longer:
        return count
    candidate = tree.candidates[count]
    candidate.arc, candidate.kind, candidate.pivot = arc, BY_DURATION, pivot
    candidate.lead = candidate.second = scalarisation
    candidate.slope, candidate.threshold = 1, below
    return count + 1


@inlined
def _add_by_scalarisations(
    graph: FlatGraph, costs: ScalarCosts, tree: DiveTree, depth: int, arc: int, count: int
) -> int:
    """If the two tightest scalarisations pick different options of an arc, list a split halfway between them.

    Each side then raises the bound of one of the two. Returns the new count.
    """
    lead, second = tree.status[0].lead, tree.status[0].second
    rival = fitting_option(graph, costs, tree, depth, second, arc)
    if rival == tree.picks[arc]:
        return count
    candidate = tree.candidates[count]
    candidate.arc, candidate.pivot, candidate.lead, candidate.second = arc, tree.picks[arc], lead, second
    candidate.slope = tree.flows[depth, lead, arc].flow - tree.flows[depth, second, arc].flow
    own, other = split_key(graph, costs, candidate, candidate.pivot), split_key(graph, costs, candidate, rival)
    candidate.kind, candidate.threshold = BY_SCALARISATIONS if own < other else BY_OPTION, own + (other - own) // 2
    return count + 1


@inlined
def _add_by_option(candidates: Records, picks: Ints, arc: int, count: int) -> int:
    candidate = candidates[count]
    candidate.arc, candidate.kind, candidate.pivot = arc, BY_OPTION, picks[arc]
    return count + 1


@helper
def choose(candidates: Records, history: Records, gap: float, splits: Records, branch: Records) -> bool:
    """Put the split with the best pseudo-costs in `splits[0]`, and its milder side in `branch`.

    If some split's pseudo-costs are not reliable yet, put that one there and return False, for the caller to try it.
    """
    best = -1.0
    for index in range(len(candidates)):
        candidate = candidates[index]
        first = history[candidate.pivot, candidate.kind, 0]
        second = history[candidate.pivot, candidate.kind, 1]
        is_untried = len(candidates) > 1 and min(first.trials, second.trials) < _RELIABLE
        score = (min(first.gain, gap) + _LEAST_GAIN * gap) * (min(second.gain, gap) + _LEAST_GAIN * gap)
        if score > best or is_untried:
            best = score
            splits[0] = candidate
            branch.side = first.trials >= _RELIABLE if is_untried else second.gain < first.gain
            branch.is_last, branch.gap = False, gap
            if is_untried:
                return False
    return True


@helper
def learn(history: Records, split: Records, branch: Records, left: float) -> None:
    """Update the pseudo-cost of a branch's side with the fall of the total gap, from `branch.gap` to `left`."""
    side = history[split.pivot, split.kind, branch.side]
    gain = max(branch.gap, side.gain) if left == PRUNED else max(branch.gap - left, 0.0)
    side.trials += 1
    side.gain += (gain - side.gain) / min(side.trials, _MEMORY)
