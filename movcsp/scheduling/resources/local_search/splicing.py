"""New plans from old ones: the head of one with the tail of another, packed forwards and backwards."""

from movcsp.arrays import Ints
from movcsp.runtime.jit import spliced
from movcsp.scheduling.resources.local_search.elite import Elite, offer
from movcsp.scheduling.resources.local_search.layout import FINISH, KIND, MOVABLE, OPTION, START, SearchLayout
from movcsp.scheduling.resources.local_search.ordering import IN_PLACE, STYLES
from movcsp.scheduling.resources.local_search.placement import KEEP_OPTIONS, OptionRule
from movcsp.scheduling.resources.local_search.pricing import add_up
from movcsp.scheduling.resources.local_search.serial import generate
from movcsp.scheduling.resources.local_search.workspace import (
    BACKWARD,
    CURRENT,
    DEADLINE,
    FAR,
    FORWARD,
    PENALTY,
    PRICE,
    TIME_STEP,
    WHOLE,
    WORK,
    Workspace,
    below,
    log_uniform,
    uniform,
)

NO_PIVOT = -1
_MARGIN = 0.7  # the typical changes of option by which packing may yet lower a price


@spliced
def splice(
    layout: SearchLayout, space: Workspace, elite: Elite, head: Ints, tail: Ints, pivot: int, extension: int
) -> None:
    """Join two plans at the start of `pivot`, move the deadline by `extension`, and offer what comes of it.

    With NO_PIVOT the head is taken whole, as a seed whose times may be of no use.
    """
    plan, totals, numbers = space.plans[CURRENT], space.totals[CURRENT], space.numbers
    cut, shift = head[pivot, START], head[pivot, START] - tail[pivot, START]
    for x in range(len(plan)):
        is_in_head = pivot == NO_PIVOT or (head[x, START] < cut and x != layout.end)
        source, delay = (head, 0) if is_in_head else (tail, shift * (layout.variables[x, KIND] == MOVABLE))
        plan[x, START], plan[x, FINISH] = source[x, START] + delay, source[x, FINISH] + delay
        plan[x, OPTION] = source[x, OPTION]
    add_up(layout, plan, totals)
    numbers[WORK] += 300 + 12 * len(plan) + 4 * elite.size[0]
    for turn in range(2):
        if pivot != NO_PIVOT and not _is_promising(layout, space, elite):
            break
        is_raw = pivot == NO_PIVOT and turn == 0
        numbers[DEADLINE] = FAR if is_raw else plan[layout.end, START] + (0 if turn else extension)
        rule = OptionRule(space.dials[PENALTY] * log_uniform(numbers, 0.1, 1.0), 0.0, 0.0)
        keeping = OptionRule(KEEP_OPTIONS, 0.0, 0.0)
        generate(
            layout, space, WHOLE, BACKWARD, below(numbers, STYLES if turn else IN_PLACE), rule if turn else keeping
        )
        if is_raw or (turn == 0 and extension == 0 and uniform(numbers) < 0.5):
            rule = keeping
        if generate(layout, space, WHOLE, FORWARD, below(numbers, IN_PLACE if is_raw else STYLES), rule) == 0:
            offer(layout, elite, plan, totals)


@spliced
def _is_promising(layout: SearchLayout, space: Workspace, elite: Elite) -> bool:
    """Whether no plan of the elite is as good as the current one would be, were its times feasible."""
    end = float(space.plans[CURRENT, layout.end, START])
    for row in range(elite.size[0]):
        is_covered = True
        for objective in range(elite.costs.shape[1]):
            cost = space.totals[CURRENT, objective] + layout.rate[objective] * end
            if space.weights[PRICE, objective] > 0:
                cost -= _MARGIN * space.dials[TIME_STEP] / space.weights[PRICE, objective]
            is_covered = is_covered and elite.costs[row, objective] <= cost
        if is_covered:
            return False
    return True
