"""A front as CSV: a row for each point, with exact numbers and what was chosen."""

import csv
import io
from collections.abc import Iterable, Sequence
from datetime import datetime

from movcsp.adapters.reports.text import printable
from movcsp.adapters.reports.wording import as_number
from movcsp.exact import decimal_places, exact_text
from movcsp.front import Front
from movcsp.front.point import solution_of

_FORMULA_SIGNS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def front_csv(front: Front) -> str:
    best, is_priced = front.recommended, front.indirect_cost is not None
    measures = [objective.name for objective in front.objectives]
    is_dated, savings = front.calendar is not None, front.cheaper_by
    measures += ["finish_date"] * is_dated + ["total_cost", "recommended"] * is_priced + ["proven"]
    variables = list(front[0].assignment) if len(front) else []
    last = ["cheaper_by"] * bool(savings)  # after the choices, which keep their places whether the run ends or not
    header = [*measures, *(f"{name} (choice)" if name in measures + last else name for name in variables), *last]
    rows = (
        [
            *point.values,
            *([point.finish_date] if is_dated else []),
            *([point.total_cost, row == best] if is_priced else []),
            point.proven,
            *map(solution_of(point).assignment.get, variables),
            *([savings[row]] if savings else []),
        ]
        for row, point in enumerate(front)
    )
    return csv_text(header, rows)


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_field, header))
    writer.writerows([cell if type(cell) is int else _field(cell) for cell in row] for row in rows)
    return text.getvalue()


def _field(value: object) -> str:
    if value is None or isinstance(value, bool):
        return "" if value is None else str(value).lower()
    if isinstance(value, datetime):
        return value.isoformat()
    if (exact := as_number(value)) is not None:
        return repr(float(exact)) if decimal_places(exact) is None else exact_text(exact)
    # A spreadsheet would run such text as a formula. It shows the same text after an apostrophe.
    text = printable(value)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_SIGNS) else text


def csv_bytes(text: str) -> bytes:
    """Excel reads UTF-8 only after a byte order mark. Other programs trip over one, so plain ASCII gets none."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig")
