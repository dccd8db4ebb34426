"""The ways in which a sheet lays out capacities: down a column, along a row, or as a bare list."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from movcsp.adapters.sheets.cells.amounts import is_quantity
from movcsp.adapters.sheets.columns.headings import MONEY, TIMES, read_heading
from movcsp.adapters.sheets.grid import Cell, Sheet, refusal
from movcsp.adapters.sheets.resources.amounts import with_headed_unit
from movcsp.adapters.sheets.resources.headers import is_title, limited_by
from movcsp.adapters.sheets.resources.side_tables import heads_a_plan, run_around, table_under
from movcsp.adapters.sheets.tables.table import Column, SheetTable
from movcsp.adapters.sheets.vocabulary import mentions, says


class CapacityCells(NamedTuple):
    """The cells of one capacity. `start` and `end` are those of the period in which it holds, if the table has any."""

    name: Cell
    amount: Cell
    start: Cell | None = None
    end: Cell | None = None
    is_stock: bool = False  # whether it limits what all tasks use up


@dataclass(eq=False)
class CapacityTable:
    """Capacities that stand together. `cells` are all that the table takes up, and that are no part of the plan."""

    sheet: Sheet
    rows: list[CapacityCells]
    cells: list[Cell]
    is_certain: bool = True  # if not, it counts only where the rest of the workbook has one of its names
    columns: list[Column] = field(default_factory=list)

    @property
    def range(self) -> str:
        rows, columns = [cell.row for cell in self.cells], [cell.column for cell in self.cells]
        corners = (min(rows), min(columns)), (max(rows), max(columns))
        return ":".join(self.sheet.origin.address(*corner) for corner in corners)

    def __str__(self) -> str:
        name = self.sheet.origin.sheet
        return f"sheet '{name}' ({self.range})" if name else self.range


def is_summed(name: str) -> bool:
    """Whether a limit on this is more likely one on its total, as with CO2."""
    return mentions(name, "measure") and not says(name, "size") and not name.lower().startswith("labo")


def tables_on(sheet: Sheet) -> Iterator[CapacityTable]:
    """All that may be tables of capacities."""
    if table := _in_two_rows(sheet):
        yield table
        return
    taken: set[Cell] = set()
    for _, row in sorted(sheet.rows.items()):
        if len(row) > 50 and not any(says(cell.text, "capacity") for cell in row.values()):
            continue
        for cell in row.values():
            if cell.number is not None or cell.text.isdecimal() or cell in taken:
                continue
            if says(cell.text, "capacity", "limit", "size", "quantity"):
                table = _in_a_row(sheet, cell) or _in_a_column(sheet, cell) or _in_a_list(sheet, cell)
            else:
                table = _in_a_list(sheet, cell)
            if table and table.rows:
                taken.update(table.cells)
                yield table


def _in_a_column(sheet: Sheet, header: Cell) -> CapacityTable | None:
    """A column of resources, and one of capacities under `header`."""
    run = run_around(sheet, header)
    if len(run) < 2 or heads_a_plan(run) or any(is_quantity(cell) or says(cell.text, "task") for cell in run):
        return None
    for meaning in "capacity", "limit", "size", "quantity":
        if amounts := [cell for cell in run if says(cell.text, meaning) and not says(cell.text, "names")]:
            break
    else:
        return None
    is_plain = meaning in ("capacity", "limit")
    names = [cell for cell in run if says(cell.text, "names") and cell not in amounts]
    title = _title_above(sheet, run)
    is_announced = bool(title) or is_title(sheet.origin.sheet)
    is_certain = is_plain and (bool(names) or is_announced)
    if not is_plain and not is_announced and (not names or len(run) > 2):
        return None
    names = names or [cell for cell in run if "name" in read_heading(cell.text).meanings] or run[:1]
    if names[0] in amounts:
        return None
    table = table_under(sheet, run)
    if any(run[0].column - 1 in sheet.rows[row.number] for row in table.rows[:1]) and not is_plain:
        return None  # the lower row of a wider table's header
    by_cell = dict(zip(run, table.columns, strict=True))
    name = next((by_cell[cell] for cell in names if not all(map(is_quantity, by_cell[cell].filled))), by_cell[names[0]])
    if len(amounts) > 1 and is_certain:
        what = f"Both {amounts[0].quoted} and {amounts[1].quoted} may hold the capacities."
        raise refusal(amounts[1], what, "Keep one. For capacities that change, add rows with the columns From and To.")
    cells = [*title, *run, *(cell for column in table.columns for cell in column.filled)]
    return CapacityTable(sheet, _rows_of(table, name, by_cell[amounts[0]]), cells, is_certain, table.columns)


def _rows_of(table: SheetTable, name: Column, amount: Column) -> list[CapacityCells]:
    start, end = (next((each for each in table.columns if says(each.header, side)), None) for side in ("from", "to"))
    uses = "resource", "capacity", "start of the capacity", "end of the capacity"
    for column, use in zip((name, amount, start, end), uses, strict=True):
        if column:
            column.use = use
    rows: list[CapacityCells] = []
    for row in table.rows:
        # MS Project lists materials and costs among its resources, and they have no capacity.
        kinds = [row[each].text for each in table.columns if not each.use]
        is_material = any(says(kind, "consumed") for kind in kinds)
        is_material &= not row[amount].text or "unit" in amount.header.lower()
        if is_material or says(row[name].text, "total") or not (row[name].text or row[amount].text):
            continue
        is_further_period = bool(rows and (start or end)) and not row[name].text
        since, until = (row[column] if column else None for column in (start, end))
        resource = rows[-1].name if is_further_period else row[name]
        is_stock = any(says(kind, "stock", "consumed") for kind in kinds)
        rows.append(CapacityCells(resource, with_headed_unit(row[amount], amount), since, until, is_stock))
    return rows


def _in_a_row(sheet: Sheet, label: Cell) -> CapacityTable | None:
    """A row "Available" with a number under each resource's header, as at the foot of a textbook's plan."""
    amounts = [cell for column, cell in sorted(sheet.rows[label.row].items()) if column > label.column]
    is_label = says(label.text, "capacity") or (says(label.text, "limit") and not mentions(label.text, "most"))
    if not is_label or not amounts or not is_quantity(amounts[0]) or run_around(sheet, label)[0] != label:
        return None
    above = sorted((row for row in sheet.rows if row < label.row), reverse=True)
    column = amounts[0].column
    top = next((row for row in above if len(text := sheet.cell(row, column).text) > 1 and not _is_use(text)), None)
    if top is None or heads_a_plan([sheet.cell(row, label.column) for row in above if row > top]):
        return None  # the latter is a plan whose tasks run across the columns
    names = [sheet.cell(top, cell.column) for cell in amounts]
    headings = [read_heading(name.text) for name in names]
    if any(each.is_plain for each in headings) or any(not name.text for name in names):
        return None
    if any(each.role in (*TIMES, *MONEY) for each in headings[:1]) or says(names[0].text, "size", "capacity"):
        return None
    rows = [CapacityCells(*pair) for pair in zip(names, amounts, strict=True)]
    if says(label.text, "limit") and any(is_summed(name.text) for name in names):
        return None
    if top != label.row - 1:
        return CapacityTable(sheet, rows, [label, *amounts])
    headers = run_around(sheet, names[0])
    rows += [CapacityCells(name, sheet.cell(label.row, name.column)) for name in headers[1:] if name not in names]
    return CapacityTable(sheet, rows, [label, *amounts, *headers])


def _in_two_rows(sheet: Sheet) -> CapacityTable | None:
    """A sheet called Capacities that has nothing but a row of names and a row of numbers."""
    if len(sheet.rows) != 2 or not says(sheet.origin.sheet, "capacity", "limit"):
        return None
    names, amounts = (sheet.rows[row] for row in sorted(sheet.rows))
    if (
        names.keys() != amounts.keys()
        or any(map(is_quantity, names.values()))
        or not all(map(is_quantity, amounts.values()))
    ):
        return None
    rows = [CapacityCells(names[column], amounts[column]) for column in names]
    return CapacityTable(sheet, rows, [*names.values(), *amounts.values()], is_certain=False)


def _is_use(text: str) -> bool:
    return text[0] in "0123456789-–—." or says(text, "tick")


def _in_a_list(sheet: Sheet, first: Cell) -> CapacityTable | None:
    """A name and a number without headers: "Fitters available, 5", or "Fitters, 5" under a title such as Capacities."""
    row = sheet.rows[first.row]
    if first.column + 1 not in row or first.column + 2 in row or first.column - 1 in row:
        return None
    amount = row[first.column + 1]
    if not is_quantity(amount) or is_quantity(first):
        return None
    if name := limited_by(first.text):
        said = read_heading(name)
        is_setting = said.role is not None and not said.own_words  # "Max duration"
        rows = [] if is_setting else [CapacityCells(first._replace(text=name), amount)]
        return CapacityTable(sheet, rows, [first, amount], is_certain=False)
    title = _title_above(sheet, [first])
    if not title and not (is_title(sheet.origin.sheet) and first.row == min(sheet.rows)):
        return None
    table = table_under(sheet, [first, amount])
    names, amounts = table.columns
    rows = [CapacityCells(first, amount), *(CapacityCells(row[names], row[amounts]) for row in table.rows)]
    return CapacityTable(sheet, rows, [*title, *(cell for each in rows for cell in each[:2] if cell)], is_certain=False)


def _title_above(sheet: Sheet, run: list[Cell]) -> list[Cell]:
    above = sheet.cell(run[0].row - 1, run[0].column)
    return [above] if is_title(above.text) and len(run_around(sheet, above)) == 1 else []
