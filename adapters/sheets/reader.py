"""Reading a project plan from a workbook, delimited text or a DataFrame."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.plans.precedence import check_loops
from movcsp.adapters.sheets.columns.chosen_roles import Choices
from movcsp.adapters.sheets.formats import read_sheets
from movcsp.adapters.sheets.grid import Number, Sheet
from movcsp.adapters.sheets.links.order_in_dates import check_dates
from movcsp.adapters.sheets.options.measures import find_measures, measure_named, read_measure
from movcsp.adapters.sheets.rows.checks import note_left_out, note_unlinked
from movcsp.adapters.sheets.tables.continuation import with_later_parts
from movcsp.adapters.sheets.tables.outside_cells import Block, Leftovers, unread_blocks
from movcsp.adapters.sheets.tables.selection import Selection, select_tables
from movcsp.adapters.sheets.tables.table import Table
from movcsp.adapters.sheets.tasks import Plan, TaskReader
from movcsp.dsl.project.project import Project
from movcsp.errors import MovcspError

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | os.PathLike[str] | pd.DataFrame"


class ColumnReading(NamedTuple):
    letter: str
    header: str
    role: str  # in words


class TableReading(NamedTuple):
    sheet: str
    range: str
    layout: str
    columns: tuple[ColumnReading, ...]


class Reading(NamedTuple):
    """A plan, and how its tables were understood."""

    project: Project
    tables: tuple[TableReading, ...]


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
) -> Project:
    """The project in a file (xlsx, xlsm, xls, ods, delimited text) or a DataFrame.

    `sheet`, `columns` (role to header) and `decimal` overrule what is detected. `minimize` and `maximize` name further
    columns as objectives; `objectives` does the same with (name, sense) pairs, for any order. What was assumed is in
    the project's `notes`. All faults come in one `MovcspError`.
    """
    goals = [*objectives, *_goals(minimize, "minimize"), *_goals(maximize, "maximize")]
    return understand_plan(
        source, sheet=sheet, columns=columns, crash=crash, decimal=decimal, sequential=sequential, objectives=goals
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
) -> Reading:
    """As `read_plan`, with the role of each table and column."""
    goals = [(str(name), sense) for name, sense in objectives]
    _check_choice("crash", crash, "linear", "all-or-nothing")
    for _, sense in goals:
        _check_choice("An objective's sense", sense, "minimize", "maximize")
    choices, findings = Choices(columns, [name for name, _ in goals]), Findings()
    sheets = _sheets(source)
    selection = select_tables(sheets, None if sheet is None else str(sheet), choices, findings)
    try:
        plan = TaskReader(selection, findings, linear=crash == "linear", decimal=decimal).read()
        if sheet is not None:
            sheets = [each for each in sheets if any(table.sheet.origin is each.origin for table in selection.tables)]
        paths = _read_the_rest(plan, selection, sheets, findings, sequential=sequential)
        measures, goals = _measures(plan, goals, findings)
    except MovcspError as error:  # a fault that stops the reading is reported with those found before it
        findings.add(error)
    findings.raise_problems()
    for table in _all_tables(selection):
        note_left_out(table, findings)

    project = _project(plan, measures, sequential)
    project.notes.extend(findings.notes)
    if isinstance(source, str | os.PathLike):
        project.name = Path(source).stem
        project.sources.append(Path(source).resolve())
    for name, sense in goals:
        declare = project.minimize if sense == "minimize" else project.maximize
        declare(name, project.total(name), where=str(selection.main.sheet.origin))
    return Reading(project, (*map(_described, _all_tables(selection)), *paths))


def _all_tables(selection: Selection) -> list[Table]:
    return [part for table in selection.tables for part in with_later_parts(table)]


def _read_the_rest(
    plan: Plan, selection: Selection, sheets: list[Sheet], findings: Findings, *, sequential: bool
) -> list[TableReading]:
    """Look at what the tables of the plan leave out. Gives the tables of paths that its links were taken from."""
    tables = _all_tables(selection)
    rows = [*plan.rows, *(row for table in tables[1:] for row in table.rows)]
    leftovers = Leftovers(unread_blocks(sheets, tables, rows), plan.tasks, plan.labels, findings)
    paths: list[Block] = []
    if not (plan.links or sequential):
        plan.links, paths = leftovers.paths()
        if not (paths or plan.has_link_columns):
            leftovers.refuse_orders()
        check_loops(plan.links, findings)
    if not sequential:
        check_dates(selection.main, plan.tasks, plan.links, findings)
        note_unlinked(plan.tasks, plan.links, findings)
    skipped = set(selection.main.rows).difference(plan.rows)
    leftovers.note({row[column] for row in skipped for column in selection.main.columns}, plan.links)
    return [TableReading(block.sheet.origin.sheet, block.range, "paths", ()) for block in paths]


def _goals(names: str | Iterable[str], sense: str) -> list[tuple[str, str]]:
    return [(name, sense) for name in ([names] if isinstance(names, str) else names)]


def _check_choice(what: str, value: object, *allowed: str) -> None:
    if value not in allowed:
        raise MovcspError(f"{what} cannot be {value!r}.", remedy=f"Choose {' or '.join(map(repr, allowed))}.")


def _sheets(source: Any) -> list[Sheet]:
    if isinstance(source, str | os.PathLike):
        return read_sheets(source)
    from movcsp.adapters.sheets.formats.frames import read_frame

    return [read_frame(source)]


def _measures(
    plan: Plan, goals: list[tuple[str, str]], findings: Findings
) -> tuple[dict[str, list[Number]], list[tuple[str, str]]]:
    """Each further measure of all options in turn, and the goals under the measures' own names."""
    table, layout = next(iter(plan.layouts.items()))
    found = find_measures(table, layout)
    goals = [(measure_named(name, found, table), sense) for name, sense in goals]
    options = [option for task in plan.tasks for option in plan.options[task.name]]
    measures = {}
    for name, columns in found.items():
        is_goal = any(name == goal for goal, _ in goals)
        if not is_goal and any(column and "other" in column.heading.meanings for column in columns):
            continue  # floats, dates and progress
        try:
            measures[name] = read_measure(columns, options, plan.quantities, findings if is_goal else None)
        except MovcspError:
            continue  # not a column of numbers, and nobody asked for it
        for column in filter(None, columns):
            column.use = f"measure {name}"
        if not is_goal:
            findings.note("These columns count only in rules, or with --minimize or --maximize", f"'{name}'")
    return measures, goals


def _project(plan: Plan, measures: dict[str, list[Number]], sequential: bool) -> Project:
    project = Project(sequential=sequential, time_unit=plan.quantities.time_unit, currency=plan.quantities.currency)
    values = {name: iter(numbers) for name, numbers in measures.items()}
    for task in plan.tasks:
        options = [
            {"duration": option.duration, "cost": option.cost, **{name: next(each) for name, each in values.items()}}
            for option in plan.options[task.name]
        ]
        project.task(task.name, options, label=plan.labels.get(task.name, ""), where=task.cell.where)
    for link in plan.links:
        project.link(link.before, link.after, link.kind, link.lag, where=link.cell.where)
    return project


def _described(table: Table) -> TableReading:
    own = [column for column in table.columns if column.table is table and (column.header or column.filled)]
    columns = tuple(ColumnReading(column.letter, column.header, column.use or "ignored") for column in own)
    return TableReading(table.sheet.origin.sheet, table.range, table.layout, columns)
