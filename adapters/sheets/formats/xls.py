"""Workbooks in the format of Excel 97 to 2003."""

import datetime
import io
import struct
from collections.abc import Iterator
from typing import Any

import xlrd
from xlrd.formula import FMLA_TYPE_CELL, decompile_formula

from movcsp.adapters.sheets import limits
from movcsp.adapters.sheets.formats.display import display_of_format
from movcsp.adapters.sheets.formats.formulas import Formulas
from movcsp.adapters.sheets.grid import Origin, Sheet

_FORMULA, _END_OF_SHEET = 0x06, 0x0A  # record types


def read_xls(data: bytes, file: str) -> list[Sheet] | None:
    """The sheets, or None if the workbook needs a password."""
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            return None
        raise
    sheets = []
    formulas = Formulas()
    for index in range(book.nsheets):
        sheets.append(_read_sheet(book, book.sheet_by_index(index), file))
        for row, column, value, formula in _formulas(book, index):
            formulas.add(sheets[-1], row + 1, column + 1, value, formula)
        book.unload_sheet(index)
        limits.check_cell_count(sum(sheet.count for sheet in sheets), file)
    formulas.mark_stale_zeros()
    return sheets


def _formulas(book: Any, index: int) -> Iterator[tuple[int, int, object, str]]:
    """Each formula's row, column and saved value, with its text if that is 0. xlrd keeps only the values."""
    source = book.sheet_by_index(index)
    position, kind = book._sh_abs_posn[index], 0
    while book.biff_version >= 80 and kind != _END_OF_SHEET and position + 4 <= len(book.mem):
        kind, size = struct.unpack_from("<HH", book.mem, position)
        record, position = book.mem[position + 4 : position + 4 + size], position + 4 + size
        if kind == _FORMULA:
            row, column = struct.unpack_from("<HH", record)
            value = source.cell_value(row, column)
            if source.cell_type(row, column) != xlrd.XL_CELL_NUMBER:
                value = str(value)
            yield row, column, value, _formula_text(book, record[22:], row, column) if value == 0 else ""


def _formula_text(book: Any, tokens: bytes, row: int, column: int) -> str:
    try:
        return decompile_formula(book, tokens, len(tokens), FMLA_TYPE_CELL, row, column) or ""
    except Exception:  # xlrd raises errors of any type on the tokens that it does not know
        return ""


def _read_sheet(book: Any, source: Any, file: str) -> Sheet:
    sheet = Sheet(Origin(file, source.name), hidden=bool(source.visibility))
    sheet.hidden_rows = {row + 1 for row, info in source.rowinfo_map.items() if info.hidden}
    sheet.hidden_columns = {column + 1 for column, info in source.colinfo_map.items() if info.hidden}
    for top, bottom, left, right in source.merged_cells:
        sheet.merges.append((range(top + 1, bottom + 1), range(left + 1, right + 1)))
    for row in range(source.nrows):
        for column, kind in enumerate(source.row_types(row)):
            if kind in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                continue
            style = book.xf_list[source.cell_xf_index(row, column)]
            number_format = getattr(book.format_map.get(style.format_key), "format_str", None) or "General"
            value = _value(kind, source.cell_value(row, column), number_format, book.datemode)
            display = display_of_format(value, number_format)
            sheet.put(row + 1, column + 1, value, display=display, indent=style.alignment.indent_level)
            if any(font.struck_out for font in book.font_list[style.font_index : style.font_index + 1]):
                sheet.struck_rows.add(row + 1)
    return sheet


def _value(kind: int, value: Any, number_format: str, datemode: Any) -> object:
    if kind == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(value, "#N/A")
    if kind == xlrd.XL_CELL_BOOLEAN:
        return bool(value)
    if kind == xlrd.XL_CELL_DATE:
        try:
            if number_format.lower().startswith(("[h", "[m", "[s")):
                return datetime.timedelta(days=value)
            return xlrd.xldate_as_datetime(value, datemode)
        except OverflowError:
            return "#VALUE!"
    return value
