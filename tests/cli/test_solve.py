import json
import os
from pathlib import Path

import openpyxl
import pytest

from movcsp.dsl import Model

PI = [(10, 4600), (11, 4000), (12, 2680), (13, 2080), (14, 1600), (15, 1580), (16, 1100), (18, 850), (20, 700)]


@pytest.fixture
def no_solving(monkeypatch):
    monkeypatch.setattr(Model, "solve", lambda *_, **__: pytest.fail("the refusal must come before solving"))


def test_the_table_has_the_cost_of_each_unit_saved(movcsp):
    result = movcsp("solve pi.csv")
    rows = [line.split()[:4] for line in result.out.splitlines()[2:11]]
    assert result.status == 0
    assert (rows[0], rows[6], rows[8]) == (["1", "10", "4,600", "600"], ["7", "16", "1,100", "125"], ["9", "20", "700"])
    assert "Complete front: 9 points" in result.out
    assert "\x1b" not in result.out
    assert "\r" not in result.err


def test_json_has_the_fixed_fields(movcsp):
    document = movcsp("solve pi.csv --format json").json
    assert (document["version"], document["status"]) == (1, "complete")
    assert document["objectives"] == [{"name": "time", "sense": "minimize"}, {"name": "cost", "sense": "minimize"}]
    first = document["points"][0]
    assert (first["proven"], first["assignment"]["A"]) == (True, 3)
    assert first["schedule"][0].items() >= {"task": "A", "option": 3, "start": 0, "finish": 1, "slack": 0}.items()
    assert document["stats"].keys() >= {"seconds", "nodes"}


def test_csv_is_only_the_table(movcsp):
    lines = movcsp("solve pi.csv --format csv").out.splitlines()
    assert (lines[0], lines[-1], len(lines)) == ("time,cost,proven,A,B,C,D,E,F", "20,700,true,1,1,1,1,1,1", 10)


@pytest.mark.parametrize(
    ("terms", "overhead"),
    [
        ("--indirect-cost 300", lambda time: 300 * time),
        ("--due 14 --penalty 500", lambda time: 500 * max(time - 14, 0)),
        ("--indirect-cost 10 --due 14 --bonus 700", lambda time: 10 * time - 700 * max(14 - time, 0)),
    ],
)
def test_the_least_total_cost_is_recommended(movcsp, terms, overhead):
    result = movcsp(f"solve pi.csv --format json {terms}")
    totals = [cost + overhead(time) for time, cost in PI]
    assert result.values == PI
    assert [point["total_cost"] for point in result.json["points"]] == totals
    assert result.json["recommended"] == totals.index(min(totals))


def test_further_objectives_keep_their_order(movcsp):
    Path("two.csv").write_text(
        "Task,Duration 1,Cost 1,CO2 1,Quality 1,Duration 2,Cost 2,CO2 2,Quality 2\nA,2,1,5,7,1,2,6,8"
    )
    result = movcsp("solve two.csv --maximize Quality --minimize CO2 --format json")
    assert [objective["name"] for objective in result.json["objectives"]] == ["time", "cost", "Quality", "CO2"]
    assert result.values == [(1, 2, 8, 6), (2, 1, 7, 5)]


@pytest.mark.parametrize(
    "options", ["--deadline 26 --budget 41000", "--maximize quality", "--sequential", "--indirect-cost 900"]
)
def test_a_plans_options_work_on_a_text_model_of_it(movcsp, options):
    Path("plan.movcsp").write_text('plan "quality.csv"\nminimize time = makespan\nminimize cost = total(cost)')
    text, sheet = (movcsp(f"solve {file} --format json {options}") for file in ("plan.movcsp", "quality.csv"))
    assert text.values == sheet.values
    assert text.json.get("recommended") == sheet.json.get("recommended")


def test_a_parameter_is_set_from_the_command_line(movcsp):
    Path("m.movcsp").write_text("param n = 2\nvar x in 1..n\nmaximize y = x")
    assert movcsp("solve m.movcsp --set n=5 --format json").values == [(5,)]


def test_every_output_is_written(movcsp):
    files = [f"-o out.{suffix}" for suffix in ("xlsx", "html", "svg", "csv", "json")]
    result = movcsp(f"solve pi.csv --format json --point 3 --plot gantt --title Shed {' '.join(files)}")
    assert Path("out.json").read_text() == result.out
    assert "Point 3: time 12, cost 2,680" in Path("out.svg").read_text(encoding="utf-8")
    assert "<h1>Shed</h1>" in Path("out.html").read_text(encoding="utf-8")
    assert "point 3" in openpyxl.load_workbook("out.xlsx")["Schedule"]["A1"].value
    assert len(Path("out.csv").read_text().splitlines()) == 10


