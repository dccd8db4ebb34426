"""Conventions that keep the project readable: a name means one class, and tests leave private names alone."""

import ast
from collections import defaultdict

from tests.manual import ROOT


def nodes(*folders):
    for path in sorted(path for folder in folders for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            yield path.relative_to(ROOT).as_posix(), node


def patched_names(node):
    """What a call to `setattr`, `delattr`, `patch` or `patch.object` replaces, part by part."""
    called = getattr(node, "func", None)
    if getattr(called, "attr", getattr(called, "id", "")) not in ("setattr", "delattr", "patch", "object"):
        return []
    targets = [target for target in node.args[:2] if isinstance(target, ast.Constant | ast.Attribute)]
    return [part for target in targets for part in ast.unparse(target).strip("'").split(".")]


def test_no_two_classes_share_a_name():
    homes = defaultdict(list)
    for path, node in nodes("movcsp", "dsl", "adapters", "benchmarks"):
        if isinstance(node, ast.ClassDef):
            homes[node.name].append(path)
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}


def test_tests_patch_no_private_names():
    patched = [(path, name) for path, node in nodes("tests", "benchmarks") for name in patched_names(node)]
    assert patched
    assert [(path, name) for path, name in patched if name.startswith("_") and not name.startswith("__")] == []
