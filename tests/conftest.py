import os
import shutil
import signal
from pathlib import Path

import pytest

# Kernels have no bounds checks otherwise. Checked kernels get a cache of their own.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")

TESTS = Path(__file__).parent

# Whole files and folders that the quick run leaves out: they start other programs, or try very many cases.
SLOW = [
    TESTS / name
    for name in (
        "benchmarks",
        "cli/test_process.py",
        "core/test_kernel_cache.py",
        "differential",
        "dsl/test_precision.py",
        "dsl/test_random_models.py",
        "reports/test_page.py",
        "reports/test_workbook.py",
        "sheets/test_fuzz.py",
        "sheets/test_limits.py",
        "test_cluster.py",
    )
]


@pytest.hookimpl(tryfirst=True)  # before -m selects
def pytest_collection_modifyitems(items):
    for item in items:
        if "shared" in item.fixturenames or any(map(item.path.is_relative_to, SLOW)):
            item.add_marker(pytest.mark.slow)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """Work in an empty folder with a copy of the examples, as the manual's readers do in a checkout."""
    shutil.copytree(TESTS.parent / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")


@pytest.fixture(scope="session", autouse=True)
def _ctrl_c_is_heard():
    """A shell's background job ignores Ctrl-C, and so would the tests of it and the commands that they start."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def shared():
    """The folder of public data, which is not part of the project."""
    folder = Path(os.environ.get("MOVCSP_SHARED", Path(__file__).parents[2] / "shared"))
    if not (folder / "data").is_dir():
        pytest.skip("the public data is absent; set MOVCSP_SHARED to its folder")
    return folder
