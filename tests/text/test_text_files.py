"""Text models on disk: the known cases, the examples, the stored samples and the reference."""

import json
import re
import shutil
from fractions import Fraction
from itertools import permutations, product
from pathlib import Path

import pandas as pd
import pytest

from movcsp import MovcspError
from movcsp.adapters import CpSat, read_model, read_plan
from movcsp.dsl.text.limits import MAX_FILE_BYTES
from tests.text.reading import points

ROOT = Path(__file__).parents[2]
CASES, EXAMPLES, STORED = ROOT / "tests/cases/text", ROOT / "examples", ROOT / "tests/stored"
BLOCKS = re.findall(r"```(movcsp|python)\n(.*?)```", (ROOT / "docs/language.md").read_text("utf-8"), re.DOTALL)


def efficient(vectors):
    vectors = set(vectors)
    return sorted(v for v in vectors if not any(u != v and all(map(lambda a, b: a <= b, u, v)) for u in vectors))


@pytest.mark.parametrize("solver", [None, CpSat()], ids=["native", "cpsat"])
@pytest.mark.parametrize("case", json.loads((CASES / "cases.json").read_text()), ids=lambda case: case["file"])
def test_known_cases(case, solver):
    assert points(read_model(CASES / case["file"]), solver=solver) == sorted(map(tuple, case["front"]))


def test_the_papers_project():
    project = read_model(EXAMPLES / "pi.movcsp")
    assert points(project) == points(read_plan(EXAMPLES / "pi.xlsx"))
    project.sequential = True
    assert len(points(project)) == 19


def test_rules_over_the_house():
    model = read_model(EXAMPLES / "house-rules.movcsp", parameters={"watertight": "36"})
    assert model.sources == [(EXAMPLES / name).resolve() for name in ("house-rules.movcsp", "house.xlsx")]
    project = read_plan(EXAMPLES / "house.xlsx")
    d, e, f, g, h, m = (project[name] for name in "DEFGHM")
    project.require([f.finish <= 36, g.finish <= 36, (e.option == 4).implies(f.option == 1)])
    project.no_overlap(d, h)
    project.minimize("time", project.makespan)
    project.minimize("cost", project.total("cost") + 400 * ((d.option == 2) & (m.option == 2)))
    assert points(model) == points(project, solver=CpSat()) != []


@pytest.mark.parametrize("most_open", [2, 3])
def test_depots(most_open):
    site = pd.read_csv(EXAMPLES / "depots.csv", index_col=0).to_dict("index")
    trips = {"Ashby": 12, "Brill": 7, "Corby": 20, "Deal": 9, "Ely": 14, "Frome": 5}
    vectors = []
    for chosen in map(set, product(site, repeat=most_open)):
        nearest = {town: min(site[name][town] for name in chosen) for town in trips}
        driving = sum(trips[town] * nearest[town] for town in trips)
        vectors.append((sum(site[name]["Rent"] for name in chosen), driving, max(nearest.values())))
    assert points(read_model(EXAMPLES / "depots.movcsp", parameters={"most_open": most_open})) == efficient(vectors)


def test_the_stored_general_model_opens():
    weight, vectors = [[2, 0.5, 4], [1, 3, 2], [5, 1, 1.25]], []
    for slot, price, rate, end, plan in product(permutations((1, 2, 3)), (3, 5), (1, 3), (0, 1), (0, 1)):
        a, b, c = slot
        if ((a == 1 or c == 3) and not end) or (price, rate) == (3, 3) or not (end or plan):
            continue
        if rate == 1 and b < 3 and not plan:
            continue
        load = sum(row[place - 1] for row, place in zip(weight, slot, strict=True))
        gain = {1: 2, 2: 4, 3: 0}[a] + 4 * (rate == 3) - min(b, 2) - end - (a == 3)
        vectors.append((load + price * rate + 1 + Fraction(6, abs(a - c)) + 2 * (a == 3), -gain))
    assert points(read_model(STORED / "general-1.movcsp")) == [(cost, -loss) for cost, loss in efficient(vectors)]


def test_the_stored_project_opens():
    assert points(read_model(STORED / "project-1.movcsp")) == [(8, 840), (9, 740), (10, 680), (11, 620)]


