"""The resource engine as a whole, against an enumeration of options and starts."""

import pickle
import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from benchmarks import crews, generators
from movcsp.adapters import CpSat
from movcsp.dsl import Project
from movcsp.runtime.halting import new_signal
from movcsp.runtime.run import Run
from movcsp.runtime.threads import Threads
from movcsp.scheduling.resources.engine import solve_with_resources
from movcsp.scheduling.resources.tactics import ResourceTactics
from tests.core.enumeration import check_outcome, true_front
from tests.resources.plans import random_crews

NOTHING = ResourceTactics(relaxation=False, workloads=False, local_search=False, labels=False, learning=False)
EXACT = {
    "auto": ResourceTactics(),
    "short turns": ResourceTactics(first_work=5, concurrent_pairs=1),
    "learning": replace(NOTHING, learning=True),
    "learning after the bounds": replace(NOTHING, learning=True, relaxation=True, workloads=True),
    "learning and local search": replace(NOTHING, learning=True, local_search=True, first_work=5),
    "learning and labels": replace(NOTHING, learning=True, labels=True, first_work=5),
}
SEEDS = range(40)
network_of = cache(lambda seed: random_crews(seed, plain=seed % 3 == 0))


class Pickling(Threads):
    """A pool that copies jobs and results, as a cluster does."""

    def run(self, work, jobs, signal):
        def copied(job, signal):
            return pickle.loads(pickle.dumps(work(pickle.loads(pickle.dumps(job)), signal)))

        return super().run(copied, jobs, signal)


@pytest.mark.parametrize("all_solutions", [False, True])
@pytest.mark.parametrize("tactics", EXACT.values(), ids=EXACT)
def test_fronts_equal_enumeration(tactics, all_solutions):
    for network in map(network_of, SEEDS):
        outcome = solve_with_resources(network, Run(all_solutions), tactics)
        assert outcome.bound is None
        check_outcome(network, outcome, all_solutions=all_solutions)


@pytest.mark.parametrize("tactics", EXACT.values(), ids=EXACT)
def test_a_search_stopped_at_a_random_moment_is_honest_and_can_go_on(tactics):
    rng, stopped = random.Random(0), 0
    for network in map(network_of, SEEDS):
        first = solve_with_resources(network, Run(signal=new_signal(rng.randint(0, 12))), tactics)
        check_outcome(network, first)
        if first.bound is not None:
            stopped += 1
            known = first.solutions.costs
            run = Run(known=known if len(known) else None, known_bound=np.concatenate([first.bound, known]))
            second = solve_with_resources(network, run, tactics)
            assert second.bound is None
            check_outcome(network, second, known=known)
    assert stopped


def test_points_are_reported_as_they_are_found():
    for network in map(network_of, SEEDS):
        reported = []
        solve_with_resources(network, Run(on_solutions=lambda found, to=reported: to.extend(found.costs.tolist())))
        assert set(true_front(network)) <= set(map(tuple, reported))


@pytest.mark.parametrize("pool", [Threads(3), Pickling(2)], ids=["threads", "copies"])
def test_workers_lose_nothing(pool):
    model = crews.multi_mode(13, 0.3, seed=1).model()
    expected = [point.values for point in model.solve(solver=CpSat(first_pass=False), workers=1)]
    assert [point.values for point in model.solve(cluster=pool)] == expected


def test_nine_tasks_that_share_one_crew_take_turns():
    project, plan = Project(), generators.mesh(9, seed=2)
    project.no_overlap(project.task(number, options[:3]) for number, options in enumerate(plan.options))
    front = project.solve()
    project.sequential = True
    assert front.status == "complete"
    assert [point.values for point in front] == [point.values for point in project.solve()]


def test_a_large_plan_that_is_cut_short_has_a_front_and_a_bound():
    front = crews.with_crews(generators.construction(81, 0), 0).model().solve(time_limit=4, workers=1)
    assert front.status == "partial"
    assert len(front) > 1
    assert 0 < front.bound[0][0] <= front[0].values[0]
