"""What is public: the names that the packages export, and the members of those that are classes."""

import inspect
from collections.abc import Iterator
from functools import cached_property
from importlib import import_module
from typing import Any

PACKAGES = ("movcsp.dsl", "movcsp", "movcsp.adapters", "movcsp.psac")

# Users are handed the instances of the other classes, whose constructors are private.
CONSTRUCTED_BY_USERS = {
    "Calendar",
    "Cluster",
    "CpSat",
    "Model",
    "MovcspError",
    "NetworkBuilder",
    "Project",
    "Workbench",
}

# These have no underscore because other modules of movcsp use them. They are not for users.
_INTERNAL = {
    "BothSolvers": {"prepare"},
    "Calendar": {"plain_week"},
    "Cluster": {"run", "width"},
    "CpSat": {"solve"},
    "Expr": {
        "children",
        "depth",
        "gaps",
        "guards",
        "is_condition",
        "labels",
        "leaves",
        "own_gap",
        "value_at",
        "with_children",
    },
    "Indexed": {"value_at"},
    "IndirectCost": {"at", "checked", "due_day", "of_point"},
    "Model": {"statement"},
    "Variable": {"cells", "denominator", "greatest", "least", "numbers"},
}


def exports(package: str) -> Iterator[tuple[str, Any]]:
    """The package's public names with their objects: classes first, then functions."""
    module = import_module(package)
    return ((name, getattr(module, name)) for name in sorted(module.__all__))


def is_public(owner: type, name: str) -> bool:
    return not name.startswith("_") and not any(name in _INTERNAL.get(base.__name__, ()) for base in owner.__mro__)


def members(owner: type) -> Iterator[tuple[str, Any]]:
    """The public methods and properties that the class itself defines, in their order."""
    for name in vars(owner):
        member = getattr(owner, name, None)
        if is_public(owner, name) and (is_property(member) or inspect.isfunction(member) or inspect.ismethod(member)):
            yield name, member


def entries(package: str) -> Iterator[tuple[str, Any]]:
    """Each export, followed by its members under names such as `Model.solve`."""
    for name, item in exports(package):
        yield name, item
        if inspect.isclass(item):
            yield from ((f"{name}.{key}", member) for key, member in members(item))


def is_property(member: Any) -> bool:
    return isinstance(member, property | cached_property)


def parameters(item: Any) -> list[inspect.Parameter] | None:
    """What users pass when they call it, or None if they do not call it."""
    if is_property(item) or not callable(item) or (inspect.isclass(item) and item.__name__ not in CONSTRUCTED_BY_USERS):
        return None
    return [parameter for parameter in inspect.signature(item).parameters.values() if parameter.name != "self"]
