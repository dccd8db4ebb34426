"""Reading a project from a file or a DataFrame."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal, NamedTuple

from movcsp.adapters.plans.builder import build_project
from movcsp.adapters.plans.psplib import is_psplib, read_psplib
from movcsp.adapters.plans.record import PlanRecord
from movcsp.adapters.plans.resources import checked_capacities, measures_of, objective_named, overrule_capacities
from movcsp.adapters.schedules.formats import schedule_format
from movcsp.adapters.schedules.reading import ScheduleReading, read_schedule
from movcsp.adapters.sheets.reader import SheetSettings, Source, TableReading, read_record
from movcsp.dsl.project.project import Project
from movcsp.errors import MovcspError


class PlanReading(NamedTuple):
    """A project, the record that it was built from, and how its tables or its schedule file were understood."""

    project: Project
    tables: tuple[TableReading, ...]
    record: PlanRecord
    schedule: ScheduleReading | None = None


def read_plan(
    source: Source,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str | Iterable[str]] | None = None,
    crash: Literal["linear", "all-or-nothing"] = "linear",
    decimal: Literal[".", ","] | None = None,
    sequential: bool = False,
    minimize: str | Iterable[str] = (),
    maximize: str | Iterable[str] = (),
    objectives: Iterable[tuple[str, str]] = (),
    capacities: Mapping[str, Any] | None = None,
    project: str | None = None,
    level: bool = False,
) -> Project:
    """Read a project from a workbook, delimited text, a DataFrame, or a file of MS Project or Primavera.

    The table, its layout and the roles of its columns are detected. `sheet`, `columns` and `decimal` overrule that.

    Args:
        source: The path of an xlsx, xlsm, xls, ods or delimited text file, of an xml, xer or mpp schedule file,
            or of PSPLIB's .mm or .sm, or a pandas DataFrame.
        sheet: The name of the sheet that holds the plan, if several could.
        columns: The header or letter of the column for each role, such as `{"duration": "Tage"}`. A role may have
            a list of columns. The manual's page on spreadsheets lists the roles.
        crash: Between a task's normal and crash values, "linear" gives an option for each whole unit of time saved.
            "all-or-nothing" gives only those two.
        decimal: The decimal mark of numbers that are written as text. By default the table's own numbers decide.
        sequential: Whether the tasks run one at a time, so that their durations add up.
        minimize: Further columns, such as "CO2", whose totals are minimised beside time and cost. "peak Fitters"
            is the greatest use of that resource at any moment.
        maximize: Further columns whose totals are maximised.
        objectives: Further columns as pairs of a name and "minimize" or "maximize", for any order of objectives.
            They come before those of `minimize` and `maximize`.
        capacities: The most of each resource that may be in use at any moment, such as `{"Fitters": 5}`. They overrule
            those that the file gives.
        project: The Project ID of the one to read, in a Primavera file that holds several.
        level: Whether to enforce the capacities of resources that a schedule file stores.

    Returns:
        The project. Its `notes` say what was assumed or ignored.

    Raises:
        MovcspError: The file cannot be read, is open to two readings, or has faults such as a loop of links. The
            error lists the faults together, each with its cell.

    Example:
        >>> project = read_plan("examples/house.xlsx")
        >>> len(project.tasks), project["E"].label, project.time_unit
        (14, 'Walls', 'days')
    """
    goals = [*objectives, *_with_sense(minimize, "minimize"), *_with_sense(maximize, "maximize")]
    return understand_plan(
        source,
        sheet=sheet,
        columns=columns,
        crash=crash,
        decimal=decimal,
        sequential=sequential,
        objectives=goals,
        capacities=capacities,
        project=project,
        level=level,
    ).project


def understand_plan(
    source: Source,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str | Iterable[str]] | None = None,
    crash: str = "linear",
    decimal: str | None = None,
    sequential: bool = False,
    objectives: Iterable[tuple[str, str]] = (),
    capacities: Mapping[str, Any] | None = None,
    project: str | None = None,
    level: bool = False,
) -> PlanReading:
    """Read a project as `read_plan` does, and say what each table and column was taken for."""
    goals = [(str(name), sense) for name, sense in objectives]
    _check_choice("crash", crash, "linear", "all-or-nothing")
    for _, sense in goals:
        _check_choice("An objective's sense", sense, "minimize", "maximize")
    limits = checked_capacities(capacities)
    settings = SheetSettings(sheet, columns, decimal, crash == "linear", sequential, goals, list(limits))
    tables: tuple[TableReading, ...] = ()
    schedule, kind = None, schedule_format(source)
    if project is not None and not (kind and kind.startswith("Primavera")):
        raise MovcspError("--project is for Primavera's files, which may hold several.", remedy="Leave it out.")
    if kind:
        plan, schedule = read_schedule(Path(source), kind, None if project is None else str(project), level=level)
    elif is_psplib(source):
        plan = read_psplib(Path(source))
    else:
        plan, tables = read_record(source, settings)
    if not tables:  # a sheet's reader has found the objectives among its columns
        plan.objectives = [objective_named(name, sense, measures_of(plan)) for name, sense in goals]
    overrule_capacities(plan, limits)
    return PlanReading(build_project(plan, sequential=sequential), tables, plan, schedule)


def _with_sense(names: str | Iterable[str], sense: str) -> list[tuple[str, str]]:
    return [(name, sense) for name in ([names] if isinstance(names, str) else names)]


def _check_choice(what: str, value: object, *allowed: str) -> None:
    if value not in allowed:
        raise MovcspError(f"{what} cannot be {value!r}.", remedy=f"Choose {' or '.join(map(repr, allowed))}.")
