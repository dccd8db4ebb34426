"""Every path that the general engine can take, forced in turn, against enumeration."""

import pickle
import random
from dataclasses import replace

import numpy as np
import pytest

from movcsp.general.engine import solve_general
from movcsp.general.tactics import GeneralTactics
from movcsp.runtime.halting import new_signal, poll
from movcsp.runtime.run import Run
from movcsp.runtime.threads import Threads
from tests.core.enumeration import check_outcome, pareto, true_front
from tests.general.networks import islands, mixed

SEARCH = GeneralTactics(diagrams=False, components=False)
PATHS = {
    "auto": GeneralTactics(),
    "diagram in many passes": GeneralTactics(first_effort=1),
    "diagram short of memory": GeneralTactics(first_effort=1, memory=3000),
    "diagram with plain bounds": GeneralTactics(first_effort=1, weighted_sums=False, limit_multipliers=False),
    "search": SEARCH,
    "search in many subproblems": replace(SEARCH, first_effort=1),
    "search short of memory": replace(SEARCH, first_effort=4, memory=1, most_upper_bounds=8),
    "search without additions": replace(
        SEARCH, weighted_sums=False, cliques=False, limit_multipliers=False, neighbourhoods=False
    ),
    "components": GeneralTactics(diagrams=False, first_effort=1),
}
every_path = pytest.mark.parametrize("tactics", PATHS.values(), ids=PATHS)


class Pickling:
    """A pool that copies jobs and results as a cluster does, and runs each job twice."""

    width = 3

    def run(self, work, jobs, signal):
        for job in jobs:
            work(job, signal)
            yield pickle.loads(pickle.dumps(work(pickle.loads(pickle.dumps(job)), signal)))
            if poll(signal):
                return


@every_path
@pytest.mark.parametrize("all_solutions", [False, True])
def test_fronts_equal_enumeration(tactics, all_solutions):
    for seed in range(90):
        network = mixed(seed)
        outcome = solve_general(network, Run(all_solutions), tactics)
        assert outcome.bound is None
        check_outcome(network, outcome, all_solutions=all_solutions)


@every_path
def test_costs_close_to_the_limit_stay_exact(tactics):
    for seed in range(100, 160):
        network = mixed(seed, scale=2**55)
        outcome = solve_general(network, Run(seed % 5 == 0), tactics)
        assert outcome.bound is None
        check_outcome(network, outcome, all_solutions=seed % 5 == 0)


@every_path
def test_a_stopped_solve_gives_a_valid_bound(tactics):
    stopped = 0
    for seed in range(200, 320):
        rng = random.Random(seed)
        network = mixed(seed, scale=rng.choice([1, 1, 2**55]))
        run = Run(rng.random() < 0.3, signal=new_signal(rng.randint(0, rng.choice([10, 40, 150]))))
        outcome = solve_general(network, run, tactics)
        stopped += outcome.bound is not None
        check_outcome(network, outcome, all_solutions=run.all_solutions)
    assert stopped > 10


@pytest.mark.parametrize("path", ["diagram in many passes", "search in many subproblems", "components"])
@pytest.mark.parametrize("pool", [Threads(2), Threads(5), Pickling()], ids=["2", "5", "pickling"])
def test_any_pool_gives_the_same_points(path, pool):
    for seed in range(400, 442):
        network = mixed(seed)
        outcome = solve_general(network, Run(seed % 4 == 0, pool), PATHS[path])
        assert outcome.bound is None
        check_outcome(network, outcome, all_solutions=seed % 4 == 0)


@pytest.mark.parametrize("path", ["auto", "search", "components"])
def test_a_solve_goes_on_from_an_earlier_one(path):
    for seed in range(500, 590):
        network = mixed(seed)
        earlier = solve_general(network, Run(signal=new_signal(seed % 50)), PATHS[path])
        known = earlier.solutions.costs
        bound = known if earlier.bound is None else np.concatenate([earlier.bound, known])
        run = Run(known=known, known_bound=bound, signal=new_signal(None if seed % 4 else seed % 30))
        check_outcome(network, solve_general(network, run, PATHS[path]), known=known)


@pytest.mark.parametrize("path", ["auto", "search", "components"])
def test_every_point_is_announced(path):
    for seed in range(600, 630):
        network, batches = mixed(seed), []
        run = Run(on_solutions=batches.append)
        solve_general(network, run, PATHS[path])
        announced = [(tuple(costs), options) for batch in batches for costs, options, _ in zip(*batch, strict=True)]
        assert all(network.cost(options)[: len(costs)] == costs for costs, options in announced)
        assert pareto(costs for costs, _ in announced) == true_front(network)
        assert run.points == len(true_front(network))


def test_the_forced_paths_are_the_ones_taken():
    def methods(path, kind):
        return {solve_general(kind(seed), Run(), PATHS[path]).method for seed in range(60)}

    assert "elimination" in methods("auto", mixed)
    assert methods("search", islands) == {"search"}
    assert methods("components", islands) == {"components"}
