"""Finding the capacities that a workbook states, on any sheet, before the plan's own tables are looked for."""

from movcsp.adapters.plans.findings import Findings
from movcsp.adapters.plans.resources import resource_key
from movcsp.adapters.sheets.grid import Sheet
from movcsp.adapters.sheets.resources.capacity_layouts import CapacityTable, is_summed, tables_on
from movcsp.adapters.sheets.resources.side_tables import without_cells
from movcsp.adapters.sheets.tables.selection import Selection


def cut_out_capacities(sheets: list[Sheet]) -> tuple[list[Sheet], list[CapacityTable]]:
    """The sheets without their tables of capacities, and those tables."""
    tables = _find_tables(sheets)
    rest = [without_cells(sheet, [cell for table in tables for cell in table.cells]) for sheet in sheets]
    return [sheet for sheet in rest if sheet.rows] or sheets, tables


def of_this_plan(tables: list[CapacityTable], selection: Selection, findings: Findings) -> list[CapacityTable]:
    """Where a workbook has several plans, each with capacities on its own sheet, those of the others do not count."""
    foreign = {table.sheet.origin for table in selection.rivals} - {table.sheet.origin for table in selection.tables}
    own = [table for table in tables if table.sheet.origin not in foreign] or tables
    for table in tables:
        if table not in own:
            findings.note("These capacities stand beside another plan, and were ignored", str(table))
    return own


def _find_tables(sheets: list[Sheet]) -> list[CapacityTable]:
    found = [table for sheet in sheets if not sheet.origin.frame_labels for table in tables_on(sheet)]
    if all(table.is_certain for table in found):
        return found
    own = {cell for table in found for cell in table.cells}
    texts = {cell.text for sheet in sheets for row in sheet.rows.values() for cell in row.values() if cell not in own}
    keys = [f" {resource_key(text)} " for text in texts if not text.isdecimal()]

    def is_named_elsewhere(name: str) -> bool:
        wanted = f" {resource_key(name)} "
        return len(name) > 1 and not is_summed(name) and any(wanted in key for key in keys)

    return [each for each in found if each.is_certain or any(is_named_elsewhere(r.name.text) for r in each.rows[:20])]
