"""Label setting as a method of the resource engine: which pass comes next, and what it has found and proved."""

from typing import NamedTuple

import numpy as np

from movcsp.arrays import Flags, Ints
from movcsp.network import Network
from movcsp.pareto.local_upper_bounds import update_search_region
from movcsp.pareto.vectors import closure
from movcsp.runtime.halting import poll
from movcsp.runtime.methods import Knowledge, TurnResult
from movcsp.runtime.run import Solutions
from movcsp.scheduling.resources.labels.delays import UnsuitedError
from movcsp.scheduling.resources.labels.goals import latest_ends, set_goals
from movcsp.scheduling.resources.labels.layout import lay_out, root_label
from movcsp.scheduling.resources.labels.passes import Pass, greatest_width
from movcsp.scheduling.resources.labels.proofs import Proofs, at_or_below
from movcsp.scheduling.resources.labels.schedules import as_solutions, total_costs
from movcsp.scheduling.resources.labels.tasks import read_tasks
from movcsp.scheduling.resources.labels.weighing import Weighing

_SETUP_WORK = 1500  # microseconds, before and after a pass
_MOST_BOUNDS = 4096  # that a turn looks at


class Widths(NamedTuple):
    """How passes grow."""

    first: int = 64
    growth: int = 4
    again: float = 1.5  # a pass that finds more than this many schedules for each goal is repeated at its width
    linear_from: int = 6000  # microseconds of passes, after which the weights of a linear relaxation repay their cost
    memory: int = 480 * 2**20  # bytes, for the layers; a batch takes about a quarter more
    batch: int = 2**17  # the most labels of one set that are compared with each other; less than 2**20
    most_goals: int = 512  # in one pass


def suits(network: Network) -> bool:
    """Whether labels are right for this network, and can hold it. Each UnsuitedError gives a reason why not."""
    try:
        read_tasks(network)
    except UnsuitedError:
        return False
    return True


class LabelSetting:
    """Ever wider passes, each under the local upper bounds that are open when it begins.

    A limit is left out of the labels until a pass finds a schedule in the search region that breaks it. Far fewer
    labels are then undominated, and what has no schedule without the limit has none with it.
    """

    name = "labels"

    def __init__(self, network: Network, widths: Widths = Widths()) -> None:  # noqa: B008
        self._network, self._widths = network, widths
        self._tasks = tasks = read_tasks(network)
        self._objectives = network.objective_count
        self._limits = np.minimum(network.top - 1 - tasks.constant, tasks.most_costs)[self._objectives :]
        self._proofs = Proofs(tasks, self._objectives)
        self._next_widths = np.full(len(tasks.capacities.amounts), widths.first)  # [choice of capacities]
        self._goal_counts = np.full(len(self._next_widths), widths.most_goals)  # halved when memory is short
        self._weighings = [Weighing(widths.linear_from) for _ in self._next_widths]
        self._over_limits = np.zeros((0, len(network.components)), dtype=np.int64)  # costs of such schedules
        self._pass: Pass | None = None
        self._choice = self._passes = 0
        self.is_spent = False  # the last turn had no pass left to try

    def advance(self, knowledge: Knowledge, work: int, signal: Ints) -> TurnResult:
        found, nodes = [Solutions.none(self._network)], 0
        bounds = knowledge.upper_bounds[:_MOST_BOUNDS]
        self.is_spent = False
        if knowledge.keeps_ties:
            bounds = update_search_region(bounds, knowledge.solutions.costs)
        while work > 0 and not self.is_spent and not poll(signal):
            if self._pass is None:
                self._pass = self._next_pass(bounds)
                self.is_spent = self._pass is None
                work -= _SETUP_WORK + self._weighings[self._choice].work
            if (current := self._pass) is not None:
                work, nodes = work + current.work, nodes - current.labels
                current.step(max(work - current.work, 1), signal)
                work, nodes = work - current.work, nodes + current.labels
                if current.is_over:
                    self._pass = None
                    found.append(self._conclude(current))
                    bounds = update_search_region(bounds, found[-1].costs)
        solutions = Solutions(*map(np.concatenate, zip(*found, strict=True)))
        if knowledge.keeps_ties:
            return TurnResult(solutions, bounds[:0], nodes)
        return TurnResult(solutions, bounds[~self._open_goals(bounds).any(axis=1)], nodes)

    def _open_goals(self, bounds: Ints) -> Flags:
        """[upper bound, choice of capacities]: whether a pass is still needed."""
        return self._proofs.still_open(bounds) & (self._limits >= 0).all()

    def _next_pass(self, bounds: Ints) -> Pass | None:
        tasks, is_open = self._tasks, self._open_goals(bounds)
        choices = np.flatnonzero(is_open.any(axis=0) & (self._goal_counts > 0))
        if not len(choices):
            return None
        self._choice = choice = choices[self._next_widths[choices].argmin()]
        wanted = self._proofs.left_for_tasks(bounds[is_open[:, choice]], choice)
        wanted = -closure(-wanted)
        heeded = self._heeded_limits(wanted)
        limits = np.where(heeded[self._objectives :], self._limits, tasks.most_costs[self._objectives :])
        costs = np.column_stack([wanted, np.tile(limits, (len(wanted), 1))])
        costs = costs[np.argsort(latest_ends(tasks, costs), kind="stable")]
        parts = -(-len(costs) // self._goal_counts[choice])
        costs = np.array_split(costs, parts)[self._passes % parts]
        self._passes += 1

        layout = lay_out(tasks, tasks.capacities.amounts[choice], tasks.costs * heeded)
        weights = self._weighings[choice].weights(tasks, layout, costs)
        goals = set_goals(tasks, layout, costs, self._objectives, weights)
        root = root_label(tasks, layout, len(costs))
        most = greatest_width(root, len(tasks.variables), self._widths.memory)
        return Pass(layout, goals, root, min(int(self._next_widths[choice]), most), most, self._widths.batch)

    def _heeded_limits(self, wanted: Ints) -> Flags:
        """For each component, whether labels carry it."""
        known, objectives = self._over_limits, self._objectives
        in_the_way = known[at_or_below(known[:, :objectives], wanted).any(axis=1), objectives:]
        broken = (in_the_way > self._limits).any(axis=0)
        return np.concatenate([np.ones(objectives, dtype=bool), broken | (self._tasks.rate[objectives:] > 0)])

    def _conclude(self, done: Pass) -> Solutions:
        options, starts, ends = done.schedules()
        costs, objectives, choice = total_costs(self._tasks, options, ends), self._objectives, self._choice
        self._weighings[choice].credit += done.work
        self._proofs.add(choice, done.goals.costs[~done.is_cut, :objectives], costs[:, :objectives])
        fits = (costs[:, objectives:] <= self._limits).all(axis=1)
        self._over_limits = np.concatenate([self._over_limits, costs[~fits]])
        if done.is_cut.any() and len(costs) <= self._widths.again * len(done.is_cut):
            if done.width == self._next_widths[choice]:
                self._next_widths[choice] *= self._widths.growth
            elif done.is_cut.all() and not len(costs):
                self._goal_counts[choice] = len(done.is_cut) // 2
        return as_solutions(self._network, self._tasks, options[fits], starts[fits], ends[fits])
