"""From the last layer's schedules, [schedule, layer] of options and starts, to solutions of the network."""

import numpy as np

from movcsp.arrays import Ints
from movcsp.network import Network
from movcsp.runtime.run import Solutions
from movcsp.scheduling.resources.labels.proofs import at_or_below
from movcsp.scheduling.resources.labels.tasks import Tasks


def total_costs(tasks: Tasks, options: Ints, ends: Ints) -> Ints:
    """[schedule, component], without the constant and the reserves."""
    return np.asarray(tasks.costs[options].sum(axis=1) + ends[:, None] * tasks.rate)


def as_solutions(network: Network, tasks: Tasks, options: Ints, starts: Ints, ends: Ints) -> Solutions:
    """Each schedule with each of the cheapest choices of capacities that it fits."""
    choices, objectives = tasks.capacities, network.objective_count
    finishes = starts + tasks.durations[options]
    is_running = (starts[:, None, :] <= starts[:, :, None]) & (starts[:, :, None] < finishes[:, None, :])
    fits = at_or_below((is_running @ tasks.uses[options]).max(axis=1), choices.amounts)
    no_dearer = at_or_below(choices.costs, choices.costs)
    beats = no_dearer & (~no_dearer.T | np.tri(len(no_dearer), k=-1, dtype=bool).T)
    rows, chosen = np.nonzero(fits & (fits @ beats.astype(np.float32) == 0))

    costs = (total_costs(tasks, options, ends) + tasks.constant)[rows, :objectives] + choices.costs[chosen]
    all_options, all_starts = np.zeros((2, len(rows), len(network.variables)), dtype=np.int64)
    variables = tasks.variables[tasks.owners[options[rows]]]
    np.put_along_axis(all_options, variables, tasks.choices[options[rows]], axis=1)
    np.put_along_axis(all_starts, variables, starts[rows] * tasks.unit, axis=1)
    all_options[:, choices.reserves] = choices.options[chosen]
    if network.end is not None:
        all_starts[:, network.end.variable] = ends[rows] * tasks.unit
    is_allowed = (costs < network.top[:objectives]).all(axis=1)
    return Solutions(costs, all_options, all_starts).take(np.flatnonzero(is_allowed))
