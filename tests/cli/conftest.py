import json
import shutil
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import pytest

from movcsp.adapters.cli import main
from movcsp.adapters.cli.progress import COMPILING

CASES = Path(__file__).parents[1] / "cases"


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_float=Decimal)

    @property
    def values(self):
        return [tuple(point["values"]) for point in self.json["points"]]


@pytest.fixture
def movcsp(capsys, tmp_path, monkeypatch):
    """Runs a command line in process, in a scratch folder that holds the paper's plan and the text models."""
    for name in ("paper", "text"):
        shutil.copytree(CASES / name, tmp_path / name)
    for name in ("paper/pi.csv", "paper/pi.xlsx", "sheets/quality.csv"):
        shutil.copy(CASES / name, tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MOVCSP_DEBUG", "1")

    def run(line, *more):
        status = main([*line.split(), *map(str, more)])
        out, err = capsys.readouterr()
        return Result(status, out, err.replace(f"{COMPILING}\n", ""))

    return run
