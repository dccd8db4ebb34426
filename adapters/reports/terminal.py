"""A front as text for a terminal."""

from collections.abc import Mapping

from movcsp.adapters.reports.changes import changes, cheapest, featured, has_schedules, other_values
from movcsp.adapters.reports.grid import GUTTER, display_width, fitted, paragraph, table_lines
from movcsp.adapters.reports.summary import describe_point, recommendation, verdict
from movcsp.adapters.reports.tables import Column, front_columns, is_time_cost, next_slower, schedule_columns, spread
from movcsp.adapters.reports.text import printable, printable_lines
from movcsp.adapters.reports.wording import seconds, value_text
from movcsp.front import Front, Point

_MAX_ROWS = 40
_ROWS_OF_SHORTENED = 20
_NARROWEST_DETAIL = 16
_HIGHLIGHT = "\x1b[1;32m{}\x1b[0m"


def front_text(front: Front, *, point: Point | None = None, width: int = 100, colour: bool = False) -> str:
    """The table of points, what is proved, and in full the point that was asked for, is recommended or is alone."""
    conclusion = printable_lines(verdict(front))
    if len(front) == 0:
        return "\n".join(paragraph(conclusion, width)) + "\n"
    blocks = [_front_table(front, width, colour), paragraph(f"{conclusion} ({seconds(front.stats.seconds)})", width)]
    if front.recommended is not None:
        blocks.append(paragraph(f"* {recommendation(front)}", width))
    if point is not None or front.recommended is not None or len(front) == 1:
        blocks += _point_in_full(front, featured(front, point), width, is_asked_for=point is not None)
    return "\n\n".join("\n".join(block) for block in blocks) + "\n"


def _front_table(front: Front, width: int, colour: bool) -> list[str]:
    rows = _rows_to_show(front)
    columns = [column._replace(cells=[column.cells[row] for row in rows]) for column in front_columns(front)]
    if front.recommended is not None:
        columns.insert(0, Column("", ["*" if row == front.recommended else "" for row in rows]))
    room = width - display_width(table_lines(columns)[1] + GUTTER)
    if len(front) > 1 and room >= _NARROWEST_DETAIL:
        columns.append(_detail_column(front, rows, room))
    lines = table_lines(columns)
    if colour and front.recommended is not None:
        line = 2 + rows.index(front.recommended)
        lines[line] = _HIGHLIGHT.format(lines[line])
    if len(rows) < len(front):
        lines += ["", f"Showing {len(rows)} of {len(front):,} rows. For all, use --format csv or -o front.xlsx."]
    return lines


def _rows_to_show(front: Front) -> list[int]:
    if len(front) <= _MAX_ROWS:
        return list(range(len(front)))
    best = front.recommended
    around_best = () if best is None else range(max(best - 1, 0), min(best + 2, len(front)))
    return spread(len(front), _ROWS_OF_SHORTENED, around_best)


def _detail_column(front: Front, rows: list[int], room: int) -> Column:
    """What tells the points apart, as far as the line has room."""
    if is_time_cost(front):
        header, slower = "How it is saved", next_slower(front)
        details = [_changes(front, slower[row], row) for row in rows]
    elif front.is_plan:
        header, base = "Against cheapest", cheapest(front)
        details = [_changes(front, base, row) for row in rows]
    else:
        header, details = "Solution", [_equations(front[row].assignment) for row in rows]
    return Column(header, [fitted(items, room) for items in details])


def _changes(front: Front, base: int | None, row: int) -> list[str]:
    return [] if base is None else [str(change) for change in changes(front[base], front[row])]


def _equations(values: Mapping[str, object]) -> list[str]:
    return [f"{printable(name)}={value_text(value)}" for name, value in values.items()]


def _point_in_full(front: Front, row: int, width: int, *, is_asked_for: bool) -> list[list[str]]:
    schedule = front[row].schedule or ()
    if len(schedule) > _MAX_ROWS and not is_asked_for:
        return [[f"For its schedule, use --point {row + 1} or -o report.html."]]
    blocks = [paragraph(f"Point {row + 1:,}: {describe_point(front, row)}", width)]
    if has_schedules(front):
        blocks.append(table_lines(schedule_columns(front, schedule)))
    if values := other_values(front[row]):
        blocks.append(paragraph("  ".join(_equations(values)), width))
    return blocks
