"""Reading a project from a file or a DataFrame."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any, Literal, NamedTuple

from movcsp.adapters.plans.builder import build_project
from movcsp.adapters.plans.crashing import add_crashing, as_share
from movcsp.adapters.plans.dating import GivenDates, given_dates, set_start
from movcsp.adapters.plans.psplib import is_psplib, read_psplib
from movcsp.adapters.plans.record import PlanRecord
from movcsp.adapters.plans.resources import checked_capacities, measures_of, objective_named, overrule_capacities
from movcsp.adapters.schedules.formats import schedule_format
from movcsp.adapters.schedules.origin import ScheduleOrigin
from movcsp.adapters.schedules.reading import ScheduleReading, read_schedule
from movcsp.adapters.sheets.options.file import add_options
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
    start_date: date | str | None = None,
    workdays: Any = None,
    holidays: Any = (),
    options: "Source | None" = None,
    crash_by: Any = None,
    premium: Any = None,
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
        start_date: The project's first day, as a date or ISO text. With it, a sheet's date constraints, elapsed time
            and calendars count. It moves a schedule file's project, unless work has begun.
        workdays: The working days, such as "Mon-Sat". By default Monday to Friday, or those of a schedule file.
        holidays: Further days off: a date, ISO text, country's code or path of a file of dates, or a list of them.
        options: A workbook, delimited text or DataFrame with options for some of the tasks, which replace their own.
            `sheet`, `columns`, `crash` and `decimal` are for it, unless the plan is a sheet too.
        crash_by: The share of its remaining duration, such as 0.2 or "20%", that any task with one option may lose, in
            whole units of time.
        premium: The share of its daily cost that a task pays for each day that `crash_by` saves. Without costs it is
            not needed, and the cost is the number of days cut.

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
        dates=given_dates(start_date, workdays, holidays),
        options=options,
        crash_by=crash_by,
        premium=premium,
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
    dates: GivenDates | None = None,
    options: "Source | None" = None,
    crash_by: Any = None,
    premium: Any = None,
    resources: Iterable[str] = (),
) -> PlanReading:
    """Read a project as `read_plan` does, and say what each table and column was taken for.

    `resources` are names that a text model limits by itself, so that their columns are read as those of resources.
    """
    goals = [(str(name), sense) for name, sense in objectives]
    _check_choice("crash", crash, "linear", "all-or-nothing")
    for _, sense in goals:
        _check_choice("An objective's sense", sense, "minimize", "maximize")
    if premium is not None and crash_by is None:
        raise MovcspError("--premium prices the days that --crash-by saves.", remedy="Add --crash-by 20%.")
    limits, dates = checked_capacities(capacities), dates or GivenDates()
    settings = SheetSettings(
        sheet, columns, decimal, crash == "linear", sequential, goals, list(limits), known=list(resources)
    )
    of_plan = settings._replace(has_options_file=options is not None)
    plan, tables, schedule = _read_file(source, of_plan, dates, project, level)
    own_dates = dates.start is None and not dates.changes_calendar
    origin = schedule and ScheduleOrigin.of(plan, schedule.format, is_levelled=level, has_own_dates=own_dates)
    if options is not None:
        tables += add_options(plan, options, settings._replace(sheet=None, columns=None) if tables else settings)
    elif not tables and (sheet is not None or columns or decimal or crash != "linear"):
        plan.notes.append("--sheet, --column, --crash and --decimal are for sheets, and have no effect on this file.")
    if crash_by is not None:
        add_crashing(
            plan, as_share(crash_by, "--crash-by"), None if premium is None else as_share(premium, "--premium")
        )
    if options is not None or not tables:  # or else a sheet's reader has found them among its columns
        plan.objectives = [objective_named(name, sense, measures_of(plan)) for name, sense in goals]
    overrule_capacities(plan, limits)
    built = build_project(plan, sequential=sequential)
    built.sources += [*dates.files, *([Path(options).resolve()] if isinstance(options, str | os.PathLike) else [])]
    if origin:
        has_costs = crash_by is None or any(task.options[0].cost for task in plan.tasks)
        built._origin = replace(origin, has_costs=has_costs, links=len(built.links))
    return PlanReading(built, tables, plan, schedule)


def _read_file(
    source: Source, settings: SheetSettings, dates: GivenDates, project: str | None, level: bool
) -> tuple[PlanRecord, tuple[TableReading, ...], ScheduleReading | None]:
    kind = schedule_format(source)
    if project is not None and not (kind and kind.startswith("Primavera")):
        raise MovcspError("--project is for Primavera's files, which may hold several.", remedy="Leave it out.")
    if kind and isinstance(source, str | os.PathLike):
        chosen = None if project is None else str(project)
        plan, schedule = read_schedule(Path(source), kind, chosen, level=level, given=dates)
        return plan, (), schedule
    dates.check_start(has_start=False)
    calendar = None if dates.start is None else dates.calendar()
    plan, tables = (
        (read_psplib(Path(source)), ())
        if is_psplib(source)
        else read_record(source, settings._replace(calendar=calendar))
    )
    set_start(plan, dates)
    return plan, tables, None


def _with_sense(names: str | Iterable[str], sense: str) -> list[tuple[str, str]]:
    return [(name, sense) for name in ([names] if isinstance(names, str) else names)]


def _check_choice(what: str, value: object, *allowed: str) -> None:
    if value not in allowed:
        raise MovcspError(f"{what} cannot be {value!r}.", remedy=f"Choose {' or '.join(map(repr, allowed))}.")
