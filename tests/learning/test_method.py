"""The learning solver alone, against enumeration."""

import pytest

from movcsp.learning.method import LearningSearch
from tests.core.enumeration import check_outcome
from tests.core.networks import random_network
from tests.resources.plans import random_crews, run_alone

NETWORKS = {
    "crews": random_crews,
    "timed": lambda seed: random_network(seed, timed=True),
    "untimed": lambda seed: random_network(seed, options=5, variables=4),
    "huge costs": lambda seed: random_network(seed, timed=True, scale=2**55),
}


@pytest.mark.parametrize("all_solutions", [False, True])
@pytest.mark.parametrize("kind", NETWORKS)
def test_the_front_is_that_of_enumeration(kind, all_solutions):
    for seed in range(80):
        network = NETWORKS[kind](seed)
        outcome = run_alone(LearningSearch(network, seed), network, all_solutions=all_solutions)
        assert outcome.bound is None
        check_outcome(network, outcome, all_solutions=all_solutions)
