"""Small tables that stand beside the plan, such as those of capacities, cut out of the grid by their headers."""

from dataclasses import replace
from itertools import count, takewhile

from movcsp.adapters.sheets.cells.amounts import is_quantity
from movcsp.adapters.sheets.columns.headings import LINKING, Role, read_heading
from movcsp.adapters.sheets.grid import Cell, Sheet
from movcsp.adapters.sheets.tables.table import Column, Row, SheetTable


def run_around(sheet: Sheet, cell: Cell) -> list[Cell]:
    """The cells of a row that stand next to this one, up to a blank on either side."""
    cells = sheet.rows[cell.row]
    first = min(takewhile(cells.__contains__, count(cell.column, -1)))
    return [cells[column] for column in takewhile(cells.__contains__, count(first))]


def heads_a_plan(cells: list[Cell]) -> bool:
    """Whether some of the cells is plainly the header of durations or of links."""
    headings = [read_heading(cell.text) for cell in cells]
    return any(each.is_plain and each.role in (Role.DURATION, *LINKING) for each in headings)


def table_under(sheet: Sheet, headers: list[Cell]) -> SheetTable:
    """The rows under some headers. After a blank row the table goes on only with rows that are filled like its last."""
    top, indices = headers[0].row, [cell.column for cell in headers]
    table = SheetTable(sheet, range(top, top + 1))
    table.columns = [Column(table, cell.column, top, cell.text, read_heading(cell.text), None) for cell in headers]
    last = top
    last_shape: dict[int, bool] = {}
    for number in sorted(row for row in sheet.rows if row > top):
        cells = [cell for index in indices if (cell := sheet.rows[number].get(index))]
        if not cells:
            continue
        shape = {cell.column: is_quantity(cell) for cell in cells}
        is_apart = number > last + 1 and last > top and shape != last_shape
        if is_apart or number > last + 2 or (not any(shape.values()) and heads_a_plan(cells)):
            break
        table.rows.append(Row(table, number))
        last, last_shape = number, shape
    return table


def without_cells(sheet: Sheet, cells: list[Cell]) -> Sheet:
    """A copy of the sheet in which these cells are blank."""
    taken = {(cell.row, cell.column) for cell in cells if cell.origin is sheet.origin}
    if not taken:
        return sheet
    rows = {
        number: {column: cell for column, cell in row.items() if (number, column) not in taken}
        for number, row in sheet.rows.items()
    }
    return replace(sheet, rows={number: row for number, row in rows.items() if row})
