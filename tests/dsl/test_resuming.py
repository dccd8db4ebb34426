from functools import partial

import pytest

from movcsp import Front, MovcspError
from movcsp.dsl import Model, lookup
from movcsp.dsl.analysis.fingerprint import fingerprint
from movcsp.runtime import supervisor
from movcsp.runtime.halting import new_signal
from movcsp.runtime.run import Run
from tests.dsl.generators import random_model, random_project
from tests.dsl.oracle import enumerate_front, feasible_solutions
from tests.dsl.samples import PAPER_FRONT, paper_project, values


@pytest.fixture
def reloaded(tmp_path):
    def save_and_load(front):
        front.save(tmp_path / "front.json")
        return Front.load(tmp_path / "front.json")

    return save_and_load


def test_a_complete_front_of_the_same_model_needs_no_search(reloaded):
    again = paper_project().solve(start=reloaded(paper_project().solve()), time_limit=0)
    assert (again.status, again.stats.nodes, again.notes) == ("complete", 0, ())
    assert [point.values for point in again] == PAPER_FRONT


def test_a_changed_model_keeps_solutions_and_drops_proofs(reloaded):
    changed = paper_project()
    changed.task("G", [(3, 10)], after="F")
    changed.require(changed["A"].option != 1)
    front = changed.solve(start=reloaded(paper_project().solve()))
    assert [point.values for point in front] == values(changed)
    assert "Of its 9 solutions, 8 are still feasible" in front.notes[0]


def test_a_front_that_lost_a_requirement_is_not_taken_as_proved():
    limited = paper_project()
    limited.require(limited.makespan <= 13)
    assert values(paper_project(), start=limited.solve()) == PAPER_FRONT


def test_labels_and_decimals_survive_saving(reloaded):
    model = Model()
    size, pair = model.var("size", [0.1, 1 / 3]), model.var("pair", [(1, 2), None])
    model.minimize("size", size + lookup({(1, 2): 0, None: 1}, pair))
    model.maximize("again", size)
    saved = reloaded(model.solve())
    assert [(point[size], point[pair]) for point in saved] == [(0.1, (1, 2)), (1 / 3, (1, 2))]
    assert model.solve(start=saved).notes == ()


def test_the_start_must_be_a_front():
    with pytest.raises(MovcspError, match=r"Front\.load"):
        paper_project().solve(start="front.json")


@pytest.mark.parametrize("generate", [random_model, random_project])
def test_fingerprints_tell_models_apart(generate):
    prints = [fingerprint(generate(seed).statement()) for seed in range(100)]
    assert prints == [fingerprint(generate(seed).statement()) for seed in range(100)]
    assert len(set(prints)) == len(prints)


@pytest.mark.parametrize("generate", [random_model, random_project])
def test_a_run_that_was_cut_short_is_honest_and_can_be_finished(generate, reloaded, monkeypatch):
    cut_short = 0
    for seed in range(400, 450):
        model, expected = generate(seed), enumerate_front(generate(seed))
        with monkeypatch.context() as patch:
            patch.setattr(supervisor, "Run", partial(Run, signal=new_signal(polls=1 + seed % 12)))
            first = model.solve(consistency="ac", workers=1) if expected else None
        if first is None:
            continue
        cut_short += first.status == "partial"
        assert {point.values for point in first} <= {vector for vector, _ in feasible_solutions(model)}
        assert {point.values for point in first if point.proven} <= set(expected)
        finished = model.solve(start=reloaded(first), workers=1)
        assert [point.values for point in finished] == expected, f"seed {seed}"
        assert finished.notes == model.statement().notes, f"seed {seed}"
    assert cut_short > 3


@pytest.mark.parametrize("generate", [random_model, random_project])
def test_another_models_front_does_no_harm(generate):
    for seed in range(30):
        foreign = generate(seed + 1).solve(workers=1)
        assert values(generate(seed), start=foreign, workers=1) == enumerate_front(generate(seed)), f"seed {seed}"
