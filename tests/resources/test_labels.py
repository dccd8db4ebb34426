import pytest

from movcsp.scheduling.resources.labels.method import LabelSetting, suits
from tests.core.enumeration import check_outcome
from tests.resources.plans import random_crews, run_alone


@pytest.mark.parametrize("plain", [True, False])
def test_fronts_are_those_of_the_enumeration(plain):
    networks = list(filter(suits, (random_crews(seed, plain=plain) for seed in range(150))))
    assert len(networks) > 70
    for network in networks:
        outcome = run_alone(LabelSetting(network), network)
        assert outcome.bound is None
        check_outcome(network, outcome)
