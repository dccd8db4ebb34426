"""What the two benchmark commands share: the choice of instances, and where results go."""

import argparse
import os
import platform
from collections.abc import Iterable
from fnmatch import fnmatchcase
from importlib.metadata import distributions
from pathlib import Path

from benchmarks.instances import InstanceSource

_LIBRARIES = ("numba", "ortools", "highspy", "pytoulbar2")


def new_parser(program: str, description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=program, description=description)
    origin = parser.add_mutually_exclusive_group()
    origin.add_argument("--data", type=Path, metavar="FOLDER", help="the public instances: holds cases/ and data/")
    origin.add_argument("--seed", type=int, default=0, help="of the instances that are generated without --data")
    parser.add_argument("--only", nargs="+", default=["*"], metavar="NAME", help="names, or patterns such as 'mesh*'")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="measurements at once (default: 1)")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="append each line to this file as it comes")
    return parser


def source_of(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> InstanceSource:
    if arguments.data and not all((arguments.data / part).is_dir() for part in ("cases", "data")):
        parser.error(f"{arguments.data} does not hold the folders cases and data")
    return InstanceSource(arguments.data, arguments.seed)


def selected(parser: argparse.ArgumentParser, patterns: list[str], names: Iterable[str]) -> list[str]:
    names = list(names)
    for pattern in patterns:
        if not any(fnmatchcase(name, pattern) for name in names):
            parser.error(f"nothing is called {pattern}; the names are {', '.join(names)}")
    return [name for name in names if any(fnmatchcase(name, pattern) for pattern in patterns)]


def preamble(source: InstanceSource, jobs: int) -> str:
    versions = {found.name: found.version for found in distributions() if found.name in _LIBRARIES}
    libraries = ", ".join(f"{name} {version}" for name, version in sorted(versions.items()))
    machine = f"{platform.system()} {platform.machine()} with {os.cpu_count()} cores"
    return f"\nOn {source}, {jobs} at a time. {machine}; Python {platform.python_version()}, {libraries}.\n"


def emit(text: str, output: Path | None) -> None:
    print(text, flush=True)
    if output is not None:
        with output.open("a", encoding="utf-8") as file:
            print(text, file=file)
