"""Simulated annealing under one deadline, a window at a time."""

import math

import numpy as np

from movcsp.arrays import Ints
from movcsp.runtime.halting import halted
from movcsp.runtime.jit import spliced
from movcsp.scheduling.resources.local_search.elite import Elite, offer
from movcsp.scheduling.resources.local_search.layout import START, Layout
from movcsp.scheduling.resources.local_search.moves import perturb
from movcsp.scheduling.resources.local_search.ordering import IN_PLACE, PULL, PUSH
from movcsp.scheduling.resources.local_search.pricing import price_and_excess
from movcsp.scheduling.resources.local_search.serial import Rule, generate
from movcsp.scheduling.resources.local_search.windows import open_window
from movcsp.scheduling.resources.local_search.workspace import (
    ACCEPTED,
    BACKWARD,
    BEST,
    COUNT,
    CURRENT,
    DEADLINE,
    FORWARD,
    KEPT,
    KEPT_PRICE,
    KEPT_VIOLATION,
    MEMBERS,
    PENALTY,
    TEMPERATURE,
    TUNE,
    WHOLE,
    WINDOW,
    Workspace,
    below,
    copy_plan,
    log_uniform,
    uniform,
)


@spliced
def improve_window(layout: Layout, space: Workspace, elite: Elite, signal: Ints) -> None:
    """Anneal a random window of the kept plan, offer the result, and keep it unless it is clearly worse."""
    plans, totals, numbers, dials = space.plans, space.totals, space.numbers, space.dials
    total = space.scopes[WHOLE, COUNT]
    everyone = space.lists[WHOLE, MEMBERS, :total]
    copy_plan(plans, totals, everyone, KEPT, CURRENT)
    generate(layout, space, WHOLE, BACKWARD, below(numbers, 3), Rule(-1.0, 0.0, 0.0))
    size = min(int(log_uniform(numbers, dials[TUNE + 3], dials[TUNE + 4])), total)
    first = min(max(below(numbers, total + size // 2) - 3 * size // 4, 0), total - size)
    open_window(layout, space, first, first + size)
    violation = 0.0
    if space.scopes[WINDOW, COUNT]:
        violation = _anneal(layout, space, int(dials[TUNE + 5] + dials[TUNE + 6] * total / size), signal)
    style = IN_PLACE if violation == 0 else below(numbers, 2)
    lateness = generate(
        layout, space, WHOLE, FORWARD, style, Rule(dials[PENALTY] if violation == 0 else -1.0, 0.0, 0.0)
    )
    if lateness == 0:
        offer(layout, elite, plans[CURRENT], totals[CURRENT])
    price, excess = price_and_excess(totals[CURRENT], space.limits, space.weights)
    violation = (
        lateness + excess + (max(plans[CURRENT, layout.end, START] - numbers[DEADLINE], 0) if layout.end >= 0 else 0)
    )
    allowance = -dials[TUNE + 7] * dials[TEMPERATURE] * math.log(uniform(numbers))
    if violation <= dials[KEPT_VIOLATION] and (dials[KEPT_VIOLATION] > 0 or price <= dials[KEPT_PRICE] + allowance):
        copy_plan(plans, totals, everyone, CURRENT, KEPT)
        dials[KEPT_PRICE], dials[KEPT_VIOLATION] = price, violation
    if dials[KEPT_VIOLATION] > 0:
        dials[PENALTY] = min(dials[PENALTY] * 1.3, 100.0)
    else:
        dials[PENALTY] = max(dials[PENALTY] / 1.1, dials[TUNE + 8])


@spliced
def _anneal(layout: Layout, space: Workspace, iterations: int, signal: Ints) -> float:
    """Leave the best plan found as the current one, and return its violation."""
    plans, totals, numbers, dials = space.plans, space.totals, space.numbers, space.dials
    members, penalty = space.lists[WINDOW, MEMBERS, : space.scopes[WINDOW, COUNT]], dials[PENALTY]
    direction, energy, best_energy, best_violation, first_energy = BACKWARD, np.inf, np.inf, np.inf, np.inf
    for iteration in range(iterations):
        is_plain = iteration == 0 or uniform(numbers) < dials[TUNE + 9]
        if not is_plain:
            is_later = perturb(layout, space, members, direction)
            while uniform(numbers) < dials[TUNE + 10]:
                is_later |= perturb(layout, space, members, direction)
            urgency = penalty * log_uniform(numbers, dials[TUNE + 11], 1.0)
            reluctance = dials[TUNE + 12] * log_uniform(numbers, 0.1, 1.0) * below(numbers, 2)
            rule = Rule(urgency, reluctance, uniform(numbers) ** 4)
            generate(layout, space, WINDOW, direction, PUSH if is_later else PULL, rule)
        last_direction = direction if is_plain else 1 - direction
        lateness = generate(layout, space, WINDOW, last_direction, IN_PLACE, Rule(penalty * dials[TUNE + 13], 0.0, 0.0))
        price, excess = price_and_excess(totals[CURRENT], space.limits, space.weights)
        violation = lateness + excess
        new_energy = price + penalty * violation
        if new_energy <= energy - dials[TEMPERATURE] * math.log(uniform(numbers)):
            copy_plan(plans, totals, members, CURRENT, ACCEPTED)
            direction, energy = 1 - last_direction, new_energy
            first_energy = energy if iteration == 0 else first_energy
            is_better = violation == 0 < best_violation or (
                (violation == 0) == (best_violation == 0) and energy <= best_energy
            )
            if is_better or (dials[TUNE + 14] > 0 and violation == 0 and best_energy >= first_energy):
                copy_plan(plans, totals, members, CURRENT, BEST)
                best_energy, best_violation = energy, violation
        else:
            copy_plan(plans, totals, members, ACCEPTED, CURRENT)
        if halted(signal):
            break
    copy_plan(plans, totals, members, BEST, CURRENT)
    return best_violation
