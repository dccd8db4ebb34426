"""New plans from old ones: the head of one with the tail of another, packed forwards and backwards."""

from movcsp.arrays import Ints
from movcsp.runtime.jit import spliced
from movcsp.scheduling.resources.local_search.elite import Elite, offer
from movcsp.scheduling.resources.local_search.layout import FINISH, KIND, MOVABLE, OPTION, START, Layout
from movcsp.scheduling.resources.local_search.pricing import add_up
from movcsp.scheduling.resources.local_search.serial import Rule, generate
from movcsp.scheduling.resources.local_search.workspace import (
    BACKWARD,
    CURRENT,
    DEADLINE,
    FORWARD,
    PENALTY,
    PRICE,
    TIME_STEP,
    TUNE,
    WHOLE,
    WORK,
    Workspace,
    below,
    log_uniform,
)


@spliced
def splice(layout: Layout, space: Workspace, elite: Elite, head: Ints, tail: Ints, pivot: int) -> None:
    """Offer what comes of joining two plans at the start of `pivot`, or of the head alone if that is negative."""
    plan, totals, numbers = space.plans[CURRENT], space.totals[CURRENT], space.numbers
    cut, shift = head[pivot, START], head[pivot, START] - tail[pivot, START]
    for x in range(len(plan)):
        is_movable = layout.variables[x, KIND] == MOVABLE
        if pivot < 0 or (head[x, START] < cut and x != layout.end):
            plan[x, START], plan[x, FINISH], plan[x, OPTION] = head[x, START], head[x, FINISH], head[x, OPTION]
        else:
            plan[x, START], plan[x, FINISH] = tail[x, START] + shift * is_movable, tail[x, FINISH] + shift * is_movable
            plan[x, OPTION] = tail[x, OPTION]
    add_up(layout, plan, totals)
    numbers[WORK] += 300 + 12 * len(plan) + 4 * elite.size[0]
    if pivot >= 0 and not _is_promising(layout, space, elite):
        return
    for turn in range(2):
        numbers[DEADLINE] = plan[layout.end, START]
        urgency = space.dials[PENALTY] * log_uniform(numbers, 0.1, 1.0)
        generate(layout, space, WHOLE, BACKWARD, below(numbers, 3), Rule(-1.0 if turn == 0 else urgency, 0.0, 0.0))
        rule = Rule(-1.0 if turn == 0 and below(numbers, 2) else urgency, 0.0, 0.0)
        if generate(layout, space, WHOLE, FORWARD, below(numbers, 3), rule) == 0:
            offer(layout, elite, plan, totals)
        if pivot >= 0 and not _is_promising(layout, space, elite):
            return


@spliced
def _is_promising(layout: Layout, space: Workspace, elite: Elite) -> bool:
    """Whether no plan of the elite is as good as the current one would be, were its times feasible."""
    end = float(space.plans[CURRENT, layout.end, START])
    for row in range(elite.size[0]):
        is_covered = True
        for objective in range(elite.costs.shape[1]):
            cost = space.totals[CURRENT, objective] + layout.rate[objective] * end
            if space.weights[PRICE, objective] > 0:
                cost -= space.dials[TUNE + 15] * space.dials[TIME_STEP] / space.weights[PRICE, objective]
            is_covered = is_covered and elite.costs[row, objective] <= cost
        if is_covered:
            return False
    return True
