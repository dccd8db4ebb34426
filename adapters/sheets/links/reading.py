"""Reading links from columns of predecessors or successors, and from lists with a link in each row."""

import re
from typing import cast

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.plans.record import PlanLink
from movcsp.adapters.sheets.cells.amounts import rough_value, split_amount
from movcsp.adapters.sheets.cells.quantities import Quantities
from movcsp.adapters.sheets.columns.headings import LINKING, NAMING, Role
from movcsp.adapters.sheets.grid import Cell, refusal
from movcsp.adapters.sheets.links.syntax import Reference, ReferenceReader
from movcsp.adapters.sheets.tables.table import Column, Row, SheetTable
from movcsp.adapters.sheets.vocabulary import elapsed_unit, is_nothing, link_kind, time_unit
from movcsp.dsl import ELAPSED
from movcsp.errors import MovcspError
from movcsp.network.links import LinkKind


def link_columns(table: SheetTable) -> list[Column]:
    """The columns of links. Exports often repeat the links by WBS code or by name, and those are left out."""
    columns = []
    for role in LINKING:
        found = [column for column in table.having(role) if column.filled] or table.having(role)
        detailed = [column for column in found if "details" in column.heading.meanings]
        plain = [column for column in found if not column.heading.meanings & {"wbs", "id", "counter", "name"}]
        by_id = [column for column in found if not column.heading.meanings & {"wbs", "name"}]
        kept = detailed or plain or by_id or found
        columns += kept + [column for column in found if column not in kept and _adds_links(column, kept)]
    return columns


def _adds_links(column: Column, kept: list[Column]) -> bool:
    """Whether a column has links in a row where the others have none, and so is no mere repetition of them."""
    stating = (row for row in column.table.rows if not is_nothing(row[column].text) and row[column].text != "0")
    return any(all(is_nothing(row[each].text) for each in kept) for row in stating)


def ends_of_link_list(table: SheetTable) -> tuple[Column, Column]:
    """The columns of each link's predecessor and successor, in a table with one link in each row."""
    columns = link_columns(table) + table.having(Role.FROM, Role.TO)
    before = [column for column in columns if column.role in (Role.PREDECESSORS, Role.FROM)] or table.having(*NAMING)
    after = [column for column in columns if column.role in (Role.SUCCESSORS, Role.TO)] or table.having(*NAMING)
    if not before or not after:
        raise refusal(columns[0].cell, "This list of links does not say which task each belongs to.", "Add a column.")
    first, second = (min(each, key=lambda column: "counter" in column.heading.meanings) for each in (before, after))
    return first, second


class LinkReader:
    """Reads the links of a task's row or of a list of links, with the types and lags that further columns give."""

    def __init__(self, references: ReferenceReader, quantities: Quantities, findings: Findings) -> None:
        self._references, self._quantities, self._findings = references, quantities, findings

    def of_row(self, row: Row, task: str, columns: list[Column]) -> list[PlanLink]:
        links = []
        for column in columns:
            cell = row[column]
            is_own_type = column.role is columns[0].role  # columns of types and lags describe the predecessors
            references = self._references.read(cell)
            for reference in self._with_type_and_lag(references, row, column) if is_own_type else references:
                ends = (reference.task, task) if column.role is not Role.SUCCESSORS else (task, reference.task)
                links.append(self._link(*ends, reference, cell))
        for column in row.table.having(Role.LAG) if not links else ():
            if rough_value(row[column], "."):
                self._findings.note("Lags in rows without a link were ignored", row[column].address)
        return links

    def of_list(self, table: SheetTable) -> list[PlanLink]:
        before, after = ends_of_link_list(table)
        before.use, after.use, table.layout = "predecessor", "successor", "a link in each row"
        links = []
        for row in table.rows:
            with self._findings:
                firsts, seconds = self._references.read(row[before]), self._references.read(row[after])
                if bool(firsts) != bool(seconds) and not row[after if firsts else before].text:
                    raise refusal(row[after if firsts else before], "The link lacks a task.", "Name it.")
                for first in self._with_type_and_lag(firsts, row, before):
                    for second in seconds:
                        typed = second if second.kind or second.lag else first
                        links.append(self._link(first.task, second.task, typed, row[before]))
        return links

    def _link(self, before: str, after: str, reference: Reference, cell: Cell) -> PlanLink:
        is_percentage = reference.unit == "%"
        lag = reference.lag if is_percentage else self._quantities.time(reference.lag, reference.unit, cell)
        lag += sum(self._quantities.time(amount, unit, cell) for amount, unit in reference.further_lags)
        is_elapsed = self._quantities.is_elapsed(reference.unit)
        if is_elapsed and reference.further_lags:
            raise refusal(cell, f"A lag in {cell.quoted} mixes elapsed time and working time.", "Use one of them.")
        kind = cast(LinkKind, reference.kind or "FS")
        return PlanLink(before, after, cell, kind, lag, is_percentage, ELAPSED if is_elapsed else None)

    def _with_type_and_lag(self, references: list[Reference], row: Row, linking: Column) -> list[Reference]:
        """The references with what the row's own columns for link types and lags say."""
        for column in row.table.having(Role.KIND, Role.LAG) if references else ():
            if None not in (numbers := (column.heading.number, linking.heading.number)) and numbers[0] != numbers[1]:
                continue
            column.use = "link type" if column.role is Role.KIND else "lag"
            cell = row[column]
            if is_nothing(cell.text):
                continue
            texts = [cell.text] if len(references) == 1 else re.split(r"\s*[,;/\n]\s*", cell.text)
            if len(texts) == 1 and len(references) > 1:
                texts *= len(references)
                if cell.text not in ("0", "FS"):
                    self._findings.note("One link type or lag was applied to all of a row's links", cell.address)
            if len(texts) != len(references):
                raise refusal(cell, f"{cell.quoted} does not give one {column.use} for each of the row's links.")
            read = self._with_kind if column.role is Role.KIND else self._with_lag
            references = [
                read(reference, text, cell, column) for reference, text in zip(references, texts, strict=True)
            ]
        return references

    def _with_kind(self, reference: Reference, text: str, cell: Cell, column: Column) -> Reference:
        kind = link_kind(text)
        if not kind:
            raise refusal(cell, f"'{text[:60]}' is not a link type.", "Write FS, SS, FF or SF.")
        if reference.kind not in ("", kind):
            raise _stated_twice(cell, column)
        return reference._replace(kind=kind)

    def _with_lag(self, reference: Reference, text: str, cell: Cell, column: Column) -> Reference:
        amount = None if cell.fault else split_amount(text)
        unit = amount.suffix if amount else ""
        if not amount or amount.prefix or (unit not in ("", "%") and not time_unit(unit) and not elapsed_unit(unit)):
            raise refusal(cell, f"'{text[:60]}' is not a lag.", "Write it like 2, -1 or '3 days'.")
        lag = self._quantities.marks.value(amount, cell)
        if self._quantities.percentage(amount, cell, column) is not None:
            unit = "%"
        if "lead" in column.heading.meanings:
            self._findings.note(f"The numbers under {column.quoted} were read as negative lags.")
            lag = min(lag, -lag)
        if reference.lag and lag not in (0, reference.lag):
            raise _stated_twice(cell, column)
        return reference._replace(lag=lag, unit=self._quantities.unit_under(column, unit)) if lag else reference


def _stated_twice(cell: Cell, column: Column) -> MovcspError:
    return refusal(cell, f"{cell.quoted} differs from the {column.use} that is written beside the task.", "Keep one.")
