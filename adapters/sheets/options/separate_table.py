"""Options that stand in a table of their own, beside the list of tasks."""

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.sheets.cells.task_names import TaskNames, normalised
from movcsp.adapters.sheets.options.layout import Layout
from movcsp.adapters.sheets.rows.entries import Entry, EntryReader, without_headings
from movcsp.adapters.sheets.rows.repeats import merge_repeats
from movcsp.adapters.sheets.tables.selection import matching_columns
from movcsp.adapters.sheets.tables.table import Column, SheetTable


def read_option_table(
    table: SheetTable, layout: Layout, key: Column, mark: str, findings: Findings
) -> dict[str, Entry]:
    """The table's rows by the task that they belong to. `key` has the ids in the list of tasks."""
    columns = matching_columns(key.table, table)
    assert columns, "the table was selected because it names the same tasks"
    listed, own = columns
    own.use = "task"
    names = TaskNames(listed.filled)
    ids = {row[listed].name: row[key].name for row in key.table.rows}
    known = {cell.name for cell in own.filled if cell.text in names}
    entries = []
    for entry in without_headings(EntryReader(table, own, layout.columns, known, mark, findings).read(), findings):
        with findings:
            if (name := names.find(normalised(entry.name), entry.cell)) is None:
                raise names.unknown(entry.name, entry.cell)
            entry.name = ids[name]
            entries.append(entry)
    return {entry.name: entry for entry in merge_repeats(table, entries, layout, findings)}