def test_a_point_past_the_end_does_not_cost_the_run(movcsp):
    result = movcsp("solve pi.csv --point 10 --format json -o out.html")
    assert (result.status, result.values) == (0, PI)
    assert "--point 10 is ignored" in result.err


@pytest.mark.parametrize("options", ["--consistency ac --solver cpsat", "--title Shed", "--point 2 --format csv"])
def test_an_option_without_effect_is_noted(movcsp, options):
    result = movcsp(f"solve pi.csv {options}")
    assert result.status == 0
    assert f"note: {options.split()[0]} has no effect" in result.err


def test_a_cluster_gives_the_same_front(movcsp):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "protocol": "tcp://", "processes": False, "dashboard_address": None}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster:
        assert movcsp("solve pi.csv --format json --cluster", cluster.scheduler_address).values == PI


def test_a_saved_front_starts_the_next_run(movcsp):
    movcsp("solve pi.csv -o front.json")
    assert movcsp("solve pi.csv --start front.json --solver cpsat --time-limit 0 --format json").values == PI
    assert movcsp("solve pi.csv --start front.json --deadline 12 -o front.json --format json").values == PI[:3]


@pytest.mark.parametrize("solver", ["native", "cpsat"])
def test_infeasible_gives_the_reason_and_valid_json(movcsp, solver):
    result = movcsp(f"solve pi.csv --deadline 9 --format json -o out.json --solver {solver}")
    assert (result.status, result.json["status"], result.values) == (3, "infeasible", [])
    assert "10" in result.json["reason"]
    assert result.json["reason"] in result.err
    assert json.loads(Path("out.json").read_text())["status"] == "infeasible"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("pi.csv -o pi.csv", "is an input"),
        ("pi.csv -o text/../pi.csv", "is an input"),
        ("text/rules.movcsp -o paper/pi.xlsx", "is an input"),
        ("pi.csv -o nowhere/out.xlsx", "no folder"),
        ("pi.csv -o text", "is a folder"),
        ("pi.csv -o out.pdf", ".xlsx, .html"),
        ("pi.csv out.xlsx", "put -o before"),
        ("absent.csv", "absent.csv"),
        ("absent.movcsp", "absent.movcsp"),
        ("absent.wcsp", "absent.wcsp"),
        ("pi.csv --start absent.json", "absent.json"),
        ("pi.csv --set n=3", "--set is for a text model"),
        ("text/pi.movcsp --sheet Plan", "--sheet is for a plan"),
        ("text/pi.movcsp --crash linear", "--crash is for a plan"),
        ("text/pi.movcsp --minimize CO2", "no 'CO2'"),
        ("text/desks.movcsp --deadline 0", "--deadline is for projects"),
        ("text/desks.movcsp --sequential", "--sequential is for projects"),
        ("text/desks.movcsp --indirect-cost 5", "does not apply"),
        ("text/desks.movcsp --plot gantt -o out.png", "no tasks"),
        ("text/desks.movcsp --set n=3 --set n=4", "more than one value"),
        ("pi.csv --solver cpsat --cluster unused", "--cluster is for the native"),
        ("pi.csv --penalty 5", "--due"),
        ("pi.csv --due 5", "--penalty"),
        ("pi.csv --plot front", "-o FILE.png"),
        ("pi.csv --plot total-cost -o out.png", "--indirect-cost"),
        ("pi.csv --plot crew-sizes -o out.png", "peak NAME"),
        ("pi.csv --budget 1,200", "not a number"),
        ("pi.csv --deadline nan", "not a number"),
        ("pi.csv --time-limit -1", "negative"),
        ("pi.csv --workers 0", "1 or more"),
        ("pi.csv --column task", "'='"),
        ("pi.csv --dedline 5", "Did you mean '--deadline'"),
    ],
)
def test_bad_usage_is_refused_before_solving(movcsp, no_solving, line, cause):
    before = {path: path.read_bytes() for path in Path().rglob("*.*")}
    result = movcsp(f"solve {line}")
    assert (result.status, result.out) == (2, "")
    assert cause in result.err
    assert {path: path.read_bytes() for path in Path().rglob("*.*")} == before


def test_another_name_for_the_input_is_still_the_input(movcsp, no_solving):
    os.link("pi.csv", "other.csv")
    assert "is an input" in movcsp("solve pi.csv -o other.csv").err


def test_one_output_that_fails_late_does_not_cost_the_others(movcsp, monkeypatch):
    solve = Model.solve
    Path("gone").mkdir()
    monkeypatch.setattr(Model, "solve", lambda *given, **named: Path("gone").rmdir() or solve(*given, **named))
    result = movcsp("solve pi.csv --format json -o gone/out.csv -o kept.csv")
    assert (result.status, result.values) == (2, PI)
    assert Path("kept.csv").exists()
