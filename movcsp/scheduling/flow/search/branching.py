"""Chooses which arc's options to split, by pseudo-costs that start from trying both sides (reliability branching)."""

from movcsp.network import Ints
from movcsp.runtime.jit import helper, inlined
from movcsp.scheduling.flow.bounds.out_of_kilter import FAR
from movcsp.scheduling.flow.bounds.propagation import PRUNED, entry_of, least_of_rule, reduced_cost
from movcsp.scheduling.flow.bounds.scalarisations import LaneCosts
from movcsp.scheduling.flow.flat_graph import Layout, Records
from movcsp.scheduling.flow.search.rounding import fitting_option, tension_of
from movcsp.scheduling.flow.search.state import BY_DURATION, BY_LANES, BY_OPTION, Tree, split_key

_RELIABLE = 2  # trials of a side, after which its pseudo-cost is trusted
_MEMORY = 6  # gains that a pseudo-cost averages over, since the best splits change with the deadline
_LEAST_GAIN = 0.02  # of the room, so that a side that gains nothing does not hide the other


@helper
def list_candidates(layout: Layout, costs: LaneCosts, tree: Tree, depth: int) -> int:
    """List the splits that would cut off the lead lane's relaxed solution, whose rounding is in `tree.picks`."""
    lead, second = tree.status[0].lead, tree.status[0].second
    count = 0
    for arc in layout.choosing:
        if tree.counts[depth, arc] > 1:
            if _is_off_hull(layout, costs, tree, depth, lead, arc):
                count = _add_by_duration(layout, tree, depth, lead, arc, count)
            elif second != lead:
                count = _add_by_lanes(layout, costs, tree, depth, arc, count)
    for index in range(len(layout.rules)):
        rule = layout.rules[index]
        entry = entry_of(layout, rule, tree.picks[rule.x], tree.picks[rule.y])
        cost = costs.rules[lead, entry]
        is_broken = layout.rule_costs[entry, 0] < 0
        if is_broken or (cost and cost > least_of_rule(layout, costs.rules[lead], tree, depth, rule)):
            for arc in (rule.x, rule.y):
                if tree.counts[depth, arc] > 1:
                    count = _add_by_option(tree.candidates, tree.picks, arc, count)
    return count


@helper
def list_any_choice(layout: Layout, tree: Tree, depth: int, only_visible: bool) -> int:
    """List a split of the first arc that still has a choice, if there is one."""
    for arc in layout.choosing:
        if tree.counts[depth, arc] > 1 and (layout.arcs[arc].visible or not only_visible):
            tree.picks[arc] = tree.options[layout.arcs[arc].first]
            return _add_by_option(tree.candidates, tree.picks, arc, 0)
    return 0


@inlined
def _is_off_hull(layout: Layout, costs: LaneCosts, tree: Tree, depth: int, lane: int, arc: int) -> bool:
    state, pick = tree.flows[depth, lane, arc], tree.picks[arc]
    tension = tension_of(layout, tree, depth, lane, arc)
    if tension == state.low or tension == state.high or (tension > state.low and state.high == FAR):
        return False
    return tension != layout.durations[pick] or reduced_cost(layout, costs, tree, depth, lane, arc, pick) > 0


@inlined
def _add_by_duration(layout: Layout, tree: Tree, depth: int, lane: int, arc: int, count: int) -> int:
    tension, first = tension_of(layout, tree, depth, lane, arc), layout.arcs[arc].first
    pivot, below, has_longer = -1, -FAR, False
    for place in range(first, first + tree.counts[depth, arc]):
        duration = layout.durations[tree.options[place]]
        has_longer |= duration > tension
        if below < duration <= tension:
            pivot, below = tree.options[place], duration
    if pivot < 0 or not has_longer:
        return count
    candidate = tree.candidates[count]
    candidate.arc, candidate.kind, candidate.pivot = arc, BY_DURATION, pivot
    candidate.lane, candidate.other_lane, candidate.slope, candidate.threshold = lane, lane, 1, below
    return count + 1


@inlined
def _add_by_lanes(layout: Layout, costs: LaneCosts, tree: Tree, depth: int, arc: int, count: int) -> int:
    """If the two tightest lanes pick different options, split halfway between them: each side costs one lane."""
    lead, second = tree.status[0].lead, tree.status[0].second
    rival = fitting_option(layout, costs, tree, depth, second, arc)
    if rival == tree.picks[arc]:
        return count
    candidate = tree.candidates[count]
    candidate.arc, candidate.pivot, candidate.lane, candidate.other_lane = arc, tree.picks[arc], lead, second
    candidate.slope = tree.flows[depth, lead, arc].flow - tree.flows[depth, second, arc].flow
    own, other = split_key(layout, costs, candidate, candidate.pivot), split_key(layout, costs, candidate, rival)
    candidate.kind, candidate.threshold = BY_LANES if own < other else BY_OPTION, own + (other - own) // 2
    return count + 1


@inlined
def _add_by_option(candidates: Records, picks: Ints, arc: int, count: int) -> int:
    candidate = candidates[count]
    candidate.arc, candidate.kind, candidate.pivot = arc, BY_OPTION, picks[arc]
    return count + 1


@helper
def choose(candidates: Records, history: Records, room: float, splits: Records, branch: Records) -> bool:
    """Put the most promising split in `splits[0]`, milder side first. False if it is one that has yet to be tried."""
    best = -1.0
    for index in range(len(candidates)):
        candidate = candidates[index]
        first = history[candidate.pivot, candidate.kind, 0]
        second = history[candidate.pivot, candidate.kind, 1]
        is_untried = len(candidates) > 1 and min(first.trials, second.trials) < _RELIABLE
        score = (min(first.gain, room) + _LEAST_GAIN * room) * (min(second.gain, room) + _LEAST_GAIN * room)
        if score > best or is_untried:
            best = score
            splits[0] = candidate
            branch.side = first.trials >= _RELIABLE if is_untried else second.gain < first.gain
            branch.is_last, branch.room = False, room
            if is_untried:
                return False
    return True


@helper
def learn(history: Records, split: Records, branch: Records, left: float) -> None:
    """Fold what the branch's side took of its room into that side's pseudo-cost."""
    side = history[split.pivot, split.kind, branch.side]
    gain = max(branch.room, side.gain) if left == PRUNED else max(branch.room - left, 0.0)
    side.trials += 1
    side.gain += (gain - side.gain) / min(side.trials, _MEMORY)
