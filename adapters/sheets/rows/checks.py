"""Checks on a table as a whole, and the notes on what was left out of it."""

from collections import Counter

from movcsp.adapters.plans.findings import Findings, listing, refusal
from movcsp.adapters.sheets.cells.amounts import is_quantity
from movcsp.adapters.sheets.columns.headings import LINKING, NAMING, Role
from movcsp.adapters.sheets.links.reading import Link
from movcsp.adapters.sheets.links.syntax import ReferenceReader
from movcsp.adapters.sheets.rows.entries import Entry
from movcsp.adapters.sheets.tables.continuation import as_written, with_later_parts
from movcsp.adapters.sheets.tables.table import Row, Table
from movcsp.adapters.sheets.vocabulary import CURRENCIES, is_nothing, means, time_unit
from movcsp.errors import MovcspError


def check_rows(table: Table, entries: list[Entry], references: ReferenceReader, findings: Findings) -> None:
    rows = [as_written(row) for entry in entries if not entry.is_heading for row in entry.rows]
    for part in with_later_parts(table):
        _check_row_widths(part, [row for row in rows if row.table is part], references, findings)
    _check_unit_columns(table, findings)
    _check_inactive(table, entries, findings)


def _check_row_widths(table: Table, rows: list[Row], references: ReferenceReader, findings: Findings) -> None:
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


def check_unread_links(table: Table, references: ReferenceReader) -> None:
    """Refuse a table without links in which some unknown column names its tasks."""
    matrix = [column for column in table.columns if not column.use and references.names.is_spelt(column.header)]
    if len(matrix) > 1 and not matrix[0].header.isdecimal() and any(column.filled for column in matrix):
        remedy = "List each task's predecessors in one column."
        raise refusal(matrix[0].cell, "Links seem to be marked in a grid, whose direction is unknown.", remedy)
    for column in table.columns:
        cells = [cell for row in table.rows[:50] if not is_nothing((cell := row[column]).text)]
        if (
            column.use
            or column.is_chosen
            or not cells
            or column.role in (Role.IGNORE, Role.LEVEL, Role.OPTION, Role.WBS)
        ):
            continue
        is_full = len(cells) == min(len(table.rows), 50) and not any(cell.text == "0" for cell in cells)
        said = column.heading.meanings
        is_figures = "other" in said and all(map(is_quantity, cells))  # such as starts or floats
        if "resource" in said or is_figures or is_full:  # some task has no predecessor
            continue
        trial = Findings()
        found = 0
        for cell in cells:
            with trial:
                found += bool(references.read(cell))
        if 2 * found > len(cells):
            raise refusal(
                column.cell,
                f"There is no column of predecessors, but {column.quoted} seems to name tasks.",
                "Say what it is: --column predecessors=HEADER, successors=HEADER or ignore=HEADER.",
            )


def _check_unit_columns(table: Table, findings: Findings) -> None:
    """Refuse a column that gives different rows different units of time or different currencies."""
    for column in table.columns:
        texts = {cell.text.lower() for cell in column.filled} if column.role is None else set()
        for units in {time_unit(text) for text in texts}, {CURRENCIES.get(text, "") for text in texts}:
            if len(units) > 1 and all(units):
                what = f"{column.quoted} gives several units: {listing(sorted(units))}."
                remedy = "Convert to one unit, or type each duration with its unit and delete this column."
                findings.add(refusal(column.cell, what, remedy))


def _check_inactive(table: Table, entries: list[Entry], findings: Findings) -> None:
    for column in table.having(Role.ACTIVE):
        for entry in entries:
            cell = entry.rows[0][column]
            if cell.text in ("FALSE", "False", "0") or means(cell.text, "none"):
                remedy = "Delete its row and links, or use --column ignore=HEADER to keep it."
                findings.add(refusal(cell, f"Task '{entry.name}' is marked as inactive.", remedy))


def note_double_links(links: list[Link], findings: Findings) -> None:
    """Name the links that a column of predecessors and one of successors state differently."""
    first: dict[tuple[str, str], Link] = {}
    for link in links:
        other = first.setdefault((link.before, link.after), link)
        if other.cell.column != link.cell.column and other.cell.row != link.cell.row:
            text = "Links that are stated twice, with other types or lags, hold in both ways"
            findings.note(text, f"{other.cell.address} with {link.cell.address}")


def note_unlinked(tasks: list[Entry], links: list[Link], findings: Findings) -> None:
    linked = {name for link in links for name in (link.before, link.after)}
    if not links and len(tasks) > 1:
        findings.note("No links were found, so all tasks may run at once.")
    for entry in tasks if links else ():
        if entry.name not in linked:
            findings.note("Tasks with no link to any other may run at any time", f"'{entry.name}'")


def note_left_out(table: Table, findings: Findings) -> None:
    sheet = table.sheet
    for note in sheet.notes:
        findings.note(note)
    for row in table.rows:
        if row.number in sheet.hidden_rows:
            findings.note("Hidden rows were read like the others", str(row.number))
        if row.number in sheet.struck_rows:
            findings.note("Rows with struck-out text were read like the others", str(row.number))
    for column in table.columns:
        if column.use and column.index in sheet.hidden_columns:
            findings.note("Hidden columns were read like the others", column.letter)
        if not column.filled:
            continue
        if column.heading.meanings & {"resource", "constraint"} and not column.use:
            findings.note("Resources, calendars and date constraints are not enforced", column.quoted)
        elif not column.use and column.role not in (Role.IGNORE, *NAMING):
            findings.note("These columns were ignored", column.quoted)
