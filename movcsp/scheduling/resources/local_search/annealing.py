"""Simulated annealing under one deadline, a window at a time."""

import math

import numpy as np

from movcsp.arrays import Ints
from movcsp.runtime.halting import halted
from movcsp.runtime.jit import spliced
from movcsp.scheduling.resources.local_search.elite import Elite, offer
from movcsp.scheduling.resources.local_search.layout import START, SearchLayout
from movcsp.scheduling.resources.local_search.moves import perturb
from movcsp.scheduling.resources.local_search.ordering import IN_PLACE, PULL, PUSH, STYLES
from movcsp.scheduling.resources.local_search.placement import KEEP_OPTIONS, OptionRule
from movcsp.scheduling.resources.local_search.pricing import price_and_excess
from movcsp.scheduling.resources.local_search.serial import generate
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
    LEAST_PENALTY,
    MEMBERS,
    PENALTY,
    TEMPERATURE,
    WHOLE,
    WINDOW,
    Workspace,
    below,
    copy_plan,
    log_uniform,
    uniform,
)

_SMALLEST_WINDOW, _LARGEST_WINDOW = 20.0, 250.0  # in variables
_MOVES = 12  # in a window
_MORE_MOVES = 5  # for each window that the plan has room for, to outweigh the passes over all of it
_REPACKING = 0.2  # the chance of a single pass without a move, which turns the direction of the next ones
_FURTHER_MOVE = 0.2  # the chance of one more at once
_MOST_RELUCTANCE = 2.0
_PENALTY_RISE, _PENALTY_FALL, _MOST_PENALTY = 1.3, 1.1, 100.0


@spliced
def improve_window(layout: SearchLayout, space: Workspace, elite: Elite, signal: Ints) -> None:
    """Anneal a random window of the kept plan, offer the result, and keep it unless it is clearly worse."""
    plans, totals, numbers, dials = space.plans, space.totals, space.numbers, space.dials
    count = space.scopes[WHOLE, COUNT]
    everyone = space.lists[WHOLE, MEMBERS, :count]
    copy_plan(plans, totals, everyone, KEPT, CURRENT)
    generate(layout, space, WHOLE, BACKWARD, below(numbers, STYLES), OptionRule(KEEP_OPTIONS, 0.0, 0.0))
    size = min(int(log_uniform(numbers, _SMALLEST_WINDOW, _LARGEST_WINDOW)), count)
    first = min(max(below(numbers, count + size // 2) - 3 * size // 4, 0), count - size)
    open_window(layout, space, first, first + size)
    is_sound = not space.scopes[WINDOW, COUNT] or _anneal(layout, space, _MOVES + _MORE_MOVES * count // size, signal)
    style, urgency = (IN_PLACE, dials[PENALTY]) if is_sound else (below(numbers, IN_PLACE), KEEP_OPTIONS)
    lateness = generate(layout, space, WHOLE, FORWARD, style, OptionRule(urgency, 0.0, 0.0))
    if lateness == 0:
        offer(layout, elite, plans[CURRENT], totals[CURRENT])
    if layout.end >= 0:
        lateness += max(plans[CURRENT, layout.end, START] - numbers[DEADLINE], 0)
    price, excess = price_and_excess(totals[CURRENT], space.limits, space.weights)
    is_cheap = price <= dials[KEPT_PRICE] - dials[TEMPERATURE] * math.log(uniform(numbers))
    if lateness + excess <= dials[KEPT_VIOLATION] and (is_cheap or dials[KEPT_VIOLATION] > 0):
        copy_plan(plans, totals, everyone, CURRENT, KEPT)
        dials[KEPT_PRICE], dials[KEPT_VIOLATION] = price, lateness + excess
    if dials[KEPT_VIOLATION] > 0:
        dials[PENALTY] = min(dials[PENALTY] * _PENALTY_RISE, _MOST_PENALTY)
    else:
        dials[PENALTY] = max(dials[PENALTY] / _PENALTY_FALL, dials[LEAST_PENALTY])


@spliced
def _anneal(layout: SearchLayout, space: Workspace, moves: int, signal: Ints) -> bool:
    """Leave the window's best plan as the current one. Returns whether it is sound: neither late nor past a limit."""
    plans, totals, numbers, dials = space.plans, space.totals, space.numbers, space.dials
    members, penalty = space.lists[WINDOW, MEMBERS, : space.scopes[WINDOW, COUNT]], dials[PENALTY]
    direction, accepted_energy, best_energy, is_best_sound = BACKWARD, np.inf, np.inf, False
    for move in range(moves):
        last_direction = direction
        if move and uniform(numbers) > _REPACKING:
            is_later = perturb(layout, space, members, direction)
            while uniform(numbers) < _FURTHER_MOVE:
                is_later |= perturb(layout, space, members, direction)
            urgency = penalty * log_uniform(numbers, 0.1, 1.0)
            reluctance = _MOST_RELUCTANCE * log_uniform(numbers, 0.1, 1.0) * (uniform(numbers) < 0.5)
            rule = OptionRule(urgency, reluctance, uniform(numbers) ** 4)
            generate(layout, space, WINDOW, direction, PUSH if is_later else PULL, rule)
            last_direction = 1 - direction
        lateness = generate(layout, space, WINDOW, last_direction, IN_PLACE, OptionRule(penalty, 0.0, 0.0))
        price, excess = price_and_excess(totals[CURRENT], space.limits, space.weights)
        energy, is_sound = price + penalty * (lateness + excess), lateness + excess == 0
        if energy <= accepted_energy - dials[TEMPERATURE] * math.log(uniform(numbers)):
            copy_plan(plans, totals, members, CURRENT, ACCEPTED)
            direction, accepted_energy = 1 - last_direction, energy
            if energy <= best_energy if is_sound == is_best_sound else is_sound:
                copy_plan(plans, totals, members, CURRENT, BEST)
                best_energy, is_best_sound = energy, is_sound
        else:
            copy_plan(plans, totals, members, ACCEPTED, CURRENT)
        if halted(signal):
            break
    copy_plan(plans, totals, members, BEST, CURRENT)
    return is_best_sound
