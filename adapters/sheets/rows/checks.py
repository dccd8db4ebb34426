"""Refusing rows that are shifted by a stray separator, are in different units, or are marked as inactive."""

from collections import Counter

from movcsp.adapters.plans.findings import Findings, listing
from movcsp.adapters.sheets.columns.headings import LINKING, Role
from movcsp.adapters.sheets.grid import refusal
from movcsp.adapters.sheets.links.syntax import ReferenceReader
from movcsp.adapters.sheets.rows.entries import Entry
from movcsp.adapters.sheets.tables.continuation import as_written, with_later_parts
from movcsp.adapters.sheets.tables.table import Row, SheetTable
from movcsp.adapters.sheets.vocabulary import CURRENCIES, means, time_unit
from movcsp.errors import MovcspError


def check_rows(table: SheetTable, entries: list[Entry], references: ReferenceReader, findings: Findings) -> None:
    """Report the rows of these entries that are shifted, differ in their units, or are marked as inactive."""
    rows = [as_written(row) for entry in entries if not entry.is_heading for row in entry.rows]
    for part in with_later_parts(table):
        _check_row_widths(part, [row for row in rows if row.table is part], references, findings)
    _check_unit_columns(table, findings)
    _check_inactive(table, entries, findings)


def _check_row_widths(table: SheetTable, rows: list[Row], references: ReferenceReader, findings: Findings) -> None:
    """Refuse rows of delimited text that a stray separator has shifted."""
    sheet = table.sheet
    if not sheet.widths:
        return
    width = max(sheet.widths.get(row, 0) for row in table.header_rows)
    usual = Counter(sheet.widths[row.number] for row in rows).most_common(1)[0][0] if rows else width
    for row in rows:
        cells = sheet.rows[row.number]
        beyond = [cell for column, cell in cells.items() if column > width]
        is_list_cut = sheet.widths[row.number] > max(width, usual) and any(
            row[column].text and sheet.cell(row.number, column.index + 1).text in references.names
            for column in table.having(*LINKING)
        )
        is_read = {column.index for column in table.columns if column.use}.issuperset(cell.column for cell in beyond)
        if is_list_cut or not is_read:
            what = f"Row {row.number} has {sheet.widths[row.number]} fields, but the header has {width}."
            remedy = f"Put quotes around a value that contains {sheet.separator!r}, or add the missing header."
            findings.add(MovcspError(what, (beyond or [cells[max(cells)]])[0].where, remedy))


def _check_unit_columns(table: SheetTable, findings: Findings) -> None:
    """Refuse a column that gives different rows different units of time or different currencies."""
    for column in table.columns:
        texts = {cell.text.lower() for cell in column.filled} if column.role is None else set()
        for units in {time_unit(text) for text in texts}, {CURRENCIES.get(text, "") for text in texts}:
            if len(units) > 1 and all(units):
                what = f"{column.quoted} gives several units: {listing(sorted(units))}."
                remedy = "Convert to one unit, or type each duration with its unit and delete this column."
                findings.add(refusal(column.cell, what, remedy))


def _check_inactive(table: SheetTable, entries: list[Entry], findings: Findings) -> None:
    for column in table.having(Role.ACTIVE):
        for entry in entries:
            cell = entry.rows[0][column]
            if cell.text in ("FALSE", "False", "0") or means(cell.text, "none"):
                remedy = "Delete its row and links, or use --column ignore=HEADER to keep it."
                findings.add(refusal(cell, f"Task '{entry.name}' is marked as inactive.", remedy))
