import time
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from itertools import accumulate

import pytest

from benchmarks import contenders, generators
from benchmarks.__main__ import main
from benchmarks.lines import Line
from benchmarks.measuring import ContenderError, Measurement, measure
from benchmarks.plans import read_wide_csv
from benchmarks.rows import Race, TimeBudget, mean_of
from movcsp.adapters import read_plan
from tests.dsl.oracle import enumerate_front


def points(model):
    return [point.values for point in model.solve(workers=1)]


@pytest.mark.parametrize("generate", [generators.links, generators.carbon, generators.phased])
def test_a_written_plan_reads_back_the_same_in_both_readers(generate, tmp_path):
    plan = generate(7, seed=4)
    plan.write(tmp_path / "plan.csv")
    assert read_wide_csv(tmp_path / "plan.csv") == plan
    assert points(read_plan(tmp_path / "plan.csv", minimize=plan.further)) == points(plan.model())


def test_the_phases_of_a_plan():
    sizes = [len(phase.options) for phase in generators.phased(30, phase=10).phases()]
    assert {9, 10, 19, 20, 29, 30} <= set(accumulate(sizes))


def test_every_generated_rule_binds():
    plan = generators.with_rules(generators.construction(40), count=3)
    front = points(plan.model())
    for rule in plan.rules:
        assert points(replace(plan, rules=tuple(set(plan.rules) - {rule})).model()) != front


@pytest.mark.skipif(not find_spec("highspy"), reason="highspy is in the bench extra")
@pytest.mark.parametrize(
    ("peer", "plan"),
    [
        (contenders.highs, generators.with_rules(generators.links(5, seed=6), count=1)),
        (contenders.highs_by_phases, generators.phased(8, phase=4)),
    ],
)
def test_the_milp_peer_equals_enumeration(peer, plan):
    assert measure(partial(peer, plan)).points == enumerate_front(plan.model())


def test_the_permutations_of_a_quadratic_assignment_give_its_models_front():
    problem = generators.quadratic_assignment(5, seed=2)
    assert problem.enumerated_front() == enumerate_front(problem.model())


def never_ends(watch):
    watch.found((1, 2))
    watch.start()
    time.sleep(600)


def test_a_contender_is_cut_off_and_keeps_its_points():
    assert measure(never_ends, cut_off=0.01) == Measurement(0.01, [(1, 2)], finished=False)


def test_a_contender_that_breaks_down():
    with pytest.raises(ContenderError, match="TypeError"):
        measure(len)


def test_a_wrong_front_fails_its_row():
    knapsack = generators.knapsack(6)
    known = enumerate_front(knapsack.model())
    line = Race("tiny", knapsack, [*known, (0, 0)], {"CP-SAT": contenders.cpsat}, target=1).run(TimeBudget(prove="all"))
    assert (line.failed, line.front) == (True, "DIFFERS from known")
    assert line.ratio > 0


def test_the_mean_of_ratios_that_are_only_bounds_is_a_bound():
    lines = [Line("a", result="over 100×", ratio=100), Line("b", result="4.00×", ratio=4)]
    assert mean_of("mean", lines, target=10)[3:6] == ("over 20.0×, least 4.00×", "10×, least 1×", True)
    assert mean_of("mean", lines, target=30).met is None


def test_the_command_appends_its_table_to_a_file(tmp_path):
    assert main(["--only", "assignment-5", "--native-only", "-o", str(tmp_path / "results.md")]) == 0
    assert "| assignment-5 |" in (tmp_path / "results.md").read_text(encoding="utf-8")
