from dataclasses import replace
from pathlib import Path

import pytest

from movcsp import __version__
from movcsp.dsl import Model


def test_compare_agrees_and_overlays_the_fronts(movcsp):
    result = movcsp("compare pi.csv -o both.svg -o both.csv -o both.json -o both.html")
    assert result.status == 0
    assert "agree on 9 points" in result.out
    assert "CP-SAT: 9 points" in Path("both.svg").read_text(encoding="utf-8")
    assert Path("both.csv").read_text().splitlines()[:2] == ["time,cost,native,cpsat", "10,4600,proven,proven"]
    assert "agree on 9 points" in Path("both.html").read_text(encoding="utf-8")


def test_compare_names_the_point_that_a_broken_solver_loses(movcsp, monkeypatch):
    solve = Model.solve

    def lossy(model, solver=None, **settings):
        front = solve(model, solver=solver, **settings)
        return front if solver else replace(front, points=front.points[1:])

    monkeypatch.setattr(Model, "solve", lossy)
    result = movcsp("compare pi.csv")
    assert result.status == 1
    assert result.out.splitlines()[2].split() == ["10", "4,600", "missing", "proven"]


def test_compare_out_of_time_is_undecided(movcsp):
    result = movcsp("compare pi.csv --time-limit 0 --format json")
    assert (result.status, result.json["verdict"]) == (4, "undecided")


def test_compare_agrees_on_an_infeasible_plan(movcsp):
    result = movcsp("compare pi.csv --budget 5")
    assert result.status == 0
    assert "infeasible" in result.out


def test_inspect_shows_the_plan_as_understood(movcsp):
    result = movcsp("inspect pi.xlsx --deadline 15")
    lines = [" ".join(line.split()) for line in result.out.splitlines()]
    assert result.status == 0
    assert "6 tasks and 7 links" in lines
    assert "E B, C 5 / 100 | 3 / 300 | 1 / 600" in lines
    assert "1 requirement, from --deadline 15" in lines
    assert "Objectives minimize time, minimize cost" in lines


def test_inspect_gives_json(movcsp):
    plan = movcsp("inspect pi.csv --format json").json
    assert plan["tasks"][0]["options"][2] == {"duration": 1, "cost": 500}
    assert plan["links"][0] == {"before": "A", "after": "B", "kind": "FS", "lag": 0}
    assert plan["tables"][0]["columns"][0] == {"letter": "A", "header": "Task", "role": "task"}
    model = movcsp("inspect text/desks.movcsp --format json").json
    assert model["variables"][-1] == {"name": "lease", "values": ["short", "long"]}
    assert model["network"]["variables"] == 5


def test_inspect_writes_networks_that_give_the_same_front(movcsp):
    assert movcsp("inspect text/desks.movcsp -o a.cfn -o b.cfn -o c.cfn").status == 0
    written, source = (movcsp(f"solve {files} --format json") for files in ("a.cfn b.cfn c.cfn", "text/desks.movcsp"))
    assert written.values == source.values
    assert "Each objective needs a file" in movcsp("inspect text/desks.movcsp -o a.cfn").err


def test_the_template_solves_and_is_not_written_twice(movcsp):
    assert "movcsp solve new.xlsx" in movcsp("template new.xlsx").out
    assert len(movcsp("solve new.xlsx --format json").values) > 1
    assert movcsp("template new.xlsx").status == 2


def test_version(movcsp):
    assert movcsp("--version") == (0, f"movcsp {__version__}\n", "")


@pytest.mark.parametrize("command", ["", "solve", "compare", "inspect", "template"])
def test_each_command_has_help_and_needs_its_arguments(movcsp, command):
    assert movcsp(f"{command} --help")[::2] == (0, "")
    assert movcsp(command).status == 2


def test_an_option_of_another_command_is_named_as_such(movcsp):
    assert "it is an option of solve and compare" in movcsp("inspect pi.csv --time-limit 3").err


def test_the_manual_has_every_option_and_real_output(movcsp):
    manual = (Path(__file__).parents[2] / "docs" / "command-line.md").read_text(encoding="utf-8")
    flags = {word.strip(",") for word in movcsp("solve --help").out.split() if word.startswith("--")}
    assert [flag for flag in flags if flag not in manual] == []
    assert movcsp("solve pi.xlsx").out.split("\n\n")[0] in manual
