"""What programs can rely on, as plain data: names, parameters, attributes, flags, exit statuses and JSON fields."""

import inspect
import io
import json
import time
from argparse import ArgumentParser
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from unittest import mock

from movcsp import Front, MovcspError
from movcsp.adapters import compare, read_plan
from movcsp.adapters.cli import main
from movcsp.dsl import Model, Project
from tools.public_api import PACKAGES, exports, is_public, parameters

COMMANDS = [
    "solve examples/pi.xlsx --indirect-cost 1/3 --due 12 --penalty 5",
    "solve examples/house.xlsx",
    "solve examples/pi.xlsx --deadline 1",
    "solve examples/depots.movcsp",
    "solve examples/price.wcsp examples/risk.wcsp",
    "solve examples/absent.xlsx",
    "compare examples/pi.xlsx",
    "inspect examples/house.xlsx",
    "inspect examples/depots.movcsp",
    "inspect examples/price.wcsp examples/risk.wcsp",
]


def signatures():
    """For each function, constructor and method: the name, kind and default of each parameter, in order."""
    found = {}
    for package in PACKAGES:
        for name, item in exports(package):
            found[f"{package}.{name}"] = signature(item)
            for key, member in inspect.getmembers(item) if inspect.isclass(item) else ():
                if is_public(item, key) and (inspect.isfunction(member) or inspect.ismethod(member)):
                    found[f"{package}.{name}.{key}"] = signature(member)
    return found


def signature(item):
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in parameters(item) or ()]


def breaks(released, current):
    """The released parameters with which some call no longer works, and new ones that every call would have to give."""
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(current)}
    faults = []
    for place, (name, kind, default) in enumerate(released):
        if kind.startswith("VAR"):
            if not any(other == kind and (kind == "VAR_KEYWORD" or at == place) for at, other, _ in now.values()):
                faults.append(name)
        elif (
            name not in now
            or default not in (None, now[name][2])
            or (now[name][:2] != (place, kind) and not (kind == "KEYWORD_ONLY" and "KEYWORD" in now[name][1]))
        ):
            faults.append(name)
    known = {name for name, _, _ in released}
    return faults + [name for name, kind, default in current if name not in known and not default and "VAR" not in kind]


def attributes():
    """The public attributes of the objects that users are handed. Those of a tuple are in its order."""
    project = read_plan("examples/pi.xlsx")
    project.require(project.makespan <= 99)
    progress = []
    project.solve(on_progress=progress.append, on_point=lambda _: time.sleep(0.05))  # slow enough for a report
    comparison = compare(project)
    front, error = comparison.native.with_indirect_cost(1), MovcspError("")
    samples = {
        "Model": Model(),
        "Project": Project(),
        "Model.var()": Model().var("x", [0]),
        "Model.vars()": Model().vars("x", 1, [0]),
        "Model.objectives[]": project.objectives[0],
        "Model.requirements[]": project.requirements[0],
        "Project.task()": project.tasks[0],
        "Project.links[]": project.links[0],
        "Network": project.compile(),
        "Front": front,
        "Front.objectives[]": front.objectives[0],
        "Front.stats": front.stats,
        "Front.indirect_cost": front.indirect_cost,
        "Point": front[0],
        "Point.schedule[]": front[0].schedule[0],
        "Comparison": comparison,
        "MovcspError.problems[]": error.problems[0],
        "on_progress": progress[0],
    }
    found = {}
    for name, sample in samples.items():
        found[name] = [
            key
            for key in dir(sample)
            if is_public(type(sample), key) and not (isinstance(sample, tuple) and hasattr((), key))
        ]
        found[name] += [f"{place}: {field}" for place, field in enumerate(getattr(sample, "_fields", ()))]
    return found


def flags():
    """For each command: its flags, with whether they take a value, their choices, and a default that is text."""
    with (
        mock.patch.object(ArgumentParser, "parse_known_args", autospec=True, side_effect=SystemExit(0)) as parse,
        suppress(SystemExit),
    ):
        main(["--version"])
    parser = parse.call_args.args[0]
    (commands,) = [action.choices for action in parser._actions if isinstance(action.choices, dict)]
    return {name: sorted(_facts_of_flags(each)) for name, each in {"": parser, **commands}.items()}


def _facts_of_flags(parser):
    for action in parser._actions:
        for flag in action.option_strings:
            yield flag if action.nargs == 0 else f"{flag} VALUE"
            yield from (f"{flag} {choice}" for choice in action.choices or ())
            if isinstance(action.default, list):
                yield f"{flag} may be repeated"
            if isinstance(action.default, str) and action.nargs != 0:
                yield f"{flag} is by default {action.default}"


def json_fields():
    """For each sample command: its exit status, and the path and type of each field of its JSON."""
    found = {}
    for command in COMMANDS:
        with redirect_stdout(io.StringIO()) as output, redirect_stderr(io.StringIO()):
            status = main([*command.split(), "--format", "json"])
        fields = set(_fields(json.loads(output.getvalue() or "{}")))
        kept = sorted(field for field in fields if ".hidden." not in field)  # their kinds are the compiler's choice
        found[command] = [f"exit status {status:d}", *kept]
    # A partial front, which a time limit would give only by luck.
    stored = Front.load(Path(__file__).parents[1] / "stored" / "front-v1.json")
    found["a stored front, filtered"] = sorted(set(_fields(stored[:1].to_dict())))
    return found


def _fields(value, path=""):
    if isinstance(value, dict):
        for key, part in value.items():
            yield f"{path}.{key}"
            yield from _fields(part, f"{path}.{key}")
    elif isinstance(value, list):
        yield f"{path}: list"
        for part in value:
            yield from _fields(part, f"{path}[]")
    elif value is not None:
        yield f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"
