import subprocess
import sys
from pathlib import Path

# After the samples, other problems must find each kernel that they call already loaded.
PROGRAM = """
from numba.core.dispatcher import Dispatcher
from movcsp.adapters.warm_up import SAMPLES, solve_sample
from benchmarks import crews, generators as g
from tests.dsl.generators import random_model, random_project

def loaded():
    modules = [module for name, module in list(sys.modules.items()) if name.startswith("movcsp")]
    kernels = {each for module in modules for each in vars(module).values() if isinstance(each, Dispatcher)}
    return {(each.py_func.__name__, str(types)) for each in kernels for types in each.signatures}

for name in SAMPLES:
    solve_sample(name)
before = loaded()
plans = [g.mesh(30), g.carbon(6), g.links(12), g.packing(30, 90), g.knapsack(20), crews.multi_mode(10, 0.3, 0)]
for model in [*(plan.model() for plan in plans), *map(random_model, range(30)), *map(random_project, range(30))]:
    [point.schedule for point in model.solve()]
print(sorted(name for name, _ in loaded() - before))
"""


def test_the_samples_leave_nothing_to_compile():
    command = [sys.executable, "-c", f"import sys\n{PROGRAM}"]
    assert subprocess.check_output(command, cwd=Path(__file__).parents[2], text=True).strip() == "[]"


def test_without_a_folder_for_kernels_it_says_so(movcsp, monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file" / "kernels"))
    result = movcsp("prepare")
    assert result.status == 2
    assert "Set NUMBA_CACHE_DIR" in result.err
