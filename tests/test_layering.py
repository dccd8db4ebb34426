"""Imports only go downwards: adapters, then the language, then the core."""

import ast
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
CORE_LIBRARIES = {"numpy", "numba", "llvmlite", "platformdirs"}


def imports(folder):
    """(file, module, whether it is imported as the file loads) for every import, at any depth."""
    for path in sorted((ROOT / folder).rglob("*.py")):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{path} has a relative import"
                yield from ((path, f"{node.module}.{name.name}", node in tree.body) for name in node.names)
            elif isinstance(node, ast.Import):
                yield from ((path, name.name, node in tree.body) for name in node.names)


@pytest.mark.parametrize(
    ("folder", "above"),
    [("movcsp", ("movcsp.dsl", "movcsp.adapters")), ("dsl", ("movcsp.adapters",)), ("adapters", ())],
)
def test_no_layer_imports_one_above_it(folder, above):
    banned = (*above, "tests", "benchmarks", "highspy")
    assert [(path, module) for path, module, _ in imports(folder) if module.startswith(banned)] == []


@pytest.mark.parametrize(("folder", "libraries"), [("movcsp", CORE_LIBRARIES), ("dsl", {"numpy", "pyparsing"})])
def test_lower_layers_keep_to_their_libraries(folder, libraries):
    """pandas may be imported on demand, for users who pass or ask for its objects. So may the extra `holidays`."""
    on_demand = {"pandas", "holidays"}
    allowed = {*libraries, *sys.stdlib_module_names, "movcsp"}
    found = [(path, module.split(".")[0], is_eager) for path, module, is_eager in imports(folder)]
    foreign = [
        (path, name) for path, name, is_eager in found if name not in allowed | (set() if is_eager else on_demand)
    ]
    assert foreign == []


def test_cp_sat_does_not_see_the_compiler_or_the_engines():
    native = ("movcsp.scheduling", "movcsp.general", "movcsp.psac", "movcsp.dsl.compiler")
    assert [(path, module) for path, module, _ in imports("adapters/cpsat") if module.startswith(native)] == []
