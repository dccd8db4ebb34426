"""A front as a sentence, a text table, an HTML table and a DataFrame."""

import math
from decimal import ROUND_CEILING, ROUND_DOWN, Context, Decimal
from fractions import Fraction
from html import escape
from typing import TYPE_CHECKING, Any

from movcsp.exact import Exact, exact_text
from movcsp.front.working_time import last_day

if TYPE_CHECKING:
    import pandas as pd

    from movcsp.front.result import Front

_ROWS_AT_EACH_END = 10
_NUMBER_WIDTH, _DIGITS = 26, 18
_CHOICES_WIDTH = 60
_MOST_CHOICES = _CHOICES_WIDTH // 4


def summary(front: "Front") -> str:
    if front.status == "infeasible":
        return f"Infeasible. {front.reason}".strip()
    count = f"{len(front):,} point{'' if len(front) == 1 else 's'}"
    if front.filtered:
        opening = f"{count} of a {front.status} front"
    else:
        opening = f"{front.status.capitalize()} front of {count}"
    if front.status == "complete":
        return f"{opening}."
    return f"{opening}, {sum(point.proven for point in front):,} proven{_gap_words(front.gap)}."


def as_text(front: "Front") -> str:
    rows = _table(front)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join([*map(str.rjust, row[:-1], widths), row[-1]]).rstrip() for row in rows]
    return "\n".join([*_prose(summary(front)), *lines, *_notes(front)])


def as_html(front: "Front") -> str:
    rows = [
        "".join(f"<{tag}>{_html(cell)}</{tag}>" for cell in row)
        for index, row in enumerate(_table(front))
        for tag in ["td" if index else "th"]
    ]
    table = f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>" if rows else ""
    above, below = (
        "".join(f"<p>{_html(line)}</p>" for line in lines) for lines in (_prose(summary(front)), _notes(front))
    )
    return f'<div class="tex2jax_ignore mathjax_ignore">{above}{table}{below}</div>'


def as_dataframe(front: "Front", exact: bool) -> "pd.DataFrame":
    import pandas as pd

    columns: dict[str, list[Any]] = {
        o.name: [point.values[j] for point in front] for j, o in enumerate(front.objectives)
    }

    def add(name: str, values: list[Any]) -> None:
        while name in columns:
            name += "_"
        columns[name] = values

    if front.calendar is not None:
        add("finish_date", [point.finish_date for point in front])
    if front.indirect_cost is not None:
        add("total_cost", [point.total_cost for point in front])
    if front.cheaper_by is not None:
        add("cheaper_by", list(front.cheaper_by))
    add("proven", [point.proven for point in front])
    for name in dict.fromkeys(name for point in front for name in point.assignment):
        add(name, [point.assignment.get(name) for point in front])
    if not exact:
        columns = {
            name: [float(v) if isinstance(v, Fraction) else v for v in values] for name, values in columns.items()
        }
    return pd.DataFrame(columns).rename_axis("point")


def _gap_words(gap: float | None) -> str:
    if gap is None:
        return ""
    if math.isinf(gap):
        return ", gap not bounded yet"
    return f", gap at most {Context(3, ROUND_CEILING).plus(Decimal(f'{gap * 100:.10g}')):f}%"


def _table(front: "Front") -> list[list[str]]:
    """A header and a row for each point, but for the middle of a long front."""
    if not front.points:
        return []
    best = front.recommended
    header = ["", *(o.name + " (max)" * (o.sense == "maximize") for o in front.objectives)]
    header += ["finish date"] * (front.calendar is not None) + ["total cost"] * (best is not None)
    header += ["proven"] * (front.status == "partial") + ["cheaper by"] * bool(front.cheaper_by) + ["choices"]
    rows = [header]
    for index, point in enumerate(front):
        if min(index, len(front) - 1 - index) < _ROWS_AT_EACH_END or index == best:
            row = [f"{'* ' * (index == best)}{index}", *map(_number, point.values)]
            if front.calendar is not None:
                row.append(str(last_day(point.finish_date, front.calendar.start)) if point.finish_date else "")
            row += [] if point.total_cost is None else [_number(point.total_cost)]
            row += ["yes" if point.proven else "no"] * (front.status == "partial")
            row += [_number(front.cheaper_by[index])] if front.cheaper_by else []
            rows.append([*row, _choices(list(point.assignment.items())[: _MOST_CHOICES + 1])])
        elif rows[-1][0] != "...":
            rows.append(["...", *[""] * (len(header) - 1)])
    return [list(map(_printable, row)) for row in rows]


def _number(value: Exact) -> str:
    """In full, unless it is as long as a product of many decimals. Then its first digits, and dots."""
    text = exact_text(value)
    if len(text) <= _NUMBER_WIDTH or value.denominator == 1:
        return text
    return f"{Context(_DIGITS, ROUND_DOWN).divide(value.numerator, value.denominator):f}..."


def _choices(chosen: list[tuple[str, Any]]) -> str:
    text = ", ".join(f"{name}={exact_text(v) if isinstance(v, Fraction) else v}" for name, v in chosen)
    return text if len(text) <= _CHOICES_WIDTH else f"{text[: _CHOICES_WIDTH - 3]}..."


def _notes(front: "Front") -> list[str]:
    legend = [] if front.recommended is None else ["* Recommended: the least total cost."]
    if front.cheaper_by and any(front.cheaper_by):
        legend.append("Cheaper by: the most that each plan might still save.")
    if front.sooner_by:
        legend.append(f"The project might end sooner than at the first point, by at most {_number(front.sooner_by)}.")
    return legend + [line for note in front.notes for line in _prose(f"Note: {note}")]


def _prose(text: str) -> list[str]:
    return list(map(_printable, text.split("\n")))


def _printable(text: str) -> str:
    """Control characters in a name could move a terminal's cursor."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def _html(text: str) -> str:
    return escape(text).replace("$", "<span>$</span>")  # notebooks take text between two dollars for mathematics
