"""From the files and options of a command line to the model that they describe."""

from argparse import Namespace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from movcsp import adapters
from movcsp.adapters.models.file_text import unpacked_name
from movcsp.adapters.plans.dating import GivenDates, given_dates
from movcsp.adapters.plans.limits import add_objectives
from movcsp.adapters.plans.resources import given_capacities, objective_named, peak_of
from movcsp.dsl import Model, Project
from movcsp.errors import MovcspError
from movcsp.exact import exact_text

if TYPE_CHECKING:
    from movcsp.adapters.plans.record import PlanRecord
    from movcsp.adapters.schedules.reading import ScheduleReading
    from movcsp.adapters.sheets.reader import TableReading

_PLAN, _TEXT, _NETWORK = "a plan", "a text model", "a cost function network"
_KINDS = {".movcsp": _TEXT, ".wcsp": _NETWORK, ".cfn": _NETWORK}  # the sheet reader tells the rest by their content
_READING_OPTIONS = {
    "sheet": ("--sheet", _PLAN),
    "columns": ("--column", _PLAN),
    "crash": ("--crash", _PLAN),
    "decimal": ("--decimal", _PLAN),
    "project": ("--project", _PLAN),
    "level": ("--level", _PLAN),
    "options_file": ("--options", _PLAN),
    "crash_by": ("--crash-by", _PLAN),
    "premium": ("--premium", _PLAN),
    "parameters": ("--set", _TEXT),
}
_PROJECT_OPTIONS = {
    "deadline": "--deadline",
    "budget": "--budget",
    "capacities": "--capacity",
    "start_date": "--start-date",
    "workdays": "--workdays",
    "holidays": "--holidays",
    "sequential": "--sequential",
    "objectives": "--minimize or --maximize",
}


class Loaded(NamedTuple):
    model: Model
    tables: tuple["TableReading", ...] = ()  # how a plan's sheets were understood
    record: "PlanRecord | None" = None  # of a plan
    schedule: "ScheduleReading | None" = None


def load(options: Namespace) -> Loaded:
    kind = _kind_of(options.files)
    for name, (flag, suited) in _READING_OPTIONS.items():
        if _is_given(options, name) and kind != suited:
            raise MovcspError(f"{flag} is for {suited}, and this is {kind}.", options.files[0], "Leave it out.")
    if kind == _PLAN:
        loaded = _read_plan(options)
    elif kind == _TEXT:
        loaded = _read_text_model(options)
    else:
        loaded = Loaded(adapters.read_networks(*options.files))
    if not isinstance(loaded.model, Project):
        _refuse_project_options(options)
        return loaded
    if kind == _TEXT:
        loaded.model.sequential |= options.sequential
        _add_requests(loaded.model, options)
    _add_limits(loaded.model, options)
    return loaded


def _kind_of(files: list[str]) -> str:
    kinds = {_KINDS.get(unpacked_name(Path(file)).suffix.lower(), _PLAN) for file in files}
    if len(files) > 1 and kinds != {_NETWORK}:
        remedy = "Only .wcsp and .cfn files can be combined. To write a file, put -o before its name."
        raise MovcspError(f"{len(files)} files are given: {', '.join(files)}.", remedy=remedy)
    return kinds.pop()


def _is_given(options: Namespace, name: str) -> bool:
    value = getattr(options, name)
    return value is not None and value is not False and value != []


def _read_plan(options: Namespace) -> Loaded:
    from movcsp.adapters.plans.reading import understand_plan

    columns: dict[str, list[str]] = {}
    for role, header in options.columns:
        columns.setdefault(role, []).append(header)
    reading = understand_plan(
        options.files[0],
        sheet=options.sheet,
        columns=columns,
        crash=options.crash or "linear",
        decimal=options.decimal,
        sequential=options.sequential,
        objectives=options.objectives,
        capacities=_once_each(options.capacities, "--capacity"),
        project=options.project,
        level=options.level,
        dates=_dates(options),
        options=options.options_file,
        crash_by=options.crash_by,
        premium=options.premium,
    )
    return Loaded(*reading)


def _read_text_model(options: Namespace) -> Loaded:
    from movcsp.adapters.models.text import read_dated_model

    resources = [*(name for name, _ in options.capacities), *filter(None, (peak_of(n) for n, _ in options.objectives))]
    parameters = _once_each(options.parameters, "--set")
    return Loaded(read_dated_model(options.files[0], parameters, _dates(options), resources))


def _dates(options: Namespace) -> GivenDates:
    return given_dates(options.start_date, options.workdays, options.holidays)


def _once_each(pairs: list[tuple[str, Any]], flag: str) -> dict[str, Any]:
    names = [name for name, _ in pairs]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise MovcspError(f"{flag} gives '{repeated[0]}' more than one value.", remedy="Keep one.")
    return dict(pairs)


def _refuse_project_options(options: Namespace) -> None:
    for name, flag in _PROJECT_OPTIONS.items():
        if _is_given(options, name):
            remedy = "Leave it out, and state limits and objectives in the model."
            raise MovcspError(f"{flag} is for projects, and this model has no tasks.", options.files[0], remedy)


def _add_requests(project: Project, options: Namespace) -> None:
    """Give a text model's project the objectives and capacities that a plan gets as it is read."""
    known = list(dict.fromkeys(name for task in project.tasks for name in task.measures))
    add_objectives(project, [objective_named(name, sense, known) for name, sense in options.objectives])
    for capacity in given_capacities(_once_each(options.capacities, "--capacity"), known):
        project.set_capacity(capacity.resource, capacity.amount, where=capacity.where)


def check_dated(model: Model, flag: str) -> None:
    if not isinstance(model, Project) or model.start_date is None:
        raise MovcspError("This needs dates, and the plan has no start date.", flag, "Give --start-date.")


def _add_limits(project: Project, options: Namespace) -> None:
    if isinstance(options.deadline, date):
        check_dated(project, f"--deadline {options.deadline}")
        project.require(project.makespan <= options.deadline, where=f"--deadline {options.deadline}")
    elif options.deadline is not None:
        project.require(project.makespan <= options.deadline, where=f"--deadline {exact_text(options.deadline)}")
    if options.budget is not None:
        project.require(project.total("cost") <= options.budget, where=f"--budget {exact_text(options.budget)}")
