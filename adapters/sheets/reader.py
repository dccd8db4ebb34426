"""Filling the record of a plan from a workbook, delimited text or a DataFrame: the stages of the reader, in order."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.plans.precedence import task_links
from movcsp.adapters.plans.record import PlanRecord
from movcsp.adapters.plans.resources import peak_of, resource_key
from movcsp.adapters.sheets.columns.chosen_roles import ChosenRoles
from movcsp.adapters.sheets.dates.reading import add_dates
from movcsp.adapters.sheets.formats import read_sheets
from movcsp.adapters.sheets.further_measures import add_measures
from movcsp.adapters.sheets.grid import Sheet
from movcsp.adapters.sheets.links.checks import note_double_links, note_unlinked
from movcsp.adapters.sheets.links.order_in_dates import check_dates
from movcsp.adapters.sheets.resources.capacity_tables import cut_out_capacities, of_this_plan
from movcsp.adapters.sheets.resources.reading import ResourceReader
from movcsp.adapters.sheets.tables.continuation import with_later_parts
from movcsp.adapters.sheets.tables.notes import note_hidden_and_ignored
from movcsp.adapters.sheets.tables.outside_cells import Block, OutsideCells, unread_blocks
from movcsp.adapters.sheets.tables.selection import select_tables
from movcsp.adapters.sheets.tables.table import SheetTable
from movcsp.adapters.sheets.tasks import SheetPlan, TaskReader
from movcsp.adapters.sheets.vocabulary import words
from movcsp.dsl import Calendar
from movcsp.errors import MovcspError

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | os.PathLike[str] | pd.DataFrame"


class ColumnReading(NamedTuple):
    """What a column was taken for, in words."""

    letter: str
    header: str
    role: str


class TableReading(NamedTuple):
    """Where a table stands, and in words which layout it has."""

    sheet: str
    range: str
    layout: str
    columns: tuple[ColumnReading, ...]


class SheetSettings(NamedTuple):
    """What the user says of a plan's sheets. The fields are arguments of `read_plan`."""

    sheet: str | None = None
    columns: Mapping[str, str | Iterable[str]] | None = None
    decimal: str | None = None
    linear: bool = True
    sequential: bool = False
    objectives: Sequence[tuple[str, str]] = ()
    resources: Sequence[str] = ()  # that are given a capacity
    calendar: Calendar | None = None  # if the plan has a start date
    known: Sequence[str] = ()  # resources of the model that the plan is part of, which the sheets need not have
    has_options_file: bool = False  # which may be the one to have the resources and the objectives


def read_record(source: Source, settings: SheetSettings) -> tuple[PlanRecord, tuple[TableReading, ...]]:
    """The plan, and how its tables were understood."""
    findings = Findings()
    all_sheets, capacities = cut_out_capacities(load_sheets(source))
    if settings.has_options_file:
        settings = _mentioned_in(all_sheets, settings)
    objectives = [name for name, _ in settings.objectives]
    limited = [*settings.resources, *settings.known, *(row.name.text for table in capacities for row in table.rows)]
    choices = ChosenRoles(settings.columns, objectives, [*limited, *map(peak_of, objectives)])
    sheets = all_sheets
    selection = select_tables(sheets, None if settings.sheet is None else str(settings.sheet), choices, findings)
    if settings.sheet is not None:
        sheets = [each for each in sheets if any(table.sheet.origin is each.origin for table in selection.tables)]
    capacities = of_this_plan(capacities, selection, findings)
    peaks = _peaks(objectives, selection.tables)
    try:
        plan = TaskReader(
            selection, findings, linear=settings.linear, decimal=settings.decimal, calendar=settings.calendar
        ).read()
        add_dates(plan, selection.main, findings)
        resources = ResourceReader(plan, [*settings.resources, *peaks.values()], capacities, findings, settings.known)
        resources.read(selection.main, all_sheets)
        tables = _with_continuations(selection.tables) + resources.assignments
        paths = _check_order(plan, tables, sheets, findings, sequential=settings.sequential)
        add_measures(plan, settings.objectives, resources, peaks, findings)
    except MovcspError as error:  # a fault that stops the reading is reported with those found before it
        findings.add(error)
    findings.raise_problems()
    # Again, to mark the columns of measures in them as used.
    tables = _with_continuations(selection.tables) + resources.assignments
    for table in tables:
        note_hidden_and_ignored(table, findings)
    plan.record.notes = findings.notes
    plan.record.source = Path(source) if isinstance(source, str | os.PathLike) else None
    of_paths = [TableReading(block.sheet.origin.sheet, block.range, "paths", ()) for block in paths]
    of_capacities = [TableReading(table.sheet.origin.sheet, table.range, "capacities", ()) for table in capacities]
    return plan.record, (*map(described, tables), *of_paths, *of_capacities)


def _mentioned_in(sheets: list[Sheet], settings: SheetSettings) -> SheetSettings:
    """The settings less the resources and objectives that no cell speaks of."""
    texts = {cell.text for sheet in sheets for row in sheet.rows.values() for cell in row.values()}
    said = "|".join(f" {resource_key(text)} " for text in texts)
    resources = [name for name in settings.resources if f" {resource_key(name)} " in said]
    objectives = [each for each in settings.objectives if f" {resource_key(peak_of(each[0]) or each[0])} " in said]
    return settings._replace(resources=resources, objectives=objectives)


def _peaks(objectives: list[str], tables: list[SheetTable]) -> dict[str, str]:
    """The resource of each objective that is a peak. One that is a column, such as "Peak load", is summed."""
    headers = [set(words(column.header)) for table in tables for column in table.columns]
    return {
        name: peak_of(name) for name in objectives if peak_of(name) and not any(map(set(words(name)).issubset, headers))
    }


def load_sheets(source: object) -> list[Sheet]:
    """The sheets of a file, or a DataFrame as one."""
    if isinstance(source, str | os.PathLike):
        return read_sheets(source)
    from movcsp.adapters.sheets.formats.frames import read_frame

    return [read_frame(source)]


def _with_continuations(tables: list[SheetTable]) -> list[SheetTable]:
    return [part for table in tables for part in with_later_parts(table)]


def _check_order(
    plan: SheetPlan, tables: list[SheetTable], sheets: list[Sheet], findings: Findings, *, sequential: bool
) -> list[Block]:
    """Hold the links against the dates and against the cells outside the tables, of which the first is the main one.

    A plan without links takes them from any paths that are written out there. The blocks of those are returned.
    """
    record, main = plan.record, tables[0]
    # The builder does this too. Doing it here reports faulty links together with faulty cells.
    links = task_links(record, findings)
    note_double_links(links, findings)
    rows = [*plan.rows, *(row for table in tables[1:] for row in table.rows)]
    outside = OutsideCells(unread_blocks(sheets, tables, rows), record.tasks, findings)
    paths: list[Block] = []
    if not (links or sequential):
        record.links, paths = outside.read_paths()
        if not (paths or plan.has_link_columns):
            outside.refuse_unread_order()
        links = task_links(record, findings)
    if not sequential:
        check_dates(main, plan.entries, links, findings)
        note_unlinked(record.tasks, links, findings)
    skipped = set(main.rows).difference(plan.rows)
    outside.note_unread({row[column] for row in skipped for column in main.columns}, links)
    return paths


def described(table: SheetTable) -> TableReading:
    """What a table and its columns were taken for."""
    own = [column for column in table.columns if column.table is table and (column.header or column.filled)]
    columns = tuple(ColumnReading(column.letter, column.header, column.use or "ignored") for column in own)
    return TableReading(table.sheet.origin.sheet, table.range, table.layout, columns)
