import runpy
from pathlib import Path

import pytest

from movcsp.dsl import Project
from tests.dsl.oracle import enumerate_front
from tests.dsl.samples import PAPER_FRONT

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda name: runpy.run_path(str(EXAMPLES / name), run_name="__main__")


@pytest.mark.parametrize("name", sorted(path.name for path in EXAMPLES.glob("*.py")))
def test_each_example_runs_and_says_something(run, name, capsys):
    run(name)
    assert capsys.readouterr().out.strip()


def test_the_papers_project(run):
    script = run("paper_project.py")
    assert [point.values for point in script["front"]] == PAPER_FRONT
    assert len(script["one_at_a_time"]) == 19


@pytest.mark.parametrize("name", ["assignment.py", "suppliers.py"])
def test_fronts_equal_enumeration(run, name):
    script = run(name)
    assert [point.values for point in script["front"]] == enumerate_front(script["model"])


def test_the_footbridge_has_the_front_that_its_one_path_gives(run):
    script = run("time_cost_co2.py")
    # The crane puts the piers in a row, and the rails end a day after the deck.
    chain = Project(sequential=True)
    for task in script["project"].tasks:
        fixed = {"duration": 1 + 2} if task.name == "rails" else {}
        chain.task(task.name, [option | fixed for option in task.options])
    chain.require((chain["piles"].option == 3).implies(chain["deck"].option != 1))
    chain.minimize("CO2", chain.total("CO2"))
    assert [point.values for point in script["front"]] == enumerate_front(chain)


def test_each_scenario_has_its_own_answer(run, capsys):
    shortest = run("what_if.py")["summary"]["shortest"]
    assert (shortest["as planned"], shortest["steel is late"], shortest["one crane"]) == (30, 37, 34)
    assert "the shortest time is 30" in capsys.readouterr().out
