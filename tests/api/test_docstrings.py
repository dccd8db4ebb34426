"""Every public name explains itself, its examples hold, and the reference is current."""

import doctest
import inspect
import subprocess
import sys
from importlib import import_module

import pytest

from tools import reference
from tools.public_api import PACKAGES, entries, exports, parameters
from tools.reference import described, sections

ENTRIES = {name: item for package in PACKAGES for name, item in entries(package)}


@pytest.mark.parametrize("name", ENTRIES)
def test_parameters_results_and_fields_are_described(name):
    item, parts = ENTRIES[name], sections(ENTRIES[name])
    assert parts[""]
    assert not parts[""].startswith(f"{name}("), "this is the docstring that Python makes up"
    if (listed := parameters(item)) is not None:
        arguments = described(parts.get("Args", ""))
        assert [key.lstrip("*") for key, text in arguments.items() if text] == [each.name for each in listed]
        if not inspect.isclass(item) and inspect.signature(item).return_annotation not in (None, "None"):
            assert "Returns" in parts
    elif inspect.isclass(item):
        fields = getattr(item, "_fields", None) or getattr(item, "__dataclass_fields__", ())
        assert {field for field in fields if not field.startswith("_")} <= described(parts.get("Attributes", "")).keys()


@pytest.mark.usefixtures("scratch")
@pytest.mark.parametrize("name", [name for name, item in ENTRIES.items() if ">>>" in (inspect.getdoc(item) or "")])
def test_examples_hold(name):
    names = {key: item for package in PACKAGES for key, item in exports(package)}
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(ENTRIES[name]), names, name, None, None)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert attempted and not failed


def test_the_reference_is_current():
    assert reference.PAGE.read_text(encoding="utf-8") == reference.page(), "run: python -m tools.reference"


@pytest.mark.parametrize("package", PACKAGES)
def test_dir_shows_the_public_names(package):
    module = import_module(package)
    assert set(module.__all__) <= set(dir(module))


def test_dir_loads_nothing_heavy():
    code = "import sys, movcsp.adapters as a; dir(a); print({'numba', 'ortools', 'matplotlib'} & sys.modules.keys())"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=reference.PAGE.parents[1])
    assert done.stdout.strip() == "set()"
