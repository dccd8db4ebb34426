"""The notes on rows and columns of a table that are hidden, struck out or ignored."""

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.sheets.columns.headings import NAMING, Role
from movcsp.adapters.sheets.tables.table import SheetTable
from movcsp.adapters.sheets.vocabulary import says


def note_hidden_and_ignored(table: SheetTable, findings: Findings) -> None:
    """Say which hidden or struck-out rows and columns were read, and which columns were not."""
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
        if not column.filled or column.is_noted:
            continue
        if "constraint" in column.heading.meanings and not column.use:
            findings.note("These columns of calendars or constraints are not enforced", column.quoted)
        elif ("resource" in column.heading.meanings or says(column.header, "names")) and not column.use:
            findings.note("These columns of resources are not enforced", column.quoted)
        elif not column.use and column.role not in (Role.IGNORE, *NAMING):
            findings.note("These columns were ignored", column.quoted)
