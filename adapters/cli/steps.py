"""Steps that several commands share."""

from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from pathlib import Path
from typing import Any

from movcsp import adapters
from movcsp.adapters.cli import console
from movcsp.adapters.cli.loading import load
from movcsp.adapters.reports.inspection import reading_line
from movcsp.adapters.reports.schedule_file import schedule_line
from movcsp.adapters.reports.writing import check_destination
from movcsp.dsl import Model, Project
from movcsp.errors import MovcspError, Problem
from movcsp.files import FilePath


def check_outputs(options: Namespace, suffixes: tuple[str, ...], inputs: Iterable[FilePath]) -> None:
    """Refuse, before any work is done, every output that could not be written afterwards."""
    sources = list(inputs)
    do_all(partial(check_destination, path, suffixes, sources) for path in options.outputs)


def load_and_tell(options: Namespace) -> Model:
    """The model. Of a plan from sheets or from a schedule file, one line says what was read."""
    model, tables, record, schedule = load(options)
    if record and schedule and isinstance(model, Project):
        from movcsp.adapters.schedules.reading import hold_late_tasks

        hold_late_tasks(model, record, schedule)
        console.tell(f"read: {schedule_line(record, schedule)}")
    if tables and isinstance(model, Project):
        console.tell(f"read: {reading_line(model, tables, only_options=schedule is not None)}")
    return model


def do_all(actions: Iterable[Callable[[], object]]) -> None:
    """Try every action even if one fails, so that one bad output does not cost the others."""
    problems: list[Problem] = []
    for action in actions:
        try:
            action()
        except MovcspError as error:
            problems += error.problems
    if problems:
        raise MovcspError.of(problems)


def writes_any(options: Namespace, suffixes: Iterable[str]) -> bool:
    return not {Path(path).suffix.lower() for path in options.outputs}.isdisjoint(suffixes)


def title_of(options: Namespace) -> str:
    return ", ".join(Path(file).name for file in options.files)


@contextmanager
def search_settings(options: Namespace) -> Iterator[dict[str, Any]]:
    """The keywords that `solve` and `compare` share, with the cluster connected for as long as they are used."""
    names = ("time_limit", "workers", "consistency", "all_solutions")
    with nullcontext() if options.cluster is None else adapters.Cluster(options.cluster) as cluster:
        yield {name: getattr(options, name) for name in names} | {"cluster": cluster}
