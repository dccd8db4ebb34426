"""A front as text for a terminal."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from movcsp.adapters.reports.changes import changes, cheapest_row, featured_row, has_schedules, other_values
from movcsp.adapters.reports.crew_sizes import crew_columns, crew_sentence, crew_sizes
from movcsp.adapters.reports.fixed_width import GUTTER, display_width, fitted, paragraph, table_lines
from movcsp.adapters.reports.resource_use import left_out, profiles, waiting_sentence
from movcsp.adapters.reports.summary import describe_point, recommendation, verdict
from movcsp.adapters.reports.tables import (
    ReportColumn,
    front_columns,
    is_time_cost,
    next_slower,
    schedule_columns,
    spread,
)
from movcsp.adapters.reports.text import printable, printable_lines, shortened
from movcsp.adapters.reports.wording import seconds, value_text
from movcsp.front import Front, Point, ScheduledTask

_MAX_ROWS = 40
_STEPS = 20  # of a shortened table
_NARROWEST_DETAIL = 16
_NARROWEST_NAME = 40
_MAX_RESOURCES = 12
_HIGHLIGHT = "\x1b[1;32m{}\x1b[0m"


def front_text(front: Front, *, point: Point | None = None, width: int = 100, colour: bool = False) -> str:
    """The table of points, what is proved, and in full the point that was asked for, is recommended or is alone."""
    conclusion = printable_lines(verdict(front))
    if len(front) == 0:
        return "\n".join(paragraph(conclusion, width)) + "\n"
    blocks = [_front_table(front, width, colour), paragraph(f"{conclusion} ({seconds(front.stats.seconds)})", width)]
    for crew in crew_sizes(front):
        rows = spread(len(crew.rows), _MAX_ROWS)
        columns = [column.at(rows) for column in crew_columns(front, crew)]
        blocks += paragraph(crew_sentence(front, crew), width), table_lines(columns)
    if front.recommended is not None:
        blocks.append(paragraph(f"* {recommendation(front)}", width))
    if point is not None or front.recommended is not None or len(front) == 1:
        blocks += _point_in_full(front, featured_row(front, point), width, is_asked_for=point is not None)
    return "\n\n".join("\n".join(block) for block in blocks) + "\n"


def _front_table(front: Front, width: int, colour: bool) -> list[str]:
    rows, best = _rows_to_show(front), front.recommended
    shown = replace(front, points=tuple(front[row] for row in rows))  # so that a step is from the next row shown
    columns = front_columns(shown)
    columns[0] = columns[0]._replace(cells=[row + 1 for row in rows])
    if best is not None:
        columns.insert(0, ReportColumn("", ["*" if row == best else "" for row in rows]))
    width_left = width - display_width(table_lines(columns)[1] + GUTTER)
    if len(front) > 1 and width_left >= _NARROWEST_DETAIL:
        header, details = _details(front, shown)
        columns.append(
            ReportColumn(
                header, [fitted(items, width_left, "change" if front.is_plan else "value") for items in details]
            )
        )
    header_line, rule, *lines = table_lines(columns)
    if colour:
        lines = [_HIGHLIGHT.format(line) if row == best else line for row, line in zip(rows, lines, strict=True)]
    if len(rows) < len(front):
        lines += ["", f"Showing {len(rows)} of {len(front):,} rows. For all, use --format csv or -o front.xlsx."]
    return [header_line, rule, *lines]


def _rows_to_show(front: Front) -> list[int]:
    """Of a long front, rows evenly spaced along the first objective, and the recommended one with its neighbours."""
    if len(front) <= _MAX_ROWS:
        return list(range(len(front)))
    firsts, last = [point.values[0] for point in front], len(front) - 1
    marks = (firsts[0] + (firsts[-1] - firsts[0]) * Fraction(step, _STEPS) for step in range(_STEPS))
    rows = {last, *(bisect_left(firsts, mark) for mark in marks)}
    if len(rows) < _STEPS // 2:  # the points are bunched
        rows.update(spread(len(front), _STEPS))
    if (best := front.recommended) is not None:
        rows.update((max(best - 1, 0), best, min(best + 1, last)))
    return sorted(rows)


def _details(front: Front, shown: Front) -> tuple[str, list[list[str]]]:
    """A header, and for each point shown what tells it apart."""
    if is_time_cost(front):
        steps = zip(next_slower(shown), shown, strict=True)
        return "How it is saved", [[] if slower is None else _changes(shown[slower], point) for slower, point in steps]
    if (base := cheapest_row(front)) is not None:
        return "Against cheapest", [_changes(front[base], point) for point in shown]
    return "Solution", [_equations(point.assignment) for point in shown]


def _changes(before: Point, after: Point) -> list[str]:
    return list(map(str, changes(before, after)))


def _equations(values: Mapping[str, object]) -> list[str]:
    return [f"{printable(name)}={value_text(value)}" for name, value in values.items()]


def _point_in_full(front: Front, row: int, width: int, *, is_asked_for: bool) -> list[list[str]]:
    schedule = front[row].schedule or ()
    if len(schedule) > _MAX_ROWS and not is_asked_for:
        advice = [f"For its schedule, use --point {row + 1} or -o report.html."]
        return [*(_critical_path(front, schedule, width) if len(front) == 1 else ()), advice]
    blocks = [paragraph(f"Point {row + 1:,}: {describe_point(front, row)}", width)]
    if has_schedules(front):
        blocks.append(_schedule_table(front, schedule, width))
    if crews := _crews(front, front[row], width):
        blocks.append(crews)
    if values := other_values(front[row]):
        blocks.append(paragraph("  ".join(_equations(values)), width))
    return blocks


def _critical_path(front: Front, schedule: Sequence[ScheduledTask], width: int) -> list[list[str]]:
    """The tasks without slack in the order of their starts, which is all there is to say of a plan without choices."""
    critical = sorted((task for task in schedule if task.critical), key=lambda task: (task.start, task.finish))
    if not critical:
        return []
    return [[f"Critical path: {len(critical):,} of {len(schedule):,} tasks"], _schedule_table(front, critical, width)]


def _schedule_table(front: Front, schedule: Sequence[ScheduledTask], width: int) -> list[str]:
    """If there is no room, what the tasks use is left out, and then long names are cut."""
    names, *others = schedule_columns(front, schedule, is_brief=True)
    if len(table_lines([names, *others])[1]) > width:
        others = [column for column in others if column.header != "Uses"]
        room = max(width - len(table_lines(others)[1] + GUTTER), _NARROWEST_NAME)
        names = names._replace(cells=[shortened(name, room) for name in names.texts()])
    return table_lines([names, *others])


def _crews(front: Front, point: Point, width: int) -> list[str]:
    lines = [f"{each.name}: {each.caption()}." for each in profiles(front, point, _MAX_RESOURCES)]
    if remark := left_out(front, point, _MAX_RESOURCES):
        lines.append(f"{remark}. For all, use -o report.html.")
    return paragraph("\n".join([*lines, waiting_sentence(point.schedule or ())]), width)
