"""The sheets on the front as a whole: its points with native charts, and the notes."""

from fractions import Fraction
from typing import Any

from xlsxwriter.chart import Chart

from movcsp.adapters.reports import palette
from movcsp.adapters.reports.staircases import outlines
from movcsp.adapters.reports.summary import recommendation, verdict
from movcsp.adapters.reports.tables import Column, front_columns, objective_columns, time_objective, total_cost_column
from movcsp.adapters.reports.wording import seconds
from movcsp.adapters.reports.workbook.sheet import HEADER_ROW, MAX_ROWS, Book, Sheet, number_format
from movcsp.front import Front

_CHART_SIZE = {"width": 680, "height": 380}
_ROWS_A_CHART = 20
_MAX_CHARTS = 4
_EXCEL_DIGITS = 15
_TEXT = {"color": palette.MUTED, "size": 9, "bold": False}


def add_front(book: Book, front: Front, title: str) -> None:
    sheet = Sheet(book, "Front", title, verdict(front))
    sheet.write(2, 0, recommendation(front), {"font_color": palette.RECOMMENDED, "bold": True})
    columns = front_columns(front)
    sheet.table(columns, marked=[front.recommended])
    if len(front) == 0:
        return
    sheet.cells.set_column(len(columns), len(columns), 3)
    for place, chart in enumerate(_charts(sheet, front, columns)):
        sheet.cells.insert_chart(HEADER_ROW + 1 + place * _ROWS_A_CHART, len(columns) + 1, chart)


def add_notes(book: Book, front: Front) -> None:
    notes = [verdict(front), recommendation(front), *front.notes]
    if any(abs(value) >= 10**_EXCEL_DIGITS for point in front for value in point.values):
        notes.append(f"Excel keeps {_EXCEL_DIGITS} digits of a number. CSV and JSON output keep them all.")
    notes.append(f"Solved in {seconds(front.stats.seconds)}.")
    sheet = Sheet(book, "Notes", "Notes", "What is proved, and what was assumed or ignored.")
    sheet.cells.set_column(0, 0, 120)
    for row, note in enumerate(filter(None, notes), HEADER_ROW):
        sheet.write(row, 0, note, {"text_wrap": True, "valign": "top"})


def _charts(sheet: Sheet, front: Front, columns: list[Column]) -> list[Chart]:
    """Each further objective against the first, then the total cost. The objectives are columns 1, 2, ..."""
    count = len(front.objectives)
    pairs = [(1, up) for up in range(2, count + 1)][:_MAX_CHARTS] or [(0, 1)]
    if front.recommended is not None:
        totals = [column.header for column in columns].index(total_cost_column(front).header, count + 1)
        pairs.append((1 + time_objective(front), totals))
    charts = [_scatter(sheet, front, columns, across, up) for across, up in pairs]
    if count > 1 and (bound := outlines(front).bound):
        _add_bound(sheet.book, charts[0], front, bound)
    return charts


def _scatter(sheet: Sheet, front: Front, columns: list[Column], across: int, up: int) -> Chart:
    def cells(column: int, first: int, last: int) -> list[Any]:
        return [sheet.name, HEADER_ROW + 1 + first, column, HEADER_ROW + 1 + min(last, MAX_ROWS - 1), column]

    def series(name: str, first: int, last: int, marker: dict[str, Any]) -> dict[str, Any]:
        ranges = {"categories": cells(across, first, last), "values": cells(up, first, last)}
        return {"name": name, **ranges, "marker": {"type": "circle", **marker}, "line": {"none": True}}

    chart = sheet.book.workbook.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
    dots = series("Points", 0, len(front) - 1, _marker(7 if len(front) <= 40 else 3, palette.FRONT))
    if len(front.objectives) == 2:
        dots["line"] = {"color": palette.FRONT, "width": 1.25}
    chart.add_series(dots)
    if (best := front.recommended) is not None:
        chart.add_series(series("Recommended", best, best, _marker(12, palette.RECOMMENDED)))
    chart.set_x_axis(_axis(sheet, columns, across))
    chart.set_y_axis(_axis(sheet, columns, up))
    chart.set_title({"none": True})
    chart.set_legend({"position": "top", "font": _TEXT, "none": best is None and not front.bound})
    chart.set_chartarea({"border": {"color": palette.RULE}})
    chart.set_size(_CHART_SIZE)
    return chart


def _marker(size: int, colour: str) -> dict[str, Any]:
    return {"size": size, "fill": {"color": colour}, "border": {"color": colour}}


def _axis(sheet: Sheet, columns: list[Column], index: int) -> dict[str, Any]:
    return {
        "name": [sheet.name, HEADER_ROW, index],  # by reference, since a title that starts with "=" would be a formula
        "name_font": {**_TEXT, "color": palette.INK, "size": 10},
        "num_font": _TEXT,
        "num_format": number_format(columns[index].places or 0),
        "label_position": "low",
        "line": {"color": palette.RULE},
        "major_tick_mark": "none",
        "major_gridlines": {"visible": True, "line": {"color": palette.RULE}},
    }


def _add_bound(book: Book, chart: Chart, front: Front, corners: list[tuple[float, float]]) -> None:
    sheet = Sheet(book, "Bound", "Proven bound", "The true front lies between this line and the points found.")
    corners = corners[:MAX_ROWS]
    sides = zip(objective_columns(front), zip(*corners, strict=True), strict=False)
    sheet.table([column._replace(cells=[Fraction(value) for value in values]) for column, values in sides])
    first, last = HEADER_ROW + 1, HEADER_ROW + len(corners)
    ranges = {"categories": [sheet.name, first, 0, last, 0], "values": [sheet.name, first, 1, last, 1]}
    line = {"color": palette.BOUND, "width": 1.5}
    chart.add_series({"name": "Proven bound", **ranges, "line": line, "marker": {"type": "none"}})
