"""A sheet as a plain rectangle of values, for the tables of text models."""

import re
from decimal import Context, Decimal
from fractions import Fraction

from movcsp.adapters.plans.findings import Findings, listing
from movcsp.adapters.sheets import limits
from movcsp.adapters.sheets.cells.amounts import DecimalMarks, is_quantity, money_around, split_amount
from movcsp.adapters.sheets.formats import read_sheets, sheet_named
from movcsp.adapters.sheets.grid import Cell, Sheet, refusal
from movcsp.errors import MovcspError
from movcsp.exact import Exact, decimal_places, simplest
from movcsp.files import FilePath

Value = int | Decimal | Fraction | str | None


def read_table(path: FilePath, *, sheet: str | None = None, decimal: str | None = None) -> list[list[Value]]:
    """A sheet's values, without its titles and its blank rows and columns. A blank cell is None."""
    source = _chosen(read_sheets(path), sheet)
    rows = _without_titles(source)
    columns = sorted({column for row in rows for column in source.rows[row]})
    limits.check_table_size(len(rows), len(columns), str(source.origin))
    cells = [[source.cell(row, column) for column in columns] for row in rows]
    marks = DecimalMarks((cell for row in cells for cell in row), stated=decimal, separator=source.separator)
    for column in zip(*cells, strict=True):
        marks.study_column(list(column))

    findings = Findings()
    values: list[list[Value]] = []
    has_headers = not is_quantity(cells[0][0])
    for row in cells:
        values.append([])
        for cell in row:
            with findings:
                values[-1].append(_value(cell, marks, is_label=has_headers and (cell.row == rows[0] or cell is row[0])))
    findings.raise_problems()
    return values


def _chosen(sheets: list[Sheet], name: str | None) -> Sheet:
    if name is not None:
        return sheet_named(sheets, name)
    visible = [sheet for sheet in sheets if not sheet.hidden] or sheets
    if len(visible) > 1:
        names = listing(repr(sheet.origin.sheet) for sheet in visible)
        raise MovcspError(f"The workbook has several sheets: {names}.", visible[0].origin.file, "Say which to read.")
    return visible[0]


def _without_titles(sheet: Sheet) -> list[int]:
    """The filled rows, less the lone texts that a blank row sets apart from a wider table below."""
    rows = sorted(sheet.rows)
    first_wide = next((place for place, row in enumerate(rows) if len(sheet.rows[row]) > 1), 0)
    titles = [cell for row in rows[:first_wide] for cell in sheet.rows[row].values()]
    are_titles = rows[first_wide] - 1 not in sheet.rows and not any(split_amount(cell.text) for cell in titles)
    return rows[first_wide:] if are_titles else rows


def _value(cell: Cell, marks: DecimalMarks, *, is_label: bool) -> Value:
    if cell.fault:
        raise refusal(cell, "")
    if cell.stored is not None:
        return _as_decimal(cell.stored)
    amount = None if re.match(r"0\d|.*/", cell.text) else split_amount(cell.text)  # 007 and 1/2 stay text
    if amount is None:
        return cell.text or None
    if (amount.prefix, amount.suffix) == ("", "%") and not is_label:
        return _as_decimal(simplest(Fraction(marks.value(amount, cell), 100)))
    money = money_around(amount.prefix, amount.suffix)
    is_money = bool(money and money.currency and money.multiple == 1 and not money.per)
    if (amount.prefix or amount.suffix) and not is_money:
        return cell.text
    return _as_decimal(marks.value(amount, cell, is_money=is_money))


def _as_decimal(number: Exact) -> int | Decimal | Fraction:
    """A Decimal, unless the number is whole or its decimals never end."""
    return Context(prec=100).divide(number.numerator, number.denominator) if decimal_places(number) else number
