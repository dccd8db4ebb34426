"""Filling the record of a plan from a workbook, delimited text or a DataFrame: the stages of the reader, in order."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.plans.precedence import task_links
from movcsp.adapters.plans.record import PlanObjective, PlanRecord
from movcsp.adapters.sheets.columns.chosen_roles import ChosenRoles
from movcsp.adapters.sheets.formats import read_sheets
from movcsp.adapters.sheets.grid import Sheet
from movcsp.adapters.sheets.links.checks import note_double_links, note_unlinked
from movcsp.adapters.sheets.links.order_in_dates import check_dates
from movcsp.adapters.sheets.options.measures import find_measures, measure_named, read_measure
from movcsp.adapters.sheets.tables.continuation import with_later_parts
from movcsp.adapters.sheets.tables.notes import note_hidden_and_ignored
from movcsp.adapters.sheets.tables.outside_cells import Block, OutsideCells, unread_blocks
from movcsp.adapters.sheets.tables.selection import select_tables
from movcsp.adapters.sheets.tables.table import SheetTable
from movcsp.adapters.sheets.tasks import SheetPlan, TaskReader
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


def read_record(
    source: Source,
    sheet: str | None,
    columns: Mapping[str, str | Iterable[str]] | None,
    decimal: str | None,
    objectives: list[tuple[str, str]],
    *,
    linear: bool,
    sequential: bool,
) -> tuple[PlanRecord, tuple[TableReading, ...]]:
    """The plan, and how its tables were understood. The arguments are those of `read_plan`."""
    choices, findings = ChosenRoles(columns, [name for name, _ in objectives]), Findings()
    sheets = _sheets(source)
    selection = select_tables(sheets, None if sheet is None else str(sheet), choices, findings)
    if sheet is not None:
        sheets = [each for each in sheets if any(table.sheet.origin is each.origin for table in selection.tables)]
    try:
        plan = TaskReader(selection, findings, linear=linear, decimal=decimal).read()
        tables = _with_continuations(selection.tables)
        paths = _check_order(plan, tables, sheets, findings, sequential=sequential)
        _add_measures(plan, objectives, str(selection.main.sheet.origin), findings)
    except MovcspError as error:  # a fault that stops the reading is reported with those found before it
        findings.add(error)
    findings.raise_problems()
    tables = _with_continuations(selection.tables)  # again, to mark the columns of measures in them as used
    for table in tables:
        note_hidden_and_ignored(table, findings)
    plan.record.notes = findings.notes
    plan.record.source = Path(source) if isinstance(source, str | os.PathLike) else None
    of_paths = [TableReading(block.sheet.origin.sheet, block.range, "paths", ()) for block in paths]
    return plan.record, (*map(_described, tables), *of_paths)


def _sheets(source: object) -> list[Sheet]:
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


def _add_measures(plan: SheetPlan, objectives: list[tuple[str, str]], where: str, findings: Findings) -> None:
    """Give the record's options their further measures, and the record the objectives that the user chose of them."""
    table, layout = next(iter(plan.layouts.items()))
    found, record = find_measures(table, layout), plan.record
    record.objectives = [PlanObjective(measure_named(name, found, table), sense, where) for name, sense in objectives]
    recorded = [option for task in record.tasks for option in task.options]
    for name, columns in found.items():
        is_objective = any(name == objective.measure for objective in record.objectives)
        if not is_objective and any(column and "other" in column.heading.meanings for column in columns):
            continue  # floats, dates and progress
        try:
            values = read_measure(columns, plan.options, plan.quantities, findings if is_objective else None)
        except MovcspError:
            continue  # not a column of numbers, and nobody asked for it
        for option, value in zip(recorded, values, strict=False):  # a value is missing only after a reported fault
            option.measures[name] = value
        for column in filter(None, columns):
            column.use = f"measure {name}"
        if not is_objective:
            findings.note("These columns count only in rules, or with --minimize or --maximize", f"'{name}'")


def _described(table: SheetTable) -> TableReading:
    own = [column for column in table.columns if column.table is table and (column.header or column.filled)]
    columns = tuple(ColumnReading(column.letter, column.header, column.use or "ignored") for column in own)
    return TableReading(table.sheet.origin.sheet, table.range, table.layout, columns)
