"""A pandas DataFrame as a sheet."""

import datetime
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd

from movcsp.adapters.sheets import limits
from movcsp.adapters.sheets.grid import Origin, Sheet
from movcsp.errors import MovcspError

_NAME = "DataFrame"


def read_frame(frame: object) -> Sheet:
    """A DataFrame's headers and values as the cells of a sheet."""
    if not isinstance(frame, pd.DataFrame):
        raise MovcspError(f"A plan is read from a path or a pandas DataFrame, not from a {type(frame).__name__}.")
    limits.check_cell_count(frame.size, _NAME)
    depth = frame.columns.nlevels
    headers: list[tuple[object, ...]] = [label if isinstance(label, tuple) else (label,) for label in frame.columns]
    depth = max([depth, *map(len, headers)])
    columns = [frame.iloc[:, place].array for place in range(frame.shape[1])]
    # An unnamed index of integers only counts the rows. Any other may hold the tasks.
    for level in reversed(range(frame.index.nlevels)):
        index = frame.index.get_level_values(level)
        if index.name not in frame.columns and (index.name is not None or index.dtype.kind != "i"):
            headers.insert(0, (index.name,))
            columns.insert(0, index.array)

    titles = [["" if _is_unnamed(part) else str(part) for part in header] for header in headers]
    row_labels = ["the header"] * depth + [f"row {label!r}" for label in frame.index.tolist()]
    sheet = Sheet(Origin(_NAME, "", (row_labels, [f"column {' '.join(title).strip()!r}" for title in titles])))
    for column, (title, values) in enumerate(zip(titles, columns, strict=True), 1):
        for row, part in enumerate(title, 1):
            sheet.put(row, column, part)
        for row, value in enumerate(values, depth + 1):
            sheet.put(row, column, _plain(value))
    if not sheet.rows:
        raise MovcspError("The DataFrame is empty.")
    return sheet


def _is_unnamed(label: object) -> bool:
    return _plain(label) is None or re.fullmatch(r"Unnamed: \d+(_level_\d+)?", str(label)) is not None


def _plain(value: object) -> object:
    """A value as a file would hold it: a list of predecessors or a (duration, cost) pair becomes text."""
    if isinstance(value, list | tuple | set | frozenset | np.ndarray):
        items = sorted(value, key=str) if isinstance(value, set | frozenset) else list(value)
        return "; ".join(f"({_plain(item)})" if isinstance(item, list | tuple) else str(_plain(item)) for item in items)
    if value is None or value is pd.NA or value is pd.NaT or (isinstance(value, float) and np.isnan(value)):
        return None
    if isinstance(value, datetime.timedelta):
        days = Fraction(round(value.total_seconds()), 24 * 3600)
        # A day of 24 hours is not a working day of 8, so only whole days are read as days.
        return f"{days} days" if days.denominator == 1 else value if days < 1 else str(value)
    if isinstance(value, Decimal):
        return Fraction(value) if value.is_finite() and abs(value.adjusted()) < 100 else str(value)
    if isinstance(value, np.floating):
        return float(str(value))  # a float32 keeps its shortest digits
    return value.item() if isinstance(value, np.integer | np.bool_) else value
