"""Kernels of a small package of our own, each run in a new process."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SOURCES = {
    "__init__.py": "",
    "sizes.py": "MOST = 5\n",
    "deep/__init__.py": "",
    "deep/inner.py": (
        "from movcsp.runtime.jit import helper\nfrom toy import (\n    sizes,\n)\n"
        "@helper\ndef most():\n    return sizes.MOST\n"
    ),
    "outer.py": (
        "from movcsp.runtime.jit import kernel\nfrom toy.deep.inner import most\n"
        "@kernel\ndef add(n):\n    return n + most()\n"
    ),
}
PROGRAM = "from toy.outer import add; print(add(1), 'compiled' if add.stats.cache_misses else 'loaded')"


@pytest.fixture
def run(tmp_path):
    for name, source in SOURCES.items():
        (tmp_path / "toy" / name).parent.mkdir(exist_ok=True)
        (tmp_path / "toy" / name).write_text(source)
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path), "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-B", "-c", PROGRAM]
    return lambda: subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip()


def test_a_constant_in_another_folder_is_part_of_the_key(run, tmp_path):
    assert [run(), run()] == ["6 compiled", "6 loaded"]
    (tmp_path / "toy" / "sizes.py").write_text("MOST = 7\n")
    assert run() == "8 compiled"


def test_a_damaged_file_is_compiled_again_and_replaced(run, tmp_path):
    run()
    (stored,) = tmp_path.rglob("*.kernel")
    whole = stored.read_bytes()
    for damaged in b"", whole[:-100] + bytes(100):
        stored.write_bytes(damaged)
        assert run() == "6 compiled"
    assert run() == "6 loaded"