def test_the_stored_rules_open():
    assert points(read_model(STORED / "rules-1.movcsp")) == [(6, 180), (8, 130)]


@pytest.mark.parametrize("place", [place for place, (kind, _) in enumerate(BLOCKS) if kind == "movcsp"])
def test_the_reference_gives_each_model_in_both_forms(place, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    Path("page.movcsp").write_text(BLOCKS[place][1], encoding="utf-8")
    namespace = {}
    for kind, code in BLOCKS[: place + 2]:
        if kind == "python" and ".solve()" not in code:
            exec(code, namespace)
    text, python = read_model("page.movcsp"), namespace["model"]
    assert outline(text) == outline(python)
    assert points(text) == points(python) != []


def outline(model):
    return {
        "variables": [(variable.name, variable.values) for variable in model.variables],
        "requirements": [(type(rule.condition), set(map(repr, rule.condition.leaves))) for rule in model.requirements],
        "objectives": [(goal.name, goal.sense) for goal in model.objectives],
        "options": [task.options for task in getattr(model, "tasks", ())],
        "links": sorted(link[:4] for link in getattr(model, "links", ())),
    }


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_line_ends(encoding, line_end, tmp_path):
    path = tmp_path / "m.movcsp"
    path.write_bytes(line_end.join(["# €", "task Façade: (1, 2)", "require makespan < 3"]).encode(encoding))
    project = read_model(path)
    assert (project.tasks[0].name, project.requirements[0].where) == ("Façade", f"{path}:3")


def test_tables_come_from_workbooks_beside_the_model(tmp_path):
    (tmp_path / "data").mkdir()
    with pd.ExcelWriter(tmp_path / "data/book.xlsx") as book:
        pd.DataFrame({"note": ["not this one"]}).to_excel(book, sheet_name="First", index=False)
        pd.DataFrame({"Item": [10, 20], "Price": [0.1, 0.2]}).to_excel(book, sheet_name="Prices", index=False)
    (tmp_path / "data/grid.csv").write_text("1,5;2\n3;4\n")
    text = r"minimize it = sum(table('data\book.xlsx', sheet = 'Prices')) + sum(matrix('data/grid.csv'))"
    (tmp_path / "m.movcsp").write_text(text)
    assert read_model(tmp_path / "m.movcsp").objectives[0].expr.value == Fraction("10.8")


def test_an_ambiguous_number_is_refused_until_the_model_states_the_decimal_mark(tmp_path):
    (tmp_path / "t.csv").write_text("Item;Price\noak;1,250\n")
    (tmp_path / "m.movcsp").write_text("minimize it = sum(table('t.csv'))")
    with pytest.raises(MovcspError, match=r'B2.*table\("file", decimal = ","\)'):
        read_model(tmp_path / "m.movcsp")
    (tmp_path / "m.movcsp").write_text("minimize it = sum(table('t.csv', decimal = ','))")
    assert read_model(tmp_path / "m.movcsp").objectives[0].expr.value == 1.25


def test_a_fault_in_the_workbook_names_its_cell_and_the_line_that_read_it(tmp_path):
    (tmp_path / "p.csv").write_text("Task,Predecessors,Duration,Cost\nA,,1,1\nB,Z,1,1\n")
    (tmp_path / "m.movcsp").write_text("\nplan 'p.csv'\nrequire finish(B) < 3")
    with pytest.raises(MovcspError, match=r"m\.movcsp:2:1: .*p\.csv.*B3") as caught:
        read_model(tmp_path / "m.movcsp")
    assert len(caught.value.problems) == 1


@pytest.mark.parametrize(
    ("name", "words"),
    [("modle.movcsp", "Did you mean 'model.movcsp'"), (".", "folder"), ("zip", "not a text"), ("large", "5 MB")],
)
def test_files_that_cannot_be_read(name, words, tmp_path):
    (tmp_path / "model.movcsp").touch()
    (tmp_path / "zip").write_bytes((EXAMPLES / "pi.xlsx").read_bytes())
    (tmp_path / "large").write_bytes(b" " * (MAX_FILE_BYTES + 1))
    with pytest.raises(MovcspError, match=words):
        read_model(tmp_path / name)
