"""Limits on what is read. Each is far above real plans; past one, the file is refused at once."""

from movcsp.errors import MovcspError

FILE_BYTES = 50 * 2**20
UNPACKED_BYTES = 500 * 2**20  # most of it may be cells that are only formatted, which are skipped
PARSED_BYTES = 100 * 2**20
SHARED_BYTES = 20 * 2**20  # a workbook's texts and styles
FILLED_CELLS = 1_000_000
XML_TAGS = 6_000_000
LAST_COLUMN = 16_384  # as in Excel
COLUMNS = 2_000  # of one table
TABLE_CELLS = 5_000_000  # blank ones included
CELL_CHARACTERS = 32_767  # as in Excel
NUMBER_SIZE = 10**18
CRASH_STEPS = 10_000  # of one task
CRASH_OPTIONS = 200_000  # of the whole plan

_REMEDY = "Copy the plan alone to a new file."


def check_size(size: int, limit: int, what: str, file: str) -> None:
    if size > limit:
        raise MovcspError(f"{what} is more than the limit of {limit // 2**20} MB.", file, _REMEDY)


def check_cell_count(count: int, file: str) -> None:
    if count > FILLED_CELLS:
        raise MovcspError(f"There are more filled cells than the limit of {FILLED_CELLS:,}.", file, _REMEDY)


def check_tag_count(count: int, file: str) -> None:
    if count > XML_TAGS:
        raise MovcspError(f"The workbook has more XML tags than the limit of {XML_TAGS:,}.", file, _REMEDY)


def check_table_size(rows: int, columns: int, where: str) -> None:
    if columns > COLUMNS or rows * columns > TABLE_CELLS:
        what = f"The table is beyond the limits of {COLUMNS:,} columns and {TABLE_CELLS:,} cells."
        raise MovcspError(what, where, _REMEDY)
