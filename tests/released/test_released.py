"""Programs written against a release keep working. The folders beside this file are frozen, and never edited."""

import json
import runpy
import shutil
from pathlib import Path

import pytest

from movcsp.adapters.cli import main
from tests.manual import blocks, commands, run_python
from tests.released import surface

HERE = Path(__file__).parent


def frozen(pattern, wanted=bool):
    files = [file for file in sorted(HERE.glob(f"[0-9]*/{pattern}")) if wanted(file)]
    assert files
    return pytest.mark.parametrize("file", files, ids=lambda file: file.relative_to(HERE).as_posix())


@pytest.fixture
def released_examples(file, tmp_path, monkeypatch):
    shutil.copytree(HERE / file.relative_to(HERE).parts[0] / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    return tmp_path / "examples"


@frozen("signatures.json")
def test_released_calls_still_fit(file):
    released, current = json.loads(file.read_text()), surface.signatures()
    assert released.keys() - current.keys() == set()
    assert {name: faults for name in released if (faults := surface.breaks(released[name], current[name]))} == {}


@pytest.mark.usefixtures("released_examples")
@frozen("*.json", lambda file: file.stem != "signatures")
def test_released_attributes_flags_and_json_fields_remain(file):
    released, current = json.loads(file.read_text()), getattr(surface, file.stem)()
    assert [(key, fact) for key, facts in released.items() for fact in facts if fact not in current.get(key, ())] == []


@pytest.mark.usefixtures("released_examples")
@frozen("manual/*.md", lambda page: blocks(page, "python"))
def test_python_of_the_released_manual_runs(file):
    assert run_python(file)


@pytest.mark.usefixtures("released_examples")
@frozen("manual/*.md", commands)
def test_commands_of_the_released_manual_succeed(file):
    assert [words for words in commands(file) if main(words) != 0] == []


@frozen("examples/*.py")
def test_released_scripts_run(file, released_examples, capsys):
    runpy.run_path(str(released_examples / file.name), run_name="__main__")
    assert capsys.readouterr().out.strip()


@frozen("examples/*", lambda file: file.suffix in (".movcsp", ".xlsx", ".wcsp"))
def test_released_models_are_solved(file, released_examples):
    assert main(["solve", str(released_examples / file.name)]) == 0


@pytest.mark.parametrize(
    ("today", "faults"),
    [
        (lambda a, b=1, *, c=2: 0, []),
        (lambda a=0, b=1, new=3, *, newer=4, c=2: 0, []),
        (lambda a, b=1, c=2: 0, []),
        (lambda a, new=3, b=1, *, c=2: 0, ["b"]),
        (lambda a, *, b=1, c=2: 0, ["b"]),
        (lambda a, b=5, *, c=2: 0, ["b"]),
        (lambda a, b=1, *, c: 0, ["c"]),
        (lambda a, b=1: 0, ["c"]),
        (lambda a, b=1, *, c=2, needed: 0, ["needed"]),
        (lambda renamed, b=1, *, c=2: 0, ["a", "renamed"]),
    ],
)
def test_additions_pass_and_breaks_fail(today, faults):
    assert surface.breaks(surface.signature(lambda a, b=1, *, c=2: 0), surface.signature(today)) == faults
