"""Workbooks in the format of Excel 97 to 2003."""

import datetime
import io
from typing import Any

import xlrd

from movcsp.adapters.sheets import limits
from movcsp.adapters.sheets.cells import Origin, Sheet
from movcsp.adapters.sheets.formats.display import as_shown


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
    for index in range(book.nsheets):
        sheets.append(_read_sheet(book, book.sheet_by_index(index), file))
        book.unload_sheet(index)
        limits.check_cell_count(sum(sheet.count for sheet in sheets), file)
    return sheets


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
            shown = as_shown(value, number_format)
            sheet.put(row + 1, column + 1, value, shown=shown, indent=style.alignment.indent_level)
    return sheet


def _value(kind: int, value: Any, number_format: str, datemode: Any) -> object:
    if kind == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(value, "#N/A")
    if kind == xlrd.XL_CELL_BOOLEAN:
        return bool(value)
    if kind == xlrd.XL_CELL_DATE:
        try:
            if number_format.lower().startswith("[h"):
                return datetime.timedelta(days=value)
            return xlrd.xldate_as_datetime(value, datemode)
        except OverflowError:
            return "#VALUE!"
    return value
