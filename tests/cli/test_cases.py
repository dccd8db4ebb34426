"""Folders of cases, each a file with its known front or the words of its refusal, run through the command."""

import json
from decimal import Decimal
from pathlib import Path

import pytest

from movcsp.runtime.settings import CONSISTENCIES

CASES = Path(__file__).parents[1] / "cases"


def cases_in(folder):
    return json.loads((folder / "cases.json").read_text(encoding="utf-8"), parse_float=Decimal)


def parameters(*names):
    return [
        pytest.param(CASES / name, case, id=" ".join([f"{name}/{case['file']}", *case.get("args", [])]))
        for name in names
        for case in cases_in(CASES / name)
    ]


def check(movcsp, folder, case, *more):
    result = movcsp("solve --format json", folder / case["file"], *case.get("args", []), *more)
    if "front" not in case or ("refusal" in case and result.status == 2):
        cause = " ".join(result.err.replace(str(folder / case["file"]), "").replace(case["file"], "").lower().split())
        assert (result.status, result.out) == (2, "")
        assert [word for word in case["refusal"] if word.lower() not in cause] == [], cause
        return
    known = case["front"]
    rows = [line.split() for line in (folder / known).read_text().splitlines()] if isinstance(known, str) else known
    assert result.status == 0, result.err
    assert result.json["status"] == "complete"
    assert sorted(result.values) == sorted(tuple(map(Decimal, row)) for row in rows), case["file"]


@pytest.mark.parametrize(("folder", "case"), parameters("sheets", "bad"))
def test_planners_sheets(movcsp, folder, case):
    check(movcsp, folder, case)


@pytest.mark.parametrize("way", [*(f"--consistency={level}" for level in CONSISTENCIES), "--solver=cpsat"])
@pytest.mark.parametrize(("folder", "case"), parameters("paper", "text"))
def test_every_way_of_solving(movcsp, folder, case, way):
    check(movcsp, folder, case, way)


@pytest.mark.parametrize("way", [*(f"--consistency={level}" for level in CONSISTENCIES), "--solver=cpsat"])
def test_the_papers_23_efficient_solutions(movcsp, way):
    result = movcsp("solve pi.xlsx --sequential --all-solutions --format json", way)
    assert len({tuple(point["assignment"].values()) for point in result.json["points"]}) == len(result.values) == 23
    assert len(set(result.values)) == 19


@pytest.mark.parametrize("name", ["cases/construction", "data/toulbar2"])
def test_public_cases(movcsp, shared, name):
    for case in cases_in(shared / name):
        check(movcsp, shared / name, case)
