import re
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_table_of_the_paper_names_code_that_exists_and_is_run_unless_marked_for_study():
    section = (ROOT / "docs/how-it-works.md").read_text("utf-8").split("## The paper beside the code")[1].split("##")[0]
    rows = [line.split("|")[2:5] for line in section.splitlines() if line.startswith("|")][2:]
    solvers = "".join(path.read_text("utf-8") for path in ROOT.glob("movcsp/*/**/*.py") if path.stem != "workbench")
    solvers += (ROOT / "movcsp/solving.py").read_text("utf-8")
    assert len(rows) > 15
    for files, names, run_by in rows:
        source = "".join((ROOT / "movcsp" / file).read_text("utf-8") for file in re.findall(r"`(.+?)`", files))
        for name in re.findall(r"(\w+)`(?:,| $)", names):
            assert re.search(rf"(?m)(def|class) {name}\b|^{name} =", source), name
            is_used = re.search(rf"(?<!def )(?<!class )\b{name}(\(|,|}}|:)", solvers)
            assert is_used or "Study" in run_by, name
