"""The sheets on what is chosen at each point, and on what changes between points."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from itertools import pairwise

from movcsp.adapters.reports import palette
from movcsp.adapters.reports.changes import Change, changes, cheapest_row, has_schedules
from movcsp.adapters.reports.dates import finish_dates
from movcsp.adapters.reports.summary import sampling_note
from movcsp.adapters.reports.tables import (
    Cell,
    ReportColumn,
    cost_slope,
    cost_slope_column,
    is_time_cost,
    numbers,
    objective_columns,
    time_unit,
    with_unit,
)
from movcsp.adapters.reports.wording import as_number, places_for, task_name
from movcsp.adapters.reports.workbook.sheet import (
    BODY,
    HEADER,
    HEADER_ROW,
    MAX_ROWS,
    Book,
    ReportSheet,
    look_of,
    width_of,
)
from movcsp.front import Exact, Front, Point

_MAX_CHANGES = 50_000
_POINTS_A_PAGE = 24


def add_choices(book: Book, front: Front, rows: Sequence[int]) -> None:
    """A row for each task or variable and a column for each point; for a plan, the same again in durations."""
    shading = " Shaded: not as in the cheapest plan." if front.is_plan and len(front) > 1 else ""
    rest = f"{shading} {sampling_note(front, rows)}"
    if not has_schedules(front):
        sheet = ReportSheet(book, "Choices", "Values chosen", f"A column for each point.{rest}")
        _add_matrix(sheet, front, rows, lambda point: point.assignment)
        return
    sheet = ReportSheet(book, "Options", "Options chosen", f"Each task's option, counted from 1, at each point.{rest}")
    _add_matrix(sheet, front, rows, lambda point: point.assignment)
    sheet = ReportSheet(book, "Durations", with_unit("Durations", time_unit(front)), f"Each task at each point.{rest}")
    _add_matrix(sheet, front, rows, lambda point: {task.task: task.duration for task in point.schedule or ()})


def _add_matrix(
    sheet: ReportSheet, front: Front, rows: Sequence[int], choices: Callable[[Point], Mapping[str, Hashable]]
) -> None:
    heads = [numbers("Point", range(1, len(front) + 1)), *objective_columns(front)]
    if front.calendar is not None:
        heads.append(ReportColumn("Finish date", finish_dates(front)))
    top = HEADER_ROW + len(heads)
    base = choices(front[cheapest_row(front) or 0])
    keys = list(base)[: MAX_ROWS - len(heads)]
    labels = {task.task: task_name(task) for task in front[0].schedule or ()}
    names = [labels.get(key, key) for key in keys]
    best = front.recommended
    for line, head in enumerate(heads, HEADER_ROW):
        sheet.write(line, 0, head.header, HEADER)
        look = {**look_of(head), "align": "right", "indent": 0}
        for place, row in enumerate(rows, 1):
            colour = palette.RECOMMENDED if row == best else palette.FRONT
            sheet.write(line, place, head.cells[row], {**HEADER, **look, "bg_color": colour})
    for line, name in enumerate(names, top):
        sheet.write(line, 0, name, BODY)
    plain = {**BODY, "align": "right"}
    same, other = sheet.book.format(plain), sheet.book.format({**plain, "bg_color": palette.BAND, "bold": True})
    texts: set[str] = set()
    for place, row in enumerate(rows, 1):
        chosen = choices(front[row])
        for line, key in enumerate(keys, top):
            cell = _cell(chosen.get(key))
            sheet.put(line, place, cell, other if front.is_plan and chosen.get(key) != base[key] else same)
            if isinstance(cell, str):
                texts.add(cell)
    sheet.cells.set_column(0, 0, width_of(ReportColumn("", [*names, *(head.header for head in heads)])))
    sheet.cells.set_column(
        1, len(rows), max(width_of(c._replace(header="")) for c in [*heads, ReportColumn("", [*texts])])
    )
    sheet.cells.freeze_panes(top, 1)
    sheet.cells.repeat_columns(0)
    sheet.cells.fit_to_pages(-(-len(rows) // _POINTS_A_PAGE), 0)


def _cell(value: Hashable) -> Cell:
    exact = as_number(value)
    return str(value) if exact is None else exact


def add_changes(book: Book, front: Front, rows: Sequence[int]) -> None:
    """A row for each change. A plan is walked from its slowest point to its fastest, as it would be crashed."""
    lines: list[tuple[int, int, Change]] = []
    for source, target in pairwise(rows[::-1] if front.is_plan else rows):
        if len(lines) < _MAX_CHANGES:
            lines += [(source, target, change) for change in changes(front[source], front[target])]
    sentence = "From the slowest point to the fastest." if front.is_plan else "From each point to the next."
    if len(lines) >= _MAX_CHANGES:
        sentence += f" Only the first {len(lines):,} changes are listed."
    sheet = ReportSheet(book, "Changes", "What changes", f"{sentence} {sampling_note(front, rows)}")
    opens_step = [index == 0 or line[0] != lines[index - 1][0] for index, line in enumerate(lines)]
    columns = _step_columns(front, [(source, target) for source, target, _ in lines])
    columns += _change_columns(front, [change for *_, change in lines])
    marked = {index for index, opens in enumerate(opens_step) if opens}
    sheet.table(columns, marked, {"top": 1, "top_color": palette.MUTED}, filters=True)


def _step_columns(front: Front, steps: Sequence[tuple[int, int]]) -> list[ReportColumn]:
    columns = [
        numbers("From point", [source + 1 for source, _ in steps]),
        numbers("To point", [target + 1 for _, target in steps]),
    ]
    columns += [column._replace(cells=[column.cells[row] for _, row in steps]) for column in objective_columns(front)]
    if front.calendar is not None:
        columns.append(ReportColumn("Finish date", finish_dates(front)).at([row for _, row in steps]))
    if is_time_cost(front):
        columns.append(cost_slope_column(front, [cost_slope(front, *step) for step in steps]))
    return columns


def _change_columns(front: Front, found: Sequence[Change]) -> list[ReportColumn]:
    noun, prefix = ("Task", "Option") if has_schedules(front) else ("Variable", "Value")
    columns = [ReportColumn(noun, [change.name for change in found])]
    for when, cells in (("before", [_cell(c.before) for c in found]), ("after", [_cell(c.after) for c in found])):
        places = places_for(cell for cell in cells if isinstance(cell, Exact))
        columns.append(ReportColumn(f"{prefix} {when}", cells, places))
    if has_schedules(front):
        extra = [change.new.cost - change.old.cost if change.old and change.new else None for change in found]
        columns += [
            numbers("Duration before", [change.old.duration if change.old else None for change in found]),
            numbers("Duration after", [change.new.duration if change.new else None for change in found]),
            numbers(with_unit("Extra cost", front.currency), extra, money=True),
        ]
    return columns
